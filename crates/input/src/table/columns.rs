//! A table with named columns.

use super::{Row, Table, number};
use crate::{ReadError, closest, normalise};

/// A table whose header was found, with the columns that its reader knows.
#[derive(Clone, Debug)]
pub struct Columns<'a> {
    table: &'a Table,
    header: usize,
    /// The first row of data, below the header and any row of units.
    first: usize,
    /// Each known column that is there: its name, its place, and the decimal mark that it shows.
    places: Vec<(&'a str, usize, Option<char>)>,
    ignored: Vec<&'a str>,
}

/// One row below the header.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    columns: &'a Columns<'a>,
    row: &'a Row,
}

/// A heading without a unit in brackets, such as "Cost (EUR)".
fn key(heading: &str) -> String {
    normalise(heading.split(['(', '[']).next().unwrap_or(heading))
}

impl Table {
    /// A title may hold the word too, so this is the widest row of the first few that do.
    pub(super) fn header_row(&self, name: &str) -> Option<usize> {
        let named = |at: &usize| self.rows[*at].cells.iter().any(|cell| key(cell) == name);
        (0..self.rows.len().min(50))
            .filter(named)
            .take(3)
            .min_by_key(|&at| std::cmp::Reverse(self.rows[at].cells.len()))
    }

    /// Finds the header, below any title. It must have the first of the `known` names, which are in
    /// lower case. A heading that looks like a slip for one of them is an error.
    pub fn columns<'a>(&'a self, known: &[&'static str]) -> Result<Columns<'a>, ReadError> {
        let names = known.join(", ");
        let slip = |heading: &str| {
            closest(&key(heading), known.iter().copied()).filter(|name| {
                name.len() > 2 && strsim::normalized_damerau_levenshtein(&key(heading), name) > 0.6
            })
        };
        let Some(header) = self.header_row(known[0]) else {
            let near = self.rows.iter().take(50).find_map(|row| {
                Some((row, row.cells.iter().find(|cell| slip(cell) == Some(known[0]))?))
            });
            return Err(match near {
                Some((row, heading)) => self.error(
                    Some(row),
                    format!("unknown column '{heading}'; did you mean '{}'?", known[0]),
                ),
                None => self.error(
                    self.rows.first(),
                    format!(
                        "there is no header with a '{}' column; the columns are {names}",
                        known[0]
                    ),
                ),
            });
        };
        let row = &self.rows[header];
        let ids = row.cells.iter().position(|cell| key(cell) == known[0]);
        let first = header + 1 + usize::from(self.has_units(header, ids.as_slice()));
        let mut columns =
            Columns { table: self, header, first, places: Vec::new(), ignored: Vec::new() };
        for (place, heading) in row.cells.iter().enumerate().filter(|cell| !cell.1.is_empty()) {
            match (known.iter().find(|name| normalise(name) == key(heading)), slip(heading)) {
                (Some(name), _) if columns.has(name) => {
                    return Err(self.error(Some(row), format!("there are two '{name}' columns")));
                }
                (Some(name), _) => {
                    if let Some(&(line, _)) =
                        self.uncomputed.iter().find(|cell| cell.0 > row.line && cell.1 == place)
                    {
                        let cause = format!(
                            "{name}: this formula was saved without its value; open the workbook in a spreadsheet, and save it"
                        );
                        return Err(self.error(Some(&Row { line, cells: Vec::new() }), cause));
                    }
                    let mark = self.rows[first..]
                        .iter()
                        .find_map(|row| number::decimal_mark(row.cell(place)));
                    columns.places.push((name, place, mark));
                }
                (None, Some(name)) => {
                    return Err(self.error(
                        Some(row),
                        format!("unknown column '{heading}'; did you mean '{name}'?"),
                    ));
                }
                (None, None) => columns.ignored.push(heading),
            }
        }
        if let Some(long) =
            self.rows[header + 1..].iter().find(|other| other.cells.len() > row.cells.len())
        {
            let cause = "this row has more cells than the header; put quotes around a value that holds the separator";
            return Err(self.error(Some(long), cause));
        }
        Ok(columns)
    }
}

impl Columns<'_> {
    /// Whether the table has this known column.
    pub fn has(&self, name: &str) -> bool {
        self.places.iter().any(|column| column.0 == name)
    }

    /// The headings that are not known, and not like any that is.
    pub fn ignored(&self) -> &[&str] {
        &self.ignored
    }

    /// An error about the header.
    pub fn error(&self, cause: impl ToString) -> ReadError {
        self.table.error(Some(&self.table.rows[self.header]), cause)
    }

    /// The rows below the header.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.table.rows[self.first..].iter().map(|row| Record { columns: self, row })
    }
}

impl<'a> Record<'a> {
    /// The line or row, counted from 1.
    pub fn line(&self) -> usize {
        self.row.line
    }

    fn cell(&self, name: &str) -> Option<(&'a str, Option<char>)> {
        let &(_, place, mark) = self.columns.places.iter().find(|column| column.0 == name)?;
        Some((self.row.cell(place), mark)).filter(|cell| !cell.0.is_empty())
    }

    /// A cell, unless it is empty or its column is missing.
    pub fn text(&self, name: &str) -> Option<&'a str> {
        self.cell(name).map(|cell| cell.0)
    }

    /// A cell that holds a number.
    pub fn number(&self, name: &str) -> Result<Option<f64>, ReadError> {
        let value = self
            .cell(name)
            .map(|(text, mark)| number::parse(text, mark, self.columns.table.semicolons));
        value.transpose().map_err(|cause| self.error(format!("{name}: {cause}")))
    }

    /// A cell that holds one of these words, in any case.
    pub fn choice<T: Copy>(
        &self,
        name: &str,
        choices: &[(&str, T)],
    ) -> Result<Option<T>, ReadError> {
        let Some(text) = self.text(name) else { return Ok(None) };
        let words = || choices.iter().map(|choice| choice.0);
        let chosen = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(text));
        chosen.map(|choice| Some(choice.1)).ok_or_else(|| {
            let advice = match closest(text, words().filter(|word| word.len() > 1)) {
                Some(word) => format!("did you mean '{word}'?"),
                None => format!("use one of {}", words().collect::<Vec<_>>().join(", ")),
            };
            self.error(format!("{name}: '{text}' is not a known value; {advice}"))
        })
    }

    /// An error about this row.
    pub fn error(&self, cause: impl ToString) -> ReadError {
        self.columns.table.error(Some(self.row), cause)
    }
}
