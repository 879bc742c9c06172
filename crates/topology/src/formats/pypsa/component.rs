//! One CSV file of a PyPSA folder: a header, then a row for each component, with its name first.

use pmuplace_input::{Table, normalise};
use pmuplace_network::{BusKey, NetworkBuilder, ReadError};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Components {
    table: Option<Table>,
    columns: FxHashMap<String, usize>,
}

impl Components {
    pub(super) fn parse(name: &str, text: &str) -> Result<Self, ReadError> {
        let mut table = Table::from_export(name, text, b'"')?;
        // PyPSA-Eur puts single quotes around the geometry, which has commas in it.
        if overlong(&table).is_some()
            && let Ok(other) = Table::from_export(name, text, b'\'')
            && overlong(&other).is_none()
        {
            table = other;
        }
        // PyPSA writes a lone pair of quotes for a table with neither rows nor columns.
        if text.trim().is_empty() {
            return Err(table.error(None, "the file is empty, so it was cut short"));
        }
        let Some((header, rows)) = table.rows.split_first() else { return Ok(Self::default()) };
        let width = header.cells.len();
        if let Some(long) = overlong(&table) {
            return Err(table.error(Some(long), "this row has more cells than the header"));
        }
        let short = rows.last().filter(|last| last.cells.len() < width);
        if short.is_some() && !text.ends_with(['\n', ',', ';', '\t']) {
            return Err(table.error(short, "the row ends early: is the file cut short?"));
        }
        // A heading may have been retyped, as `Num Parallel`. One that is as PyPSA writes it wins.
        let headings = header.cells.iter().cloned().zip(0..);
        let plain = headings.clone().map(|(heading, at)| (normalise(&heading), at));
        let columns = plain.chain(headings).collect();
        Ok(Self { table: Some(table), columns })
    }

    /// The headings after that of the names, in order.
    pub(super) fn headings(&self) -> &[String] {
        self.table.as_ref().map_or(&[], |table| &table.rows[0].cells[1..])
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.table.iter().flat_map(move |table| {
            table.rows[1..].iter().map(move |row| Row { table, columns: &self.columns, row })
        })
    }
}

/// The first row that has more cells than the header.
fn overlong(table: &Table) -> Option<&pmuplace_input::Row> {
    table.rows.iter().find(|row| row.cells.len() > table.rows[0].cells.len())
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    table: &'a Table,
    columns: &'a FxHashMap<String, usize>,
    row: &'a pmuplace_input::Row,
}

impl<'a> Row<'a> {
    /// The first column is the index, whatever its heading.
    pub(super) fn name(&self) -> &'a str {
        self.row.cell(0)
    }

    /// The cells after the name.
    pub(super) fn cells(&self) -> &'a [String] {
        &self.row.cells[1..]
    }

    pub(super) fn get(&self, column: &str) -> Option<&'a str> {
        let place = self.columns.get(column).or_else(|| self.columns.get(&normalise(column)))?;
        Some(self.row.cell(*place)).filter(|cell| !cell.is_empty())
    }

    /// A number, or the default of an empty cell. Any other text is NaN, so spoils what it enters.
    pub(super) fn number(&self, column: &str, default: f64) -> f64 {
        self.get(column).map_or(default, number)
    }

    pub(super) fn flag(&self, column: &str) -> Result<Option<bool>, ReadError> {
        match self.get(column).map(str::to_lowercase).as_deref() {
            None => Ok(None),
            Some("true" | "t" | "yes" | "1" | "1.0") => Ok(Some(true)),
            Some("false" | "f" | "no" | "0" | "0.0") => Ok(Some(false)),
            Some(other) => Err(self.error(format!("{column} is {other}, not True or False"))),
        }
    }

    pub(super) fn active(&self) -> Result<bool, ReadError> {
        Ok(self.flag("active")? != Some(false))
    }

    pub(super) fn bus(&self, column: &str, builder: &NetworkBuilder) -> Result<BusKey, ReadError> {
        let id = self.get(column).ok_or_else(|| self.error(format!("there is no {column}")))?;
        builder.find(id).map_err(|error| self.error(error))
    }

    pub(super) fn error(&self, cause: impl ToString) -> ReadError {
        self.table.error(Some(self.row), cause)
    }
}

/// PyPSA never groups digits, so a comma is a spreadsheet's decimal mark.
pub(super) fn number(cell: &str) -> f64 {
    cell.parse().or_else(|_| cell.replace(',', ".").parse()).unwrap_or(f64::NAN)
}
