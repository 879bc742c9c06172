//! The lines of JSON that go to a program and come back. Columns count from 1 in both.

use std::time::Duration;

use pmuplace_cover::{Column, Cost, Cover};
use serde::Serialize;
use serde_json::{Map, Value};

/// Solvers compute bounds in floating point, so one this little above an integer is rounded down.
const BOUND_TOLERANCE: f64 = 1e-4;
const RELATIVE_BOUND_TOLERANCE: f64 = 1e-9;

#[derive(Serialize)]
struct Request<'a> {
    costs: &'a [Cost],
    rows: Vec<Vec<Column>>,
    demands: &'a [u8],
    seed: u64,
    time_limit: f64,
    parameters: Map<String, Value>,
}

/// The line that asks for one start on a cover.
pub(crate) fn request(
    cover: &Cover,
    seed: u64,
    time_limit: Duration,
    parameters: &[(String, String)],
) -> String {
    let from_one = |row: &[Column]| row.iter().map(|column| column + 1).collect();
    let request = Request {
        costs: cover.costs(),
        rows: cover.rows().iter().map(from_one).collect(),
        demands: cover.demands(),
        seed,
        // To some solvers, a limit of 0 means no limit.
        time_limit: time_limit.as_secs_f64().max(1e-3),
        parameters: parameters.iter().map(|(name, value)| (name.clone(), typed(value))).collect(),
    };
    serde_json::to_string(&request).expect("numbers and text are valid JSON") + "\n"
}

/// A value that is written as a number, `true` or `false` is sent as that, and any other as text.
fn typed(text: &str) -> Value {
    match serde_json::from_str(text) {
        Ok(value @ (Value::Number(_) | Value::Bool(_))) => value,
        _ => match text.parse::<f64>() {
            Ok(number) if number.is_finite() => number.into(),
            _ => text.into(),
        },
    }
}

/// One message from a program.
///
/// The output of MATLAB's `jsonencode` is accepted too: a list of one may be a bare number, an
/// integer may have a decimal point, and `true` may be 1.
pub(crate) struct Reply {
    fields: Map<String, Value>,
}

impl Reply {
    /// `None` if the line is not a reply, but something else that the program printed.
    pub(crate) fn parse(line: &str) -> Option<Self> {
        let line = line.trim_start_matches('\u{feff}');
        let fields: Map<String, Value> = serde_json::from_str(line).ok()?;
        let is_reply = fields.contains_key("columns") || fields.contains_key("done");
        is_reply.then_some(Self { fields })
    }

    fn get(&self, name: &str) -> Option<&Value> {
        self.fields.get(name).filter(|value| !value.is_null())
    }

    pub(crate) fn is_done(&self) -> bool {
        self.get("done").is_some_and(|done| *done == true || done.as_f64() == Some(1.0))
    }

    pub(crate) fn version(&self) -> Option<String> {
        self.get("version")?.as_str().map(String::from)
    }

    /// The count under this name, such as `iterations`.
    pub(crate) fn count(&self, name: &str) -> Option<u64> {
        self.get(name)?.as_f64().map(|count| count as u64)
    }

    pub(crate) fn has_bound(&self) -> bool {
        self.get("bound").is_some_and(Value::is_number)
    }

    /// Its lower bound, rounded up to an integer cost.
    pub(crate) fn bound(&self) -> Result<Option<Cost>, String> {
        let Some(value) = self.get("bound") else { return Ok(None) };
        if let Some(whole) = value.as_u64() {
            return Ok(Some(whole));
        }
        let bound = value.as_f64().ok_or("gave a bound that is not a number")?;
        let tolerance = (BOUND_TOLERANCE + RELATIVE_BOUND_TOLERANCE * bound.abs()).min(0.5);
        Ok(Some((bound - tolerance).ceil() as Cost))
    }

    /// Its columns, counted from 0, if they are a solution. Otherwise, what is wrong with them.
    pub(crate) fn columns(&self, cover: &Cover) -> Result<Option<Vec<Column>>, String> {
        let values = match self.get("columns") {
            None => {
                return match self.fields.iter().find(|(_, value)| value.is_array()) {
                    Some((name, _)) if self.fields.get("columns").is_none() => Err(format!(
                        "gave \"{}\", but an answer is called \"columns\"",
                        shortened(name)
                    )),
                    _ => Ok(None),
                };
            }
            Some(Value::Array(values)) => values.as_slice(),
            Some(value) => std::slice::from_ref(value),
        };
        let count = cover.column_count();
        let mut chosen = vec![false; count];
        for value in values {
            let is_column =
                |number: &f64| number.fract() == 0.0 && (1.0..=count as f64).contains(number);
            let Some(number) = value.as_f64().filter(is_column) else {
                return Err(format!(
                    "gave a wrong answer: {} is no column, since they count from 1 to {count}",
                    shortened(&value.to_string())
                ));
            };
            chosen[number as usize - 1] = true;
        }
        for (at, (row, &demand)) in cover.rows().iter().zip(cover.demands()).enumerate() {
            let covered = row.iter().filter(|&&column| chosen[column as usize]).count();
            if covered < usize::from(demand) {
                return Err(format!(
                    "gave a wrong answer: row {} needs {demand} of its columns, and has {covered} (columns count from 1)",
                    at + 1
                ));
            }
        }
        Ok(Some(pmuplace_cover::marked(&chosen)))
    }
}

/// A program's text, cut to a length that suits an error message.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text.into(),
    }
}
