//! The least cost by lazy constraint generation: solve the rows so far, add those that the solution
//! violates, and repair it into a valid one.

use std::time::Duration;

use pmuplace_cover::{Control, ControlExt, Cost, Effort, Memory};

use super::heuristic_cuts;
use super::master::{Master, Selection};
use crate::Error;
use crate::rounds::{self, Goal, Proposal, SearchState, ValidSolution};

/// The share of the time that is kept for a last bound, should the rows still be growing by then.
const LAST_BOUND_SHARE: f64 = 0.25;

pub(super) fn solve(
    master: &mut Master,
    control: &Control,
) -> Result<SearchState<Selection>, Error> {
    let mut goal = LazyGoal {
        master,
        memory: Memory::new(),
        time_for_last_bound: None,
        sound_bound: None,
        rounds: 0,
        starts_were_cut_short: false,
    };
    let mut state = SearchState::new();
    if goal.master.rows.has_heuristic_cuts() {
        state = heuristic_cuts::alternate(&mut goal, control)?;
        if state.is_finished() || control.should_stop() {
            return Ok(state);
        }
    }
    goal.time_for_last_bound = control.remaining().map(|left| left.mul_f64(LAST_BOUND_SHARE));
    rounds::run(&mut goal, state, control)
}

pub(super) struct LazyGoal<'m, 'r, 'a> {
    pub(super) master: &'m mut Master<'r, 'a>,
    /// What the solver keeps from one round to the next.
    pub(super) memory: Memory,
    /// The best bound that rests on no heuristic cut.
    pub(super) sound_bound: Option<Cost>,
    /// The time that is kept for a last bound, until it is used.
    time_for_last_bound: Option<Duration>,
    rounds: u32,
    /// Whether the last round ran out of its share of the time for random starts.
    starts_were_cut_short: bool,
}

impl LazyGoal<'_, '_, '_> {
    /// If time is running out while the rows still grow, the rest of it goes to a bound. Nothing
    /// else of that solve is kept, so that a proof does not depend on the clock.
    fn last_bound(
        &mut self,
        state: &SearchState<Selection>,
        effort: Effort,
        control: &Control,
    ) -> Result<Option<Cost>, Error> {
        let Some(kept) = self.time_for_last_bound else { return Ok(None) };
        // A bounding round would take much of that time for a weaker bound, so it is replaced earlier.
        let due = if effort == Effort::Bound { kept.mul_f64(1.5) } else { kept };
        if effort == Effort::Proof || state.bound.is_none() || control.remaining() >= Some(due) {
            return Ok(None);
        }
        self.time_for_last_bound = None;
        let (_, bound) = self.master.solve(state, &control.clone().with_effort(Effort::Proof))?;
        Ok(bound)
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
        let last_bound = self.last_bound(state, effort, control)?;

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
        self.master.cross_with_last_valid(&mut solution, control)?;

        if self.master.rows.are_sound() {
            self.sound_bound = self.sound_bound.max(bound);
        }
        let exhaustive = effort == Effort::Proof || bound.is_none();
        Ok(Proposal { candidates: vec![solution], bound: bound.max(last_bound), exhaustive })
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
