//! Budgets, stages and channel limits: integer programs over the same forts as a plain placement.
//!
//! Each is solved in rounds. The checker says what an answer really observes, and where the program
//! claimed more, the forts that prove it wrong become constraints.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod budget;
mod channels;
mod greedy;

pub use budget::{Planner, Rollout};
pub use channels::{Wiring, wire};

use pmuplace_cover::Control;

/// The terms of one round. While constraints may be missing, time is kept for further rounds.
fn round(control: &Control, may_grow: bool) -> Control {
    let left = control.remaining().filter(|_| may_grow);
    left.into_iter().fold(control.clone(), |control, left| control.with_time_limit(left / 3))
}
