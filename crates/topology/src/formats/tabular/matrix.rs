//! Adjacency matrices, with or without labels.

use pmuplace_input::{Row, Table};

use super::{clean, header, number};
use crate::{Bus, NetworkBuilder, ReadError};

/// The square part of a table.
struct Square<'a> {
    ids: Vec<String>,
    rows: &'a [Row],
    /// 1 if the rows have labels.
    margin: usize,
}

fn entry(cell: &str) -> Option<bool> {
    match cell {
        "" => Some(false),
        _ if cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false") => {
            Some(cell.len() == 4)
        }
        _ => number(cell).map(|value| value != 0.0),
    }
}

fn entries(row: &Row, margin: usize) -> bool {
    row.cells.iter().skip(margin).all(|cell| entry(cell).is_some())
}

/// `None` if the table is not a matrix.
pub(super) fn read(table: &Table, forced: bool) -> Result<Option<NetworkBuilder>, ReadError> {
    let labelled = labelled(table)?;
    let sure = forced || labelled.is_some();
    let Some(square) =
        labelled.map_or_else(|| unlabelled(table, forced), |square| Ok(Some(square)))?
    else {
        return Ok(None);
    };
    let size = square.ids.len();
    let joined = |a: usize, b: usize| entry(square.rows[a].cell(square.margin + b)) == Some(true);
    let pairs = || {
        (0..size)
            .flat_map(|a| {
                (square.margin..square.rows[a].cells.len()).map(move |at| (a, at - square.margin))
            })
            .filter(|&(a, b)| a != b && joined(a, b))
    };
    let triangular = pairs().all(|(a, b)| a < b) || pairs().all(|(a, b)| a > b);
    if let Some((a, b)) = pairs().find(|&(a, b)| !joined(b, a)).filter(|_| !triangular) {
        if !sure && !square.rows.iter().all(is_binary) {
            return Ok(None);
        }
        let (from, to) = (&square.ids[a], &square.ids[b]);
        return Err(table.error(
            Some(&square.rows[a]),
            format!("the matrix is not symmetric: it joins {from} to {to}, but not {to} to {from}"),
        ));
    }
    let mut builder = NetworkBuilder::new();
    let add = |(id, row): (&String, &Row)| {
        builder.bus(Bus::new(id)).map_err(|error| table.error(Some(row), error))
    };
    let keys = square.ids.iter().zip(square.rows).map(add).collect::<Result<Vec<_>, _>>()?;
    pairs()
        .filter(|&(a, b)| triangular || a < b)
        .for_each(|(a, b)| builder.line(keys[a], keys[b], None));
    Ok(Some(builder))
}

fn is_binary(row: &Row) -> bool {
    row.cells.iter().all(|cell| {
        number(cell).map_or(entry(cell).is_some(), |value| value == 0.0 || value == 1.0)
    })
}

/// A matrix whose header row repeats its first column, with or without a corner cell.
fn labelled(table: &Table) -> Result<Option<Square<'_>>, ReadError> {
    for (at, top) in table.rows.iter().enumerate().take(10) {
        let below = &table.rows[at + 1..];
        for corner in [1, 0] {
            let ids: Vec<String> = top.cells.iter().skip(corner).map(|cell| clean(cell)).collect();
            let agreeing =
                ids.iter().zip(below).take_while(|(id, row)| **id == clean(row.cell(0))).count();
            let distinct = ids.iter().collect::<rustc_hash::FxHashSet<_>>().len();
            let wide = below.iter().take(agreeing).any(|row| row.cells.len() > ids.len())
                || top.cells[0].is_empty();
            if agreeing < 2
                || agreeing < ids.len().min(3)
                || is_binary(top) && ids.len() > 2
                || 2 * distinct <= ids.len()
                || !wide
            {
                continue;
            }
            // Two labels also look like the start of an edge list, unless the corner is empty.
            if ids.len() < 3 && !top.cells[0].is_empty()
                || below.get(ids.len()).is_some_and(|next| {
                    agreeing == ids.len() && next.cells.len() > 1 && entries(next, 0)
                })
            {
                continue;
            }
            let rows = &below[..agreeing];
            if agreeing < ids.len() {
                let cause = format!(
                    "the matrix has {} columns, but no row for {}: it is cut short, or out of order",
                    ids.len(),
                    ids[agreeing]
                );
                return Err(table.error(below.get(agreeing).or(below.last()), cause));
            }
            let full = rows[..rows.len() - 1]
                .iter()
                .all(|row| row.cells.len() == ids.len() + 1 && !row.cells.contains(&String::new()));
            if let Some(row) = rows.iter().find(|row| {
                row.cells.len() > ids.len() + 1
                    || !entries(row, 1)
                    || full && row.cells.len() <= ids.len()
            }) {
                return Err(table.error(
                    Some(row),
                    format!("a row of this matrix must hold {} numbers", ids.len()),
                ));
            }
            return Ok(Some(Square { ids, rows, margin: 1 }));
        }
    }
    Ok(None)
}

