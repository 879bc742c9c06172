//! Exact arithmetic on complex decimals, modulo the prime 2⁶⁴ − 2³² + 1.
//!
//! In this field −1 has a square root and 10 has an inverse, so every complex decimal has an image,
//! and sums, products and quotients carry over. Equations that are dependent stay so. Independent
//! ones look dependent with a chance of about 10⁻¹⁹ each.

use std::ops::{Add, Mul, Sub};

const PRIME: u64 = 0xffff_ffff_0000_0001;
/// 2⁶⁴ modulo the prime.
const WRAP: u64 = 0xffff_ffff;
/// Numbers are taken to this many significant digits, which hides the rounding of unit conversions.
const DIGITS: i32 = 12;

/// An element of the finite field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Element(u64);

impl Element {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);
    /// A square root of −1.
    const I: Self = Self(1 << 48);
    const TENTH: Self = Self(0xe666_6665_8000_0001);

    pub(crate) fn new(value: u64) -> Self {
        Self(if value >= PRIME { value - PRIME } else { value })
    }

    pub(crate) fn real(value: f64) -> Self {
        if value.abs() < 1e-100 || !value.is_finite() {
            return Self::ZERO;
        }
        let decimals = DIGITS - 1 - value.abs().log10().floor() as i32;
        let digits = Self((value.abs() * 10_f64.powi(decimals)).round() as u64);
        let base = if decimals > 0 { Self::TENTH } else { Self(10) };
        let shift = base.power(decimals.unsigned_abs().into());
        if value < 0.0 { Self::ZERO - digits * shift } else { digits * shift }
    }

    pub(crate) fn complex(real: f64, imaginary: f64) -> Self {
        Self::real(real) + Self::I * Self::real(imaginary)
    }

    fn power(mut self, mut exponent: u64) -> Self {
        let mut result = Self::ONE;
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = result * self;
            }
            self = self * self;
            exponent >>= 1;
        }
        result
    }

    /// By Fermat's little theorem.
    pub(crate) fn inverse(self) -> Self {
        if self == Self::ONE { self } else { self.power(PRIME - 2) }
    }
}

impl Add for Element {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self - Self::new(PRIME - other.0)
    }
}

impl Sub for Element {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let (difference, borrowed) = self.0.overflowing_sub(other.0);
        Self(if borrowed { difference.wrapping_add(PRIME) } else { difference })
    }
}

impl Mul for Element {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        // 2⁹⁶ is −1, so the top quarter of the product is subtracted.
        let product = u128::from(self.0) * u128::from(other.0);
        let (low, high) = (product as u64, (product >> 64) as u64);
        Self::new(low) - Self(high >> 32) + Self::new((high & WRAP) * WRAP)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_arithmetic_is_exact() {
        let real = Element::real;
        assert_eq!(real(0.1) + real(0.2), real(0.3));
        assert_eq!(real(-2.5e-7) * real(4e19), real(-1e13));
        assert_eq!(Element::complex(0.3, 0.4).inverse(), Element::complex(1.2, -1.6));
        assert_ne!(real(1.0), real(1.000_000_000_1));
    }
}
