//! A selection of columns that knows what it costs.

use pmuplace_cover::{Column, Cost};

use super::Catalogue;

#[derive(Clone)]
pub(crate) struct Basket<'a> {
    catalogue: &'a Catalogue<'a>,
    chosen: Vec<bool>,
    /// The number of chosen columns that incur each charge.
    opened: Vec<u32>,
    cost: Cost,
}

impl<'a> Basket<'a> {
    pub(crate) fn new(catalogue: &'a Catalogue<'a>, columns: &[Column]) -> Self {
        let chosen = vec![false; catalogue.costs.len()];
        let opened = vec![0; catalogue.charges.len()];
        let mut basket = Self { catalogue, chosen, opened, cost: 0 };
        for &column in columns {
            basket.add(column);
        }
        basket
    }

    #[inline]
    pub(crate) fn has(&self, column: Column) -> bool {
        self.chosen[column as usize]
    }

    /// Whether it holds `demand` of these columns.
    pub(crate) fn meets(&self, row: &[Column], demand: u8) -> bool {
        row.iter().filter(|&&column| self.has(column)).count() >= demand.into()
    }

    pub(crate) fn has_opened(&self, charge: usize) -> bool {
        self.opened[charge] > 0
    }

    /// The cost of the columns and their site costs, without the catalogue's base.
    #[inline]
    pub(crate) fn cost(&self) -> Cost {
        self.cost
    }

    /// What one more column would add to the cost.
    #[inline]
    pub(crate) fn price(&self, column: Column) -> Cost {
        let charge = match self.catalogue.charge_of(column) {
            Some(at) if !self.has_opened(at) => self.catalogue.charges[at],
            _ => 0,
        };
        self.catalogue.costs[column as usize] + charge
    }

    /// Adds a column that it does not hold.
    #[inline]
    pub(crate) fn add(&mut self, column: Column) {
        self.cost += self.price(column);
        self.chosen[column as usize] = true;
        if let Some(at) = self.catalogue.charge_of(column) {
            self.opened[at] += 1;
        }
    }

    /// Takes out one that it holds.
    #[inline]
    pub(crate) fn remove(&mut self, column: Column) {
        if let Some(at) = self.catalogue.charge_of(column) {
            self.opened[at] -= 1;
        }
        self.chosen[column as usize] = false;
        self.cost -= self.price(column);
    }

    /// Whether it has the compulsory devices and a channel for each wire, whatever it observes.
    pub(crate) fn can_be_bought(&self) -> bool {
        self.catalogue.compulsory().iter().all(|row| self.meets(row, 1))
            && self.catalogue.pools().iter().all(|pool| pool.holds(|column| self.has(column)))
    }
}
