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

/// Converts between a study's costs and the *values* that a solver minimises.
#[derive(Clone, Copy)]
pub struct Objective {
    pub(super) ties: Ties,
    /// The value of a unit of cost. It outweighs all the tie-breaking together.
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
                let is_free = catalogue.costs()[column as usize] == 0;
                i64::from(is_free && catalogue.site(column).is_some())
            }
            Ties::Redundant => {
                let buses = catalogue.model().network().bus_count() as u32;
                let nodes = &catalogue.measured_nodes()[column as usize];
                let buses_seen = nodes.iter().filter(|&&node| node < buses).count();
                -(buses_seen as i64)
            }
        }
    }

    /// The value of a column, without its site cost. It can be negative only if there is a site cost:
    /// any other column that costs nothing is added by [`Self::add_tie_breakers`].
    #[inline]
    pub(super) fn column_value(&self, catalogue: &Catalogue, column: Column) -> i64 {
        let cost = catalogue.costs()[column as usize].saturating_mul(self.factor);
        let value = cost.min(Cover::MAX_TOTAL + self.factor) as i64 + self.tie(catalogue, column);
        if catalogue.charge_of(column).is_some() { value } else { value.max(0) }
    }

    /// The value of a site cost. It is below [`Cover::MAX_TOTAL`], so a few can be added safely.
    pub(super) fn charge_value(&self, charge: Cost) -> Result<Cost, CoverError> {
        match charge.checked_mul(self.factor) {
            Some(value) if value < Cover::MAX_TOTAL => Ok(value),
            _ => Err(CoverError::CostsTooLarge),
        }
    }

    /// A cover that has the columns, but no rows yet.
    pub(crate) fn empty_cover(&self, catalogue: &Catalogue) -> Result<Cover, CoverError> {
        Cover::new(
            catalogue.columns().map(|c| self.column_value(catalogue, c).max(0) as Cost).collect(),
        )
    }

    /// The value of a selection, with its site costs.
    pub(crate) fn value(&self, catalogue: &Catalogue, columns: &[Column]) -> Cost {
        let own: i64 = columns.iter().map(|&column| self.column_value(catalogue, column)).sum();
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
    pub(crate) fn is_always_taken(&self, catalogue: &Catalogue, column: Column) -> bool {
        catalogue.costs()[column as usize] == 0
            && catalogue.charge_of(column).is_none()
            && (self.ties == Ties::Redundant || catalogue.site(column).is_none())
    }

    /// Adds the columns that can only help the tie.
    pub(crate) fn add_tie_breakers(
        &self,
        catalogue: &Catalogue,
        columns: &[Column],
    ) -> Vec<Column> {
        let mut columns = columns.to_vec();
        if self.ties == Ties::Redundant {
            columns.extend(catalogue.columns().filter(|&c| self.is_always_taken(catalogue, c)));
            columns.sort_unstable();
            columns.dedup();
        }
        columns
    }
}
