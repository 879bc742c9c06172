//! Plans: what to buy in each stage, so that cumulative budgets observe the most weight.
//!
//! A bus *counts* in a stage if no requirement fails for it there. The *loss* of a roll-out is the
//! weight that does not count, summed over the stages, and is what the search minimises.

mod annealing;
mod bus_rows;
mod completion;
mod greedy;
mod most_weight;
mod program;
mod relaxation;
mod rollout;
mod savings;

use std::cell::OnceCell;

use pmuplace_cover::{Column, Control, Cost, Cover, SolveError};
use pmuplace_observability::{Pmu, Scope, infeasible_at};
use pmuplace_output::brief;

use crate::catalogue::Basket;
use crate::error::check_bound;
use crate::rounds::{SearchState, ValidSolution, time_share};
use crate::rows::Rows;
use crate::{Catalogue, Error, Method};
use bus_rows::BusRows;
use completion::Completion;
use most_weight::MostWeight;
use rollout::Rollout;
use savings::Standard;

/// A roll-out, which the checker has yet to see.
pub struct Schedule {
    /// The PMUs in place after each stage.
    pub stages: Vec<Vec<Pmu>>,
    /// No roll-out leaves less weight uncounted, summed over the stages.
    pub least_loss: Cost,
}

/// Plans for one catalogue. What it learns serves every later budget. Its progress is in losses.
pub struct Planner<'a> {
    bus_rows: BusRows<'a>,
    method: Method<'a>,
    /// The greedy order, and how many of its first columns are compulsory.
    order: Vec<Column>,
    compulsory: usize,
    /// The last plan, which the next may improve on.
    previous: Option<Rollout>,
    countable: OnceCell<Vec<bool>>,
    /// The search for a complete placement. It is `None` once that has failed, as it does if no placement
    /// meets every requirement.
    completion: Option<Completion<'a>>,
}

impl<'a> Planner<'a> {
    /// A planner for these weights of the buses.
    pub fn new(
        catalogue: &'a Catalogue<'a>,
        weights: &'a [Cost],
        method: Method<'a>,
        control: &Control,
    ) -> Self {
        let mut bus_rows = BusRows::new(catalogue, weights);
        let fixed = catalogue.pmus(&[]);
        bus_rows.add_violated_rows(&[], &fixed, control);
        let buses = weights.iter().zip(bus_rows.counted(&fixed));
        let weight_to_gain =
            buses.map(|(&weight, counts)| if counts { 0 } else { weight }).collect();
        let (order, compulsory) = greedy::order(catalogue, weight_to_gain);
        let completion = Completion::new(catalogue, method, control).ok();
        let completion = completion.map(|completion| completion.with_first_bound(control));
        Self {
            bus_rows,
            method,
            order,
            compulsory,
            previous: None,
            countable: OnceCell::new(),
            completion,
        }
    }

    /// For each bus, whether it counts when everything is bought.
    fn countable(&self) -> &Vec<bool> {
        let catalogue = self.bus_rows.catalogue;
        self.countable.get_or_init(|| {
            let every: Vec<_> =
                catalogue.columns().filter(|&c| catalogue.is_standalone(c)).collect();
            self.bus_rows.counted(&catalogue.pmus(&every))
        })
    }

    fn price(&self, columns: &[Column]) -> Cost {
        let catalogue = self.bus_rows.catalogue;
        Basket::new(catalogue, columns).cost().saturating_add_signed(catalogue.base())
    }

    /// The least budget that has a plan.
    pub fn least_budget(&self) -> Cost {
        self.price(&self.order[..self.compulsory])
    }

    /// The cost of a placement that meets every requirement, if one has been found.
    pub fn complete_cost(&self) -> Option<Cost> {
        let most = self.bus_rows.catalogue.model().sites().max_valid_cost();
        self.completion.as_ref()?.cost().filter(|&cost| cost <= most)
    }

    /// A budget beyond which nothing more counts.
    pub fn ample_budget(&self, control: &Control) -> Result<Cost, Error> {
        let catalogue = self.bus_rows.catalogue;
        let empty = Cover::new(catalogue.costs().to_vec())?;
        let mut rows = Rows::new(catalogue, empty, Scope::Buses(self.countable()), control)?;
        Ok(self
            .price(&rows.repair(&self.order, control)?)
            .min(catalogue.model().sites().max_valid_cost()))
    }

    /// Searches for a complete placement now, for budgets that will each have too little time for that.
    pub fn find_complete_placement(&mut self, control: &Control) -> Result<(), Error> {
        towards_completion(&mut self.completion, Completion::begin, &[Cost::MAX], control).map(drop)
    }

