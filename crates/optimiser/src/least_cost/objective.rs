//! What the solver minimises: cost first, and then a way to break ties, as one whole number.

use pmuplace_cover::{Column, Cost, Cover, CoverError};
use pmuplace_observability::Scale;

use crate::catalogue::{Basket, Catalogue};

/// Which of the cheapest placements is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ties {
    /// Any.
    Any,
    /// One that takes the fewest devices that cost nothing.
    Frugal,
    /// One with the highest SORI.
    Redundant,
}

/// The way between a study's costs and a cover's.
#[derive(Clone, Copy)]
pub struct Objective {
    pub(super) ties: Ties,
    /// What a unit of cost is worth. It outweighs all the tie-breaking together.
    factor: Cost,
    base: i64,
    scale: Scale,
}

impl Objective {
    /// The objective for these columns.
    pub fn new(catalogue: &Catalogue, ties: Ties) -> Self {
        let scale = catalogue.model().sites().scale();
        let unscaled = Self { ties, factor: 1, base: catalogue.base(), scale };
        let all_ties = catalogue.columns().map(|c| unscaled.tie(catalogue, c).unsigned_abs());
        Self { factor: 1 + all_ties.sum::<Cost>(), ..unscaled }
    }

    #[inline]
    fn tie(&self, catalogue: &Catalogue, column: Column) -> i64 {
        match self.ties {
            Ties::Any => 0,
            Ties::Frugal => {
                (catalogue.costs()[column as usize] == 0 && catalogue.site(column).is_some()).into()
            }
            Ties::Redundant => {
                let buses = catalogue.model().network().bus_count() as u32;
                -(catalogue.seen()[column as usize].iter().filter(|&&node| node < buses).count()
                    as i64)
            }
        }
    }

    /// What a column adds, site costs apart. Only one with a site cost can be worth less than nothing:
    /// any other that costs nothing is added by [`finish`](Self::finish).
    #[inline]
    pub(super) fn worth(&self, catalogue: &Catalogue, column: Column) -> i64 {
        let cost = catalogue.costs()[column as usize].saturating_mul(self.factor);
        let worth = cost.min(Cover::MAX_TOTAL + self.factor) as i64 + self.tie(catalogue, column);
        if catalogue.charge_of(column).is_some() { worth } else { worth.max(0) }
    }

    /// The value of a site cost. It is below [`Cover::MAX_TOTAL`], so a few can be added safely.
    pub(super) fn charge_value(&self, charge: Cost) -> Result<Cost, CoverError> {
        match charge.checked_mul(self.factor) {
            Some(value) if value < Cover::MAX_TOTAL => Ok(value),
            _ => Err(CoverError::CostsTooLarge),
        }
    }

    /// A cover that has the columns, but no rows yet.
    pub(crate) fn blank(&self, catalogue: &Catalogue) -> Result<Cover, CoverError> {
        Cover::new(catalogue.columns().map(|c| self.worth(catalogue, c).max(0) as Cost).collect())
    }

    pub(crate) fn value(&self, catalogue: &Catalogue, columns: &[Column]) -> Cost {
        let own: i64 = columns.iter().map(|&column| self.worth(catalogue, column)).sum();
        let mut charges = 0;
        if !catalogue.charges().is_empty() {
            let costs: Cost =
                columns.iter().map(|&column| catalogue.costs()[column as usize]).sum();
            charges = Basket::new(catalogue, columns).cost() - costs;
        }
        (charges * self.factor).saturating_add_signed(own)
    }

    /// The cost in units of a placement with this value. From a bound, it gives a bound.
    pub fn units(&self, value: Cost) -> Cost {
        let rounding = if self.ties == Ties::Redundant { self.factor - 1 } else { 0 };
        ((value + rounding) / self.factor).saturating_add_signed(self.base)
    }

    /// The same, in the user's money.
    pub fn cost(&self, value: Cost) -> f64 {
        self.scale.amount(self.units(value))
    }

    /// Whether this bound proves all that was asked of a placement with this value.
    pub(crate) fn is_proved(&self, value: Cost, bound: Cost) -> bool {
        bound >= value || self.ties != Ties::Redundant && self.units(bound) >= self.units(value)
    }

    /// Whether a column may as well be taken: it is free, and buys nothing or can only help the tie.
    pub(crate) fn is_no_choice(&self, catalogue: &Catalogue, column: Column) -> bool {
        catalogue.costs()[column as usize] == 0
            && catalogue.charge_of(column).is_none()
            && (self.ties == Ties::Redundant || catalogue.site(column).is_none())
    }

    /// Adds the columns that can only help the tie.
    pub(crate) fn finish(&self, catalogue: &Catalogue, columns: &[Column]) -> Vec<Column> {
        let mut columns = columns.to_vec();
        if self.ties == Ties::Redundant {
            columns.extend(catalogue.columns().filter(|&c| self.is_no_choice(catalogue, c)));
            columns.sort_unstable();
            columns.dedup();
        }
        columns
    }
}
