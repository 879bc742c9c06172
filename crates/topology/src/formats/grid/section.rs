//! A branch in ohms and siemens, and its conversion to per unit.

use num_complex::Complex64;
use pmuplace_network::model::{BASE_MVA, Model, Turns};

/// The model of a branch, from its first end to its second.
///
/// A value that the file lacks or garbles is NaN, and leaves the branch without an impedance.
#[derive(Clone, Copy)]
pub(crate) struct Section(Model);

impl Section {
    pub(crate) fn unknown() -> Self {
        Self::series(f64::NAN, f64::NAN)
    }

    pub(crate) fn series(r: f64, x: f64) -> Self {
        Self(Model::series(Complex64::new(r, x)))
    }

    /// Adds an admittance at the first end (0) or the second (1).
    pub(crate) fn shunt(mut self, end: usize, g: f64, b: f64) -> Self {
        self.0.shunts[end] += Complex64::new(g, b);
        self
    }

    /// Adds half of an admittance at each end.
    pub(crate) fn charged(self, g: f64, b: f64) -> Self {
        self.shunt(0, g / 2.0, b / 2.0).shunt(1, g / 2.0, b / 2.0)
    }

    /// Puts an ideal transformer before the first end. The shift is in degrees.
    pub(crate) fn tapped(self, ratio: f64, shift: f64) -> Self {
        Self(self.0.behind([Turns { ratio, shift }, Turns::NOMINAL]))
    }

    /// Leads the second end, at this rated voltage, on to a star point of 1 kV.
    pub(crate) fn rated(self, kv: f64) -> Self {
        Self(self.0.behind([Turns::NOMINAL, Turns::ratio(1.0 / kv)]))
    }

    /// The same branch, seen from its other end.
    pub(crate) fn reversed(self) -> Self {
        let Model { impedance, shunts: [first, second] } = self.0;
        let turns = Turns { ratio: impedance.ratio, shift: impedance.shift };
        let bare = Model::from(impedance.tap(1.0, 0.0));
        Self(bare.behind([Turns::NOMINAL, turns]).with_shunts([second, first]))
    }

    /// The one branch that two make whose second ends meet.
    pub(crate) fn meet(self, other: Self) -> Self {
        Self(Model::through_star([self.0, other.0]))
    }

    /// Per unit of the nominal voltages at its ends.
    pub(super) fn per_unit(self, kv: [f64; 2], transformer: bool) -> Model {
        let model = self.0.behind(kv.map(|kv| Turns::ratio(1.0 / kv))).in_parallel(1.0 / BASE_MVA);
        if transformer { model } else { line(model) }
    }
}

/// Makes a line's shunts its charging. Between unequal nominal voltages it has a ratio. But a line
/// that was converted from per unit has shunts that cancel the ratio, and is given back as it was.
fn line(Model { impedance, shunts: [first, second] }: Model) -> Model {
    let (z, ratio) = (Complex64::new(impedance.r, impedance.x), impedance.ratio);
    let half = Complex64::new(0.0, impedance.b / 2.0);
    let inner = [first * ratio * ratio + half, second + half];
    let (own, mutual) = (z.inv(), (z * ratio).inv());
    let plain = [(own + inner[0]) / (ratio * ratio) - mutual, own + inner[1] - mutual];
    let imbalance = |[first, second]: [Complex64; 2]| (first - second).norm();
    if ratio != 1.0 && imbalance(plain) < imbalance(inner) {
        return Model::pi(z * ratio, plain);
    }
    Model::pi(z, inner).behind([Turns::ratio(ratio), Turns::NOMINAL])
}
