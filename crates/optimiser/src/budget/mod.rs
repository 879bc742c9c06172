//! The most weight that cumulative budgets can count, over all stages at once.

mod annealing;
mod claims;
mod greedy;
mod most_weight;
mod program;
mod relaxation;
mod rollout;
mod savings;

use std::cell::OnceCell;

use pmuplace_cover::{Column, Control, Cost, Cover, SolveError};
use pmuplace_observability::{Pmu, Scope, beyond_budget, conflict};

use crate::catalogue::Basket;
use crate::error::check_bound;
use crate::least_cost::{self, Objective, Ties};
use crate::rounds::{Standing, Valid, share_of};
use crate::rows::Rows;
use crate::{Catalogue, Error, Method};
use claims::Claims;
use most_weight::MostWeight;
use rollout::Rollout;

/// The share of the time left that one step gets, while others may have to follow.
const ROUND_SHARE: f64 = 1.0 / 3.0;

/// A roll-out, which the checker has yet to see.
pub struct Schedule {
    /// The PMUs in place after each stage.
    pub stages: Vec<Vec<Pmu>>,
    /// No roll-out leaves less weight uncounted, summed over the stages.
    pub least_loss: Cost,
}

/// Plans for one catalogue. What it learns serves every later budget. Its progress is in losses.
pub struct Planner<'a> {
    claims: Claims<'a>,
    method: Method<'a>,
    /// The greedy order, and how many of its first columns are compulsory.
    order: Vec<Column>,
    compulsory: usize,
    /// The last plan, which the next may improve on.
    previous: Option<Rollout>,
    countable: OnceCell<Vec<bool>>,
}

impl<'a> Planner<'a> {
    /// A planner for these weights of the buses.
    pub fn new(
        catalogue: &'a Catalogue<'a>,
        weights: &'a [Cost],
        method: Method<'a>,
        control: &Control,
    ) -> Self {
        let (mut claims, fixed) = (Claims::new(catalogue, weights), catalogue.pmus(&[]));
        claims.learn(&[], &fixed, &share_of(control, ROUND_SHARE));
        let open = weights.iter().zip(claims.counted(&fixed));
        let worth = open.map(|(&weight, counts)| if counts { 0 } else { weight }).collect();
        let (order, compulsory) = greedy::order(catalogue, worth);
        Self { claims, method, order, compulsory, previous: None, countable: OnceCell::new() }
    }

    /// For each bus, whether it counts when everything is bought.
    fn countable(&self) -> &Vec<bool> {
        let catalogue = self.claims.catalogue;
        self.countable.get_or_init(|| {
            let every: Vec<_> =
                catalogue.columns().filter(|&c| catalogue.is_free_choice(c)).collect();
            self.claims.counted(&catalogue.pmus(&every))
        })
    }

    fn price(&self, columns: &[Column]) -> Cost {
        let catalogue = self.claims.catalogue;
        Basket::new(catalogue, columns).cost().saturating_add_signed(catalogue.base())
    }

    /// The least budget that has a plan.
    pub fn least_budget(&self) -> Cost {
        self.price(&self.order[..self.compulsory])
    }

    /// A budget beyond which nothing more counts.
    pub fn ample_budget(&self, control: &Control) -> Result<Cost, Error> {
        let catalogue = self.claims.catalogue;
        let blank = Cover::new(catalogue.costs().to_vec())?;
        let mut rows = Rows::new(catalogue, blank, Scope::Buses(self.countable()), control)?;
        Ok(self.price(&rows.repair(&self.order, control)?).min(catalogue.model().sites().ceiling()))
    }

