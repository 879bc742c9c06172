//! The table that a literal is: a matrix, a list of rows or of records, or a dictionary.

use pmuplace_input::literal::{KEY_SEPARATOR, Literal, Value};
use pmuplace_input::{Fault, Row, whole_number};
use rustc_hash::FxHashSet;

use crate::formats::tabular::part::Shape;
use crate::formats::tabular::variables::{Records, Variables, transpose};
use crate::formats::tabular::{header, neighbours, status};

type Entries = [(String, Literal)];

/// The text of a cell. Code is marked as a spreadsheet marks a formula.
pub(super) fn cell(literal: &Literal) -> String {
    match &literal.value {
        Value::Cell(text) => text.clone(),
        Value::Code(code) => format!("={code}"),
        _ => "=…".into(),
    }
}

fn is_scalar(literal: &Literal) -> bool {
    matches!(literal.value, Value::Cell(_) | Value::Code(_))
}

fn items(literal: &Literal) -> Option<impl Iterator<Item = &Literal> + Clone> {
    if let Value::List(rows) = &literal.value { Some(rows.iter().flatten()) } else { None }
}

fn entries(literal: &Literal) -> Option<&Entries> {
    if let Value::Map(entries) = &literal.value { Some(entries) } else { None }
}

/// The cells of a list that has one row or one column.
pub(super) fn flat(literal: &Literal) -> Option<Vec<String>> {
    let Value::List(rows) = &literal.value else { return None };
    let is_vector = rows.len() < 2 || rows.iter().all(|row| row.len() == 1);
    (is_vector && items(literal)?.all(is_scalar)).then(|| rows.iter().flatten().map(cell).collect())
}

fn fields(entries: &Entries) -> Vec<(String, String)> {
    entries.iter().map(|(name, value)| (name.clone(), cell(value))).collect()
}

/// The cells of some values, with those of the lists among them.
fn cells<'a>(values: impl IntoIterator<Item = &'a Literal>) -> impl Iterator<Item = String> {
    values.into_iter().flat_map(|value| value.leaves().unwrap_or_else(|| vec![value])).map(cell)
}

/// Adds the tables in a literal. False if it holds only code.
pub(super) fn add(
    variables: &mut Variables,
    name: &str,
    literal: &Literal,
    transposed: bool,
) -> Result<bool, Fault> {
    let lines = match &literal.value {
        Value::List(lines) => lines,
        Value::Map(entries) => {
            return add_map(variables, name, entries).map(|()| !entries.is_empty());
        }
        _ => return Ok(false),
    };
    if let Some(rows) = records(lines.iter().flatten())? {
        return variables.add(name, rows, Shape::Rows).map(|()| true);
    }
    // Lists in a list are its rows.
    let nested = lines.iter().flatten().any(|item| !is_scalar(item))
        && lines
            .iter()
            .all(|line| line.first().is_some_and(|first| !is_scalar(first)) || lines.len() == 1);
    let mut rows: Vec<Row> = Vec::new();
    let mut push = |line: &[Literal]| rows.extend(Row::new(line[0].line, cells(line)));
    for line in lines {
        if !nested {
            push(line);
            continue;
        }
        for item in line {
            match &item.value {
                Value::List(inner) => inner.iter().for_each(|line| push(line)),
                _ => push(std::slice::from_ref(item)),
            }
        }
    }
    let is_data = |row: &Row| row.cells.iter().take(2).all(|cell| !cell.starts_with('='));
    if !rows.iter().any(is_data) {
        return Ok(false);
    } else if transposed && rows.iter().all(|row| row.cells.len() == rows[0].cells.len()) {
        rows = transpose(&Vec::from_iter(&rows));
    }
    if nested && rows.len() == 1 {
        variables.add(name, rows, Shape::Rows)?;
    } else {
        variables.add_rows(name, rows)?;
    }
    Ok(true)
}

/// The table of a list of dictionaries, or of tuples that end in one, as NetworkX writes them.
fn records<'a>(list: impl Iterator<Item = &'a Literal> + Clone) -> Result<Option<Vec<Row>>, Fault> {
    let split = |item: &'a Literal| match items(item) {
        Some(parts) => {
            let own = parts.clone().last().and_then(entries);
            (parts.filter(|part| entries(part).is_none()).map(cell).collect::<Vec<_>>(), own)
        }
        None => (Vec::new(), entries(item)),
    };
    let Some(fixed) = list.clone().map(split).find_map(|(ids, own)| own.map(|_| ids.len())) else {
        return Ok(None);
    };
    let mut records = Records::new(match fixed {
        0 => &[],
        1 => &["id"],
        2 => &["from", "to"],
        _ => &["from", "to", "key"],
    });
    for item in list {
        let (mut ids, own) = split(item);
        ids.resize(fixed.min(3), String::new());
        let code = is_scalar(item).then(|| vec![cell(item)]);
        match code {
            // Whatever stands among the records, and is none, must not go unnoticed.
            Some(code) if fixed == 0 => records.push(item.line, code, Vec::new())?,
            Some(code) => records.push(
                item.line,
                code.into_iter().chain(ids).take(fixed.min(3)).collect(),
                Vec::new(),
            )?,
            None => records.push(item.line, ids, own.map_or_else(Vec::new, fields))?,
        }
    }
    Ok(Some(records.into_rows()))
}

