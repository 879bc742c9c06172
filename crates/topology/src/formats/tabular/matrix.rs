//! Adjacency and admittance matrices, with or without labels.

use pmuplace_input::{ReadError, Row, Table, complex};
use pmuplace_network::BuildError;

use super::cell::{clean, is_complex, number};
use super::graph::Graph;
use super::part::{Reading, Refusal};
use super::sparse::{Entry, Sparse};
use super::{header, incidence};
use crate::formats::Format;

/// No grid of more buses than this has a branch between every two.
const LARGEST_COMPLETE: usize = 5;

/// The square part of a table.
struct Square<'a> {
    ids: Vec<String>,
    rows: &'a [Row],
    /// 1 if the rows have labels.
    margin: usize,
}

fn value(cell: &str) -> Option<[f64; 2]> {
    match cell {
        "" | "-" | "0" => Some([0.0; 2]),
        _ if cell.eq_ignore_ascii_case("false") => Some([0.0; 2]),
        _ if cell.eq_ignore_ascii_case("true") => Some([1.0, 0.0]),
        _ => complex(cell),
    }
}

/// Whether a cell joins two buses, if it is an entry of a matrix at all.
fn entry(cell: &str) -> Option<bool> {
    value(cell).map(|value| value != [0.0; 2])
}

fn entries(row: &Row, margin: usize) -> bool {
    row.cells.iter().skip(margin).all(|cell| entry(cell).is_some())
}

/// `None` if the table is not a matrix.
pub(super) fn read(table: &Table, forced: bool) -> Result<Option<Reading>, Refusal> {
    let labelled = labelled(table).map_err(Refusal::faulty)?;
    let sure = forced || labelled.is_some();
    let square = labelled.map_or_else(|| unlabelled(table, forced), |square| Ok(Some(square)));
    let Some(square) = square.map_err(Refusal::faulty)? else { return Ok(None) };
    let refuse =
        |row: usize, cause: String| Refusal::faulty(table.error(square.rows.get(row), cause));
    let entries = square.rows.iter().enumerate().flat_map(|(row, cells)| {
        let cells = cells.cells[square.margin..].iter().enumerate();
        cells.filter_map(move |(column, cell)| Entry::of([row, column], value(cell)?))
    });
    let matrix = Sparse::new(square.ids.len(), square.ids.len(), entries.collect());
    let mut graph = Graph::default();
    for (at, id) in square.ids.iter().enumerate() {
        if graph.bus(id) < at {
            return Err(refuse(at, BuildError::RepeatedBus(id.clone()).to_string()));
        }
    }
    let binary = square
        .rows
        .iter()
        .all(|row| row.cells[square.margin..].iter().all(|cell| matches!(&**cell, "0" | "1")));
    match adjacency(graph, &matrix, forced || binary) {
        Ok(reading) => Ok(Some(reading)),
        Err((row, cause))
            if sure || square.rows.iter().all(is_binary) || is_admittance(square.rows) =>
        {
            Err(refuse(row, cause))
        }
        Err(_) => Ok(None),
    }
}

/// Reads a matrix that is known by its entries. Its buses are numbered in order.
pub(super) fn read_sparse(
    table: &Table,
    matrix: &Sparse,
    format: Option<Format>,
) -> Result<Reading, Refusal> {
    let refuse = |cause: String| Refusal::faulty(table.error(None, cause));
    if matrix.entries.iter().any(|entry| entry.value.is_nan()) {
        return Err(refuse("a matrix holds NaN, which may or may not be a connection".into()));
    }
    let first = usize::from(!matrix.from_zero);
    let numbered =
        |count: usize| Graph::numbered(first, count, matrix.entries.len()).map_err(refuse);
    let branches = incidence::branches(matrix, format == Some(Format::Incidence));
    if let Some((ends, of_rows)) = branches.filter(|_| format != Some(Format::Matrix)) {
        let mut graph = numbered(if of_rows { matrix.columns } else { matrix.rows })?;
        for ends in ends {
            graph.join(ends);
        }
        return Ok(Reading::of(Format::Incidence, graph));
    } else if matrix.rows != matrix.columns {
        let (rows, columns) = (matrix.rows, matrix.columns);
        return Err(refuse(format!(
            "a matrix of {rows} by {columns} is not square, and this one has not two ends for each branch; if another variable is the network, use --sheet NAME"
        )));
    }
    adjacency(numbered(matrix.rows)?, matrix, format.is_some()).map_err(|(_, cause)| refuse(cause))
}

/// Joins the buses of `graph` as a symmetric or triangular matrix says, or gives the row at fault.
fn adjacency(
    mut graph: Graph,
    matrix: &Sparse,
    may_be_full: bool,
) -> Result<Reading, (usize, String)> {
    let written = matrix.entries.len();
    let matrix = matrix.without_noise();
    if matrix.entries.len() < written {
        graph.notes.warn("entries below 1e-12 were read as rounding errors, and not as branches");
    }
    let (symmetry, size) = (matrix.symmetry(), graph.ids.len());
    if let Some([a, b]) = symmetry.one_sided.filter(|_| !matrix.is_triangular()) {
        let (from, to) = (&graph.ids[a], &graph.ids[b]);
        let advice = if matrix.entries.len() == 2 * size {
            "; if it has a row for each branch, use --input-format incidence"
        } else {
            ""
        };
        return Err((
            a,
            format!(
                "the matrix is not symmetric: it joins {from} to {to}, but not {to} to {from}{advice}"
            ),
        ));
    } else if !may_be_full
        && size > LARGEST_COMPLETE
        && 2 * symmetry.pairs.len() == size * (size - 1)
    {
        let cause = "this matrix joins every two buses, as one of impedances or distances would; if that is meant, use --input-format matrix";
        return Err((0, cause.into()));
    }
    for ends in symmetry.pairs {
        graph.join(ends);
    }
    Ok(Reading::of(Format::Matrix, graph))
}

/// Whether the first two columns have what no bus is called: a complex number, or a negative one
/// beside a zero.
fn is_admittance(rows: &[Row]) -> bool {
    let front = || rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]);
    front().any(is_complex)
        || front().any(|cell| cell.starts_with('-') && number(cell).is_some())
            && rows.iter().any(|row| row.cells.iter().any(|cell| entry(cell) == Some(false)))
            && rows.len() <= rows[0].cells.len()
}

fn is_binary(row: &Row) -> bool {
    row.cells.iter().all(|cell| {
        number(cell).map_or(entry(cell).is_some() && complex(cell).is_none(), |value| {
            value == 0.0 || value == 1.0
        })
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
            // The first row of a symmetric matrix repeats its first column too.
            let is_entry = |id: &String| {
                is_complex(id) || number(id).is_some_and(|id| id < 0.0 || id.fract() != 0.0)
            };
            let unlabelled = top.cells.iter().any(is_entry)
                || corner == 1 && number(&top.cells[0]).is_some() && ids.iter().any(|id| id == "0");
            if unlabelled
                || agreeing < 2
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
    // pandas numbers the columns from 0.
    let is_serial =
        rows[0].cells.iter().zip(0..).all(|(cell, at)| number(cell) == Some(f64::from(at)));
    if rows.len() == width + 1
        && !is_binary(&rows[0])
        && (is_serial || rows[1..].iter().all(is_binary))
    {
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
            "the matrix is not square, with {} rows of up to {width} numbers, and has not two ends for each branch: it may be cut short",
            rows.len()
        );
        return if (binary || is_admittance(rows)) && width > 2 && rows.len() > 1 {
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
        || is_admittance(rows)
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
