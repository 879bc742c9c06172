//! A coefficient of an equation, with a test for zero that allows for rounding in the input.
//!
//! Exact arithmetic finds every linear dependence in the numbers as given, and needs no tolerance.
//! But the numbers were rounded when they were converted to per unit, so impedances that should be
//! exactly proportional no longer are. A coefficient therefore also has a floating-point value, and
//! a *sensitivity*: the derivative of that value when each input gets a relative perturbation in its
//! own pseudo-random direction. A sum counts as zero if a relative change of [`PRECISION`] in the
//! inputs would make it zero. The test is independent of scale, so a weak line beside a strong one,
//! or a long chain of equations, does not look singular.

use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use super::field::Element;

/// The relative error assumed in each input. Files keep 15 digits, and unit conversions and
/// elimination cost up to three more.
const PRECISION: f64 = 1e-12;
/// A sensitivity below this fraction of its terms' has itself cancelled, and is ignored.
const NOISE: f64 = 1e-9;
/// A sensitivity below this is ignored too, since it may have underflowed.
const TINY: f64 = 1e-200;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coefficient {
    exact: Element,
    value: Complex64,
    sensitivity: Complex64,
}

impl Coefficient {
    pub(crate) const ZERO: Self = Self::certain(Element::ZERO, Complex64::ZERO);
    pub(crate) const ONE: Self = Self::certain(Element::ONE, Complex64::ONE);

    const fn certain(exact: Element, value: Complex64) -> Self {
        Self { exact, value, sensitivity: Complex64::ZERO }
    }

    /// A number from the file. Numbers that were rounded independently need different `seed`s.
    pub(crate) fn from_data(real: f64, imaginary: f64, seed: u64) -> Self {
        let value = Complex64::new(real, imaginary);
        let sensitivity = value * Self::arbitrary(seed).value;
        Self { exact: Element::complex(real, imaginary), value, sensitivity }
    }

    /// A pseudo-random number of magnitude about 1.
    pub(crate) fn arbitrary(seed: u64) -> Self {
        // The mixing of SplitMix64.
        let mut bits = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^= bits >> 31;
        let [real, imaginary] =
            [bits, bits >> 32].map(|half| f64::from(half as i32) / f64::from(i32::MAX));
        Self::certain(Element::new(bits), Complex64::new(real, imaginary))
    }

    pub(crate) fn is_zero(self) -> bool {
        self.exact == Element::ZERO
    }

    pub(crate) fn inverse(self) -> Self {
        Self { exact: self.exact.inverse(), ..self.rough_inverse() }
    }

    /// The inverse in floating point only. The exact part is set to 1.
    fn rough_inverse(self) -> Self {
        let value = self.value.inv();
        Self { exact: Element::ONE, value, sensitivity: -self.sensitivity * value * value }
    }

    /// What to multiply two equations by, so that these terms of theirs cancel in the sum.
    ///
    /// Scaling an equation does not change its solutions, so the two arithmetics may use different
    /// multipliers. The exact one cross-multiplies, since division is slow there. The floating-point
    /// one divides, to avoid overflow.
    pub(crate) fn multipliers_to_cancel(self, pivot: Self) -> [Self; 2] {
        [Self::certain(pivot.exact, Complex64::ONE), -(self * pivot.rough_inverse())]
    }
}

impl Add for Coefficient {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let value = self.value + other.value;
        let sensitivity = self.sensitivity + other.sensitivity;
        let magnitude = sensitivity.l1_norm();
        // After an overflow or a NaN these comparisons are false, so the exact sum decides.
        let is_within_rounding = value.l1_norm() < PRECISION * magnitude
            && magnitude
                > NOISE * (self.sensitivity.l1_norm() + other.sensitivity.l1_norm()) + TINY;
        let sum = Self { exact: self.exact + other.exact, value, sensitivity };
        if is_within_rounding || sum.is_zero() { Self::ZERO } else { sum }
    }
}

impl Neg for Coefficient {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            exact: Element::ZERO - self.exact,
            value: -self.value,
            sensitivity: -self.sensitivity,
        }
    }
}

impl Sub for Coefficient {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Coefficient {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self {
            exact: self.exact * other.exact,
            value: self.value * other.value,
            sensitivity: self.sensitivity * other.value + self.value * other.sensitivity,
        }
    }
}
