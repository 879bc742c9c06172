//! The tables of a pandapower net, in any of the ways that it has written them.

use std::borrow::Cow;

use pmuplace_input::Fault;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

/// JSON within JSON goes no deeper than this.
const MAX_WRAPPERS: usize = 6;

/// Parses JSON as Python writes it, with bare `NaN` and `Infinity`.
pub(super) fn parse(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str(&without_non_numbers(text))
}

fn without_non_numbers(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let (outside, string) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
        plain += &outside
            .replace("-Infinity", "null")
            .replace("Infinity", "null")
            .replace("NaN", "null");
        let mut escaped = true;
        let close = string.bytes().position(|byte| {
            let closes = !escaped && byte == b'"';
            escaped = !escaped && byte == b'\\';
            closes
        });
        let end = close.map_or(string.len(), |at| at + 1);
        plain += &string[..end];
        rest = &string[end..];
    }
    plain.into()
}

/// Takes off the `_object` wrappers and the layers of quoting.
pub(super) fn unwrap(mut value: Value) -> Result<Value, String> {
    for _ in 0..MAX_WRAPPERS {
        value = match value {
            Value::String(text) if text.trim_start().starts_with('{') => {
                parse(&text).map_err(|error| format!("its inner JSON is faulty: {error}"))?
            }
            Value::Object(mut wrapper) if wrapper.contains_key("_object") => {
                wrapper["_object"].take()
            }
            plain => return Ok(plain),
        };
    }
    Err(format!("it is nested deeper than the limit of {MAX_WRAPPERS}"))
}

#[derive(Default)]
pub(super) struct Frame {
    name: String,
    /// The line of the file at which the table begins.
    line: Option<usize>,
    columns: FxHashMap<String, usize>,
    rows: Vec<(String, Vec<Value>)>,
}

/// An index or a reference to one. pandas turns whole numbers into floats where a column has gaps.
fn id(value: &Value) -> Option<String> {
    let text = value
        .as_str()
        .map_or_else(|| value.as_number().map(ToString::to_string), |text| Some(text.to_owned()))?;
    Some(pmuplace_input::whole_number(&text).map_or(text, |number| number.to_string()))
}

impl Frame {
    /// Takes a table out of the net. One that is missing is empty.
    pub(super) fn take(
        net: &mut Map<String, Value>,
        name: &str,
        text: &str,
    ) -> Result<Self, Fault> {
        let Some(value) = net.get_mut(name).map(Value::take) else { return Ok(Self::default()) };
        let line = text
            .find(&format!("\"{name}\": {{"))
            .map(|at| text[..at].split('\n').count())
            .or((!text.trim().contains('\n')).then_some(1));
        let mut frame = Self { name: name.into(), line, ..Self::default() };
        let fault = |cause: &str| Fault { line, cause: format!("table '{name}': {cause}") };
        match unwrap(value).map_err(|cause| fault(&cause))? {
            Value::Object(table) if table.get("columns").is_some_and(Value::is_array) => {
                frame.split(table)
            }
            Value::Object(table) => frame.by_column(table),
            Value::Null => Some(()),
            _ => None,
        }
        .ok_or_else(|| fault("this is not a table as pandapower writes one"))?;
        Ok(frame)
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

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(index, cells)| Row { frame: self, index, cells })
    }
}

pub(super) struct Row<'a> {
    frame: &'a Frame,
    pub(super) index: &'a str,
    cells: &'a [Value],
}

impl Row<'_> {
    pub(super) fn get(&self, column: &str) -> &Value {
        self.frame.columns.get(column).and_then(|&at| self.cells.get(at)).unwrap_or(&Value::Null)
    }

    pub(super) fn number(&self, column: &str) -> Option<f64> {
        self.get(column).as_f64()
    }

    /// The number in the first of these columns that has one, times that column's factor.
    pub(super) fn first_of(&self, columns: &[(&str, f64)]) -> Option<f64> {
        columns.iter().find_map(|&(column, factor)| Some(self.number(column)? * factor))
    }

    pub(super) fn text(&self, column: &str) -> Option<String> {
        self.get(column)
            .as_str()
            .map(str::to_owned)
            .or_else(|| id(self.get(column)))
            .filter(|text| !text.is_empty())
    }

    pub(super) fn reference(&self, column: &str) -> Result<String, Fault> {
        id(self.get(column)).ok_or_else(|| self.fault(format!("'{column}' is missing")))
    }

    /// A flag that is true if its column is missing.
    pub(super) fn flag(&self, column: &str) -> Result<bool, Fault> {
        match self.get(column) {
            Value::Bool(flag) => Ok(*flag),
            Value::Number(number) => Ok(number.as_f64() != Some(0.0)),
            _ if !self.frame.columns.contains_key(column) => Ok(true),
            other => Err(self.fault(format!("'{column}' is {other}, not true or false"))),
        }
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault {
            line: self.frame.line,
            cause: format!("table '{}', index {}: {cause}", self.frame.name, self.index),
        }
    }
}
