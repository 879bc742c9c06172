//! Edge lists: one branch on each row.

use pmuplace_input::{ReadError, Row, is_rounded, normalise, whole_number};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{clean, number};
use super::counts::Counts;
use super::graph::{Graph, Link};
use super::impedance::Electrical;
use super::layout::{CHOOSE, Layout};
use super::part::{Part, Reading, Refusal};
use super::status::{self, Doubt, Status};
use super::subject::Subject;
use super::{doubt, guess, header};
use crate::formats::Format;

/// The most circuits that one row may stand for.
const MAX_CIRCUITS: i64 = 16;
/// The status column of rows that were pasted from a MATPOWER branch table.
const MATPOWER_STATUS: usize = 10;

/// With `forced`, the user has said that this is an edge list.
pub(super) fn read(
    part: &Part,
    columns: Option<&[String; 2]>,
    forced: bool,
) -> Result<Reading, Refusal> {
    let table = &part.table;
    let mut layout = Layout::find(table, columns)?;
    let faulty_network = layout.certain;
    let refuse = |error| Refusal { error, faulty_network };
    let notes = layout.cut_notes();
    let counts = Counts::take(table, &mut layout, forced).map_err(refuse)?;
    if !layout.certain && columns.is_none() {
        if let Some(graph) = guess::sideways(table, &layout).map_err(refuse)? {
            return Ok(Reading { certain: false, ..Reading::of(Format::EdgeList, graph) });
        }
        layout.ends = guess::ends(table, &layout, forced).map_err(refuse)?;
    }
    let mut reading = branches(part, &layout, columns.is_some(), false).map_err(refuse)?;
    if let Some((row, cause)) = doubt::of_edges(&layout, &reading.graph).filter(|_| !forced) {
        return Err(refuse(
            table.error(Some(row), format!("{cause}; if it is meant as it stands, {CHOOSE}")),
        ));
    }
    for note in notes {
        reading
            .graph
            .notes
            .warn_of("text below the table was left out", format!("line {}", note.line));
    }
    if let Some(counts) = counts {
        reading.graph = counts.apply(table, reading.graph).map_err(refuse)?;
    }
    warn_of_twins(&mut reading.graph);
    warn_of_habits(&layout, &mut reading.graph);
    Ok(reading)
}

/// With `settled`, the user has named the columns that matter. With `declared`, a graph file has
/// listed the buses, so each row is a branch and each end an id, however it is spelled.
fn branches(
    part: &Part,
    layout: &Layout,
    settled: bool,
    declared: bool,
) -> Result<Reading, ReadError> {
    let (table, header) = (&part.table, layout.header);
    let is_header = |row: &&Row| header.is_some_and(|header| header.cells == row.cells);
    let is_rule = |row: &Row| {
        row.cells.iter().all(|cell| cell.len() > 1 && cell.chars().all(|c| "-=_:".contains(c)))
    };
    let rows: Vec<&Row> =
        layout.rows.iter().filter(|row| declared || !is_header(row) && !is_rule(row)).collect();
    let mut graph = Graph::default();

    let free = |column: &usize| !layout.ends.contains(column);
    let third = header.and_then(header::third_winding).filter(free);
    let circuit = header::column(header, &["circuit", "ckt", "circuitid", "cktid"]).filter(free);
    let count = header::column(header, &["circuits", "numparallel", "numcircuits", "ncircuits"])
        .filter(free);
    let mut deciding: Vec<usize> = layout.ends.into_iter().chain(third).chain(count).collect();
    let status = if layout.is_matpower() {
        Status { columns: vec![(MATPOWER_STATUS, true)], ..Status::default() }
    } else {
        Status::find(header, &rows, &deciding)
    };
    match &status.doubt {
        Some(Doubt { cause, .. }) if settled => {
            graph.notes.warn(&format!("{cause}, and was left out"))
        }
        Some(Doubt { row, cause, advice }) => {
            let [from, to] = layout.ends.map(|column| column + 1);
            let advice =
                format!("if so, {advice}; if not, pass it over with --columns {from},{to}");
            return Err(table.error(Some(row), format!("{cause}; {advice}")));
        }
        None => {}
    }
    if let Some(row) = status.blank {
        graph
            .notes
            .warn(&format!("an empty status, as at line {}, was read as in service", row.line));
    }
    let electrical = header
        .filter(|_| part.states_units)
        .and_then(|header| Electrical::find(header, layout.units, &rows, &mut graph.notes));

    let grouping = grouping_mark(&rows, layout.ends);
    for &row in &rows {
        let error = |cause: String| table.error(Some(row), cause);
        let id = |column| {
            if declared { Ok(clean(row.cell(column))) } else { bus_id(part, row, column, grouping) }
        };
        let mut end = |column| id(column).map(|id| graph.bus(&id));
        let ends = [end(layout.ends[0])?, end(layout.ends[1])?];
        // PSS/E writes 0 where there is no third winding.
        let third = third
            .filter(|&column| !matches!(row.cell(column), "" | "-" | "0"))
            .map(end)
            .transpose()?;
        let circuits = match count.map_or("", |column| row.cell(column)) {
            "" => 1,
            cell => whole_number(cell)
                .filter(|count| (0..=MAX_CIRCUITS).contains(count))
                .ok_or_else(|| {
                    error(format!("the number of circuits is 0 to {MAX_CIRCUITS}, not '{cell}'"))
                })?,
        };
        // The impedance of several circuits may be that of one or of all.
        let impedance =
            electrical.as_ref().filter(|_| circuits < 2).and_then(|columns| columns.of(row));
        let link = Link {
            ends,
            third,
            dead: !status.in_service(row).map_err(error)? || circuits == 0,
            transformer: part.subject == Subject::Transformers
                && !normalise(&part.name).contains("line")
                || impedance.is_some_and(|z| z.ratio != 1.0 || z.shift != 0.0),
            impedance,
            circuit: circuit
                .map(|column| clean(row.cell(column)))
                .filter(|id| !id.is_empty() && circuits < 2)
                .map(Into::into),
        };
        graph.links.extend(std::iter::repeat_n(link, circuits.max(1) as usize));
    }
    // Code could make a status of any column that holds only 0 or 1.
    let width = rows.first().map_or(0, |row| row.cells.len().min(header::MAX_COLUMNS));
    deciding.extend(
        (0..width)
            .filter(|&column| rows.iter().all(|row| status::truth(row.cell(column)).is_some())),
    );
    Ok(Reading {
        format: Format::EdgeList,
        graph,
        certain: layout.certain,
        deciding: Some(deciding),
    })
}

