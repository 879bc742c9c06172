//! One table, as CSV, Markdown or aligned text.

use std::borrow::Cow;

use comfy_table::{CellAlignment, Table, TableStyle, presets};

use crate::printable;

/// Makes a row of a [`Sheet`] from anything that prints.
#[macro_export]
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}

/// A header and rows of text.
#[derive(Clone, Debug)]
pub struct Sheet {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Sheet {
    /// A table with these columns and rows.
    pub fn new<T: ToString>(
        header: impl IntoIterator<Item = T>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let header = header.into_iter().map(|name| name.to_string()).collect();
        Self { header, rows: rows.into_iter().collect() }
    }

    /// The header, and then the rows.
    pub fn into_rows(self) -> Vec<Vec<String>> {
        std::iter::once(self.header).chain(self.rows).collect()
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Only the named columns, in the order of the names.
    #[must_use]
    pub fn only(&self, names: &[&str]) -> Self {
        let place = |name: &&str| self.header.iter().position(|heading| heading == name);
        self.pick(&names.iter().filter_map(place).collect::<Vec<_>>())
    }

    /// Adds a last column.
    #[must_use]
    pub fn with_column(mut self, name: &str, cells: impl IntoIterator<Item = String>) -> Self {
        self.header.push(name.into());
        for (row, cell) in self.rows.iter_mut().zip(cells) {
            row.push(cell);
        }
        self
    }

    /// Rewrites each cell of the named columns.
    #[must_use]
    pub fn map_columns(&self, names: &[&str], change: impl Fn(&str) -> String) -> Self {
        let mut sheet = self.clone();
        for row in &mut sheet.rows {
            for (cell, name) in row.iter_mut().zip(&self.header) {
                if names.contains(&name.as_str()) {
                    *cell = change(cell);
                }
            }
        }
        sheet
    }

    /// All but the named columns.
    #[must_use]
    pub fn without(&self, names: &[&str]) -> Self {
        self.keep(|at| !names.contains(&self.header[at].as_str()))
    }

    /// Only the columns with at least one cell that is not empty.
    #[must_use]
    pub fn without_empty_columns(&self) -> Self {
        self.keep(|at| self.rows.iter().any(|row| !row[at].is_empty()))
    }

    fn keep(&self, wanted: impl Fn(usize) -> bool) -> Self {
        self.pick(&(0..self.header.len()).filter(|&at| wanted(at)).collect::<Vec<_>>())
    }

    fn pick(&self, kept: &[usize]) -> Self {
        let pick = |row: &Vec<String>| kept.iter().map(|&at| row[at].clone()).collect::<Vec<_>>();
        Self::new(pick(&self.header), self.rows.iter().map(pick))
    }

    /// CSV in which no cell is a spreadsheet formula: such text gets an apostrophe first.
    pub fn to_csv(&self) -> String {
        csv_lines(std::iter::once(&self.header).chain(&self.rows))
    }

    /// Aligned columns for a terminal.
    pub fn to_text(&self) -> String {
        self.draw(presets::NOTHING, |cell| printable(cell).into_owned())
    }

    /// A Markdown table.
    pub fn to_markdown(&self) -> String {
        self.draw(presets::ASCII_MARKDOWN, |cell| {
            printable(cell).replace('|', "\\|").replace('<', "&lt;")
        })
    }

    fn draw(&self, style: TableStyle, escape: impl Fn(&str) -> String) -> String {
        let mut table = Table::new();
        table.load_style(style).set_header(self.header.iter().map(|name| name.replace('_', " ")));
        table.add_rows(self.rows.iter().map(|row| row.iter().map(|cell| escape(cell))));
        for (at, column) in table.column_iter_mut().enumerate() {
            let numeric = |cell: &str| cell.is_empty() || cell.parse::<f64>().is_ok();
            if self.rows.iter().all(|row| numeric(&row[at])) {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        table.trim_fmt() + "\n"
    }
}

/// Rows as lines of CSV, as [`Sheet::to_csv`] writes them.
pub fn csv_lines<'a>(rows: impl IntoIterator<Item = &'a Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        let cells = row.iter().map(|cell| defused(cell).into_owned());
        writer.write_record(cells).expect("writing to memory cannot fail");
    }
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Makes a cell safe for CSV: control codes are escaped, and a formula gets an apostrophe first.
pub fn defused(cell: &str) -> Cow<'_, str> {
    let cell = printable(cell);
    let number = cell.parse::<f64>().is_ok_and(f64::is_finite);
    let formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && !number;
    if formula { format!("'{cell}").into() } else { cell }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_csv_cell_is_a_formula_but_numbers_stay_numbers() {
        let sheet = Sheet::new(["a", "b", "c", "d"], [row!["=1+1", -3.5, " @x", "p,q"]]);
        assert_eq!(sheet.to_csv(), "a,b,c,d\n'=1+1,-3.5,' @x,\"p,q\"\n");
    }
}
