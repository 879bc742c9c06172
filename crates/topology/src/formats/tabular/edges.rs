//! Edge lists: one branch on each row.

use pmuplace_input::{Row, Table, normalise};
use rustc_hash::FxHashMap;

use super::{Reading, find_or_add, header, number};
use crate::{Format, Impedance, NetworkBuilder, ReadError};

const CHOOSE: &str = "name the two columns with --columns FROM,TO, by heading or by number";

/// Where the branches are.
struct Layout<'a> {
    header: Option<&'a Row>,
    rows: &'a [Row],
    ends: [usize; 2],
    certain: bool,
}

pub(super) fn read(
    table: &Table,
    columns: Option<&[String; 2]>,
    forced: bool,
) -> Result<Reading, ReadError> {
    let mut layout = match (columns, header::find(table)) {
        (Some(columns), found) => chosen(table, columns, found)?,
        (None, Some(found)) => {
            let header = &table.rows[found.row];
            let ends = found.ends.ok_or_else(|| {
                table.error(Some(header), format!("several columns could hold the ends; {CHOOSE}"))
            })?;
            Layout { header: Some(header), rows: &table.rows[found.row + 1..], ends, certain: true }
        }
        (None, None) => unlabelled(table, [0, 1]),
    };
    let mut builder = NetworkBuilder::new();
    for note in layout.cut_notes() {
        builder.notes.item("text below the table was left out", format!("line {}", note.line));
        builder.notes.warn("text below the table was left out");
    }
    if !layout.certain {
        vet_guess(table, &layout, forced)?;
    }

    let column = |names: &[&str]| {
        layout.header?.cells.iter().position(|heading| names.contains(&&*normalise(heading)))
    };
    let status = column(&["status", "inservice", "brstatus", "stat", "closed"])
        .or_else(|| layout.matpower_status());
    let (r, x) = (column(&["r", "rpu", "brr"]), column(&["x", "xpu", "brx"]));
    // A header may be repeated further down, or have a row of units under it.
    let is_units = |at: usize, row: &Row| {
        let unit =
            |cell: &str| !cell.contains(char::is_alphanumeric) || cell.starts_with(['(', '[']);
        at == 0
            && layout.header.is_some()
            && layout.ends.iter().all(|&column| unit(row.cell(column)))
    };
    let repeated = |row: &Row| layout.header.is_some_and(|header| header.cells == row.cells);
    for (_, row) in
        layout.rows.iter().enumerate().filter(|(at, row)| !is_units(*at, row) && !repeated(row))
    {
        let mut end = |column: usize| match row.cell(column) {
            "" => Err(table.error(
                Some(row),
                format!(
                    "column {} has no bus: the row is incomplete, or the file is cut short",
                    column + 1
                ),
            )),
            id => find_or_add(&mut builder, id).map_err(|error| table.error(Some(row), error)),
        };
        let ends = [end(layout.ends[0])?, end(layout.ends[1])?];
        let live = match status.map(|column| normalise(&super::clean(row.cell(column)))).as_deref()
        {
            None
            | Some(
                "" | "1" | "true" | "yes" | "y" | "on" | "in" | "inservice" | "closed" | "active",
            ) => true,
            Some(
                "0" | "false" | "no" | "n" | "off" | "out" | "outofservice" | "open" | "inactive",
            ) => false,
            Some(other) => {
                return Err(table
                    .error(Some(row), format!("the status '{other}' is not known; use 1 or 0")));
            }
        };
        let [r, x] = [r, x].map(|column| number(row.cell(column?)));
        builder.branch(ends, false, r.zip(x).map(|(r, x)| Impedance::new(r, x)), live);
    }
    warn_of_twins(&layout, &mut builder);
    Ok(Reading { format: Format::EdgeList, builder, certain: layout.certain })
}

/// Names that differ only in case or punctuation are two buses, but may be a slip.
fn warn_of_twins(layout: &Layout, builder: &mut NetworkBuilder) {
    const MESSAGE: &str = "these names are nearly the same, and were read as different buses";
    let mut spellings = FxHashMap::<String, Vec<&str>>::default();
    for id in layout
        .rows
        .iter()
        .flat_map(|row| layout.ends.map(|column| row.cell(column)))
        .filter(|id| id.contains(char::is_alphabetic))
    {
        let known = spellings.entry(normalise(id)).or_default();
        if known.len() < 2 && !known.contains(&id) {
            known.push(id);
            if known.len() == 2 {
                builder.notes.item(MESSAGE, known.join(" and "));
                builder.notes.warn(MESSAGE);
            }
        }
    }
}

/// The layout for the user's columns.
fn chosen<'a>(
    table: &'a Table,
    columns: &[String; 2],
    found: Option<header::Header>,
) -> Result<Layout<'a>, ReadError> {
    let by_name = table.rows.iter().enumerate().take(50).find_map(|(at, row)| {
        let place = |name: &str, skip| {
            (0..row.cells.len()).find(|&column| {
                Some(column) != skip && normalise(&row.cells[column]) == normalise(name)
            })
        };
        let from = place(&columns[0], None)?;
        Some((at, [from, place(&columns[1], Some(from))?]))
    });
    let (header, ends) = match (columns.each_ref().map(|column| column.parse::<usize>()), by_name) {
        ([Ok(from), Ok(to)], _) if from > 0 && to > 0 && from != to => {
            (found.map(|found| found.row), [from - 1, to - 1])
        }
        ([Err(_), _] | [_, Err(_)], Some((at, ends))) => (Some(at), ends),
        _ => {
            return Err(table.error(
                table.rows.first(),
                format!(
                    "--columns: there are no two columns '{}' and '{}'",
                    columns[0], columns[1]
                ),
            ));
        }
    };
    let layout = match header {
        Some(at) => {
            Layout { header: table.rows.get(at), rows: &table.rows[at + 1..], ends, certain: true }
        }
        None => unlabelled(table, ends),
    };
    Ok(Layout { certain: true, ..layout })
}

