//! Finds the best placements, and proves them optimal where it can.
//!
//! Every question is put as a set cover. A [`Catalogue`] lists what can be bought, as *columns*. The
//! model's requirements name *needs*, which are channels of which one or two must be measured, and
//! the catalogue turns each need into a *row*: the columns that would meet it.
//!
//! Most requirements have too many rows to list, so the loop in `rounds` uses lazy constraint
//! generation. It solves the rows so far, which gives a lower bound. It then adds the rows that the
//! solution violates, and repairs the solution into a valid one. The best of those is the incumbent,
//! and it is optimal once the bound reaches it.
//!
//! For the least cost, a core-guided search takes over from rounds that give no quick proof.
//!
//! Three questions share that loop: the [`least_cost`], all its [`Optima`], and the most weight that
//! a [`Planner`] can observe within budgets. None of them knows a particular requirement.
//!
//! The checker can confirm a placement, but not a bound. So a bound above a valid answer is an error,
//! and under debug assertions `row_audit` tests each row on placements that the checker accepts.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod budget;
mod catalogue;
mod conflicts;
mod error;
mod least_cost;
mod optima;
mod rounds;
mod row_audit;
mod rows;
mod settings;

pub use budget::{Planner, Schedule};
pub use catalogue::Catalogue;
pub use conflicts::{Conflict, conflicts};
pub use error::Error;
pub use least_cost::{Cheapest, Method, Objective, Ties, export, first_cover, least_cost};
pub use optima::Optima;
pub use settings::{PlanSettings, Settings};
