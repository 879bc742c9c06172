//! The tables of a pandapower net, in any of the ways that it has written them.

use std::borrow::Cow;

use pmuplace_input::{Fault, Table};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::json::{id, unwrap};
use super::packed::Packed;

pub(super) const PACKED: &str = "packed columns";

#[derive(Default)]
pub(super) struct Frame {
    name: String,
    /// The line of the JSON at which the table begins.
    line: Option<usize>,
    /// In a workbook, the line of each row.
    row_lines: Vec<usize>,
    columns: FxHashMap<String, usize>,
    rows: Vec<(String, Vec<Value>)>,
    /// The columns, if the rows hold no cells.
    packed: Vec<Packed>,
}

impl Frame {
    /// `line` is where the table begins in the file.
    pub(super) fn from_json(name: &str, value: Value, line: Option<usize>) -> Result<Self, Fault> {
        let mut frame = Self { name: name.into(), line, ..Self::default() };
        let fault = |cause: &str| Fault { line, cause: format!("table '{name}': {cause}") };
        match unwrap(value).map_err(|cause| fault(&cause))? {
            Value::Object(table) if table.get("columns").is_some_and(Value::is_array) => {
                frame.split(table)
            }
            Value::Object(table) if table.contains_key(PACKED) => frame.unpack(table),
            Value::Object(table) => frame.by_column(table),
            Value::Null => Some(()),
            _ => None,
        }
        .ok_or_else(|| fault("this is not a table as pandapower writes one"))?;
        Ok(frame)
    }

    /// The index is the column without a heading, or else the first. A title has a row to itself.
    pub(super) fn from_sheet(name: &str, sheet: &Table) -> Self {
        let mut rows = sheet.rows.iter().skip_while(|row| row.cells.len() < 2);
        let headings = rows.next().map_or(&[][..], |header| &header.cells);
        let last =
            rows.clone().all(|row| row.cells.len() > headings.len()).then_some(headings.len());
        let index = headings.iter().position(String::is_empty).or(last).unwrap_or(0);
        let columns = headings.iter().map(|heading| column_name(heading)).zip(0..).collect();
        let mut frame = Self { name: name.into(), columns, ..Self::default() };
        for row in rows {
            let value = |cell: &String| if cell.is_empty() { Value::Null } else { cell[..].into() };
            let index = id(&row.cell(index).into()).unwrap_or_default();
            frame.rows.push((index, row.cells.iter().map(value).collect()));
            frame.row_lines.push(row.line);
        }
        frame
    }

    /// `{"columns": [...], "index": [...], "data": [[...]]}`
    fn split(&mut self, mut table: Map<String, Value>) -> Option<()> {
        let [columns, index, data] =
            ["columns", "index", "data"].map(|key| match table.get_mut(key).map(Value::take) {
                Some(Value::Array(list)) => Some(list),
                _ => None,
            });
        let (columns, index, data) = (columns?, index?, data?);
        self.columns = columns
            .iter()
            .zip(0..)
            .filter_map(|(name, at)| Some((name.as_str()?.to_owned(), at)))
            .collect();
        (index.len() == data.len()).then_some(())?;
        for (index, row) in index.iter().zip(data) {
            let Value::Array(cells) = row else { return None };
            self.rows.push((id(index)?, Some(cells).filter(|cells| cells.len() == columns.len())?));
        }
        Some(())
    }

    /// `{"index": column, "packed columns": {"name": column}}`, where each column is [`Packed`].
    fn unpack(&mut self, mut table: Map<String, Value>) -> Option<()> {
        let index = Packed::new(table.get_mut("index")?.take())?;
        let Value::Object(columns) = table.get_mut(PACKED)?.take() else { return None };
        for (name, column) in columns {
            let column = Packed::new(column)?;
            [1, index.count()].contains(&column.count()).then_some(())?;
            self.columns.insert(name, self.packed.len());
            self.packed.push(column);
        }
        self.rows.reserve(index.count());
        for row in 0..index.count() {
            self.rows.push((id(&index.get(row))?, Vec::new()));
        }
        Some(())
    }

