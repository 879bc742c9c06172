//! The list of the measurements whose errors cannot be detected.

use pmuplace_output::counted;

use super::list;
use crate::Content;
use crate::markup::escape;

pub(super) fn write(content: &Content) -> String {
    let critical = &content.last.explanation.critical_measurements;
    if critical.is_empty() {
        return String::new();
    }
    let items = critical.iter().map(|failure| {
        let measurement = escape(&failure.event.describe(content.network));
        format!(
            "<li><span>Without {measurement}</span><span>{}</span></li>\n",
            list(content, &failure.lost)
        )
    });
    format!(
        "<details id=\"critical\">\n<summary>{}</summary>\n<p class=\"hint\">Without any one of these, the \
         buses beside it go dark. So an estimator cannot detect a gross error in it. A placement \
         made with <code>--survive measurement-loss</code> has none.</p>\n<ul>\n{}</ul>\n</details>\n",
        counted(critical.len(), "critical measurement", "critical measurements"),
        items.collect::<String>()
    )
}
