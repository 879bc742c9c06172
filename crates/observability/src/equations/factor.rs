//! A coefficient of an equation, which knows whether the data can tell it from zero.
//!
//! Exact arithmetic finds every dependence that the numbers have as they stand, and needs no
//! tolerance. But the numbers were rounded on their way to per unit, so lines that are exactly in
//! proportion no longer are. A coefficient therefore also has a value in floating point, and a
//! *drift*: the derivative of that value as each datum changes in proportion to itself, in a
//! direction of its own. A sum counts as zero if a change of [`PRECISION`] in the data would make it
//! so. The test does not depend on the size of anything, so a weak line beside a strong one, or a
//! long chain of equations, does not look singular.

use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use super::field::Element;

/// How far a datum is trusted, as a share of itself. Files keep 15 digits, and unit conversions and
/// elimination cost up to three more.
const PRECISION: f64 = 1e-12;
/// A drift below this share of its terms has itself cancelled, and says nothing.
const NOISE: f64 = 1e-9;
/// Nor does one below this, whose value may have underflowed.
const TINY: f64 = 1e-200;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Factor {
    exact: Element,
    value: Complex64,
    drift: Complex64,
}

impl Factor {
    pub(crate) const ZERO: Self = Self::certain(Element::ZERO, Complex64::ZERO);
    pub(crate) const ONE: Self = Self::certain(Element::ONE, Complex64::ONE);

    const fn certain(exact: Element, value: Complex64) -> Self {
        Self { exact, value, drift: Complex64::ZERO }
    }

    /// A number from the file. Data that were rounded apart need different `seed`s.
    pub(crate) fn datum(real: f64, imaginary: f64, seed: u64) -> Self {
        let value = Complex64::new(real, imaginary);
        let drift = value * Self::arbitrary(seed).value;
        Self { exact: Element::complex(real, imaginary), value, drift }
    }

    /// A number of about size 1 that has no relation to any other.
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

    fn rough_inverse(self) -> Self {
        let value = self.value.inv();
        Self { exact: Element::ONE, value, drift: -self.drift * value * value }
    }

    /// What to multiply two equations by, so that these terms of theirs cancel in the sum.
    ///
    /// An equation may be scaled at will, and in each arithmetic apart. The exact one avoids
    /// dividing, which is slow there; the other divides, so as not to overflow.
    pub(crate) fn to_cancel(self, pivot: Self) -> [Self; 2] {
        [Self::certain(pivot.exact, Complex64::ONE), -(self * pivot.rough_inverse())]
    }
}

impl Add for Factor {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (value, drift) = (self.value + other.value, self.drift + other.drift);
        let reach = drift.l1_norm();
        // Where floating point has failed, these comparisons are false, and the exact sum stands.
        let lost = value.l1_norm() < PRECISION * reach
            && reach > NOISE * (self.drift.l1_norm() + other.drift.l1_norm()) + TINY;
        let sum = Self { exact: self.exact + other.exact, value, drift };
        if lost || sum.is_zero() { Self::ZERO } else { sum }
    }
}

impl Neg for Factor {
    type Output = Self;

    fn neg(self) -> Self {
        Self { exact: Element::ZERO - self.exact, value: -self.value, drift: -self.drift }
    }
}

impl Sub for Factor {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Factor {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self {
            exact: self.exact * other.exact,
            value: self.value * other.value,
            drift: self.drift * other.value + self.value * other.drift,
        }
    }
}