    /// The best roll-out for these budgets, which never fall, and are in the user's money. With
    /// `complete`, its last stage meets every requirement.
    pub fn solve(
        &mut self,
        budgets: &[f64],
        complete: bool,
        control: &Control,
    ) -> Result<Schedule, Error> {
        let catalogue = self.claims.catalogue;
        let spare = self.spare_money(budgets)?;
        let (first, last_stage) = match complete {
            true => self
                .cheapest_whole(budgets, &spare, control)
                .map(|(first, rows)| (first, Some(rows)))?,
            false => (greedy::follow(catalogue, &self.order, &spare), None),
        };
        let compulsory = &self.order[..self.compulsory];
        let mut goal = MostWeight::new(&mut self.claims, &spare, compulsory, last_stage, control);
        let mut standing = Standing::new();
        let previous = self.previous.take().filter(|previous| previous.ends.len() == spare.len());
        [first].into_iter().chain(previous).for_each(|start| standing.offer(goal.assess(start)));
        let Standing { best, bound } = goal.run(standing, control)?;
        let Valid { answer: mut rollout, value: loss, .. } = best.ok_or(SolveError::Stopped)?;

        let least_loss = bound.unwrap_or(0);
        check_bound(least_loss, loss)?;

        let mut saving = rollout.clone();
        self.postpone_spares(&mut saving, complete, control);
        let cheaper = self.finish_cheaply(&saving, complete, self.method, control)?;
        let judge = MostWeight::new(&mut self.claims, &spare, &[], None, control);
        let saved = cheaper.into_iter().chain([saving]).filter_map(|saved| judge.assess(saved));
        rollout = saved
            .filter(|saved| saved.value <= loss)
            .map(|saved| saved.answer)
            .next()
            .unwrap_or(rollout);
        let stages = (0..spare.len()).map(|stage| rollout.pmus(catalogue, stage)).collect();
        self.previous = Some(rollout);
        Ok(Schedule { stages, least_loss })
    }

    /// What each budget leaves for columns, in units.
    fn spare_money(&self, budgets: &[f64]) -> Result<Vec<Cost>, Error> {
        let catalogue = self.claims.catalogue;
        let (model, money) = (catalogue.model(), catalogue.model().sites().scale());
        let units = |budget: f64| money.units_within(budget).min(model.sites().ceiling());
        if let Some(&bus) =
            model.sites().required().first().filter(|_| units(budgets[0]) < self.least_budget())
        {
            let list = model.network().ids(model.sites().required()).join(", ");
            let (cost, budget) = (money.amount(self.least_budget()), budgets[0]);
            let reason = format!(
                "the required PMUs ({list}) cost {cost}, which is more than the first budget of {budget}"
            );
            return Err(conflict(bus, Vec::new(), reason).into());
        }
        Ok(budgets
            .iter()
            .map(|&budget| units(budget).saturating_add_signed(-catalogue.base()))
            .collect())
    }

    /// A roll-out that ends in the cheapest valid placement, and the rows that finding it took.
    fn cheapest_whole(
        &self,
        budgets: &[f64],
        spare: &[Cost],
        control: &Control,
    ) -> Result<(Rollout, Rows<'a>), Error> {
        let catalogue = self.claims.catalogue;
        let (objective, quiet) =
            (Objective::new(catalogue, Ties::Any), control.clone().with_observer(|_| ()));
        let mut rows = Rows::new(catalogue, objective.blank(catalogue)?, Scope::Whole, control)?;
        let (last, budget) = (spare[spare.len() - 1], budgets[budgets.len() - 1]);
        let mut cheapest = least_cost::solve(
            &mut rows,
            objective,
            self.method,
            None,
            &share_of(&quiet, ROUND_SHARE),
        )?;
        if cheapest.value > last && cheapest.bound <= Some(last) {
            cheapest = least_cost::solve(
                &mut rows,
                objective,
                self.method,
                Some(cheapest.columns),
                &quiet,
            )?;
        }
        if let Some(bound) = cheapest.bound.filter(|&bound| bound > last) {
            let (least, at_least) =
                (objective.cost(bound), if cheapest.proved { "" } else { "at least " });
            return Err(beyond_budget(format!(
                "meeting every requirement costs {at_least}{least}, which is more than the last budget of {budget}"
            ))
            .into());
        } else if cheapest.value > last {
            return Err(SolveError::Failed(format!(
                "no complete placement within the last budget of {budget} was found in time, though one may exist: the cheapest found costs {}",
                objective.cost(cheapest.value)
            ))
            .into());
        }
        // The devices that fixed sites must have come first, and the wires of banks last.
        let fixed = catalogue.compulsory().iter();
        let mut order: Vec<_> = fixed
            .filter_map(|row| {
                row.iter().copied().find(|c| cheapest.columns.binary_search(c).is_ok())
            })
            .collect();
        let mut rest: Vec<_> = cheapest
            .columns
            .iter()
            .copied()
            .filter(|c| !order.contains(c) && catalogue.bank_of(*c).is_none())
            .collect();
        rest.sort_by_key(|&column| std::cmp::Reverse(catalogue.seen()[column as usize].len()));
        order.append(&mut rest);
        let early = greedy::follow(catalogue, &order, &spare[..spare.len() - 1]);
        Ok((Rollout::of(early.stages().map(<[_]>::to_vec).chain([cheapest.columns])), rows))
    }
}
