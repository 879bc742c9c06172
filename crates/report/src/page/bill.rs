//! The bill of materials, as a table.

use crate::Content;
use crate::markup::escape;

pub(super) fn write(content: &Content) -> String {
    let Some(bill) = content.bill.as_ref().filter(|bill| !bill.is_empty()) else {
        return String::new();
    };
    let line = |tag: &str, cells: &[String]| {
        let cells: String =
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    let rows = bill.without_empty_columns().into_rows();
    let body: String = rows[1..].iter().map(|row| line("td", row)).collect();
    format!(
        "<details id=\"bill\">\n<summary>Bill of materials</summary>\n<div class=\"scroller\"><table><thead>{}</thead><tbody>\n{body}</tbody></table></div>\n</details>\n",
        line("th", &rows[0])
    )
}
