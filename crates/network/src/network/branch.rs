//! A branch and its electrical model.

use super::BusIndex;

/// An AC line, a transformer, or one winding of a three-winding transformer, in service.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Branch {
    /// The end that has the tap changer, if there is one.
    pub from: BusIndex,
    /// The other end.
    pub to: BusIndex,
    /// Whether it is a transformer or a winding.
    pub transformer: bool,
    /// Its model, if the file gives one.
    pub impedance: Option<Impedance>,
}

/// The π model of a branch, per unit, behind an ideal transformer at its `from` end.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impedance {
    /// Series resistance.
    pub r: f64,
    /// Series reactance.
    pub x: f64,
    /// Total charging susceptance.
    pub b: f64,
    /// Off-nominal turns ratio.
    pub ratio: f64,
    /// Phase shift, in degrees.
    pub shift: f64,
}

impl Impedance {
    /// A series impedance alone.
    pub fn new(r: f64, x: f64) -> Self {
        Self { r, x, b: 0.0, ratio: 1.0, shift: 0.0 }
    }

    /// Adds the total charging susceptance.
    #[must_use]
    pub fn charging(self, b: f64) -> Self {
        Self { b, ..self }
    }

    /// Adds a turns ratio and a phase shift in degrees. A ratio of 0 means 1, as in most formats.
    #[must_use]
    pub fn tap(self, ratio: f64, shift: f64) -> Self {
        Self { ratio: if ratio == 0.0 { 1.0 } else { ratio }, shift, ..self }
    }

    pub(crate) fn is_finite(&self) -> bool {
        [self.r, self.x, self.b, self.ratio, self.shift].iter().all(|value| value.is_finite())
    }
}
