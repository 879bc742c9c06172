//! The tables by which a transformer's impedance follows its tap.

use num_complex::Complex64;
use pmuplace_network::model::Turns;
use rustc_hash::FxHashMap;

use super::order::Section;
use super::record::Record;
use super::sections::Raw;

/// A table whose taps leave this range is one of phase shifts.
const RATIOS: std::ops::RangeInclusive<f64> = 0.5..=1.5;
/// A table has at most this many points.
const MAX_POINTS: usize = 99;

#[derive(Clone, Copy)]
struct Point {
    tap: f64,
    factor: Complex64,
}

pub(super) struct Corrections {
    tables: FxHashMap<u32, Vec<Point>>,
    /// The field of a winding's line that names its table.
    field: usize,
}

impl Corrections {
    /// From version 34 the factors are complex, and a table runs on until a factor of 0.
    pub(super) fn read(raw: &Raw) -> Self {
        const POINTS_ON_A_LINE: usize = 6;
        let width = if raw.version >= 34 { 3 } else { 2 };
        let (mut tables, mut open) = (FxHashMap::<u32, Vec<Point>>::default(), None);
        for line in raw.records(Section::Correction) {
            let (number, first) = open.map_or((line.or_zero(1) as u32, 2), |number| (number, 1));
            let points = (first..=line.len()).step_by(width).map(|field| {
                let imaginary = if width == 3 { line.or_zero(field + 2) } else { 0.0 };
                let factor = Complex64::new(line.or_zero(field + 1), imaginary);
                Point { tap: line.or_zero(field), factor }
            });
            let points: Vec<_> =
                points.take_while(|point| point.factor != Complex64::ZERO).collect();
            let full =
                points.len() == POINTS_ON_A_LINE && line.len() < first + 3 * POINTS_ON_A_LINE;
            open = (width == 3 && full).then_some(number);
            let table = tables.entry(number).or_default();
            table.extend(points);
            table.truncate(MAX_POINTS);
        }
        let field = match raw.version {
            ..=33 => 14,
            34 => 23,
            _ => 24,
        };
        Self { tables, field }
    }

    /// The factor for the line of a winding.
    pub(super) fn of_winding(&self, winding: &Record, turns: Turns) -> Complex64 {
        self.factor(winding.or_zero(self.field), turns)
    }

    /// The factor of a table at a tap: straight between its points, and level beyond them.
    pub(super) fn factor(&self, table: f64, turns: Turns) -> Complex64 {
        let points = self.tables.get(&(table as u32)).map_or(&[][..], Vec::as_slice);
        let by_ratio = points.iter().all(|point| RATIOS.contains(&point.tap));
        let tap = if by_ratio { turns.ratio } else { turns.shift };
        let above = points.iter().position(|point| point.tap > tap).unwrap_or(points.len());
        match (points[..above].last(), points.get(above)) {
            (Some(low), Some(high)) => {
                low.factor + (high.factor - low.factor) * (tap - low.tap) / (high.tap - low.tap)
            }
            (Some(only), None) | (None, Some(only)) => only.factor,
            (None, None) => Complex64::ONE,
        }
    }
}
