//! Signs that an edge list, though it reads, does not mean what was read.

use pmuplace_input::{Row, is_date, whole_number};
use rustc_hash::FxHashSet;

use super::cell::{clean, number};
use super::graph::Graph;
use super::layout::Layout;
use super::{guess, header, status};

/// With fewer rows, a pattern may be chance.
const ENOUGH_ROWS: usize = 5;

type Doubt<'a> = Option<(&'a Row, String)>;

pub(super) fn of_edges<'a>(layout: &Layout<'a>, graph: &Graph) -> Doubt<'a> {
    let first = layout.rows.first()?;
    if graph.links.len() >= ENOUGH_ROWS && 2 * graph.loops() > graph.links.len() {
        return Some((first, "most rows join a bus to itself".into()));
    }
    if is_folded(layout) {
        return Some((first, "each row may hold two branches, side by side".into()));
    }
    [annotated, dated, grounded, overflowing].iter().find_map(|doubt| doubt(layout, graph))
}

/// An id such as `2-Jan`, which a spreadsheet makes of `1-2`.
fn dated<'a>(layout: &Layout<'a>, _: &Graph) -> Doubt<'a> {
    layout.rows.iter().find_map(|row| {
        let id = layout.ends.iter().map(|&end| row.cell(end)).find(|id| is_date(id))?;
        Some((row, format!("a spreadsheet may have made the date '{id}' of an id; format its column as text, and type it again")))
    })
}

/// A shunt that is written as a branch to the ground, which old programs call bus 0.
fn grounded<'a>(layout: &Layout<'a>, graph: &Graph) -> Doubt<'a> {
    let is_ground =
        |id: &str| ["0", "gnd", "ground", "earth"].iter().any(|it| it.eq_ignore_ascii_case(id));
    let touches_ground = |row: &&Row| layout.ends.iter().any(|&end| is_ground(row.cell(end)));
    let (shunts, others): (Vec<&Row>, Vec<&Row>) = layout.rows.iter().partition(touches_ground);
    let first = *shunts.first()?;
    let [from, to] = layout.ends;
    // In a table that counts from 0 and mostly runs upwards, bus 0 would stand first.
    let runs_upwards = |row: &&&Row| whole_number(row.cell(from)) < whole_number(row.cell(to));
    let stands_second = first.cells.len() > to + 1
        && shunts.iter().all(|row| row.cell(to) == "0")
        && 4 * others.iter().filter(runs_upwards).count() > 3 * others.len();
    let has_series_impedance =
        |row: &&Row| (1..=2).any(|after| number(row.cell(to + after)).is_some_and(|it| it != 0.0));
    let lacks_impedance = first.cells.len() > to + 3
        && !shunts.iter().any(has_series_impedance)
        && others.iter().all(has_series_impedance);
    let is_capacitor = |row: &&Row| {
        number(row.cell(to + 1)) == Some(0.0) && number(row.cell(to + 2)).is_some_and(|x| x < 0.0)
    };
    let are_capacitors = shunts.iter().all(is_capacitor) && !others.iter().any(is_capacitor);
    let is_named = graph.find("0").is_none();
    (!others.is_empty() && (stands_second || lacks_impedance || are_capacitors || is_named)).then(
        || {
            (
                first,
                "this may be a shunt to the ground, and no branch; if so, delete the row".into(),
            )
        },
    )
}

/// An id such as `7*`, `7 (new)` or `7, 8`, where there is a bus 7.
fn annotated<'a>(layout: &Layout<'a>, graph: &Graph) -> Doubt<'a> {
    layout.rows.iter().find_map(|row| {
        layout.ends.iter().find_map(|&end| {
            let id = row.cell(end);
            let (bus, rest) = id.split_at(id.find(|c: char| !c.is_ascii_digit())?);
            let is_mark = |c: char| "*†#%(,;".contains(c) || c.is_ascii_digit();
            (rest.trim_start().starts_with(is_mark)
                && number(id).is_none()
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
