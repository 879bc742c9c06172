//! The row of units that may stand under a header.

use super::{Table, number};
use crate::normalise;

/// Whether a cell says "no unit", or is a unit in brackets.
fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 10] =
        ["", "no", "nr", "id", "number", "index", "text", "na", "unit", "units"];
    let word = normalise(cell);
    WORDS.contains(&&*word) || cell.starts_with(['(', '[']) && word.parse::<u64>().is_err()
}

impl Table {
    /// Whether the row under the header at `header` gives units and no data. The columns in `ids`
    /// name things, so they have no unit. Any other word must stand above a number.
    pub fn has_units(&self, header: usize, ids: &[usize]) -> bool {
        let Some((row, below)) = self.rows.get(header + 1..).and_then(<[_]>::split_first) else {
            return false;
        };
        let is_number = |cell: &str| number::parse(cell, Some('.'), false).is_ok();
        let is_unit = |(column, cell): (usize, &String)| {
            let mut values =
                below.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
            is_placeholder(cell)
                || !ids.contains(&column)
                    && !is_number(cell)
                    && (cell.contains('/') || values.next().is_some_and(is_number))
        };
        !below.is_empty() && row.cells.iter().enumerate().all(is_unit)
    }
}
