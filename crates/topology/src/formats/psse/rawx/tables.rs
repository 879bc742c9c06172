//! The tables of a RAWX file, each row with its line.

use std::borrow::Cow;

use pmuplace_input::Fault;
use rustc_hash::FxHashMap;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// Some four times what the largest network that is allowed needs.
const MAX_ROWS: usize = 20_000_000;

pub(super) struct Table<'a> {
    pub(super) name: String,
    pub(super) line: usize,
    pub(super) fields: FxHashMap<String, usize>,
    rows: Vec<(usize, Vec<Cow<'a, str>>)>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    fields: &'a FxHashMap<String, usize>,
    cells: &'a [Cow<'a, str>],
}

impl Table<'_> {
    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(line, cells)| Row { line: *line, fields: &self.fields, cells })
    }
}

impl<'a> Row<'a> {
    /// A field that is left out or null is empty.
    pub(super) fn get(self, field: &str) -> &'a str {
        self.fields.get(field).and_then(|&at| self.cells.get(at)).map_or("", |cell| cell.trim())
    }
}

/// The tables in the file's order. A name may come twice, and neither table is then lost.
pub(super) fn parse(text: &str) -> Result<Vec<Table<'_>>, Fault> {
    if memchr::memchr_iter(b'[', text.as_bytes()).nth(MAX_ROWS).is_some() {
        return Err(Fault::new(format!("there are more rows than the limit of {MAX_ROWS}")));
    }
    let Members(root) = serde_json::from_str(text)?;
    let mut networks = root.iter().filter(|(name, _)| name == "network");
    let (Some((_, network)), None) = (networks.next(), networks.next()) else {
        return Err(Fault::new("a RAWX case has one \"network\" object, and this has not"));
    };
    let mut lines = Lines { text, offset: 0, line: 1 };
    let not_tables = Fault::at(lines.of(network), "the network is not an object of tables");
    let Members(tables) = serde_json::from_str(network.get()).map_err(|_| not_tables)?;
    let tables = tables.into_iter().filter(|(_, table)| !table.get().starts_with(['"', 'n']));
    let tables = tables.map(|(name, json)| {
        let line = lines.of(json);
        table(&name, json, &mut lines).ok_or_else(|| {
            let cause = format!("the {name} table needs fields, and data in rows of plain values");
            Fault::at(lines.line.max(line), cause)
        })
    });
    tables.collect()
}

fn table<'a>(name: &str, json: &'a RawValue, lines: &mut Lines) -> Option<Table<'a>> {
    let line = lines.line;
    let Members(members) = serde_json::from_str(json.get()).ok()?;
    let only = |key| match members.iter().filter(|(name, _)| name == key).collect::<Vec<_>>()[..] {
        [&(_, value)] => Some(value),
        _ => None,
    };
    let names: Vec<String> = serde_json::from_str(only("fields")?.get()).ok()?;
    let fields = names.iter().enumerate().rev().map(|(at, name)| (name.to_lowercase(), at));
    let data = only("data")?;
    let mut rows: Vec<&RawValue> = serde_json::from_str(data.get()).ok()?;
    // A table of one row may leave out the outer brackets.
    if rows.first().is_some_and(|first| !first.get().starts_with('[')) {
        rows = vec![data];
    }
    let rows = rows.into_iter().map(|row| {
        let line = lines.of(row);
        let cells: Vec<&RawValue> = serde_json::from_str(row.get()).ok()?;
        Some((line, cells.into_iter().map(cell).collect::<Option<_>>()?))
    });
    let rows = rows.collect::<Option<_>>()?;
    Some(Table { name: name.to_lowercase(), line, fields: fields.collect(), rows })
}

/// A value as RAW would write it.
fn cell(value: &RawValue) -> Option<Cow<'_, str>> {
    let text = value.get();
    Some(match text.as_bytes().first()? {
        b'[' | b'{' => return None,
        b'"' => Cow::Owned(serde_json::from_str(text).ok()?),
        b'n' => "".into(),
        _ => text.trim_end_matches('0').strip_suffix('.').unwrap_or(text).into(),
    })
}

/// Counts the lines up to each value, as they come in order.
struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl Lines<'_> {
    fn of(&mut self, value: &RawValue) -> usize {
        let offset = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        self.line += memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.offset..offset]).count();
        self.offset = offset;
        self.line
    }
}

/// The members of a JSON object, in order and with their repeats.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
