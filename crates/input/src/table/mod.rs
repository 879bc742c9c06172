//! Tables as people save them: CSV, TSV, spaced text and xlsx. Edge lists, meters, bus tables and
//! lists of buses are all read through here.

mod columns;
mod delimited;
mod number;
mod units;
mod workbook;

use std::path::Path;

pub use columns::{Columns, Record};

use crate::{ReadError, load, text};
use delimited::Author;

/// The rows of a text file or of one sheet. Empty rows and comments are left out.
#[derive(Clone, Debug)]
pub struct Table {
    file: String,
    /// The name of the sheet, in a workbook.
    pub sheet: Option<String>,
    /// The sheets of its workbook that are hidden, and so not read. The first sheet lists them.
    pub hidden_sheets: Vec<String>,
    /// Its rows, from the top.
    pub rows: Vec<Row>,
    /// The line and column of each formula that was saved without its value.
    uncomputed: Vec<(usize, usize)>,
    /// Semicolons separate cells mostly where a point separates thousands.
    semicolons: bool,
    /// Whether spaces separate the cells, so that a heading of two words has become two.
    pub spaced: bool,
}

/// A row that holds something. Its cells are trimmed, and the last is not empty.
#[derive(Clone, Debug)]
pub struct Row {
    /// The line, or the row of the sheet, counted from 1.
    pub line: usize,
    /// Its cells, from the left.
    pub cells: Vec<String>,
}

impl Row {
    /// The row with these cells, unless all are empty.
    pub fn new(line: usize, cells: impl Iterator<Item = impl AsRef<str>>) -> Option<Self> {
        let trim = |cell: &str| {
            cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
                .to_owned()
        };
        let mut cells: Vec<String> = cells.map(|cell| trim(cell.as_ref())).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Self { line, cells })
    }

    /// One cell, which is empty beyond the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Table {
    /// Reads a text file, or the one sheet of a workbook that has the first of the `known` columns. If
    /// several do, it must be the only one with another of them too.
    pub fn read(path: impl AsRef<Path>, known: &[&str]) -> Result<Self, ReadError> {
        let header = known[0];
        let name = path.as_ref().display().to_string();
        let mut tables = Self::parse(&name, load(path.as_ref())?, true)?;
        let has = |at: usize, name: &str| tables[at].header_row(name).is_some();
        let mut named: Vec<_> = (0..tables.len()).filter(|&at| has(at, header)).collect();
        let says_more = |at: &usize| known[1..].iter().any(|name| has(*at, name));
        if named.iter().any(says_more) {
            named.retain(says_more);
        }
        if let [first, second, ..] = named[..] {
            let [a, b] = [first, second].map(|at| tables[at].sheet.as_deref().unwrap_or_default());
            let cause = format!(
                "the sheets '{a}' and '{b}' both have a '{header}' column; put the table on one sheet, and hide the others"
            );
            return Err(ReadError::new(name, None, cause));
        }
        Ok(tables.swap_remove(named.first().copied().unwrap_or(0)))
    }

    /// One table for each sheet; never none. With `spaced`, spaces may separate columns.
    pub fn parse(name: &str, bytes: Vec<u8>, spaced: bool) -> Result<Vec<Self>, ReadError> {
        if crate::archive::is_zip(&bytes) {
            return workbook::sheets(name, &bytes);
        }
        Self::from_text(name, &text::decode(bytes), spaced).map(|table| vec![table])
    }

    /// The table in a text that a person typed. With `spaced`, spaces may separate columns.
    pub fn from_text(name: &str, text: &str, spaced: bool) -> Result<Self, ReadError> {
        Self::written_by(Author::Person { spaced }, name, text)
    }

    /// The table in a CSV file that a program wrote, with this mark around the cells that need one.
    pub fn from_export(name: &str, text: &str, quote: u8) -> Result<Self, ReadError> {
        Self::written_by(Author::Program { quote }, name, text)
    }

    fn written_by(author: Author, name: &str, text: &str) -> Result<Self, ReadError> {
        let (separator, rows) =
            delimited::rows(text, author).map_err(|fault| fault.in_file(name, text))?;
        Ok(Self {
            semicolons: separator == b';',
            spaced: separator == b' ',
            ..Self::new(name, None, rows, Vec::new())
        })
    }

    /// A table of rows that were found in some other way.
    pub fn of_rows(name: &str, sheet: Option<String>, rows: Vec<Row>) -> Self {
        Self::new(name, sheet, rows, Vec::new())
    }

    /// A table of other rows, from the same file and sheet.
    pub fn with_rows(&self, rows: Vec<Row>) -> Self {
        Self::of_rows(&self.file, self.sheet.clone(), rows)
    }

    fn new(
        name: &str,
        sheet: Option<String>,
        mut rows: Vec<Row>,
        uncomputed: Vec<(usize, usize)>,
    ) -> Self {
        // A table need not begin in the first column.
        let margin = rows
            .iter()
            .filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()))
            .min()
            .unwrap_or(0);
        for row in rows.iter_mut() {
            row.cells.drain(..margin);
        }
        let uncomputed = uncomputed
            .into_iter()
            .filter_map(|(line, column)| Some((line, column.checked_sub(margin)?)));
        Self {
            file: name.into(),
            sheet,
            hidden_sheets: Vec::new(),
            rows,
            uncomputed: uncomputed.collect(),
            semicolons: false,
            spaced: false,
        }
    }

    /// An error about this table, or one of its rows.
    pub fn error(&self, row: Option<&Row>, cause: impl ToString) -> ReadError {
        let file = match &self.sheet {
            Some(sheet) => format!("{}, sheet '{sheet}'", self.file),
            None => self.file.clone(),
        };
        let error = ReadError::new(file, row.map(|row| row.line), cause.to_string());
        match row {
            Some(row) => error.showing(&row.cells.join(", ")),
            None => error,
        }
    }
}
