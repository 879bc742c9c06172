//! The covering problem that every placement question becomes, and the trait that solves it.
//!
//! A [`Cover`] has columns, each with a cost, and rows, each a set of columns with a demand. A
//! [`Solver`] chooses the cheapest columns that give every row its demand. It is passed a
//! [`Control`], which carries the time limit, cancellation and progress reports. A randomised
//! method implements only one start, and [`Multistart`] repeats it. Nothing here knows of power
//! systems.
//!
//! Costs are integers, and a [`Solution`] is optimal when its lower bound equals its cost. That
//! comparison is exact, but the bound is only as reliable as the solver that gave it. HiGHS and
//! external solvers compute theirs in floating point, so such a proof rests on their tolerances.
//!
//! The other crates also share two utilities from here: [`Lists`], and the [`threads`] module.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod blend;
mod control;
mod cover;
mod greedy;
mod lists;
mod memory;
mod multistart;
mod parameter;
mod solution;
mod solver;
pub mod threads;
mod unpublished;
mod work;

pub use control::{Cancel, Control, Effort, Progress};
pub use cover::{Column, Cost, Cover, CoverError};
pub use greedy::lazy_greedy;
pub use lists::{Lists, ListsExt};
pub use memory::Memory;
pub use multistart::{
    DEFAULT_SEED, DEFAULT_STARTS, Multistart, Randomised, Tally, no_start_succeeded, seed_of_start,
};
pub use parameter::Parameter;
pub use solution::{Solution, Starts};
pub use solver::{Presolve, SolveError, Solver};
pub use threads::both;
pub use unpublished::{ControlExt, CoverExt, marked};
pub use work::Work;