/// A square block of numbers, with labels on one side at most. Its buses are otherwise 1, 2, 3...
fn unlabelled(table: &Table, forced: bool) -> Result<Option<Square<'_>>, ReadError> {
    if !forced
        && header::find(table).is_some_and(|found| {
            table.rows[found.row].cells.len() + found.row + 1 != table.rows.len()
        })
    {
        return Ok(None);
    }
    let is_block =
        |row: &Row| row.cells.len() > 1 && entries(row, 1) && !row.cells.contains(&String::new());
    let (Some(first), Some(last)) =
        (table.rows.iter().position(is_block), table.rows.iter().rposition(is_block))
    else {
        return Ok(None);
    };
    let (mut top, mut rows) =
        (first.checked_sub(1).map(|at| &table.rows[at]), &table.rows[first..=last]);
    let width = rows[0].cells.len();
    if rows.len() == width + 1 && !is_binary(&rows[0]) && rows[1..].iter().all(is_binary) {
        (top, rows) = (Some(&rows[0]), &rows[1..]);
    }
    let labels_down = rows.len() + 1 == width && !rows.iter().all(is_binary);
    let margin = usize::from(labels_down);
    let square = rows.len() + margin == width
        && rows.iter().all(|row| row.cells.len() == width && entries(row, margin));
    let binary = rows.iter().all(is_binary);
    if !square {
        // No edge list has only the buses 0 and 1 over many rows and columns.
        let odd = rows.iter().find(|row| row.cells.len() != width).or(rows.last());
        let cause = format!(
            "the matrix is not square, with {} rows of up to {width} numbers: it may be cut short",
            rows.len()
        );
        return if binary && width > 2 && rows.len() > 1 {
            Err(table.error(odd, cause))
        } else {
            Ok(None)
        };
    }
    // A square edge list with extra columns has no zeros among its bus numbers, and no empty diagonal.
    let diagonal_empty =
        rows.iter().enumerate().all(|(at, row)| entry(row.cell(margin + at)) == Some(false));
    let inner_binary = rows
        .iter()
        .all(|row| row.cells[margin..].iter().all(|cell| matches!(cell.as_str(), "0" | "1")));
    let zeros_in_front = rows
        .iter()
        .filter(|row| (margin..margin + 2).any(|at| entry(row.cell(at)) == Some(false)))
        .count();
    if !(forced
        || binary
        || diagonal_empty && rows.len() > 1
        || inner_binary && rows.len() > 2
        || rows.len() > 3 && 2 * zeros_in_front > rows.len())
    {
        return Ok(None);
    }
    let ids = match top.filter(|top| top.cells.len() == rows.len() && top.line + 1 == rows[0].line)
    {
        _ if labels_down => rows.iter().map(|row| clean(row.cell(0))).collect(),
        Some(top) => top.cells.iter().map(|cell| clean(cell)).collect(),
        None => (1..=rows.len()).map(|id| id.to_string()).collect(),
    };
    Ok(Some(Square { ids, rows, margin }))
}