fn is_numeric(row: &Row, ends: [usize; 2]) -> bool {
    ends.iter().all(|&column| number(row.cell(column)).is_some())
}

fn mostly_numeric(rows: &[Row], ends: [usize; 2]) -> bool {
    2 * rows.iter().filter(|row| is_numeric(row, ends)).count() >= rows.len()
}

/// The layout of a table with no header that we know. Titles and other headers are passed over.
fn unlabelled(table: &Table, ends: [usize; 2]) -> Layout<'_> {
    let numeric = mostly_numeric(&table.rows, ends);
    let is_data = |row: &Row| {
        if numeric {
            number(row.cell(ends[0])).is_some() && row.cells.len() > 1
        } else {
            row.cells.len() > ends[0].max(ends[1])
        }
    };
    let (above, rows) = table.rows.split_at(table.rows.iter().position(is_data).unwrap_or(0));
    let header = above
        .last()
        .filter(|header| rows.first().is_some_and(|first| first.cells.len() == header.cells.len()));
    Layout { header, rows, ends, certain: false }
}

impl<'a> Layout<'a> {
    /// Takes away, and gives, the rows of prose at the end.
    fn cut_notes(&mut self) -> &'a [Row] {
        let numeric = mostly_numeric(self.rows, self.ends);
        let is_note = |at: usize| {
            let (row, first) = (&self.rows[at], &self.rows[at].cells[0]);
            let worded = number(first).is_none()
                && self.ends.iter().all(|&column| {
                    !self.rows[..at].iter().take(100_000).any(|other| other.cell(column) == first)
                });
            let apart = row.line > self.rows[at - 1].line + 1;
            let prose = first.contains(':')
                || first.split_whitespace().count() > 3
                || normalise(first).starts_with("total");
            let incomplete = self.ends.iter().any(|&column| row.cell(column).is_empty());
            let wordy = self.ends.iter().all(|&column| number(row.cell(column)).is_none());
            worded
                && (prose && (numeric || incomplete || apart)
                    || incomplete && apart
                    || numeric
                        && wordy
                        && (incomplete || row.cells.len() > 2 && self.ends == [0, 1]))
        };
        let kept = (1..self.rows.len())
            .rev()
            .take(20)
            .take_while(|&at| is_note(at))
            .last()
            .unwrap_or(self.rows.len());
        let (rows, notes) = self.rows.split_at(kept);
        self.rows = rows;
        notes
    }

    /// The status column of rows that were pasted from a MATPOWER branch table.
    fn matpower_status(&self) -> Option<usize> {
        let fits = |row: &Row| {
            [11, 13, 17, 21].contains(&row.cells.len()) && matches!(row.cell(10), "0" | "1")
        };
        (self.header.is_none() && self.ends == [0, 1] && self.rows.iter().all(fits)).then_some(10)
    }
}

/// Refuses to take the first two columns for the ends, unless nothing else is likely.
fn vet_guess(table: &Table, layout: &Layout, forced: bool) -> Result<(), ReadError> {
    let rows = layout.rows;
    let doubt =
        |row: Option<&Row>, cause: &str| Err(table.error(row, format!("{cause}; {CHOOSE}")));
    let mut uses = FxHashMap::<&str, usize>::default();
    rows.iter()
        .flat_map(|row| [row.cell(0), row.cell(1)])
        .for_each(|id| *uses.entry(id).or_default() += 1);
    let width = rows.first().map_or(0, |row| row.cells.len());
    let numeric = mostly_numeric(rows, [0, 1]);

    // Buses come up more than once, and are numbered with whole numbers.
    let repeats = uses.iter().any(|(id, &count)| count > 1 && !id.is_empty());
    let fractions = uses.keys().any(|id| number(id).is_some_and(|value| value.fract() != 0.0));
    let even = 4 * rows.iter().filter(|row| row.cells.len() == width).count() >= 3 * rows.len();
    let named_extras = rows
        .iter()
        .all(|row| row.cells.len() > 3 && row.cells.iter().all(|cell| number(cell).is_none()));
    let markup = rows.first().is_some_and(|row| row.cells[0].starts_with(['<', '{']));
    if !forced
        && (width < 2 || fractions || markup || !numeric && (!repeats || !even || named_extras))
    {
        let formats: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
        let cause = format!(
            "unknown format: it is none of {}. If it is an edge list, {CHOOSE}",
            formats.join(", ")
        );
        return Err(table.error(table.rows.first(), cause));
    }
    if width > 2 && layout.header.is_some() {
        return doubt(layout.header, "no heading says which columns hold the ends of a branch");
    }
    // A first column that never repeats may number or name the branches.
    let distinct = |column: usize| {
        rows.iter().map(|row| row.cell(column)).collect::<rustc_hash::FxHashSet<_>>().len()
    };
    let third_like_ids = rows.iter().all(|row| {
        if numeric { row.cell(2).parse::<u64>().is_ok() } else { number(row.cell(2)).is_none() }
    });
    if width > 2
        && rows.len() > 2
        && distinct(0) == rows.len()
        && distinct(2) > 2
        && third_like_ids
        && layout.matpower_status().is_none()
    {
        return doubt(rows.first(), "the first column may be the branch's own number or name");
    }
    if !numeric && rows.len() > 2 && (0..2).all(|column| uses[rows[0].cell(column)] == 1) {
        return doubt(rows.first(), "this row may be a header or a branch");
    }
    Ok(())
}
