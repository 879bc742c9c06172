//! One plan as a goal of the loop. It minimises the *loss*: the weight that does not count, summed
//! over the stages.

use pmuplace_cover::{Cancel, Column, Control, Cost, Effort, both};

use super::annealing::{Annealing, Length};
use super::claims::Claims;
use super::relaxation::{Relaxation, Stage};
use super::{ROUND_SHARE, Rollout, program};
use crate::Error;
use crate::catalogue::Basket;
use crate::rounds::{self, Goal, Proposal, Standing, Valid, share_of};
use crate::rows::Rows;

/// The relaxation gets this share of the time, unless it fails this often in a row to raise the bound.
const OPENING_SHARE: f64 = 0.6;
const FRUITLESS: usize = 3;
/// The most of a round's time that goes to annealing.
const ANNEALING_SHARE: f64 = 0.5;
/// The steps of the first annealing for each bus, and how much longer each next one is.
const STEPS_PER_BUS: usize = 100;
const GROWTH: usize = 3;
/// Rounds stop annealing once that has failed to help this many times in a row.
const PATIENCE: usize = 2;

pub(super) struct MostWeight<'p, 'a> {
    claims: &'p mut Claims<'a>,
    budgets: &'p [Cost],
    /// The columns that every roll-out may as well begin with.
    compulsory: &'p [Column],
    /// The rows of the last stage, if it must meet every requirement.
    complete: Option<Rows<'a>>,
    opening: Option<Opening>,
    /// The length of the next annealing, and the best loss before each of those so far.
    steps: usize,
    history: Vec<Cost>,
}

/// The first rounds, which solve only the linear relaxation, each from where the last one ended.
struct Opening {
    control: Control,
    stages: Vec<Stage>,
    /// How many there were in the last round.
    rows: Option<usize>,
    fruitless: usize,
}

impl<'p, 'a> MostWeight<'p, 'a> {
    pub(super) fn new(
        claims: &'p mut Claims<'a>,
        budgets: &'p [Cost],
        compulsory: &'p [Column],
        complete: Option<Rows<'a>>,
        control: &Control,
    ) -> Self {
        let (control, steps) =
            (share_of(control, OPENING_SHARE), STEPS_PER_BUS * claims.weights.len());
        let opening = Some(Opening { control, stages: Vec::new(), rows: None, fruitless: 0 });
        Self { claims, budgets, compulsory, complete, opening, steps, history: Vec::new() }
    }

    /// The loss of a roll-out, if it is within the budgets and all that it has to be.
    pub(super) fn assess(&self, rollout: Rollout) -> Option<Valid<Rollout>> {
        let (catalogue, last) = (self.claims.catalogue, self.budgets.len() - 1);
        let fits = |(stage, &budget): (&[Column], &Cost)| {
            let basket = Basket::new(catalogue, stage);
            basket.cost() <= budget && basket.is_sound()
        };
        let is_complete = || catalogue.model().check(&rollout.pmus(catalogue, last)).holds();
        (rollout.stages().zip(self.budgets).all(fits)
            && (self.complete.is_none() || is_complete()))
        .then_some(())?;
        let value = (0..=last).map(|stage| self.claims.loss(&rollout.pmus(catalogue, stage))).sum();
        Some(Valid { answer: rollout, value, is_final: false, is_stand_in: false })
    }

    /// Runs the loop. Another thread anneals meanwhile, cooling once over all the time that is left.
    /// What it finds counts only if the loop proves nothing, so that a proof does not depend on it.
    pub(super) fn run(
        &mut self,
        standing: Standing<Rollout>,
        control: &Control,
    ) -> Result<Standing<Rollout>, Error> {
        let time = control.remaining().filter(|_| control.threads() > 1 && self.anneals());
        let Some((time, start)) = time.zip(standing.best.as_ref()) else {
            return rounds::run(self, standing, control);
        };
        let (annealing, ended) = (self.annealing(&start.answer), Cancel::new());
        let should_stop = || ended.is_cancelled() || control.should_stop();
        let (annealed, standing) = both(
            true,
            || annealing.run(Length::Time(time), should_stop),
            || {
                let standing = rounds::run(self, standing, control);
                ended.cancel();
                standing
            },
        );
        let mut standing = standing?;
        if !standing.is_settled() {
            standing.offer(self.assess(annealed));
        }
        Ok(standing)
    }

