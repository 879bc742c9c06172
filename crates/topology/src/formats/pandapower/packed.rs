//! Columns of numbers as the Python package hands them over. For a live net, printing and parsing
//! decimals would take ten times as long as solving.

use serde_json::Value;

/// The hexadecimal digits of one number.
const DIGITS: usize = 16;
/// Up to here, a float holds every whole number.
const MOST_WHOLE: f64 = (1_u64 << 53) as f64;

/// One of `"packed": {"column": "digits"}`, which are the bits of each `f64`, highest first.
pub(super) struct Packed {
    numbers: Vec<f64>,
}

impl Packed {
    pub(super) fn new(digits: &str, rows: usize) -> Option<Self> {
        (digits.len() == rows * DIGITS).then_some(())?;
        let number = |row: usize| {
            let bits = u64::from_str_radix(digits.get(row * DIGITS..(row + 1) * DIGITS)?, 16);
            bits.ok().map(f64::from_bits)
        };
        Some(Self { numbers: (0..rows).map(number).collect::<Option<_>>()? })
    }

    /// As in the JSON, a cell that is not finite is null.
    pub(super) fn get(&self, row: usize) -> Value {
        let number = self.numbers[row];
        let whole = number as i64;
        if whole as f64 == number && number.abs() < MOST_WHOLE {
            whole.into()
        } else {
            number.into()
        }
    }
}