fn add_map(variables: &mut Variables, name: &str, map: &Entries) -> Result<(), Fault> {
    let Some((first_key, first)) = map.first() else { return Ok(()) };
    let keys: FxHashSet<&str> = map.iter().map(|(key, _)| key.as_str()).collect();
    let is_bus = |id: &str| {
        keys.contains(id) || whole_number(id).is_some() && whole_number(first_key).is_some()
    };
    // What a value lists as neighbours: its items, the first of each pair in it, or its own keys.
    let listed = |value: &Literal| match (items(value), entries(value)) {
        (Some(list), _) => list
            .map(|item| match items(item) {
                Some(mut pair) => pair.next().map(cell).filter(|id| is_bus(id)),
                None => Some(cell(item)),
            })
            .collect::<Option<Vec<_>>>(),
        (_, Some(inner)) => inner
            .iter()
            .map(|(id, data)| {
                let switched = entries(data)
                    .is_some_and(|data| data.iter().any(|(key, _)| status::is_status(key)));
                (is_bus(id) && !switched && status::truth(&cell(data)) != Some(false))
                    .then(|| id.clone())
            })
            .collect(),
        _ => None,
    };
    let lists = map
        .iter()
        .map(|(key, value)| Row::new(value.line, [key.clone()].into_iter().chain(listed(value)?)));
    let lists: Option<Vec<Row>> = lists.collect();
    let is_record = |value: &Literal| {
        entries(value).is_some_and(|inner| {
            inner.iter().all(|(_, field)| {
                entries(field).is_none() && items(field).is_none_or(|mut list| list.all(is_scalar))
            })
        })
    };

    if first_key.contains(KEY_SEPARATOR) {
        let mut records = Records::new(&["from", "to"]);
        for (key, value) in map {
            let ends = key.split(KEY_SEPARATOR).chain([""]).take(2).map(str::to_owned).collect();
            let unnamed = || {
                cells([value]).zip(1..).map(|(cell, at)| (format!("{name} {at}"), cell)).collect()
            };
            records.push(value.line, ends, entries(value).map_or_else(unnamed, fields))?;
        }
        variables.add(name, records.into_rows(), Shape::Rows)
    } else if let Some(rows) = columns(map, first.line) {
        variables.add(name, rows, Shape::Rows)
    } else if let Some(rows) = lists.filter(|rows| {
        neighbours::are_akin(rows)
            || rows.len() > 2
                && rows
                    .iter()
                    .all(|row| row.cells.len() == rows[0].cells.len() && row.cells.len() > 2)
    }) {
        variables.add(name, rows, Shape::Neighbours)
    } else if map.len() > 1 && map.iter().all(|(_, value)| is_record(value)) {
        let mut records = Records::new(&["id"]);
        for (key, value) in map {
            records.push(
                value.line,
                vec![key.clone()],
                entries(value).map_or_else(Vec::new, fields),
            )?;
        }
        variables.add(name, records.into_rows(), Shape::Rows)
    } else {
        map.iter().try_for_each(|(key, value)| {
            add(
                variables,
                &format!("{name}.{key}")
                    .trim_start_matches('.')
                    .chars()
                    .take(100)
                    .collect::<String>(),
                value,
                false,
            )
            .map(drop)
        })
    }
}

/// The table of a dictionary of columns, if two of them hold the ends of branches.
fn columns(map: &Entries, line: usize) -> Option<Vec<Row>> {
    let names = Row { line, cells: map.iter().map(|(name, _)| name.clone()).collect() };
    let columns =
        map.iter().map(|(_, column)| Some(Row { line: column.line, cells: flat(column)? }));
    let columns: Vec<Row> = header::ends(&names, true).and_then(|_| columns.collect())?;
    let even = columns.iter().all(|column| column.cells.len() == columns[0].cells.len());
    let is_lists = columns
        .iter()
        .flat_map(|column| &column.cells)
        .all(|cell| names.cells.iter().take(header::MAX_COLUMNS).any(|name| name == cell));
    (even && !is_lists)
        .then(|| [names].into_iter().chain(transpose(&Vec::from_iter(&columns))).collect())
}
