//! The tables, plots and pages of a suite. None is written until the whole suite has succeeded.

use std::io::Write;
use std::path::Path;

use pmuplace_output::{Sheet, fill, write_whole};

use crate::experiment::{DEFAULT_SCENARIO, folder};
use crate::hardware::hardware;
use crate::progress::progress;
use crate::{Result, latex};

#[derive(Default)]
pub(crate) struct Results {
    files: Vec<(String, String)>,
    tables: Vec<&'static str>,
    /// What each caption ends with, since a table may be read on its own.
    pub(crate) conditions: String,
}

/// A table of an experiment.
pub(crate) struct Table<'a> {
    /// The name of its files, without their endings.
    pub(crate) name: &'static str,
    pub(crate) caption: &'a str,
    /// Every row at full precision, for the CSV file.
    pub(crate) data: Sheet,
    /// What a reader sees, on the page and in LaTeX.
    pub(crate) shown: Sheet,
}

impl Results {
    pub(crate) fn file(&mut self, name: &str, content: String) {
        self.files.push((name.into(), content));
    }

    /// Adds a table as CSV and as LaTeX, and gives what a reader sees of it.
    pub(crate) fn table(&mut self, Table { name, caption, data, shown }: Table) -> Sheet {
        assert!(folder::is_derived(&format!("{name}.csv")), "{name} is not in the list of tables");
        let mut shown = shown.without_empty_columns();
        let scenarios = shown.only(&["scenario"]).into_rows().concat();
        if scenarios.iter().skip(1).all(|name| name.is_empty() || name == DEFAULT_SCENARIO) {
            shown = shown.without(&["scenario"]);
        }
        self.file(&format!("{name}.csv"), data.to_csv());
        if !shown.is_empty() {
            let caption = format!("{caption}{}", self.conditions);
            self.file(&format!("{name}.tex"), latex::table(name, &caption, &shown));
            self.tables.push(name);
        }
        shown
    }

    /// Adds a document that shows all the tables so far.
    pub(crate) fn latex_document(&mut self) {
        self.file("tables.tex", latex::document(&self.tables));
    }

    /// Fills each `{{name}}` in a Markdown template, and `{{hardware}}` too.
    pub(crate) fn page(&mut self, name: &str, template: &str, parts: &[(&str, String)]) {
        let hardware = hardware();
        let parts = parts.iter().map(|(key, part)| (*key, part.trim_end()));
        let parts: Vec<_> = parts.chain([("hardware", &*hardware)]).collect();
        self.file(name, fill(template, &parts).trim_end().to_owned() + "\n");
    }

    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        let failed = |error| folder::unwritable(folder, &error);
        std::fs::create_dir_all(folder).map_err(failed)?;
        for (name, content) in &self.files {
            write_whole(&folder.join(name), content.as_bytes()).map_err(failed)?;
        }
        progress(&format!("Wrote the results to {}", folder.display()));
        Ok(())
    }
}

/// The rows of one of the tables in `data/`.
pub(crate) fn records<T: serde::de::DeserializeOwned>(text: &str) -> Result<Vec<T>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(|row| Ok(row?)).collect()
}

/// Prints a table. A closed pipe is no reason to lose the files.
pub(crate) fn print(title: &str, sheet: &Sheet) {
    let _ = write!(std::io::stdout(), "\n{title}\n{}", sheet.to_text());
}

/// Prints a table, and gives it as Markdown.
pub(crate) fn show(title: &str, sheet: &Sheet) -> String {
    print(title, sheet);
    markdown(sheet)
}

/// A table as Markdown. Its columns are padded to line up, unless that would make its lines too long.
pub(crate) fn markdown(sheet: &Sheet) -> String {
    const LONGEST_LINE: usize = 200;
    if sheet.is_empty() {
        return "There are none.\n".into();
    }
    let table = sheet.to_markdown();
    let columns = table.lines().nth(1).unwrap_or_default().matches('|').count().saturating_sub(1);
    if table.lines().all(|line| line.len() <= LONGEST_LINE) {
        return table;
    }
    let mut lines: Vec<String> =
        table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    lines[1] = "|---".repeat(columns) + "|";
    lines.join("\n") + "\n"
}

/// A figure to three significant digits.
pub(crate) fn rounded(value: f64) -> String {
    if !value.is_normal() {
        return if value == 0.0 { "0".into() } else { String::new() };
    }
    let decimals = (2.0 - value.abs().log10().floor()).max(0.0) as usize;
    format!("{value:.decimals$}")
}

/// A cell's number to three significant digits, with an exponent if it is tiny.
pub(crate) fn round_cell(cell: &str) -> String {
    match cell.parse::<f64>() {
        Ok(value) if value != 0.0 && value.abs() < 1e-5 => format!("{value:.2e}"),
        Ok(value) => rounded(value),
        Err(_) => cell.into(),
    }
}

/// A cell's number to this many decimal places.
pub(crate) fn decimals(cell: &str, places: usize) -> String {
    cell.parse::<f64>().map_or_else(|_| cell.into(), |value| format!("{value:.places$}"))
}
