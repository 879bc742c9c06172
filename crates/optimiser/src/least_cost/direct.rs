//! The least cost when every row is known: one solve, whose answer is the result.

use pmuplace_cover::Control;

use super::master::{Master, Selection};
use crate::Error;
use crate::rounds::SearchState;

pub(super) fn solve(
    master: &mut Master,
    control: &Control,
) -> Result<SearchState<Selection>, Error> {
    let (solution, bound) = master.solve(&SearchState::new(), control)?;
    let state = SearchState { incumbent: Some(master.final_answer(solution)), bound };
    control.report(state.reported_value(), bound);
    Ok(state)
}
