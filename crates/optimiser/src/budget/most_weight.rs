//! One plan as a goal of the loop. It minimises the *loss*: the weight that does not count, summed
//! over the stages.

use pmuplace_cover::{Cancel, Column, Control, Cost, Effort};

use super::annealing::{Annealing, Length};
use super::claims::Claims;
use super::relaxation::Relaxation;
use super::{ROUND_SHARE, Rollout, program};
use crate::Error;
use crate::catalogue::Basket;
use crate::rounds::{Goal, Proposal, Standing, Valid, share_of};
use crate::rows::Rows;

/// The most times that the relaxation is solved, each with the rows that the last answer missed.
const RELAXATIONS: usize = 30;
/// The steps of the first annealing for each bus, and how much longer each next one is.
const STEPS_PER_BUS: usize = 100;
const GROWTH: usize = 3;
/// Annealing is no longer waited for once it has failed to help this many times in a row.
const PATIENCE: usize = 2;

pub(super) struct MostWeight<'p, 'a> {
    claims: &'p mut Claims<'a>,
    budgets: &'p [Cost],
    /// The columns that every roll-out may as well begin with.
    compulsory: &'p [Column],
    /// The rows of the last stage, if it must meet every requirement.
    complete: Option<Rows<'a>>,
    /// The relaxation gets the opening share of the time, while it finds new rows.
    opening: Control,
    relaxations: usize,
    relaxed_rows: Option<usize>,
    /// The length of the next annealing, and the best loss before each of those so far.
    steps: usize,
    history: Vec<Cost>,
}

impl<'p, 'a> MostWeight<'p, 'a> {
    pub(super) fn new(
        claims: &'p mut Claims<'a>,
        budgets: &'p [Cost],
        compulsory: &'p [Column],
        complete: Option<Rows<'a>>,
        control: &Control,
    ) -> Self {
        let (opening, steps) =
            (share_of(control, ROUND_SHARE), STEPS_PER_BUS * claims.weights.len());
        Self {
            claims,
            budgets,
            compulsory,
            complete,
            opening,
            relaxations: 0,
            relaxed_rows: None,
            steps,
            history: Vec::new(),
        }
    }

    /// The loss of a roll-out, if it is within the budgets and all that it has to be.
    pub(super) fn assess(&self, rollout: Rollout) -> Option<Valid<Rollout>> {
        let (catalogue, last) = (self.claims.catalogue, self.budgets.len() - 1);
        let fits = |(stage, &budget): (&[Column], &Cost)| {
            let basket = Basket::new(catalogue, stage);
            basket.cost() <= budget && basket.is_sound()
        };
        let is_complete =
            || catalogue.model().check(&rollout.pmus(catalogue, last)).is_observable();
        (rollout.stages().zip(self.budgets).all(fits)
            && (self.complete.is_none() || is_complete()))
        .then_some(())?;
        let value = (0..=last).map(|stage| self.claims.loss(&rollout.pmus(catalogue, stage))).sum();
        Some(Valid { answer: rollout, value, last: false })
    }

    /// Solves the integer program, and anneals beside it.
    ///
    /// A proof must not depend on which is faster. So the annealing has a fixed number of steps, and
    /// is waited for. What it finds in any time that is then left counts only if the program, too,
    /// runs out of time.
    fn program(
        &mut self,
        best: &Valid<Rollout>,
        control: &Control,
    ) -> Result<Proposal<Rollout>, Error> {
        let (catalogue, weights, budgets) =
            (self.claims.catalogue, self.claims.weights, self.budgets);
        // It knows only of the intact network, and without equations the relaxation does better.
        let suits =
            catalogue.model().asked().survive.is_empty() && catalogue.model().has_equations();
        let helps = self.history.iter().rev().nth(PATIENCE - 1).is_none_or(|&old| best.value < old);
        let steps = (suits && helps).then_some(self.steps);
        if steps.is_some() {
            self.history.push(best.value);
            self.steps = self.steps.saturating_mul(GROWTH);
        }
        let (seed, complete, solved) =
            (self.claims.iter().len() as u64, self.complete.is_some(), Cancel::new());
        let anneal =
            |start: &Rollout| Annealing::new(catalogue, weights, budgets, complete, start, seed);
        let counted =
            || Some(anneal(&best.answer).run(Length::Steps(steps?), || control.should_stop()));
        let search = || {
            let counted = counted();
            let timed = control.remaining().filter(|_| suits).map(|left| {
                let should_stop = || solved.is_cancelled() || control.should_stop();
                anneal(counted.as_ref().unwrap_or(&best.answer))
                    .run(Length::Time(left), should_stop)
            });
            counted.into_iter().chain(timed.filter(|_| !solved.is_cancelled())).collect::<Vec<_>>()
        };
        let last_stage = self.complete.as_ref().map(|rows| &rows.cover);
        let solve = || program::solve(self.claims, budgets, last_stage, &best.answer, control);
        let (found, mut answers) = if control.threads() > 1 {
            std::thread::scope(|scope| {
                let search = scope.spawn(search);
                let found = solve();
                if !control.should_stop() {
                    solved.cancel();
                }
                (found, search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        } else {
            let annealed = Vec::from_iter(counted());
            (solve(), annealed)
        };
        let (rollout, bound) = found?;
        answers.insert(0, rollout);
        Ok(Proposal { answers, bound: Some(bound), exhaustive: false })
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
        let is_opening = self.relaxations < RELAXATIONS && !self.opening.should_stop();
        let rows = Some(self.claims.iter().len());
        if is_opening && std::mem::replace(&mut self.relaxed_rows, rows) != rows {
            self.relaxations += 1;
            let (rollout, bound) =
                Relaxation::new(self.claims, self.budgets).solve(self.compulsory, &self.opening);
            return Ok(Proposal { answers: vec![rollout], bound: Some(bound), exhaustive: false });
        }
        self.relaxations = RELAXATIONS;
        let on_demand = self.claims.are_on_demand();
        let exhaustive = effort == Effort::Proof || !on_demand;
        let (outer, loss, known) = (control.clone(), best.value, standing.bound);
        let round = share_of(control, if exhaustive { 1.0 } else { ROUND_SHARE }).with_observer(
            move |at| {
                let loss = at.best.filter(|_| !on_demand).unwrap_or(loss).min(loss);
                outer.report(Some(loss), at.bound.max(known).min(Some(loss)));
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
