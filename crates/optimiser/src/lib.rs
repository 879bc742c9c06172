//! Finds and proves placements. One loop, in `rounds`, joins three things that vary apart:
//!
//! - what can be bought: a [`Catalogue`] of columns;
//! - what must hold: the model's requirements, whose needs the catalogue turns into rows;
//! - what is asked: the [`least_cost`], all its [`Optima`], or the most weight that a [`Planner`]
//!   gets for a budget.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod budget;
mod catalogue;
mod error;
mod least_cost;
mod optima;
mod rounds;
mod row_audit;
mod rows;

pub use budget::{Planner, Schedule};
pub use catalogue::Catalogue;
pub use error::Error;
pub use least_cost::{Cheapest, Method, Objective, Ties, export, first_cover, least_cost};
pub use optima::Optima;