    /// `{"column": {"index": value}}`
    fn by_column(&mut self, table: Map<String, Value>) -> Option<()> {
        const MAX_COLUMNS: usize = 256;
        let mut places = FxHashMap::default();
        for (at, (name, cells)) in
            Some(table).filter(|table| table.len() <= MAX_COLUMNS)?.into_iter().enumerate()
        {
            let Value::Object(cells) = cells else { return None };
            self.columns.insert(name, at);
            for (index, cell) in cells {
                let index = id(&index.into())?;
                let place = *places.entry(index.clone()).or_insert(self.rows.len());
                self.rows.extend((place == self.rows.len()).then(|| (index, Vec::new())));
                self.rows[place].1.resize(at, Value::Null);
                self.rows[place].1.push(cell);
            }
        }
        Some(())
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &str> {
        self.columns.keys().map(String::as_str)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().enumerate().map(|(at, (index, cells))| {
            let line = self.row_lines.get(at).copied().or(self.line);
            Row { frame: self, line, at, index, cells }
        })
    }
}

pub(super) struct Row<'a> {
    frame: &'a Frame,
    line: Option<usize>,
    /// Its place in the table.
    at: usize,
    pub(super) index: &'a str,
    cells: &'a [Value],
}

/// pandapower's name for a heading that may have been retyped, as `From Bus` or `fromBus`.
pub(super) fn column_name(heading: &str) -> String {
    let mut name = String::new();
    for (before, letter) in std::iter::once(' ').chain(heading.chars()).zip(heading.chars()) {
        name.extend((before.is_lowercase() && letter.is_uppercase()).then_some('_'));
        name.push(if matches!(letter, ' ' | '-') { '_' } else { letter.to_ascii_lowercase() });
    }
    name
}

/// A truth value, as JSON or a workbook has it.
fn truth(value: &Value) -> Option<bool> {
    let word = || value.as_str()?.to_lowercase().parse().ok();
    value.as_bool().or_else(word).or_else(|| Some(number(value)? != 0.0))
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok()).filter(|number| number.is_finite())
}

impl Row<'_> {
    pub(super) fn get(&self, column: &str) -> Cow<'_, Value> {
        let cell = |&at: &usize| match at.checked_sub(self.cells.len()) {
            None => Some(Cow::Borrowed(&self.cells[at])),
            Some(beyond) => Some(self.frame.packed.get(beyond)?.get(self.at)),
        };
        self.frame.columns.get(column).and_then(cell).unwrap_or(Cow::Borrowed(&Value::Null))
    }

    pub(super) fn number(&self, column: &str) -> Option<f64> {
        number(&self.get(column))
    }

    /// A number that decides the topology, so must be one unless its cell is empty.
    pub(super) fn checked(&self, column: &str) -> Result<Option<f64>, Fault> {
        match (self.number(column), &*self.get(column)) {
            (None, Value::String(text)) if text != "nan" => {
                Err(self.fault(format!("'{column}' is '{text}', not a number")))
            }
            (number, _) => Ok(number),
        }
    }

    pub(super) fn or_zero(&self, column: &str) -> f64 {
        self.number(column).unwrap_or(0.0)
    }

    pub(super) fn has(&self, column: &str) -> bool {
        self.frame.columns.contains_key(column)
    }

    /// An option, which is off if its cell is empty.
    pub(super) fn is_set(&self, column: &str) -> bool {
        truth(&self.get(column)) == Some(true)
    }

    /// The number in the first of these columns that has one, times that column's factor.
    pub(super) fn first_of(&self, columns: &[(&str, f64)]) -> Option<f64> {
        columns.iter().find_map(|&(column, factor)| Some(self.number(column)? * factor))
    }

    pub(super) fn text(&self, column: &str) -> Option<String> {
        self.get(column)
            .as_str()
            .map(str::to_owned)
            .or_else(|| id(&self.get(column)))
            .filter(|text| !text.is_empty())
    }

    pub(super) fn reference(&self, column: &str) -> Result<String, Fault> {
        id(&self.get(column)).ok_or_else(|| self.fault(format!("'{column}' is missing")))
    }

    /// A flag that is true if its column is missing.
    pub(super) fn flag(&self, column: &str) -> Result<bool, Fault> {
        let cell = self.get(column);
        let flag = truth(&cell).or((!self.has(column)).then_some(true));
        flag.ok_or_else(|| self.fault(format!("'{column}' is {cell}, not true or false")))
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault {
            line: self.line,
            cause: format!("table '{}', index {}: {cause}", self.frame.name, self.index),
        }
    }
}