/// The mark between thousands, if an id such as `1,001` shows one. Then `1,000` is not bus 1.
fn grouping_mark(rows: &[&Row], ends: [usize; 2]) -> Option<char> {
    rows.iter().flat_map(|row| ends.map(|column| row.cell(column))).find_map(|id| {
        let (_, group) =
            id.split_once([',', '.']).filter(|_| number(id).is_some_and(|id| id.fract() != 0.0))?;
        (group.len() == 3).then(|| if id.contains(',') { ',' } else { '.' })
    })
}

fn bus_id(
    part: &Part,
    row: &Row,
    column: usize,
    grouping: Option<char>,
) -> Result<String, ReadError> {
    let cause = match row.cell(column) {
        "" => format!(
            "column {} has no bus: the row is incomplete, or the file is cut short",
            column + 1
        ),
        id if is_rounded(id) => {
            format!("a spreadsheet has rounded the id {id}; format its column as text")
        }
        id if part.is_code && id.starts_with('=') => {
            format!("the bus '{}' would have to be computed, and code is never run", &id[1..])
        }
        id @ ("-" | "?" | "#N/A" | "#REF!" | "#VALUE!" | "#NAME?" | "#DIV/0!" | "#NUM!"
        | "#NULL!" | "NaN" | "nan") => {
            format!("'{id}' is no bus")
        }
        id if grouping.is_some_and(|mark| id.contains(mark)) => return Ok(id.into()),
        id => return Ok(clean(id)),
    };
    Err(part.table.error(Some(row), cause))
}

/// Programs write some things that look like branches, and that only their user can tell from them.
fn warn_of_habits(layout: &Layout, graph: &mut Graph) {
    let formulas = graph.ids.iter().filter(|id| id.starts_with('=')).count();
    if formulas > 0 && formulas < graph.ids.len() {
        graph.notes.warn("some ids begin with '=', and were read as names; if they are formulas, save their values");
    }
    let pairs: FxHashSet<[usize; 2]> = graph.links.iter().map(|link| link.ends).collect();
    if pairs.len() > 2 && pairs.iter().all(|&[from, to]| pairs.contains(&[to, from])) {
        graph.notes.warn("each branch is listed in both directions, and was read as two circuits");
    }
    let numbers_columns =
        |row: &Row| row.cells.iter().zip(0..).all(|(cell, at)| whole_number(cell) == Some(at));
    if layout.header.is_none()
        && layout.rows.first().is_some_and(numbers_columns)
        && !pairs.iter().any(|&ends| ends != [0, 1] && ends.contains(&0))
    {
        graph.notes.warn(
            "the first row was read as a branch from 0 to 1; remove it if it numbers the columns",
        );
    }
}

/// Names that differ only in case, punctuation or leading zeros are two buses, but may be a slip.
fn warn_of_twins(graph: &mut Graph) {
    const MESSAGE: &str = "these names are nearly the same, and were read as different buses";
    let mut spellings = FxHashMap::<String, Vec<&str>>::default();
    let padded = graph.ids.iter().any(|id| id.len() > 1 && id.starts_with('0'));
    let may_have_twin =
        |id: &&String| id.contains(char::is_alphabetic) || padded && id.parse::<u64>().is_ok();
    for id in graph.ids.iter().filter(may_have_twin) {
        let known = spellings.entry(normalise(id.trim_start_matches('0'))).or_default();
        known.push(id);
        if known.len() == 2 {
            graph.notes.warn_of(MESSAGE, known.join(" and "));
        }
    }
}

/// The branches of a table whose first row is its header, and whose first two columns are the ends.
pub(super) fn read_declared(part: &Part, settled: bool) -> Result<Graph, ReadError> {
    let (header, rows) = (part.first_row(), &part.table.rows[1..]);
    let layout = Layout { above: &[], header, units: None, rows, ends: [0, 1], certain: true };
    branches(part, &layout, settled, true).map(|reading| reading.graph)
}
