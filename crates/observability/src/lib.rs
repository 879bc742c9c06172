//! What a placement observes and why, and the covering rows that say so. It shares no logic with
//! the solvers.
//!
//! One question serves everything here: if these nodes are not measured directly, which of them do
//! the equations leave unobserved? Asked of a placement, it is the checker. A set for which the
//! answer is "all of them" is a *fort*: some PMU must see one of its nodes directly, so the sites
//! next to it make a row of the cover.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod admittance;
mod check;
mod completion;
mod equations;
mod explain;
mod field;
mod forts;
mod matching;
mod model;
mod partial;
mod rank;
mod requirements;
mod resolver;
mod rows;
mod scale;
mod sight;
mod sites;

pub use check::{Check, Event, Failure};
pub use equations::Equation;
pub use explain::{Explanation, Reason};
pub use model::Model;
pub use requirements::{Contingency, Infeasible, InvalidRequirement, Meter, Requirements, Rule};
pub use rows::Rows;
pub use scale::Scale;
pub use sites::Sites;
