//! One plan as a goal of the loop. It minimises the *loss*: the weight that does not count, summed
//! over the stages.

use pmuplace_cover::{Cancel, Column, Control, Cost, Effort, both};

use super::annealing::{Annealing, Length};
use super::bus_rows::BusRows;
use super::relaxation::{Relaxation, Stage};
use super::{ROUND_SHARE, Rollout, program};
use crate::Error;
use crate::catalogue::Basket;
use crate::rounds::{self, Goal, Proposal, SearchState, ValidSolution, time_share};
use crate::rows::Rows;

/// The relaxation gets this share of the time, unless it fails this often in a row to raise the bound.
const RELAXATION_SHARE: f64 = 0.6;
const MOST_STALLED_ROUNDS: usize = 3;
/// The most of a round's time that goes to annealing.
const ANNEALING_SHARE: f64 = 0.5;
/// The steps of the first annealing for each bus, and how much longer each next one is.
const STEPS_PER_BUS: usize = 100;
const GROWTH: usize = 3;
/// Rounds stop annealing once that has failed to help this many times in a row.
const PATIENCE: usize = 2;
/// HiGHS takes several hundred bytes for each non-zero entry, so it gets no larger program than this.
/// It could not solve one anyway.
const MOST_PROGRAM_ENTRIES: usize = 1_500_000;

pub(super) struct MostWeight<'p, 'a> {
    bus_rows: &'p mut BusRows<'a>,
    budgets: &'p [Cost],
    /// The columns that every roll-out may as well begin with.
    compulsory: &'p [Column],
    /// The rows of the last stage, if it must meet every requirement.
    complete: Option<Rows<'a>>,
    relaxation_phase: Option<RelaxationPhase>,
    /// The length of the next annealing, and the best loss before each of those so far.
    steps: usize,
    history: Vec<Cost>,
}

/// The first rounds, which solve only the linear relaxation, each from where the last one ended.
struct RelaxationPhase {
    control: Control,
    stages: Vec<Stage>,
    /// The number of rows in the last round.
    rows: Option<usize>,
    /// The latest rounds in a row that did not raise the bound.
    stalled_rounds: usize,
}

impl<'p, 'a> MostWeight<'p, 'a> {
    pub(super) fn new(
        bus_rows: &'p mut BusRows<'a>,
        budgets: &'p [Cost],
        compulsory: &'p [Column],
        complete: Option<Rows<'a>>,
        control: &Control,
    ) -> Self {
        let control = time_share(control, RELAXATION_SHARE);
        let steps = STEPS_PER_BUS * bus_rows.weights.len();
        let relaxation_phase =
            Some(RelaxationPhase { control, stages: Vec::new(), rows: None, stalled_rounds: 0 });
        Self {
            bus_rows,
            budgets,
            compulsory,
            complete,
            relaxation_phase,
            steps,
            history: Vec::new(),
        }
    }

    /// The loss of a roll-out, if it is within the budgets and, where that is asked, complete.
    pub(super) fn assess(&self, rollout: Rollout) -> Option<ValidSolution<Rollout>> {
        let catalogue = self.bus_rows.catalogue;
        let last = self.budgets.len() - 1;
        let fits = |(stage, &budget): (&[Column], &Cost)| {
            let basket = Basket::new(catalogue, stage);
            basket.cost() <= budget && basket.can_be_bought()
        };
        let is_complete = || catalogue.model().check(&rollout.pmus(catalogue, last)).holds();
        if !rollout.stages().zip(self.budgets).all(fits)
            || (self.complete.is_some() && !is_complete())
        {
            return None;
        }
        let value =
            (0..=last).map(|stage| self.bus_rows.loss(&rollout.pmus(catalogue, stage))).sum();
        Some(ValidSolution { answer: rollout, value, is_final: false, is_fallback: false })
    }

    /// Runs the loop. Another thread anneals meanwhile, cooling once over all the time that is left.
    /// What it finds counts only if the loop proves nothing, so that a proof does not depend on it.
    pub(super) fn run(
        &mut self,
        mut state: SearchState<Rollout>,
        control: &Control,
    ) -> Result<SearchState<Rollout>, Error> {
        if state.value() == Some(0) || control.should_stop() {
            return Ok(state);
        }
        let (Some(time), Some(start)) = (control.remaining(), &state.incumbent) else {
            return rounds::run(self, &mut state, control).map(|()| state);
        };
        if control.threads() == 1 || !self.anneals() {
            return rounds::run(self, &mut state, control).map(|()| state);
        }
        let annealing = self.annealing(&start.answer);
        let ended = Cancel::new();
        let should_stop = || ended.is_cancelled() || control.should_stop();
        let (annealed, outcome) = both(
            true,
            || annealing.run(Length::Time(time), should_stop),
            || {
                let outcome = rounds::run(self, &mut state, control);
                // If the rounds only stall, the annealing still gets its time to cool.
                if outcome.is_err() || state.is_finished() {
                    ended.cancel();
                }
                outcome
            },
        );
        outcome?;
        if !state.is_finished() {
            state.offer(self.assess(annealed));
        }
        Ok(state)
    }

