//! Which columns hold the ends where no heading says. Only what nothing else would explain is taken.

use pmuplace_input::{ReadError, Row, Table, whole_number};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{clean, number};
use super::graph::Graph;
use super::layout::{CHOOSE, Layout, mostly_numeric};
use super::{header, status};
use crate::formats::Format;

/// With fewer rows, a pattern may be chance.
const ENOUGH_ROWS: usize = 5;

/// The graph that pairs of cells would be.
fn graph<'a>(pairs: impl Iterator<Item = [&'a str; 2]>) -> Graph {
    let mut graph = Graph::default();
    for pair in pairs {
        let ends = pair.map(|id| graph.bus(&clean(id)));
        graph.join(ends);
    }
    graph
}

pub(super) fn graph_of(rows: &[Row], ends: [usize; 2]) -> Graph {
    graph(rows.iter().map(|row| ends.map(|column| row.cell(column))))
}

fn distinct(rows: &[Row], column: usize) -> usize {
    rows.iter().map(|row| row.cell(column)).collect::<FxHashSet<_>>().len()
}

/// Whether the first column counts the rows, from 0 or 1.
pub(super) fn is_serial(rows: &[Row]) -> bool {
    let numbers = || rows.iter().map(|row| whole_number(row.cell(0)));
    (0..2).any(|first| numbers().zip(first..).all(|(number, expected)| number == Some(expected)))
}

/// Whether each row has its own bus, and then one of the few codes for a bus's type or voltage.
pub(super) fn has_bus_types(rows: &[Row]) -> bool {
    const MOST_TYPES: usize = 4;
    rows.len() >= ENOUGH_ROWS
        && rows[0].cells.len() > 2
        && distinct(rows, 0) == rows.len()
        && (distinct(rows, 1) == 1
            || rows.iter().all(|row| {
                whole_number(row.cell(1)).is_some_and(|code| (0..MOST_TYPES as i64).contains(&code))
            }))
}

/// Whether the first two columns hang together as a grid does.
fn is_grid(rows: &[Row]) -> bool {
    const ROWS_FOR_AN_ISLAND: usize = 10;
    let graph = graph_of(rows, [0, 1]);
    graph.loops() == 0
        && graph.islands() <= 1 + rows.len() / ROWS_FOR_AN_ISLAND
        && !has_bus_types(rows)
}

/// Whether the rows are numbered, and cannot be branches by their first two columns.
pub(super) fn is_numbered_otherwise(rows: &[Row]) -> bool {
    rows.len() >= ENOUGH_ROWS && is_serial(rows) && !is_grid(rows)
}

/// The branches of a table that has one in each column.
pub(super) fn sideways(table: &Table, layout: &Layout) -> Result<Option<Graph>, ReadError> {
    let [from, to, more @ ..] = layout.rows else { return Ok(None) };
    let width = from.cells.len();
    if layout.header.is_some() || width <= layout.rows.len().max(3) || to.cells.len() != width {
        return Ok(None);
    }
    let grid = |from: &Row, to: &Row| {
        let graph = graph(from.cells.iter().zip(&to.cells).map(|(a, b)| [a.as_str(), b.as_str()]));
        (graph.span().is_some() && graph.loops() == 0 && graph.islands() == 1).then_some(graph)
    };
    // The first row may number the branches.
    let found =
        grid(from, to).or_else(|| grid(to, more.first()?).filter(|_| width >= 2 * ENOUGH_ROWS));
    if found.is_none() || more.is_empty() {
        Ok(found)
    } else {
        let cause = format!(
            "each column may be a branch; if so, transpose the table, and if not, {CHOOSE}"
        );
        Err(table.error(Some(from), cause))
    }
}

