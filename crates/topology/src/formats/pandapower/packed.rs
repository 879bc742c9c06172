//! Columns as the Python package hands them over. For a live net, printing and parsing rows of
//! decimals would take ten times as long as solving.

use std::borrow::Cow;

use serde_json::Value;

/// The hexadecimal digits of one number.
const DIGITS: usize = 16;
/// Up to here, a float holds every whole number.
const MOST_WHOLE: f64 = (1_u64 << 53) as f64;

/// A list of cells, or a text with the bits of each `f64`, highest first.
pub(super) enum Packed {
    Cells(Vec<Value>),
    Numbers(Vec<f64>),
}

impl Packed {
    pub(super) fn new(column: Value) -> Option<Self> {
        match column {
            Value::Array(cells) => Some(Self::Cells(cells)),
            Value::String(digits) => {
                let numbers: Option<Vec<f64>> =
                    digits.as_bytes().chunks(DIGITS).map(number).collect();
                numbers.map(Self::Numbers)
            }
            _ => None,
        }
    }

    pub(super) fn count(&self) -> usize {
        match self {
            Self::Cells(cells) => cells.len(),
            Self::Numbers(numbers) => numbers.len(),
        }
    }

    /// A lone cell stands for every row. As in the JSON, one that is not finite is null.
    pub(super) fn get(&self, row: usize) -> Cow<'_, Value> {
        let row = if self.count() == 1 { 0 } else { row };
        let number = match self {
            Self::Cells(cells) => return Cow::Borrowed(&cells[row]),
            Self::Numbers(numbers) => numbers[row],
        };
        let whole = number as i64;
        let is_whole = whole as f64 == number && number.abs() < MOST_WHOLE;
        Cow::Owned(if is_whole { Value::from(whole) } else { Value::from(number) })
    }
}

fn number(digits: &[u8]) -> Option<f64> {
    let digits: [u8; DIGITS] = digits.try_into().ok()?;
    // Nothing here branches, so all the digits are worked on at once.
    let is_sound = digits.iter().fold(true, |sound, digit| sound & digit.is_ascii_hexdigit());
    // A letter has bit 6 set, and counts from 1 in its last four bits.
    let values = digits.map(|digit| (digit & 15) + 9 * (digit >> 6));
    let bytes = std::array::from_fn(|at| (values[2 * at] << 4) | values[2 * at + 1]);
    is_sound.then(|| f64::from_be_bytes(bytes))
}
