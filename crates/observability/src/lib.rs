//! What must hold of a placement, whether it does, and why. Nothing here knows of solvers.
//!
//! A [`Model`] is a network with a validated [`Specification`]. Each [`Requirement`] of it can judge
//! a set of PMUs, which is the checker, and can name the measurements that the set lacks, from which
//! the optimiser makes its rows.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod checking;
mod equations;
mod errors;
mod estimating;
mod explaining;
mod grid;
mod model;
mod pmu;
mod requirements;
mod sites;
mod specification;

pub use checking::{Check, Event, Failure, Tracker, failing};
pub use equations::Equation;
pub use errors::{Infeasible, InvalidRequirement, beyond_budget, blamed, conflict, invalid};
pub use estimating::WARNING_ERROR;
pub use explaining::{CriticalMeter, Explanation, Reason};
pub use model::Model;
pub use pmu::Pmu;
pub use pmuplace_estimation::Channel;
pub use requirements::{Aim, Demand, Need, Probe, Requirement, Scope, Sink, between};
pub use sites::{Scale, Site, Sites};
pub use specification::{Contingency, Meter, Rule, Specification};
