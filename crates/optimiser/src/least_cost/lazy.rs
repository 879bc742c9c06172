//! The least cost by lazy constraint generation: solve the rows so far, add those that the solution
//! violates, and repair it into a valid one.

use pmuplace_cover::{Control, ControlExt, Cost, Effort, Memory};
use pmuplace_exact::Exact;
use pmuplace_observability::Scope;

use super::core_guided;
use super::master::{Master, Selection};
use crate::Error;
use crate::rounds::{self, Goal, Proposal, Round, SearchState, ValidSolution};
use crate::rows::Rows;

pub(super) fn solve(
    master: &mut Master,
    core_guided: bool,
    control: &Control,
) -> Result<SearchState<Selection>, Error> {
    let mut goal = LazyGoal {
        master,
        memory: Memory::new(),
        rounds: 0,
        wide_rounds: 0,
        last_bound: None,
        starts_were_cut_short: false,
    };
    let mut state = SearchState::new();
    let outcome = goal.run(&mut state, core_guided, control);
    // A search that runs out of identical PMUs keeps what it has. The study may try again with more.
    let ran_out = goal.master.rows.catalogue.reached_identical_pmu_limit();
    match outcome {
        Err(error) if !ran_out || state.incumbent.is_none() => Err(error),
        _ => Ok(state),
    }
}

struct LazyGoal<'m, 'r, 'a> {
    master: &'m mut Master<'r, 'a>,
    /// What the solver keeps from one round to the next.
    memory: Memory,
    rounds: u32,
    /// The rounds whose solution was not proved optimal for their rows.
    wide_rounds: usize,
    /// The last round's own bound, which may still be below one from elsewhere.
    last_bound: Option<Cost>,
    /// Whether the last round ran out of its share of the time for random starts.
    starts_were_cut_short: bool,
}

