//! Finds good placements sooner with *heuristic cuts*: short rows that a valid placement may violate.
//!
//! Some sound rows are long, and most of their columns would help only together with many others. A
//! solver meets such a row without fixing the violation, and it makes the cover hard to bound. So two
//! phases alternate: one with heuristic cuts for a placement, and one with short sound rows for
//! a bound.

use pmuplace_cover::{Control, Memory};

use super::lazy::LazyGoal;
use super::master::Selection;
use crate::Error;
use crate::rounds::{self, SearchState, time_share};

/// The settings for one phase of each kind.
struct Phases {
    /// A cut keeps the columns whose gain is at least this fraction of the best. A lower fraction
    /// takes longer, and cuts off fewer optima.
    gain_fraction: f64,
    /// The most columns in a sound row that is kept.
    longest_row: usize,
}

const SCHEDULE: [Phases; 3] = [
    Phases { gain_fraction: 0.5, longest_row: 25 },
    Phases { gain_fraction: 0.25, longest_row: 50 },
    Phases { gain_fraction: 0.1, longest_row: 100 },
];
/// The shares of the time left for a phase with heuristic cuts, and for one with sound rows.
const HEURISTIC_SHARE: f64 = 0.4;
const BOUNDING_SHARE: f64 = 0.3;

/// Runs the phases in turn, until one ends the search.
pub(super) fn alternate(
    goal: &mut LazyGoal,
    control: &Control,
) -> Result<SearchState<Selection>, Error> {
    let mut state = SearchState::new();
    let is_over = |state: &SearchState<Selection>| state.is_finished() || control.should_stop();
    for phases in &SCHEDULE {
        heuristic_phase(goal, phases.gain_fraction, &mut state, control)?;
        if is_over(&state) {
            break;
        }
        goal.master.rows.longest_row = phases.longest_row;
        state = rounds::run(goal, state, &time_share(control, BOUNDING_SHARE))?;
        goal.master.rows.longest_row = usize::MAX;
        if is_over(&state) {
            break;
        }
    }
    Ok(state)
}

/// Runs the loop with heuristic cuts. Its placement is valid, but a bound that rests on a cut is not.
fn heuristic_phase(
    goal: &mut LazyGoal,
    gain_fraction: f64,
    state: &mut SearchState<Selection>,
    control: &Control,
) -> Result<(), Error> {
    let outer = control.clone();
    let incumbent_value = state.reported_value();
    let known_bound = state.bound;
    let phase = time_share(control, HEURISTIC_SHARE).with_observer(move |progress| {
        let best = [progress.best, incumbent_value].into_iter().flatten().min();
        outer.report(best, known_bound);
    });
    goal.master.rows.start_heuristic_cuts(gain_fraction);
    let found = rounds::run(goal, SearchState::new(), &phase);
    goal.master.rows.drop_heuristic_cuts();
    // The solver may remember bounds that the cuts gave.
    goal.memory = Memory::new();
    goal.master.last_solved = None;

    state.offer(found?.incumbent);
    state.bound = state.bound.max(goal.sound_bound);
    goal.master.last_valid = state.incumbent.as_ref().map(|best| best.answer.columns.clone());
    Ok(())
}
