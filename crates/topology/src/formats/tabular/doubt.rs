//! Signs that an edge list, though it reads, does not mean what was read.

use pmuplace_input::{Row, whole_number};
use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::{Graph, clean, guess, header, status};

/// With fewer rows, a pattern may be chance.
const ENOUGH_ROWS: usize = 5;

type Doubt<'a> = Option<(&'a Row, String)>;

pub(super) fn of_edges<'a>(layout: &Layout<'a>, graph: &Graph) -> Doubt<'a> {
    let first = layout.rows.first()?;
    if graph.links.len() >= ENOUGH_ROWS && 2 * graph.loops() > graph.links.len() {
        return Some((first, "most rows join a bus to itself".into()));
    }
    annotated(layout, graph).or_else(|| overflowing(layout, graph)).or_else(|| {
        is_folded(layout).then(|| (first, "each row may hold two branches, side by side".into()))
    })
}

/// An id such as `7*`, `7 (new)` or `7, 8`, where there is a bus 7.
fn annotated<'a>(layout: &Layout<'a>, graph: &Graph) -> Doubt<'a> {
    layout.rows.iter().find_map(|row| {
        layout.ends.iter().find_map(|&end| {
            let id = row.cell(end);
            let (bus, rest) = id.split_at(id.find(|c: char| !c.is_ascii_digit())?);
            let is_mark = |c: char| "*†#%(,;".contains(c) || c.is_ascii_digit();
            (rest.trim_start().starts_with(is_mark)
                && super::number(id).is_none()
                && graph.find(bus).is_some())
            .then(|| (row, format!("'{id}' may be bus {bus} with a remark, or several buses")))
        })
    })
}

/// Cells beyond the last heading: more ends, or a first column that the header leaves out.
fn overflowing<'a>(layout: &Layout<'a>, graph: &Graph) -> Doubt<'a> {
    let (width, rows) = (layout.header?.cells.len(), layout.rows);
    let long = rows.iter().find(|row| row.cells.len() > width)?;
    let ragged = rows.iter().any(|row| row.cells.len() != long.cells.len());
    let mut beyond = rows.iter().flat_map(|row| row.cells.iter().skip(width));
    let more_ends = ragged && width == 2 && beyond.all(|id| graph.find(&clean(id)).is_some());
    let shifted = !ragged && layout.ends[0] == 0 && guess::is_numbered_otherwise(rows);
    (more_ends || shifted).then(|| (long, "this row has more cells than the header".into()))
}

/// Whether the right half of a table without headings continues the left, as papers print them.
fn is_folded(layout: &Layout) -> bool {
    let (rows, half) = (layout.rows, layout.rows[0].cells.len() / 2);
    if layout.certain || rows.len() < 2 * ENOUGH_ROWS || layout.ends[1] >= half {
        return false;
    }
    let ends = layout.ends.map(|end| end + half);
    let full = &rows[..rows.len() - usize::from(rows[rows.len() - 1].cells.len() == half)];
    let is_varied = |&end: &usize| {
        full.iter().all(|row| row.cells.len() == 2 * half && whole_number(row.cell(end)).is_some())
            && 3 * full.iter().map(|row| row.cell(end)).collect::<FxHashSet<_>>().len() > full.len()
    };
    if !ends.iter().all(is_varied) {
        return false;
    }
    let mut both = guess::graph_of(rows, layout.ends);
    let left = both.ids.len();
    both.absorb(guess::graph_of(full, ends));
    let gapless = |[low, high]: [i64; 2]| high.abs_diff(low) == both.ids.len() as u64 - 1;
    both.ids.len() > left
        && both.loops() == 0
        && both.islands() == 1
        && both.span().is_some_and(gapless)
}

/// The line of a comment among these rows that says that those below it are something else.
pub(super) fn comment(text: &str, rows: &[Row]) -> Option<usize> {
    const OTHERS: [&str; 5] = ["loads", "loaddata", "generators", "generatordata", "shunts"];
    let mut lines = text.lines().zip(1..);
    rows.windows(2).filter(|pair| pair[0].line + 1 < pair[1].line).find_map(|pair| {
        let (line, at) = lines.find(|&(_, at)| at + 1 == pair[1].line)?;
        let words = line.trim_start().strip_prefix(['#', '%'])?;
        let is_heading = !words.contains(char::is_numeric);
        (is_heading && (status::says_absent(words) || OTHERS.contains(&&*header::key(words))))
            .then_some(at)
    })
}
