//! Tries the layouts in which one table may be a network.

use super::part::{Part, Reading, Refusal, Shape};
use super::{edges, incidence, matrix, neighbours};
use crate::formats::{Format, Options};

pub(super) fn of(part: &Part, options: &Options) -> Result<Reading, Refusal> {
    let table = &part.table;
    let format = options.format.filter(|format| format.is_layout());
    let format = options.columns.as_ref().map_or(format, |_| Some(Format::EdgeList));
    let required = |found: Option<Reading>, what: &str| {
        let cause = format!("there is no {what} here");
        found.ok_or_else(|| Refusal::doubtful(table.error(part.first_row(), cause)))
    };
    match (&part.shape, format) {
        (Shape::Sparse(matrix), _) => matrix::read_sparse(table, matrix, format),
        (_, Some(Format::EdgeList)) => edges::read(part, options.columns.as_ref(), true),
        (_, Some(Format::Neighbours)) => neighbours::read(part, &table.rows, true),
        // Each key may also name a branch, with its two ends after it.
        (Shape::Neighbours, _) => neighbours::read(part, &table.rows, false).or_else(|refusal| {
            let numbered = edges::read(part, None, false).ok();
            numbered
                .filter(|edges| {
                    edges.deciding.as_ref().is_some_and(|ends| ends.starts_with(&[1, 2]))
                })
                .ok_or(refusal)
        }),
        (_, Some(Format::Matrix)) => {
            required(matrix::read(table, true)?, "square table of numbers")
        }
        (_, Some(_)) => {
            required(incidence::read(table, true), "matrix with two ends for each branch")
        }
        (Shape::Rows, None) => incidence::read(table, false)
            .map(Ok)
            .or_else(|| neighbours::find(part))
            .or_else(|| matrix::read(table, false).transpose())
            .unwrap_or_else(|| edges::read(part, None, false)),
    }
}