    /// The best roll-out for these budgets, which never fall, and are in the user's money. With
    /// `complete`, its last stage meets every requirement.
    pub fn solve(
        &mut self,
        budgets: &[f64],
        complete: bool,
        control: &Control,
    ) -> Result<Schedule, Error> {
        let catalogue = self.bus_rows.catalogue;
        let spare = self.spare_money(budgets)?;
        let for_search = time_share(control, self.method.settings.plan.search_share);
        let SearchState { incumbent, bound } =
            self.search(budgets, &spare, complete, &for_search)?;
        let ValidSolution { answer: rollout, value: loss, .. } =
            incumbent.ok_or(SolveError::Stopped)?;

        let least_loss = bound.unwrap_or(0);
        check_bound(least_loss, loss)?;

        let rollout =
            self.save_money(rollout, Standard { loss, spare: &spare, complete }, control)?;
        let stages = (0..spare.len()).map(|stage| rollout.pmus(catalogue, stage)).collect();
        self.previous = Some(rollout);
        Ok(Schedule { stages, least_loss })
    }

    /// The roll-out with the least loss that it can find, and a bound.
    ///
    /// The shortest steps come first, in case the time runs out.
    fn search(
        &mut self,
        budgets: &[f64],
        spare: &[Cost],
        complete: bool,
        control: &Control,
    ) -> Result<SearchState<Rollout>, Error> {
        let (first, last_stage) = if complete {
            let (first, rows) = self.complete_rollout(budgets, spare, control)?;
            (first, Some(rows))
        } else {
            (greedy::follow(self.bus_rows.catalogue, &self.order, spare), None)
        };
        let compulsory = &self.order[..self.compulsory];
        let settings = self.method.settings.plan;
        let mut goal = MostWeight::new(&mut self.bus_rows, spare, compulsory, last_stage, settings);
        let mut state = SearchState { incumbent: goal.assess(first), bound: Some(0) };
        let previous = self.previous.take().filter(|previous| previous.ends.len() == spare.len());
        state.offer(previous.and_then(|previous| goal.assess(previous)));

        goal.first_round(&mut state, control)?;
        let completion = if complete { &mut None } else { &mut self.completion };
        let rollout = towards_completion(completion, Completion::begin, spare, control)?;
        state.offer(rollout.and_then(|rollout| goal.assess(rollout)));
        let decide = || {
            let share = time_share(control, settings.completion_share);
            towards_completion(completion, Completion::decide, spare, &share)
        };
        goal.run(state, decide, control)
    }

    /// What each budget leaves for columns, in units.
    fn spare_money(&self, budgets: &[f64]) -> Result<Vec<Cost>, Error> {
        let catalogue = self.bus_rows.catalogue;
        let model = catalogue.model();
        let money = model.sites().scale();
        let units = |budget: f64| money.units_within(budget).min(model.sites().max_valid_cost());
        if let Some(&bus) = model.sites().required().first()
            && units(budgets[0]) < self.least_budget()
        {
            let list = model.network().ids(model.sites().required()).join(", ");
            let cost = money.amount(self.least_budget());
            let budget = brief(budgets[0]);
            let reason = format!(
                "the required PMUs ({list}) cost {cost}, which is more than the first budget of {budget}"
            );
            return Err(infeasible_at(bus, Vec::new(), reason).into());
        }
        Ok(budgets
            .iter()
            .map(|&budget| units(budget).saturating_add_signed(-catalogue.base()))
            .collect())
    }

    /// A roll-out that ends in a valid placement, and the rows that finding it took.
    fn complete_rollout(
        &self,
        budgets: &[f64],
        spare: &[Cost],
        control: &Control,
    ) -> Result<(Rollout, Rows<'a>), Error> {
        let last = spare.len() - 1;
        let mut completion = Completion::new(self.bus_rows.catalogue, self.method, control)?;
        completion.begin(spare[last], control)?;
        completion.decide(spare[last], control)?;
        match completion.rollout(spare).filter(|_| completion.within(spare[last]).is_some()) {
            Some(rollout) => Ok((rollout, completion.rows)),
            None => Err(completion.why_none(spare[last], budgets[last])),
        }
    }
}

/// Takes a step of the search for a complete placement, and gives a roll-out towards the cheapest so far.
///
/// Requirements that no placement meets are no fault in a plan, so a failed search only means that there is
/// none. A false answer or bound is a fault.
fn towards_completion<'a>(
    search: &mut Option<Completion<'a>>,
    step: fn(&mut Completion<'a>, Cost, &Control) -> Result<(), Error>,
    spare: &[Cost],
    control: &Control,
) -> Result<Option<Rollout>, Error> {
    let (Some(completion), Some(&budget)) = (search.as_mut(), spare.last()) else {
        return Ok(None);
    };
    let searched = if control.should_stop() { Ok(()) } else { step(completion, budget, control) };
    match searched {
        Ok(()) => Ok(completion.rollout(spare)),
        Err(fault @ Error::Refused(_)) => Err(fault),
        Err(_) => {
            completion.rows.catalogue.forget_shortage();
            *search = None;
            Ok(None)
        }
    }
}
