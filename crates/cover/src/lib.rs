//! The covering problem that every placement question becomes, and the trait that solves it.
//!
//! A [`Cover`] has columns, each with a cost, and rows, each a set of columns with a demand. A
//! [`Solver`] chooses the cheapest columns that give every row its demand. Nothing here knows of
//! power systems. Costs are whole numbers, so "optimal" never rests on a tolerance.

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
mod unpublished;
mod work;

pub use control::{Cancel, Control, Effort, Progress};
pub use cover::{Column, Cost, Cover, CoverError};
pub use greedy::lazy_greedy;
pub use lists::Lists;
pub use memory::Memory;
pub use multistart::{
    DEFAULT_SEED, DEFAULT_STARTS, Multistart, Randomised, Tally, no_start_succeeded, seed_of_start,
};
pub use parameter::Parameter;
pub use solution::{Solution, Starts};
pub use solver::{Presolve, SolveError, Solver};
pub use unpublished::{ControlExt, CoverExt, both, marked};
pub use work::Work;