/// The first two columns, or the two after one that numbers the branches.
pub(super) fn ends(table: &Table, layout: &Layout, forced: bool) -> Result<[usize; 2], ReadError> {
    let rows = layout.rows;
    let doubt =
        |row: Option<&Row>, cause: &str| Err(table.error(row, format!("{cause}; {CHOOSE}")));
    let mut uses = FxHashMap::<&str, usize>::default();
    rows.iter()
        .flat_map(|row| [row.cell(0), row.cell(1)])
        .for_each(|id| *uses.entry(id).or_default() += 1);
    let width = rows.first().map_or(0, |row| row.cells.len());
    let keyed = width > 2 && rows.len() > 2 && distinct(rows, 0) == rows.len();
    let numeric = mostly_numeric(rows, [0, 1]) || keyed && mostly_numeric(rows, [1, 2]);

    // Buses come up more than once, and are numbered with whole numbers.
    let repeats = uses.iter().any(|(id, &count)| count > 1 && !id.is_empty());
    let fractions = uses.keys().any(|id| number(id).is_some_and(|value| value.fract() != 0.0));
    let usual = rows.iter().filter(|row| row.cells.len() == width).count();
    let named_extras = rows
        .iter()
        .all(|row| row.cells.len() > 3 && row.cells.iter().all(|cell| number(cell).is_none()));
    let code = uses.keys().any(|id| {
        id.starts_with('<')
            || id.contains('{')
            || id.contains('=') && !id.starts_with('=')
            || id.ends_with(':')
            || id.contains(['(', '[']) != id.contains([')', ']'])
    });
    // One word on every row, as in `1 to 2` or `e 1 2`, is no bus.
    let filler = (0..2).any(|column| {
        let numbered = rows.iter().filter(|row| number(row.cell(1 - column)).is_some()).count();
        let word = rows.last().map_or("", |row| row.cell(column));
        width > 2 && number(word).is_none() && numbered > 2 && 10 * uses[word] > 9 * rows.len()
    });
    let scattered = || graph_of(rows, [0, 1]).islands() > 2 + rows.len() / ENOUGH_ROWS;
    let uneven = 4 * usual < 3 * rows.len();
    if !forced
        && (width < 2
            || fractions
            || code
            || filler
            || !numeric && (!repeats || uneven || named_extras || scattered()))
    {
        let formats: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
        let cause = format!(
            "unknown format: it is none of {}. If it is an edge list, {CHOOSE}",
            formats.join(", ")
        );
        return Err(table.error(table.rows.first(), cause));
    }
    let one_bus =
        |header: &Row| header.cells.iter().filter(|cell| header::names_bus(cell)).count() == 1;
    if layout.header.is_some_and(|header| {
        width > 2 && !header::is_anonymous(header)
            || !forced && one_bus(header) && (!is_grid(rows) || status::is_harmless(header.cell(1)))
    }) {
        return doubt(layout.header, "no heading says which columns hold the ends of a branch");
    } else if layout.is_matpower() {
        return Ok([0, 1]);
    }
    let is_id = |cell: &String| {
        if numeric { whole_number(cell).is_some() } else { uses.contains_key(&**cell) }
    };
    if !forced
        && let Some(odd) = rows.iter().find(|row| row.cells.len() != width && row.cells.len() > 1)
        && rows.iter().flat_map(|row| &row.cells).all(is_id)
    {
        let cause = "the rows differ in length; if each is a bus and its neighbours, use --input-format neighbours, and if not";
        return Err(table.error(Some(odd), format!("{cause}, {CHOOSE}")));
    }
    if keyed {
        return numbered(rows, forced).map_or_else(
            || {
                doubt(
                    rows.first(),
                    "the first column may be the own number or name of a branch, or of a bus",
                )
            },
            Ok,
        );
    }
    let loops = rows.iter().filter(|row| row.cell(0) == row.cell(1)).count();
    if !forced && (is_numbered_otherwise(rows) || width > 2 && loops > 1 + rows.len() / 10) {
        return doubt(rows.first(), "the first two columns do not look like the ends of branches");
    } else if !numeric && rows.len() > 2 && (0..2).all(|column| uses[rows[0].cell(column)] == 1) {
        return doubt(rows.first(), "this row may be a header or a branch");
    }
    Ok([0, 1])
}

/// The ends, where the first column never repeats: it may be the far end of each branch of a feeder,
/// or the branch's own number.
fn numbered(rows: &[Row], forced: bool) -> Option<[usize; 2]> {
    let is_whole = |column: usize| rows.iter().all(|row| whole_number(row.cell(column)).is_some());
    let is_named = rows
        .iter()
        .all(|row| row.cells.len() > 2 && (1..3).all(|at| number(row.cell(at)).is_none()));
    let first_fit = is_grid(rows);
    let few_values = distinct(rows, 2) <= 2;
    if !(is_whole(1) && is_whole(2) || is_named) || few_values && (first_fit || forced) {
        return (first_fit || forced).then_some([0, 1]);
    }
    let next = graph_of(rows, [1, 2]);
    let spread = next.span().map(|[low, high]| high.saturating_sub(low) as usize + 1);
    let next_fit = next.loops() == 0 && next.islands() == 1 && !has_bus_types(rows);
    let (gapless, dense) =
        (spread == Some(next.ids.len()), spread.is_none_or(|spread| spread <= 2 * next.ids.len()));
    // Names of branches, or a row such as `1 1 2`, rule the first column out whatever the ids.
    let ruled_out =
        !is_whole(0) && is_whole(1) || rows.iter().any(|row| row.cell(0) == row.cell(1));
    if next_fit
        && (gapless || !few_values)
        && (!first_fit && (dense || ruled_out)
            || gapless && is_serial(rows) && rows.len() >= 2 * ENOUGH_ROWS)
    {
        Some([1, 2])
    } else {
        (first_fit && !next_fit && !dense).then_some([0, 1])
    }
}