    /// Annealing knows only of the intact network, and without equations the relaxation does better.
    fn anneals(&self) -> bool {
        let model = self.claims.catalogue.model();
        model.spec().contingencies.survive.is_empty() && model.has_equations()
    }

    fn annealing(&self, start: &Rollout) -> Annealing<'a> {
        let (Claims { catalogue, weights, .. }, seed) = (&*self.claims, self.row_count() as u64);
        Annealing::new(catalogue, weights, self.budgets, self.complete.is_some(), start, seed)
    }

    /// Solves the integer program, from the better of `best` and a short annealing.
    fn program(
        &mut self,
        best: &Valid<Rollout>,
        control: &Control,
    ) -> Result<Proposal<Rollout>, Error> {
        let helps = self.history.iter().rev().nth(PATIENCE - 1).is_none_or(|&old| best.value < old);
        let mut annealed = None;
        if self.anneals() && helps {
            let (steps, share) = (Length::Steps(self.steps), share_of(control, ANNEALING_SHARE));
            annealed = self.assess(self.annealing(&best.answer).run(steps, || share.should_stop()));
            self.history.push(best.value);
            self.steps = self.steps.saturating_mul(GROWTH);
        }
        let start =
            annealed.as_ref().filter(|annealed| annealed.value < best.value).unwrap_or(best);
        let last_stage = self.complete.as_ref().map(|rows| &rows.cover);
        let (rollout, bound) =
            program::solve(self.claims, self.budgets, last_stage, &start.answer, control)?;
        let answers = [rollout].into_iter().chain(annealed.map(|annealed| annealed.answer));
        Ok(Proposal { answers: answers.collect(), bound: Some(bound), exhaustive: false })
    }

    /// Solves the relaxation, while that has time, new rows, and a bound that still rises.
    fn relax(&mut self, known: Option<Cost>) -> Option<Proposal<Rollout>> {
        let (rows, opening) = (self.claims.iter().len(), self.opening.as_mut()?);
        if opening.control.should_stop()
            || opening.fruitless == FRUITLESS
            || opening.rows.replace(rows) == Some(rows)
        {
            self.opening = None;
            return None;
        }
        let relaxation = Relaxation::new(self.claims, self.budgets);
        let (rollout, bound) =
            relaxation.solve(self.compulsory, &mut opening.stages, &opening.control);
        opening.fruitless = if Some(bound) > known { 0 } else { opening.fruitless + 1 };
        Some(Proposal { answers: vec![rollout], bound: Some(bound), exhaustive: false })
    }
}

impl Goal for MostWeight<'_, '_> {
    type Answer = Rollout;

    fn propose(
        &mut self,
        standing: &Standing<Rollout>,
        effort: Effort,
        control: &Control,
    ) -> Result<Proposal<Rollout>, Error> {
        let Some(best) = &standing.best else {
            return Err(pmuplace_cover::SolveError::Stopped.into());
        };
        if let Some(proposal) = self.relax(standing.bound) {
            return Ok(proposal);
        }
        let on_demand = self.claims.are_on_demand();
        let exhaustive = effort == Effort::Proof || !on_demand;
        let (outer, loss, known) = (control.clone(), best.value, standing.bound);
        let round = share_of(control, if exhaustive { 1.0 } else { ROUND_SHARE }).with_observer(
            move |at| {
                let loss = at.best.filter(|_| !on_demand).unwrap_or(loss).min(loss);
                outer.report(Some(loss), at.bound.max(known));
            },
        );
        Ok(Proposal { exhaustive, ..self.program(best, &round)? })
    }

    fn learn(
        &mut self,
        mut rollout: Rollout,
        control: &Control,
    ) -> Result<Option<Valid<Rollout>>, Error> {
        let (catalogue, last) = (self.claims.catalogue, self.budgets.len() - 1);
        for (stage, columns) in rollout.stages().enumerate() {
            self.claims.learn(columns, &rollout.pmus(catalogue, stage), control);
        }
        if catalogue.ran_out() {
            return Err(catalogue.shortage());
        }
        if let Some(rows) = &mut self.complete {
            rollout.order = rows.repair(&rollout.order, control)?;
            rollout.ends[last] = rollout.order.len();
        }
        Ok(self.assess(rollout))
    }

    fn row_count(&self) -> usize {
        self.claims.iter().len() + self.complete.as_ref().map_or(0, |rows| rows.cover.row_count())
    }
}
