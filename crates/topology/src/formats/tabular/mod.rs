//! Networks that people type: edge lists and adjacency matrices.

mod edges;
mod header;
mod matrix;

use pmuplace_input::{Table, whole_number};

use super::Options;
use crate::{Bus, BusKey, Format, NetworkBuilder, ReadError};

/// A table read as a network, and whether anything in it says that it is one.
struct Reading {
    format: Format,
    builder: NetworkBuilder,
    certain: bool,
}

/// Reads the one sheet that holds a network, or the one that the user chose.
pub(super) fn read(
    name: &str,
    tables: &[Table],
    options: &Options,
) -> Result<(Format, NetworkBuilder), ReadError> {
    let list = |tables: &mut dyn Iterator<Item = &Table>| {
        tables.filter_map(|table| table.sheet.as_deref()).collect::<Vec<_>>().join(", ")
    };
    let error = |cause: String| ReadError::new(name, None, cause);
    let mut chosen: Vec<&Table> = tables.iter().filter(|table| !table.rows.is_empty()).collect();
    if let Some(wanted) = &options.sheet {
        let by_name = tables.iter().find(|table| {
            table.sheet.as_ref().is_some_and(|sheet| sheet.to_lowercase() == wanted.to_lowercase())
        });
        let by_number = || tables.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let missing = || {
            error(format!(
                "--sheet: there is no sheet '{wanted}'; the sheets are {}",
                list(&mut tables.iter())
            ))
        };
        chosen = vec![by_name.or_else(by_number).ok_or_else(missing)?];
    }
    let (mut readings, mut errors) = (Vec::new(), Vec::new());
    for &table in &chosen {
        match one(table, options) {
            Ok(reading) => readings.push((table, reading)),
            // A fault in what is plainly a branch table must not send us to some other sheet.
            Err(fault) if header::find(table).is_some() => return Err(fault),
            Err(fault) => errors.push(fault),
        }
    }
    if readings.iter().any(|reading| reading.1.certain) {
        readings.retain(|reading| reading.1.certain);
    }
    if readings.len() > 1 || readings.is_empty() && chosen.len() > 1 {
        let (problem, sheets) = if readings.is_empty() {
            ("no sheet is plainly", list(&mut chosen.into_iter()))
        } else {
            ("several sheets could be", list(&mut readings.iter().map(|r| r.0)))
        };
        return Err(error(format!(
            "{problem} the network; choose with --sheet NAME, and --columns FROM,TO if need be ({sheets})"
        )));
    }
    let (_, mut reading) = readings
        .pop()
        .ok_or_else(|| errors.pop().unwrap_or_else(|| error("the file holds no rows".into())))?;
    reading.builder.injections_unknown = true;
    Ok((reading.format, reading.builder))
}

fn one(table: &Table, options: &Options) -> Result<Reading, ReadError> {
    let edges_only = options.format == Some(Format::EdgeList) || options.columns.is_some();
    let forced = options.format == Some(Format::Matrix);
    match if edges_only { None } else { matrix::read(table, forced)? } {
        Some(builder) => Ok(Reading { format: Format::Matrix, builder, certain: true }),
        None if forced => {
            Err(table.error(table.rows.first(), "there is no square table of numbers here"))
        }
        None => edges::read(table, options.columns.as_ref(), edges_only),
    }
}

/// A spreadsheet may turn 7 into 7.0.
fn clean(id: &str) -> String {
    whole_number(id)
        .filter(|_| id.contains(['.', ',']))
        .map_or_else(|| id.to_owned(), |number| number.to_string())
}

fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

fn find_or_add(builder: &mut NetworkBuilder, id: &str) -> Result<BusKey, crate::BuildError> {
    let id = clean(id);
    builder.find(&id).or_else(|_| builder.bus(Bus::new(id)))
}
