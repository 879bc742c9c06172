//! One plan as a goal of the loop. It minimises the *loss*: the weight that does not count, summed
//! over the stages.

use pmuplace_cover::{Cancel, Column, Control, Cost, Effort, both};

use super::Rollout;
use super::annealing::{Annealing, Length};
use super::bus_rows::BusRows;
use super::program::{self, LastStage};
use super::relaxation::{Relaxation, Stage};
use crate::catalogue::Basket;
use crate::rounds::{self, Goal, Proposal, SearchState, ValidSolution};
use crate::rows::Rows;
use crate::{Error, PlanSettings};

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
    settings: PlanSettings,
    relaxation_phase: Option<RelaxationPhase>,
    /// The length of the next annealing, and the best loss before each of those so far.
    steps: usize,
    history: Vec<Cost>,
}

/// The first rounds, which solve only the linear relaxation, each from where the last one ended.
#[derive(Default)]
struct RelaxationPhase {
    stages: Vec<Stage>,
    rounds: usize,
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
        settings: PlanSettings,
    ) -> Self {
        let steps = settings.annealing_steps * bus_rows.weights.len();
        Self {
            bus_rows,
            budgets,
            compulsory,
            complete,
            settings,
            relaxation_phase: Some(RelaxationPhase::default()),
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

    /// Solves the relaxation once, which gives a bound and a roll-out.
    pub(super) fn first_round(
        &mut self,
        state: &mut SearchState<Rollout>,
        control: &Control,
    ) -> Result<(), Error> {
        if !state.is_finished() && !control.should_stop() {
            rounds::run_one(self, state, Effort::Quick, control)?;
        }
        Ok(())
    }

    /// Runs the search. Another thread anneals meanwhile, cooling once over all the time that is left.
    /// What it finds counts only if the search proves nothing, so that a proof does not depend on it.
    ///
    /// `find_complete` settles whether the budgets afford a complete placement, and gives a roll-out towards one.
    pub(super) fn run(
        &mut self,
        mut state: SearchState<Rollout>,
        find_complete: impl FnOnce() -> Result<Option<Rollout>, Error>,
        control: &Control,
    ) -> Result<SearchState<Rollout>, Error> {
        let is_open = !state.is_finished() && !control.should_stop();
        let anneals_beside = is_open && control.threads() > 1 && self.anneals();
        let (Some(time), Some(start), true) =
            (control.remaining(), &state.incumbent, anneals_beside)
        else {
            return self.search(&mut state, find_complete, control).map(|()| state);
        };
        let annealing = self.annealing(&start.answer);
        let ended = Cancel::new();
        let should_stop = || ended.is_cancelled() || control.should_stop();
        let (annealed, outcome) = both(
            true,
            || annealing.run(Length::Time(time), should_stop),
            || {
                let outcome = self.search(&mut state, find_complete, control);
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

    /// `find_complete` and the rounds may each take long, so a short annealing comes first.
    fn search(
        &mut self,
        state: &mut SearchState<Rollout>,
        find_complete: impl FnOnce() -> Result<Option<Rollout>, Error>,
        control: &Control,
    ) -> Result<(), Error> {
        if let Some(best) = state.incumbent.as_ref().filter(|_| !state.is_finished()) {
            let annealed = self.short_annealing(best, control);
            state.offer(annealed);
            control.report(state.value(), state.bound);
        }
        if !state.is_finished() {
            state.offer(find_complete()?.and_then(|rollout| self.assess(rollout)));
        }
        if state.is_finished() || control.should_stop() {
            return Ok(());
        }
        rounds::run(self, state, control)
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

    /// Anneals for longer than the last time, unless that has ceased to help.
    fn short_annealing(
        &mut self,
        best: &ValidSolution<Rollout>,
        control: &Control,
    ) -> Option<ValidSolution<Rollout>> {
        let earlier = self.history.iter().rev().nth(self.settings.annealing_patience - 1);
        if !self.anneals() || control.should_stop() || earlier.is_some_and(|&old| best.value >= old)
        {
            return None;
        }
        let steps = Length::Steps(self.steps);
        self.history.push(best.value);
        self.steps = self.steps.saturating_mul(self.settings.annealing_growth);
        self.assess(self.annealing(&best.answer).run(steps, || control.should_stop()))
    }

    /// The same last stage in a better order. When the last budget barely affords a complete placement, HiGHS
    /// seldom finds another, and would leave the early stages as they are.
    fn reordered(
        &self,
        start: &ValidSolution<Rollout>,
        control: &Control,
    ) -> Result<Option<ValidSolution<Rollout>>, Error> {
        if self.complete.is_none() || self.budgets.len() == 1 {
            return Ok(None);
        }
        let nodes = Some(self.settings.round_nodes);
        // Its bound holds only for this last stage, so it is not reported.
        let silent = control.clone().with_observer(|_| ());
        let (rollout, _) = program::solve(
            self.bus_rows,
            self.budgets,
            LastStage::Kept,
            &start.answer,
            nodes,
            &silent,
        )?;
        Ok(self.assess(rollout))
    }

    /// Solves the integer program, from the best of `best`, a short annealing and a new order.
    fn program(
        &mut self,
        best: &ValidSolution<Rollout>,
        most_nodes: Option<u32>,
        control: &Control,
    ) -> Result<Proposal<Rollout>, Error> {
        let annealed = self.short_annealing(best, control);
        let start = annealed.as_ref().filter(|it| it.value < best.value).unwrap_or(best);
        let fits = self.bus_rows.entries() * self.budgets.len() <= MOST_PROGRAM_ENTRIES;
        let reordered = if fits { self.reordered(start, control)? } else { None };
        let start = reordered.as_ref().filter(|it| it.value < start.value).unwrap_or(start);
        if !fits || control.should_stop() {
            let candidates = vec![start.answer.clone()];
            return Ok(Proposal { candidates, bound: None, exhaustive: false });
        }
        let last_stage =
            self.complete.as_ref().map_or(LastStage::Any, |rows| LastStage::Meets(&rows.cover));
        let (rollout, bound) = program::solve(
            self.bus_rows,
            self.budgets,
            last_stage,
            &start.answer,
            most_nodes,
            control,
        )?;
        let starts = annealed.into_iter().chain(reordered).map(|start| start.answer);
        let candidates = [rollout].into_iter().chain(starts);
        Ok(Proposal { candidates: candidates.collect(), bound: Some(bound), exhaustive: false })
    }

    /// Solves the relaxation, while that has rounds left, new rows, and a bound that still rises.
    fn relax(
        &mut self,
        best: &Rollout,
        known: Option<Cost>,
        control: &Control,
    ) -> Option<Proposal<Rollout>> {
        let phase = self.relaxation_phase.as_mut()?;
        let rows = self.bus_rows.iter().len();
        if phase.rounds == self.settings.relaxation_rounds
            || phase.stalled_rounds == self.settings.most_stalled_rounds
            || phase.rows == Some(rows)
        {
            self.relaxation_phase = None;
            return None;
        }
        phase.rounds += 1;
        phase.rows = Some(rows);
        let relaxation = Relaxation::new(self.bus_rows, self.budgets);
        let (rollout, bound) = relaxation.solve(self.compulsory, &mut phase.stages, control);
        phase.stalled_rounds = if Some(bound) > known { 0 } else { phase.stalled_rounds + 1 };
        let mut candidates = vec![rollout];
        if self.complete.is_some() {
            // The free rounding seldom leaves enough money to complete the last stage.
            candidates.push(relaxation.round_towards(best.last_stage(), &phase.stages));
        }
        Some(Proposal { candidates, bound: Some(bound), exhaustive: false })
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
        if let Some(proposal) = self.relax(&best.answer, state.bound, control) {
            return Ok(proposal);
        }
        let is_lazy = self.bus_rows.are_lazy();
        let exhaustive = effort == Effort::Proof || !is_lazy;
        let outer = control.clone();
        let incumbent_loss = best.value;
        let known_bound = state.bound;
        let most_nodes = (!exhaustive).then_some(self.settings.round_nodes);
        let round = control.clone().with_observer(move |progress| {
            // While rows may be missing, the program may understate the loss of its own solution.
            let loss = match progress.best {
                Some(loss) if !is_lazy => loss.min(incumbent_loss),
                _ => incumbent_loss,
            };
            outer.report(Some(loss), progress.bound.max(known_bound));
        });
        Ok(Proposal { exhaustive, ..self.program(best, most_nodes, &round)? })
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
