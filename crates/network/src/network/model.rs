//! From the equivalent circuits that files give to the π section of a branch.

use num_complex::Complex64;

use super::Impedance;

/// The base of every per-unit value, whatever the file's.
pub const BASE_MVA: f64 = 100.0;

/// The ohms of one per unit at a nominal voltage.
pub fn base_ohms(kv: f64) -> f64 {
    kv * kv / BASE_MVA
}

/// An ideal transformer: the voltage at a bus over the voltage behind it.
#[derive(Clone, Copy, Debug)]
pub struct Turns {
    /// The ratio of the magnitudes.
    pub ratio: f64,
    /// In degrees.
    pub shift: f64,
}

impl Turns {
    /// No change of voltage.
    pub const NOMINAL: Self = Self::ratio(1.0);

    /// A ratio with no phase shift.
    pub const fn ratio(ratio: f64) -> Self {
        Self { ratio, shift: 0.0 }
    }

    /// This and `other` in series.
    pub fn times(self, other: Self) -> Self {
        Self { ratio: self.ratio * other.ratio, shift: self.shift + other.shift }
    }

    /// The same transformer, seen from its other side.
    pub fn inverse(self) -> Self {
        Self { ratio: 1.0 / self.ratio, shift: -self.shift }
    }
}

/// A branch, with the admittance to ground that an [`Impedance`] cannot hold: conductance, and
/// what differs between the ends. The builder gives that to the buses, if the branch stays.
#[derive(Clone, Copy, Debug)]
pub struct Model {
    /// The π section.
    pub impedance: Impedance,
    /// At the two buses, outside any ideal transformer.
    pub shunts: [Complex64; 2],
}

impl From<Impedance> for Model {
    #[inline]
    fn from(impedance: Impedance) -> Self {
        Self { impedance, shunts: [Complex64::ZERO; 2] }
    }
}

impl Model {
    /// A series impedance alone.
    pub fn series(z: Complex64) -> Self {
        Impedance::new(z.re, z.im).into()
    }

    /// A series impedance with an admittance to ground at each end.
    pub fn pi(series: Complex64, shunts: [Complex64; 2]) -> Self {
        let charging = shunts[0].im + shunts[1].im;
        Self {
            impedance: Impedance::new(series.re, series.im).charging(charging),
            shunts: shunts.map(|shunt| shunt - Complex64::new(0.0, charging / 2.0)),
        }
    }

    /// Two series impedances with an admittance to ground between them.
    pub fn tee(near: Complex64, middle: Complex64, far: Complex64) -> Self {
        let series = near + far + near * far * middle;
        if middle == Complex64::ZERO || series == Complex64::ZERO {
            return Self::pi(series, [middle / 2.0; 2]);
        }
        Self::pi(series, [middle * far / series, middle * near / series])
    }

    /// Adds an admittance to ground at each end.
    pub fn with_shunts(self, [from, to]: [Complex64; 2]) -> Self {
        Self { shunts: [self.shunts[0] + from, self.shunts[1] + to], ..self }
    }

    /// Puts an ideal transformer at each end. The far one moves to the near end, and the impedance
    /// that it passes grows by its square.
    pub fn behind(self, [from, to]: [Turns; 2]) -> Self {
        let Impedance { r, x, b, ratio, shift } = self.impedance;
        let [near, far] = [from.ratio * from.ratio, to.ratio * to.ratio];
        let (ratio, shift) = (ratio * from.ratio / to.ratio, shift + from.shift - to.shift);
        Self {
            impedance: Impedance { r: r * far, x: x * far, b: b / far, ratio, shift },
            shunts: [self.shunts[0] / near, self.shunts[1] / far],
        }
    }

    /// This many alike, side by side, as one.
    pub fn in_parallel(self, count: f64) -> Self {
        let Impedance { r, x, b, .. } = self.impedance;
        Self {
            impedance: Impedance { r: r / count, x: x / count, b: b * count, ..self.impedance },
            shunts: self.shunts.map(|shunt| shunt * count),
        }
    }

    /// The one branch that two windings make, from the bus of the first to that of the second.
    pub fn through_star(windings: [Self; 2]) -> Self {
        let legs = windings.map(|winding| winding.impedance);
        let [near, far] = legs.map(|leg| Complex64::new(leg.r, leg.x));
        let halves = legs.map(|leg| Complex64::new(0.0, leg.b / 2.0));
        let star = windings[0].shunts[1] + windings[1].shunts[1] + halves[0] + halves[1];
        Self::tee(near, star, far)
            .with_shunts(halves)
            .behind(legs.map(|leg| Turns { ratio: leg.ratio, shift: leg.shift }))
            .with_shunts(windings.map(|winding| winding.shunts[0]))
    }

    #[inline]
    pub(crate) fn has_shunts(&self) -> bool {
        self.shunts != [Complex64::ZERO; 2]
    }

    /// Whether it has numbers throughout. A rating or a voltage of 0 leaves it without.
    #[inline]
    pub(crate) fn is_sound(&self) -> bool {
        self.impedance.is_finite()
            && self.impedance.ratio != 0.0
            && self.shunts.iter().all(|shunt| shunt.is_finite())
    }
}

/// One winding's leg of the star, from the impedances between windings 1-2, 2-3 and 3-1.
pub fn star_leg(pairs: [Complex64; 3], winding: usize) -> Complex64 {
    /// What is left below this share of the terms is rounding, where the leg is exactly 0.
    const ROUNDING: f64 = 1e-14;
    let leg = |parts: [f64; 3]| {
        let [own, opposite, before] = [0, 1, 2].map(|step| parts[(winding + step) % 3]);
        let twice = own + before - opposite;
        if twice.abs() < ROUNDING * opposite.abs() { 0.0 } else { twice / 2.0 }
    };
    Complex64::new(leg(pairs.map(|pair| pair.re)), leg(pairs.map(|pair| pair.im)))
}

/// The impedance of a short-circuit test, from its size and its resistance.
pub fn short_circuit(size: f64, r: f64) -> Complex64 {
    Complex64::new(r, (size * size - r * r).max(0.0).sqrt().copysign(size))
}

/// The admittance of a no-load test, from its size and its conductance. It is inductive.
pub fn no_load(size: f64, g: f64) -> Complex64 {
    short_circuit(size.abs(), g).conj()
}
