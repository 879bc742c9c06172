//! The tables of a RAWX file, each row with its line.

use pmuplace_input::Fault;
use pmuplace_input::limits::MAX_DEPTH;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

pub(super) struct Tables(FxHashMap<String, Table>);

struct Table {
    fields: Vec<String>,
    rows: Vec<Vec<Value>>,
    lines: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    fields: &'a [String],
    values: &'a [Value],
    pub(super) line: Option<usize>,
}

impl Tables {
    pub(super) fn parse(text: &str) -> Result<Self, Fault> {
        let mut lines = row_lines(text)?;
        let mut root: Value = serde_json::from_str(text)?;
        let Some(Value::Object(network)) = root.get_mut("network").map(Value::take) else {
            return Err(Fault::new("there is no \"network\" object, so this is not a RAWX case"));
        };
        let mut tables = FxHashMap::default();
        for (name, mut table) in network.into_iter().filter(|(_, table)| table.is_object()) {
            let faulty = || Fault::new(format!("the {name} table needs fields and rows of data"));
            let (Value::Array(fields), Value::Array(mut data)) =
                (table["fields"].take(), table["data"].take())
            else {
                return Err(faulty());
            };
            // A table of one row may leave out the outer brackets.
            if data.first().is_some_and(|first| !first.is_array()) {
                data = vec![Value::Array(data)];
            }
            let rows = data.into_iter().map(|row| match row {
                Value::Array(values) => Ok(values),
                _ => Err(faulty()),
            });
            let table = Table {
                fields: fields.iter().map(|f| f.as_str().unwrap_or("").to_lowercase()).collect(),
                rows: rows.collect::<Result<_, _>>()?,
                lines: lines.remove(name.as_str()).unwrap_or_default(),
            };
            tables.insert(name.to_lowercase(), table);
        }
        Ok(Self(tables))
    }

    pub(super) fn rows(&self, name: &str) -> impl Iterator<Item = Row<'_>> + use<'_> {
        self.0.get(name).into_iter().flat_map(|table| {
            table.rows.iter().enumerate().map(|(at, values)| Row {
                fields: &table.fields,
                values,
                line: table.lines.get(at).copied(),
            })
        })
    }
}

/// A table of these rows with only these fields, and nothing in them but numbers.
pub(super) fn excerpt<'a>(rows: impl Iterator<Item = Row<'a>>, fields: &str) -> Value {
    let fields: Vec<&str> = fields.split_whitespace().collect();
    let value = |row: Row, field: &str| match row.number(field) {
        Some(bus) if field.ends_with("bus") => json!(bus.abs() as u64),
        Some(whole) if whole.fract() == 0.0 && whole.abs() < 1e15 => json!(whole as i64),
        None if field == "kbus" => json!(0),
        number => json!(number),
    };
    let data: Vec<Vec<Value>> =
        rows.map(|row| fields.iter().map(|field| value(row, field)).collect()).collect();
    json!({ "fields": fields, "data": data })
}

impl Row<'_> {
    fn value(&self, field: &str) -> Option<&Value> {
        self.values.get(self.fields.iter().position(|name| name == field)?)
    }

    pub(super) fn number(&self, field: &str) -> Option<f64> {
        let value = self.value(field)?;
        value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
    }

    /// A bus number, a status or the like. It may be left out, but may not be junk.
    pub(super) fn whole(&self, field: &str, default: i64) -> Result<i64, Fault> {
        match (self.number(field), self.text(field)) {
            (Some(number), _) if number.fract() == 0.0 && number.abs() < 1e15 => Ok(number as i64),
            (_, None) => Ok(default),
            (_, Some(text)) => Err(self.fault(format!("{field} is {text}, not a whole number"))),
        }
    }

    pub(super) fn text(&self, field: &str) -> Option<String> {
        let text = match self.value(field)? {
            Value::Null => return None,
            Value::String(text) => text.trim().to_owned(),
            other => other.to_string(),
        };
        Some(text).filter(|text| !text.is_empty())
    }

    pub(super) fn fault(&self, cause: impl ToString) -> Fault {
        Fault { line: self.line, cause: cause.to_string() }
    }
}

/// The line on which each row of each table begins. Refuses JSON that nests too deeply.
fn row_lines(text: &str) -> Result<FxHashMap<&str, Vec<usize>>, Fault> {
    let mut lines = FxHashMap::<&str, Vec<usize>>::default();
    let (mut line, mut depth, mut table) = (1, 0usize, "");
    let (mut string, mut escaped) = (None, false);
    for (at, byte) in text.bytes().enumerate() {
        line += usize::from(byte == b'\n');
        match (string, byte) {
            (Some(_), _) if escaped => escaped = false,
            (Some(_), b'\\') => escaped = true,
            (Some(start), b'"') => {
                table = if depth == 2 { &text[start..at] } else { table };
                string = None;
            }
            (None, b'"') => string = Some(at + 1),
            (None, b'[' | b'{') if depth == MAX_DEPTH => {
                let cause = format!("the JSON nests deeper than the limit of {MAX_DEPTH}");
                return Err(Fault::at(line, cause));
            }
            (None, b'[' | b'{') => {
                depth += 1;
                if depth == 5 {
                    lines.entry(table).or_default().push(line);
                }
            }
            (None, b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(lines)
}
