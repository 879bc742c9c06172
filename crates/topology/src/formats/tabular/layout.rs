//! Where in a table the branches are: its titles, header, units, rows and notes.

use pmuplace_input::{ReadError, Row, Table, normalise};

use super::cell::number;
use super::header;
use super::part::Refusal;

pub(super) const CHOOSE: &str =
    "name the two columns with --columns FROM,TO, by heading or by number";

pub(super) struct Layout<'a> {
    /// The rows above the branches, without a header that we know.
    pub(super) above: &'a [Row],
    pub(super) header: Option<&'a Row>,
    pub(super) units: Option<&'a Row>,
    pub(super) rows: &'a [Row],
    pub(super) ends: [usize; 2],
    /// Whether the header says that these are branches.
    pub(super) certain: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn find(table: &'a Table, columns: Option<&[String; 2]>) -> Result<Self, Refusal> {
        match (columns, header::find(table)) {
            (Some(columns), found) => chosen(table, columns, found).map_err(Refusal::doubtful),
            (None, Some(header::Header { row, ends })) => {
                let ends = ends.filter(|&ends| !header::has_second_table(&table.rows[row], ends));
                let cause = format!("several columns could hold the ends; {CHOOSE}");
                let ends =
                    ends.ok_or_else(|| Refusal::faulty(table.error(table.rows.get(row), cause)))?;
                Ok(headed(table, row, ends))
            }
            (None, None) => Ok(unlabelled(table, [0, 1])),
        }
    }

    /// Takes away, and gives, the rows of prose at the end.
    pub(super) fn cut_notes(&mut self) -> &'a [Row] {
        let numeric = mostly_numeric(self.rows, self.ends);
        let is_note = |at: usize| {
            let (row, first) = (&self.rows[at], &self.rows[at].cells[0]);
            let worded = !first.split([' ', '\t', ',', ';']).all(|word| number(word).is_some())
                && self.ends.iter().all(|&column| {
                    !self.rows[..at].iter().take(100_000).any(|other| other.cell(column) == first)
                });
            let apart = row.line > self.rows[at - 1].line + 1;
            let prose = is_prose(first);
            let incomplete = self.ends.iter().any(|&column| row.cell(column).is_empty());
            let wordy = self.ends.iter().all(|&column| number(row.cell(column)).is_none());
            // Old programs end a table with `0 0` or `-1 -1`.
            let [from, to] = self.ends.map(|column| row.cell(column));
            let is_mark = from == to && number(from).is_some_and(|id| id <= 0.0);
            is_mark && at + 1 == self.rows.len()
                || worded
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

    /// Whether the rows were pasted from a MATPOWER branch table.
    pub(super) fn is_matpower(&self) -> bool {
        let fits = |row: &Row| {
            [11, 13, 17, 21].contains(&row.cells.len())
                && matches!(row.cell(10), "0" | "1")
                && row.cell(0) != row.cell(1)
        };
        self.header.is_none() && self.ends == [0, 1] && self.rows.iter().all(fits)
    }
}

/// Whether a cell is a remark or a total, and no id.
pub(super) fn is_prose(cell: &str) -> bool {
    cell.contains(':')
        || cell.split_whitespace().count() > 3
        || normalise(cell).starts_with("total")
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
    Ok(header.map_or_else(|| unlabelled(table, ends), |at| headed(table, at, ends)))
}

fn headed(table: &Table, at: usize, ends: [usize; 2]) -> Layout<'_> {
    let is_blank = |cell: &str| {
        !cell.contains(char::is_alphanumeric)
            || cell.starts_with(['(', '[']) && !cell.contains(char::is_numeric)
    };
    // The headings may go on in a second row, as `Bus` does under both `From` and `To`.
    let goes_on = |row: &Row| {
        let word = row.cell(ends[0]);
        let recurs = |other: &Row| ends.iter().any(|&end| other.cell(end) == word);
        word == row.cell(ends[1])
            && !word.contains(char::is_numeric)
            && !table.rows[at + 2..].iter().any(recurs)
    };
    let has_units = |row: &&Row| {
        table.has_units(at, &ends)
            || ends.iter().all(|&end| is_blank(row.cell(end)))
            || goes_on(row)
    };
    let units = table.rows.get(at + 1).filter(has_units);
    let rows = &table.rows[at + 1 + usize::from(units.is_some())..];
    Layout {
        above: &table.rows[..at],
        header: Some(&table.rows[at]),
        units,
        rows,
        ends,
        certain: true,
    }
}

fn is_numeric(row: &Row, ends: [usize; 2]) -> bool {
    ends.iter().all(|&column| number(row.cell(column)).is_some())
}

pub(super) fn mostly_numeric(rows: &[Row], ends: [usize; 2]) -> bool {
    2 * rows.iter().filter(|row| is_numeric(row, ends)).count() >= rows.len()
}

/// The layout of a table with no header that we know. Titles and other headers are passed over.
fn unlabelled(table: &Table, ends: [usize; 2]) -> Layout<'_> {
    let numeric = mostly_numeric(&table.rows, ends);
    // The first column may name the branches.
    let named = !numeric && ends == [0, 1] && mostly_numeric(&table.rows, [1, 2]);
    let is_data = |row: &Row| {
        if named {
            is_numeric(row, [1, 2])
        } else if numeric {
            // "14 bus system" is a title.
            number(row.cell(ends[0])).is_some()
                && row.cells.len() > 1
                && !header::names_bus(row.cell(1))
        } else {
            // A header may leave the ends without headings.
            let is_header = ends.iter().all(|&end| row.cell(end).is_empty())
                && row.cells.iter().all(|cell| number(cell).is_none());
            row.cells.len() > ends[0].max(ends[1]) && !is_header
        }
    };
    let (above, rows) = table.rows.split_at(table.rows.iter().position(is_data).unwrap_or(0));
    let header = above
        .last()
        .filter(|header| number(header.cell(0)).is_none())
        .filter(|header| rows.first().is_some_and(|first| first.cells.len() == header.cells.len()));
    Layout { above, header, units: None, rows, ends, certain: false }
}
