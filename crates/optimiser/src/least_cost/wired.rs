//! The least cost with limited channels, when every row is known.
//!
//! A short solve comes first, and is often a proof already. If it is not, the wiring search improves
//! its solution, and the solver starts a full proof from there.

use pmuplace_cover::{Control, ControlExt, Effort, Memory};

use super::master::{Master, Selection};
use crate::Error;
use crate::rounds::{self, Goal, Proposal, SearchState, ValidSolution};

pub(super) fn solve(
    master: &mut Master,
    first_effort: Effort,
    control: &Control,
) -> Result<SearchState<Selection>, Error> {
    rounds::run(&mut WiredGoal { master, first_effort }, SearchState::new(), control)
}

struct WiredGoal<'m, 'r, 'a> {
    master: &'m mut Master<'r, 'a>,
    first_effort: Effort,
}

impl Goal for WiredGoal<'_, '_, '_> {
    type Candidate = Selection;

    fn propose(
        &mut self,
        state: &SearchState<Selection>,
        _: Effort,
        control: &Control,
    ) -> Result<Proposal<Selection>, Error> {
        if state.incumbent.is_none() {
            let short = control.clone().with_effort(self.first_effort).with_memory(Memory::new());
            let (mut solution, bound) = self.master.solve(state, &short)?;
            self.master.cross_with_last_valid(&mut solution, control)?;
            return Ok(Proposal { candidates: vec![solution], bound, exhaustive: bound.is_none() });
        }
        let proof = control.clone().with_effort(Effort::Proof);
        let (solution, bound) = self.master.solve(state, &proof)?;
        Ok(Proposal { candidates: vec![solution], bound, exhaustive: true })
    }

    fn add_violated_rows(
        &mut self,
        solution: Selection,
        control: &Control,
    ) -> Result<Option<ValidSolution<Selection>>, Error> {
        match self.master.valid_heuristic_solutions(&solution, control)? {
            Some(valid) => Ok(Some(self.master.final_answer(valid))),
            None => Ok(Some(self.master.repair(&solution, control)?)),
        }
    }

    fn row_count(&self) -> usize {
        self.master.rows.cover.row_count()
    }
}
