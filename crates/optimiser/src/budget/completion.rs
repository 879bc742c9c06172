//! The cheapest placement that meets every requirement, as the end of a plan.
//!
//! A plan that must be complete ends in one. Any other starts from one if a budget affords it, so that
//! it never observes less than a solve would.

use pmuplace_cover::{Column, Control, ControlExt, Cost, Effort};
use pmuplace_exact::lagrangian_bound;
use pmuplace_observability::{Scope, over_budget};

use super::{Rollout, greedy};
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
    fn within(&self, budget: Cost) -> Option<&[Column]> {
        let cheapest = self.cheapest.as_ref().filter(|cheapest| cheapest.value <= budget)?;
        Some(&cheapest.columns)
    }

    /// Searches with a fixed amount of work. If that leaves open whether the budget is enough, and it has
    /// found a placement that costs at most `promising`, it goes on to a proof.
    pub(super) fn search(
        &mut self,
        budget: Cost,
        promising: Cost,
        control: &Control,
    ) -> Result<(), Error> {
        let is_open = |this: &Self| this.bound <= budget && this.within(budget).is_none();
        if is_open(self) && self.cheapest.is_none() {
            self.solve(&control.clone().with_effort(Effort::Bound))?;
        }
        if is_open(self) && self.within(promising).is_some() && !control.should_stop() {
            self.solve(control)?;
        }
        Ok(())
    }

    fn solve(&mut self, control: &Control) -> Result<(), Error> {
        let quiet = control.clone().with_observer(|_| ());
        let start = self.cheapest.as_ref().map(|cheapest| cheapest.columns.clone());
        let found = least_cost::solve(&mut self.rows, self.objective, self.method, start, &quiet)?;
        self.bound = self.bound.max(found.bound.unwrap_or(0));
        if self.cheapest.as_ref().is_none_or(|known| found.value < known.value) {
            self.cheapest = Some(found);
        }
        Ok(())
    }

    /// A roll-out that has the cheapest placement from the first stage that affords it, if any does.
    pub(super) fn rollout(&self, budgets: &[Cost]) -> Option<Rollout> {
        let catalogue = self.rows.catalogue;
        let columns = self.within(*budgets.last()?)?;
        // The devices that fixed sites must have come first, and the wires of pools last.
        let is_chosen = |column: &Column| columns.binary_search(column).is_ok();
        let fixed = catalogue.compulsory().iter();
        let mut order: Vec<_> =
            fixed.filter_map(|row| row.iter().copied().find(is_chosen)).collect();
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
        if self.bound <= budget {
            return Error::OutOfTime(format!(
                "no complete placement within the last budget of {amount} was found in time, though one \
                 may exist: the cheapest found costs {}; raise --time-limit or the budget",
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