    /// Annealing knows only of the intact network, and without equations the relaxation does better.
    fn anneals(&self) -> bool {
        let model = self.bus_rows.catalogue.model();
        model.spec().contingencies.survive.is_empty() && model.has_equations()
    }

    fn annealing(&self, start: &Rollout) -> Annealing<'a> {
        let BusRows { catalogue, weights, .. } = &*self.bus_rows;
        let seed = self.row_count() as u64;
        Annealing::new(catalogue, weights, self.budgets, self.complete.is_some(), start, seed)
    }

    /// Solves the integer program, from the better of `best` and a short annealing.
    fn program(
        &mut self,
        best: &ValidSolution<Rollout>,
        control: &Control,
    ) -> Result<Proposal<Rollout>, Error> {
        let helps = self.history.iter().rev().nth(PATIENCE - 1).is_none_or(|&old| best.value < old);
        let mut annealed = None;
        if self.anneals() && helps {
            let steps = Length::Steps(self.steps);
            let share = time_share(control, ANNEALING_SHARE);
            annealed = self.assess(self.annealing(&best.answer).run(steps, || share.should_stop()));
            self.history.push(best.value);
            self.steps = self.steps.saturating_mul(GROWTH);
        }
        let start = match &annealed {
            Some(annealed) if annealed.value < best.value => annealed,
            _ => best,
        };
        if self.bus_rows.entries() * self.budgets.len() > MOST_PROGRAM_ENTRIES {
            let candidates = vec![start.answer.clone()];
            return Ok(Proposal { candidates, bound: None, exhaustive: false });
        }
        let last_stage = self.complete.as_ref().map(|rows| &rows.cover);
        let (rollout, bound) =
            program::solve(self.bus_rows, self.budgets, last_stage, &start.answer, control)?;
        let candidates = [rollout].into_iter().chain(annealed.map(|annealed| annealed.answer));
        Ok(Proposal { candidates: candidates.collect(), bound: Some(bound), exhaustive: false })
    }

    /// Solves the relaxation, while that has time, new rows, and a bound that still rises.
    fn relax(&mut self, known: Option<Cost>) -> Option<Proposal<Rollout>> {
        let phase = self.relaxation_phase.as_mut()?;
        let rows = self.bus_rows.iter().len();
        if phase.control.should_stop()
            || phase.stalled_rounds == MOST_STALLED_ROUNDS
            || phase.rows == Some(rows)
        {
            self.relaxation_phase = None;
            return None;
        }
        phase.rows = Some(rows);
        let relaxation = Relaxation::new(self.bus_rows, self.budgets);
        let (rollout, bound) = relaxation.solve(self.compulsory, &mut phase.stages, &phase.control);
        phase.stalled_rounds = if Some(bound) > known { 0 } else { phase.stalled_rounds + 1 };
        Some(Proposal { candidates: vec![rollout], bound: Some(bound), exhaustive: false })
    }
}

impl Goal for MostWeight<'_, '_> {
    type Candidate = Rollout;

    fn propose(
        &mut self,
        state: &SearchState<Rollout>,
        effort: Effort,
        control: &Control,
    ) -> Result<Proposal<Rollout>, Error> {
        let Some(best) = &state.incumbent else {
            return Err(pmuplace_cover::SolveError::Stopped.into());
        };
        if let Some(proposal) = self.relax(state.bound) {
            return Ok(proposal);
        }
        let is_lazy = self.bus_rows.are_lazy();
        let exhaustive = effort == Effort::Proof || !is_lazy;
        let outer = control.clone();
        let incumbent_loss = best.value;
        let known_bound = state.bound;
        let share = if exhaustive { 1.0 } else { ROUND_SHARE };
        let round = time_share(control, share).with_observer(move |progress| {
            // While rows may be missing, the program may understate the loss of its own solution.
            let loss = match progress.best {
                Some(loss) if !is_lazy => loss.min(incumbent_loss),
                _ => incumbent_loss,
            };
            outer.report(Some(loss), progress.bound.max(known_bound));
        });
        Ok(Proposal { exhaustive, ..self.program(best, &round)? })
    }

    fn add_violated_rows(
        &mut self,
        mut rollout: Rollout,
        control: &Control,
    ) -> Result<Option<ValidSolution<Rollout>>, Error> {
        let catalogue = self.bus_rows.catalogue;
        let last = self.budgets.len() - 1;
        for (stage, columns) in rollout.stages().enumerate() {
            if !control.should_stop() {
                self.bus_rows.add_violated_rows(columns, &rollout.pmus(catalogue, stage), control);
            }
        }
        if catalogue.reached_identical_pmu_limit() {
            return Err(catalogue.shortage());
        }
        if let Some(rows) = &mut self.complete {
            rollout.order = rows.repair(&rollout.order, control)?;
            rollout.ends[last] = rollout.order.len();
        }
        Ok(self.assess(rollout))
    }

    fn row_count(&self) -> usize {
        self.bus_rows.iter().len() + self.complete.as_ref().map_or(0, |rows| rows.cover.row_count())
    }
}