impl LazyGoal<'_, '_, '_> {
    fn run(
        &mut self,
        state: &mut SearchState<Selection>,
        core_guided: bool,
        control: &Control,
    ) -> Result<(), Error> {
        let catalogue = self.master.rows.catalogue;
        let is_over = |state: &SearchState<Selection>| {
            state.is_finished() || control.should_stop() || catalogue.reached_identical_pmu_limit()
        };
        if self.master.rows.has_heuristic_cuts() {
            state.bound = self.bound_of_easier_study(control)?;
            self.rounds_with_heuristic_cuts(state, control)?;
        }
        let wants_proof = control.effort() == Effort::Proof;
        if (core_guided || !wants_proof) && !is_over(state) {
            self.quick_rounds(state, control)?;
            if core_guided && !is_over(state) {
                core_guided::solve(self.master, state, control)?;
            }
        }
        if state.incumbent.is_some() && (is_over(state) || !wants_proof) {
            return Ok(());
        }
        rounds::run(self, state, control)
    }

    /// A bound for the study without the requirements that need heuristic cuts. It holds with them
    /// too, and comes far sooner.
    fn bound_of_easier_study(&self, control: &Control) -> Result<Option<Cost>, Error> {
        let Master { objective, method, .. } = *self.master;
        let Rows { catalogue, scope, .. } = *self.master.rows;
        // A step of a plan has no use for a bound.
        let is_wanted = matches!(scope, Scope::Whole) && method.solver.name() == Exact::NAME;
        if !is_wanted || control.should_stop() {
            return Ok(None);
        }
        let outer = control.clone();
        let bounding = control.clone().with_effort(Effort::Bound);
        let bounding = bounding.with_observer(move |at| outer.report(None, at.bound));
        let mut easier = Rows::new(catalogue, objective.empty_cover(catalogue)?, scope, control)?;
        easier.relax();
        Ok(super::solve(&mut easier, objective, method, None, &bounding)?.bound)
    }

    /// Finds a good placement sooner with *heuristic cuts*: short rows that a valid placement may
    /// violate. The sound rows of an error limit are long, and a solver meets one without fixing the
    /// violation. The placement is valid, but only a bound from before the first cut is.
    fn rounds_with_heuristic_cuts(
        &mut self,
        state: &mut SearchState<Selection>,
        control: &Control,
    ) -> Result<(), Error> {
        let settings = self.master.method.settings;
        let outer = control.clone();
        let first_bound = state.bound;
        let without_new_bounds =
            control.clone().with_observer(move |at| outer.report(at.best, first_bound));
        let mut sound_bound = state.bound;
        let mut outcome = Ok(());
        self.master.rows.start_heuristic_cuts(settings.gain_fraction);
        for _ in 0..settings.most_rounds {
            let is_sound = self.master.rows.are_sound();
            let round = rounds::run_one(self, state, Effort::Quick, &without_new_bounds);
            if is_sound {
                sound_bound = state.bound;
            }
            match round {
                Ok(round) if self.may_go_on(&round) => {}
                last => {
                    outcome = last.map(drop);
                    break;
                }
            }
        }
        state.bound = sound_bound;
        self.master.rows.drop_heuristic_cuts();
        self.master.last_solved = None;
        self.master.last_valid = state.incumbent.as_ref().map(|best| best.answer.columns.clone());
        self.wide_rounds = 0;
        outcome
    }

    /// Whether another quick round is worth its time.
    fn may_go_on(&self, last: &Round) -> bool {
        let most_wide_rounds = self.master.method.settings.most_wide_rounds;
        !last.was_last && !last.stalled && self.wide_rounds < most_wide_rounds
    }

    /// While dynamic programming solves each round exactly, a few rounds are the quickest proof.
    fn quick_rounds(
        &mut self,
        state: &mut SearchState<Selection>,
        control: &Control,
    ) -> Result<(), Error> {
        let settings = self.master.method.settings;
        let rows_are_costly = self.master.rows.has_heuristic_cuts();
        let mut idle_rounds = 0;
        for _ in 0..settings.most_rounds {
            let before = (state.value(), self.last_bound);
            let round = rounds::run_one(self, state, Effort::Quick, control)?;
            idle_rounds =
                if before == (state.value(), self.last_bound) { idle_rounds + 1 } else { 0 };
            if !self.may_go_on(&round)
                || rows_are_costly && idle_rounds == settings.most_idle_rounds
            {
                break;
            }
        }
        Ok(())
    }

    /// If the round that gave this valid solution was cut short, repeats it with all the time left.
    fn with_remaining_starts(
        &mut self,
        first: Selection,
        control: &Control,
    ) -> Result<Selection, Error> {
        if !self.starts_were_cut_short || control.should_stop() {
            return Ok(first);
        }
        let (second, _) = self.master.solve(&SearchState::new(), control)?;
        match self.master.valid_heuristic_solutions(&second, control)? {
            Some(second) if self.master.value(&second) <= self.master.value(&first) => Ok(second),
            _ => Ok(first),
        }
    }
}

impl Goal for LazyGoal<'_, '_, '_> {
    type Candidate = Selection;

    fn propose(
        &mut self,
        state: &SearchState<Selection>,
        effort: Effort,
        control: &Control,
    ) -> Result<Proposal<Selection>, Error> {
        self.rounds += 1;
        let mut round = control.clone().with_effort(effort).with_memory(self.memory.clone());
        if self.master.method.solver.is_randomised()
            && let Some(left) = control.remaining()
        {
            // The number of rounds is not known. Shares of 1/4, 1/5, 1/6 and so on leave time for many.
            round = round.with_time_for_starts(left / (self.rounds + 3));
        }
        let (mut solution, bound) = self.master.solve(state, &round)?;
        self.starts_were_cut_short = round.time_for_starts().is_some_and(|left| left.is_zero())
            && solution.starts.as_ref().is_some_and(|starts| starts.total > 1);
        self.wide_rounds += usize::from(bound < Some(self.master.value(&solution)));
        self.last_bound = bound;
        self.master.cross_with_last_valid(&mut solution)?;

        let exhaustive = effort == Effort::Proof || bound.is_none();
        Ok(Proposal { candidates: vec![solution], bound, exhaustive })
    }

    fn add_violated_rows(
        &mut self,
        solution: Selection,
        control: &Control,
    ) -> Result<Option<ValidSolution<Selection>>, Error> {
        if let Some(valid) = self.master.valid_heuristic_solutions(&solution, control)? {
            let best = self.with_remaining_starts(valid, control)?;
            return Ok(Some(self.master.final_answer(best)));
        }
        Ok(Some(self.master.repair(&solution, control)?))
    }

    fn row_count(&self) -> usize {
        self.master.rows.cover.row_count()
    }
}
