//! Tables as LaTeX. They need the packages `booktabs` and `longtable`.

use pmuplace_output::{Sheet, printable};

/// A table with more rows than this may break across pages.
const MOST_ROWS_ON_A_PAGE: usize = 28;
/// A column with a cell longer than this wraps its text.
const LONGEST_UNWRAPPED: usize = 45;
/// About how many characters of a small font fit across the page.
const LINE_CHARACTERS: f64 = 150.0;

/// A table to `\input`, with the label `tab:NAME`.
pub(crate) fn table(name: &str, caption: &str, sheet: &Sheet) -> String {
    let mut rows = sheet.clone().into_rows();
    let headings: Vec<String> = rows.remove(0).iter().map(|name| name.replace('_', " ")).collect();
    let columns = column_types(&headings, &rows);
    let line = |cells: &Vec<String>| {
        let cells: Vec<String> = cells.iter().map(|cell| escaped(cell)).collect();
        format!("{} \\\\\n", cells.join(" & "))
    };
    let head = format!("\\toprule\n{}\\midrule\n", line(&headings));
    let body: String = rows.iter().map(line).collect();
    let caption = format!("\\caption{{{}}}\\label{{tab:{name}}}", escaped(caption));
    if rows.len() > MOST_ROWS_ON_A_PAGE || columns.contains('p') {
        format!(
            "{{\\footnotesize\n\\begin{{longtable}}{{{columns}}}\n{caption} \\\\\n{head}\\endfirsthead\n\
             {head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}}}\n"
        )
    } else {
        format!(
            "\\begin{{table}}[htbp]\n\\centering\\footnotesize\n{caption}\n\\begin{{tabular}}{{{columns}}}\n\
             {head}{body}\\bottomrule\n\\end{{tabular}}\n\\end{{table}}\n"
        )
    }
}

/// A document that shows these tables.
pub(crate) fn document(names: &[&str]) -> String {
    let tables: String =
        names.iter().map(|name| format!("\\input{{{name}}}\\clearpage\n")).collect();
    format!(
        "\\documentclass{{article}}\n\\usepackage[a4paper,landscape,margin=15mm]{{geometry}}\n\
         \\usepackage{{booktabs,longtable}}\n\\begin{{document}}\n{tables}\\end{{document}}\n"
    )
}

/// Numbers go to the right and text to the left. Columns of long text share the width that is left.
fn column_types(headings: &[String], rows: &[Vec<String>]) -> String {
    let cells = |at: usize| rows.iter().map(move |row| &row[at]);
    let longest =
        |at: usize| cells(at).chain([&headings[at]]).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..headings.len()).filter_map(longest).collect();
    let (wrapped, unwrapped): (Vec<usize>, Vec<usize>) =
        widths.iter().partition(|&&width| width > LONGEST_UNWRAPPED);
    let taken = (unwrapped.iter().sum::<usize>() + 3 * widths.len()) as f64 / LINE_CHARACTERS;
    let weight = |width: usize| (width as f64).sqrt();
    let total_weight: f64 = wrapped.into_iter().map(weight).sum();

    let mut types = String::new();
    for (at, &width) in widths.iter().enumerate() {
        if width > LONGEST_UNWRAPPED {
            let share = (1.0 - taken).max(0.3) * weight(width) / total_weight;
            types += &format!("p{{{share:.2}\\linewidth}}");
        } else if cells(at).all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok()) {
            types.push('r');
        } else {
            types.push('l');
        }
    }
    types
}

/// Text that LaTeX prints rather than obeys.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped += "\\textbackslash{}",
            '~' => escaped += "\\textasciitilde{}",
            '^' => escaped += "\\textasciicircum{}",
            '<' => escaped += "\\textless{}",
            '>' => escaped += "\\textgreater{}",
            // Two in a row would be joined into a dash.
            '-' if escaped.ends_with('-') => escaped += "{}-",
            '|' => escaped += "\\textbar{}",
            // At the start of a row, these would be read as arguments of the `\\` before it.
            '[' | '*' => escaped.extend(['{', c, '}']),
            _ => escaped.push(c),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use pmuplace_output::row;

    use super::*;

    #[test]
    fn names_stay_text() {
        let sheet = Sheet::new(["network", "hit_rate"], [row!["[a_b & 5%\\input{x}", 0.5]]);
        let text = table("t", "c", &sheet);
        assert!(text.contains("{lr}\n\\toprule\nnetwork & hit rate \\\\\n"), "{text}");
        assert!(
            text.contains("{[}a\\_b \\& 5\\%\\textbackslash{}input\\{x\\} & 0.5 \\\\\n"),
            "{text}"
        );
    }
}
