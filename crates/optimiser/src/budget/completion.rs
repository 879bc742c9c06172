//! The cheapest placement that meets every requirement, as the end of a plan.
//!
//! A plan that must be complete ends in one. Any other starts from one if a budget affords it, so that
//! it does not observe less than the placement that `solve` finds.

use pmuplace_cover::{Cancel, Column, Control, ControlExt, Cost, Effort};
use pmuplace_exact::lagrangian_bound;
use pmuplace_observability::{Scope, over_budget};
use pmuplace_output::brief;

use super::{Rollout, greedy};
use crate::catalogue::Basket;
use crate::least_cost::{self, Cheapest, Objective, Ties};
use crate::rows::Rows;
use crate::{Catalogue, Error, Method};

/// A search for the least cost that goes only as far as each budget makes it.
pub(super) struct Completion<'a> {
    pub(super) rows: Rows<'a>,
    objective: Objective,
    method: Method<'a>,
    cheapest: Option<Cheapest>,
    bound: Cost,
}

impl<'a> Completion<'a> {
    pub(super) fn new(
        catalogue: &'a Catalogue<'a>,
        method: Method<'a>,
        control: &Control,
    ) -> Result<Self, Error> {
        let objective = Objective::new(catalogue, Ties::Any);
        let rows = Rows::new(catalogue, objective.empty_cover(catalogue)?, Scope::Whole, control)?;
        Ok(Self { rows, objective, method, cheapest: None, bound: 0 })
    }

    /// Finds a quick bound, so that a budget which is far too small needs no search.
    pub(super) fn with_first_bound(self, control: &Control) -> Self {
        Self { bound: lagrangian_bound(&self.rows.cover, Cost::MAX, control), ..self }
    }

    /// The cheapest placement so far, if it is within this budget.
    pub(super) fn within(&self, budget: Cost) -> Option<&[Column]> {
        let cheapest = self.cheapest.as_ref().filter(|cheapest| cheapest.value <= budget)?;
        Some(&cheapest.columns)
    }

    /// The cost of the cheapest placement so far.
    pub(super) fn cost(&self) -> Option<Cost> {
        Some(self.objective.units(self.cheapest.as_ref()?.value))
    }

    /// Makes a short search, if it has made none, unless the bound is above the budget.
    pub(super) fn begin(&mut self, budget: Cost, control: &Control) -> Result<(), Error> {
        if self.bound <= budget && self.cheapest.is_none() {
            self.solve(&control.clone().with_effort(Effort::Bound).with_observer(|_| ()))?;
        }
        Ok(())
    }

    /// Goes on until it has a placement within the budget, or a bound above it.
    pub(super) fn decide(&mut self, budget: Cost, control: &Control) -> Result<(), Error> {
        if self.bound > budget || self.within(budget).is_some() || control.should_stop() {
            return Ok(());
        }
        let decided = Cancel::new();
        let until_decided =
            control.clone().with_further_cancel(decided.clone()).with_observer(move |progress| {
                if progress.best.is_some_and(|best| best <= budget) || progress.bound > Some(budget)
                {
                    decided.cancel();
                }
            });
        self.solve(&until_decided)
    }

    fn solve(&mut self, control: &Control) -> Result<(), Error> {
        let start = self.cheapest.as_ref().map(|cheapest| cheapest.columns.clone());
        let found = least_cost::solve(&mut self.rows, self.objective, self.method, start, control)?;
        self.bound = self.bound.max(found.bound.unwrap_or(0));
        if self.cheapest.as_ref().is_none_or(|known| found.value < known.value) {
            self.cheapest = Some(found);
        }
        if self.cheapest.as_ref().is_some_and(|cheapest| cheapest.value < self.bound) {
            return Err(Error::Refused(self.method.solver.name()));
        }
        Ok(())
    }

    /// A roll-out that has the cheapest placement so far from the first stage that affords it, and parts of it before.
    pub(super) fn rollout(&self, budgets: &[Cost]) -> Option<Rollout> {
        let catalogue = self.rows.catalogue;
        let columns = &self.cheapest.as_ref()?.columns;
        let mut order = greedy::compulsory_among(catalogue, &Basket::new(catalogue, columns));
        // The wires of pools come last.
        let mut rest = columns.to_vec();
        rest.retain(|column| !order.contains(column) && catalogue.pool_of(*column).is_none());
        rest.sort_by_key(|&column| {
            std::cmp::Reverse(catalogue.measured_nodes()[column as usize].len())
        });
        order.append(&mut rest);

        let too_small = budgets.partition_point(|&budget| self.within(budget).is_none());
        let early = greedy::follow(catalogue, &order, &budgets[..too_small]);
        let complete = std::iter::repeat_n(columns.to_vec(), budgets.len() - too_small);
        Some(Rollout::of(early.stages().map(<[_]>::to_vec).chain(complete)))
    }

    /// Why there is no roll-out for this last budget, which is given in units and in the user's money.
    pub(super) fn why_none(&self, budget: Cost, amount: f64) -> Error {
        let found = self.cheapest.as_ref().map_or(Cost::MAX, |cheapest| cheapest.value);
        let amount = brief(amount);
        if self.bound <= budget {
            return Error::OutOfTime(format!(
                "no complete placement within the last budget of {amount} was found before the time limit or Ctrl-C, though one \
                 may exist: the cheapest found costs {}",
                self.objective.cost(found)
            ));
        }
        let at_least = if self.bound >= found { "" } else { "at least " };
        let least = self.objective.cost(self.bound);
        over_budget(format!(
            "meeting every requirement costs {at_least}{least}, which is more than the last budget of {amount}"
        ))
        .into()
    }
}
