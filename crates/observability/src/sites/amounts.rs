//! Decimal amounts as whole numbers, so that comparing them is exact.

use pmuplace_cover::{Cost, Cover};
use pmuplace_output::brief;

use crate::{InvalidRequirement, invalid};

/// The largest amount is kept to this many significant digits.
const DIGITS: i32 = 13;

/// A unit of which each of a set of amounts is a whole multiple. It is `divisor / factor`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// A power of ten.
    factor: f64,
    divisor: Cost,
}

impl Scale {
    /// The coarsest unit for these amounts, which are finite and not negative.
    pub(crate) fn of(amounts: impl Iterator<Item = f64> + Clone) -> Self {
        let largest = amounts.clone().fold(0.0, f64::max);
        let magnitude = if largest > 0.0 { largest.log10().floor() as i32 + 1 } else { 0 };
        let mut decimals = (DIGITS - magnitude).min(300);
        let factor = 10_f64.powi(decimals);
        let divisor = amounts.map(|amount| (amount * factor).round() as Cost).fold(0, gcd).max(1);
        let mut scale = Self { factor, divisor };
        while scale.divisor.is_multiple_of(10) && decimals > 0 {
            decimals -= 1;
            scale = Self { factor: 10_f64.powi(decimals), divisor: scale.divisor / 10 };
        }
        scale
    }

    /// One of the amounts, in units.
    fn units(&self, amount: f64) -> Cost {
        (amount * self.factor).round() as Cost / self.divisor
    }

    /// The most units that fit within an amount.
    pub fn units_within(&self, amount: f64) -> Cost {
        // The margin keeps a product that was rounded down from losing a whole unit.
        (amount * self.factor * (1.0 + 4.0 * f64::EPSILON)).floor() as Cost / self.divisor
    }

    /// The amount that these units make.
    pub fn amount(&self, units: Cost) -> f64 {
        units as f64 * self.divisor as f64 / self.factor
    }
}

/// Amounts in whole units. `name` describes the amount at a position, such as "cost of bus 7".
pub(crate) fn in_units(
    amounts: &[f64],
    name: impl Fn(usize) -> String,
) -> Result<(Vec<Cost>, Scale), InvalidRequirement> {
    if let Some(at) = amounts.iter().position(|amount| !(0.0..=1e18).contains(amount)) {
        let name = name(at);
        let amount = brief(amounts[at]);
        return Err(invalid(format!("the {name} is {amount}, but must be from 0 to 1e18")));
    }
    let scale = Scale::of(amounts.iter().copied());
    let units: Vec<Cost> = amounts.iter().map(|&amount| scale.units(amount)).collect();
    let survives_rounding =
        |at: usize| (scale.amount(units[at]) - amounts[at]).abs() <= 0.01 * amounts[at];
    if let Some(lost) = (0..units.len()).find(|&at| !survives_rounding(at)) {
        let name = name(lost);
        let amount = brief(amounts[lost]);
        let largest = brief(amounts.iter().copied().fold(0.0, f64::max));
        return Err(invalid(format!(
            "the {name} ({amount}) is too small to count beside the largest ({largest}); narrow the range, and forbid any site that is to be ruled out"
        )));
    }
    if units.iter().map(|&units| u128::from(units)).sum::<u128>() > Cover::MAX_TOTAL.into() {
        let name = name(0);
        return Err(invalid(format!(
            "the {name} and the others have too many digits to add up exactly; round them"
        )));
    }
    Ok((units, scale))
}

fn gcd(a: Cost, b: Cost) -> Cost {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_of_any_scale_become_small_whole_numbers() {
        for (amounts, units) in [
            ([1.2, 1.4, 0.0], [6, 7, 0]),
            ([250_000.0, 500_000.0, 750_000.0], [1, 2, 3]),
            ([1e-9, 3e-9, 2e-9], [1, 3, 2]),
            ([900_000.01, 0.1 + 0.2, 1.0], [90_000_001, 30, 100]),
        ] {
            let scale = Scale::of(amounts.into_iter());
            assert_eq!(amounts.map(|amount| scale.units(amount)), units);
            assert_eq!(
                (scale.amount(units[0]), scale.units_within(amounts[0])),
                (amounts[0], units[0])
            );
        }
    }
}
