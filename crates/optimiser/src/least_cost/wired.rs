//! The least cost with hubs, when every row is known.
//!
//! A quick solve comes first, which shows how much of the cover presolve leaves. A longer wiring search,
//! in proportion to that, then improves its solution, and the proof starts from there.

use pmuplace_cover::{Control, ControlExt, Effort};

use super::master::{Master, Selection};
use crate::Error;
use crate::rounds::SearchState;

pub(super) fn solve(
    master: &mut Master,
    control: &Control,
) -> Result<SearchState<Selection>, Error> {
    let mut state = SearchState::new();
    for effort in [Effort::Quick, control.effort()] {
        let (solution, bound) = master.solve(&state, &control.clone().with_effort(effort))?;
        state.bound = state.bound.max(bound);
        state.offer(Some(master.repair(&solution, control)?));
        control.report(state.reported_value(), state.bound);
        if state.is_finished() || control.should_stop() {
            break;
        }
    }
    Ok(state)
}
