//! Incidence matrices: a row or a column for each branch, with an entry at each of its two buses.

use pmuplace_input::{Row, Table};

use super::cell::{clean, number};
use super::graph::Graph;
use super::header;
use super::part::Reading;
use super::sparse::{Entry, Sparse};
use crate::formats::Format;

fn sign(cell: &str) -> Option<f64> {
    number(cell).or(cell.is_empty().then_some(0.0)).filter(|value| [-1.0, 0.0, 1.0].contains(value))
}

/// The ends of each branch, and whether the branches are rows. `forced` takes rows where either
/// would do.
pub(super) fn branches(matrix: &Sparse, forced: bool) -> Option<(Vec<[usize; 2]>, bool)> {
    if !forced && !matrix.is_signed() {
        // The adjacency matrix of a ring has two 1s in each row too, even when it is cut short.
        let size = matrix.rows.min(matrix.columns);
        let corner = matrix.entries.iter().filter(|entry| entry.row.max(entry.column) < size);
        let corner = Sparse { entries: corner.copied().collect(), ..Sparse::default() };
        if matrix.rows == matrix.columns || corner.symmetry().one_sided.is_none() {
            return None;
        }
    }
    match (matrix.ends(true), matrix.ends(false)) {
        (Some(_), Some(_)) if !forced => None,
        (Some(ends), _) => Some((ends, true)),
        (None, ends) => ends.map(|ends| (ends, false)),
    }
}

/// `None` if the table is no such matrix. It may have labels on either side.
pub(super) fn read(table: &Table, forced: bool) -> Option<Reading> {
    // Where zeros are left blank, the rows end early.
    let last = table.rows.last()?.cells.len();
    let blanks = table.rows.iter().rev().take(3).any(|row| row.cells[1..].contains(&String::new()));
    let width = if blanks { table.rows.iter().map(|row| row.cells.len()).max()? } else { last };
    let is_body = |row: &&Row| {
        (blanks || row.cells.len() == width)
            && row.cells[1..].iter().all(|cell| sign(cell).is_some())
    };
    let (above, rows) =
        table.rows.split_at(table.rows.len() - table.rows.iter().rev().take_while(is_body).count());
    let margin = usize::from(rows.iter().any(|row| sign(row.cell(0)).is_none()));
    let columns = width - margin;
    let top = above.last().filter(|top| [columns, width].contains(&top.cells.len()));
    let titles = &above[..above.len() - usize::from(top.is_some())];
    let is_title = |row: &Row| number(row.cell(0)).is_none();
    if columns < 2
        || rows.len() < 2
        || !titles.iter().all(is_title)
        || header::find(table).is_some_and(|_| columns < 4)
    {
        return None;
    }
    let entries = rows.iter().enumerate().flat_map(|(row, cells)| {
        let values = cells.cells[margin..].iter().filter_map(|cell| sign(cell)).enumerate();
        values.filter(|&(_, value)| value != 0.0).map(move |(column, value)| Entry {
            row,
            column,
            value,
        })
    });
    let matrix = Sparse::new(rows.len(), columns, entries.collect());
    let (ends, of_rows) = branches(&matrix, forced)
        .filter(|&(_, of_rows)| columns > 2 || !of_rows && rows.len() > 2 && matrix.is_signed())?;
    let ids: Vec<String> = match top {
        Some(top) if of_rows => {
            top.cells[top.cells.len() - columns..].iter().map(|id| clean(id)).collect()
        }
        _ if !of_rows && margin == 1 => rows.iter().map(|row| clean(row.cell(0))).collect(),
        _ => (1..=if of_rows { columns } else { rows.len() }).map(|id| id.to_string()).collect(),
    };
    // A row of numbers above the rest is no header if it repeats itself.
    let distinct =
        |cells: &[String]| cells.iter().collect::<rustc_hash::FxHashSet<_>>().len() == cells.len();
    if !distinct(&ids) || top.is_some_and(|top| !distinct(&top.cells)) {
        return None;
    }
    let mut graph = Graph::default();
    for id in ids.iter() {
        _ = graph.bus(id);
    }
    for ends in ends {
        graph.join(ends);
    }
    // Columns of flags may have two 1s in each row, but then mostly the same two.
    (forced || 2 * graph.connections().len() > graph.links.len())
        .then(|| Reading::of(Format::Incidence, graph))
}
