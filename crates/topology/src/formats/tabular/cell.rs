//! What one cell holds: an id or a number.

use pmuplace_input::{complex, whole_number};

/// An id as it was before a spreadsheet turned 7 into `7.0` or `7E+00`.
pub(crate) fn clean(id: &str) -> String {
    whole_number(id)
        .filter(|_| id.contains(['.', ',', 'e', 'E']))
        .map_or_else(|| id.to_owned(), |number| number.to_string())
}

pub(super) fn number(cell: &str) -> Option<f64> {
    let value = cell.parse().ok().or_else(|| {
        cell.contains([',', '−']).then(|| cell.replace(',', ".").replace('−', "-").parse().ok())?
    });
    value.filter(|value: &f64| value.is_finite())
}

/// Whether a cell is a complex number, and no name such as `j5`.
pub(super) fn is_complex(cell: &str) -> bool {
    cell.contains(['i', 'j']) && cell.contains(['+', '-', '−', '.']) && complex(cell).is_some()
}
