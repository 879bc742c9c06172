//! What must hold of a placement, and whether it does. Nothing here knows of solvers.
//!
//! A [`Specification`] holds the user's options, and a [`Model`] is a network with a validated
//! specification. The options give the model its [`Requirement`]s. Each requirement does two things,
//! by separate code. It lists the [`Violation`]s of a set of PMUs: that is the checker, whose
//! [`Verdict`] holds if there are none. And it names the measurements that the set lacks, as
//! [`Need`]s, from which the optimiser makes its constraints.
//!
//! A requirement's file also defines its options and its words, so nothing else needs to know of it.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod checking;
mod equations;
mod errors;
mod estimating;
mod explaining;
mod grid;
mod model;
pub mod options;
mod pmu;
mod propagation;
mod requirements;
mod sites;

pub use checking::{
    CheckedPmus, Consequence, ObservedWeight, Places, Verdict, Violation, ViolationKind, summarise,
};
pub use equations::{Equation, Meter, Rule, parts_of};
pub use errors::{
    Infeasible, InvalidRequirement, infeasible_at, infeasible_bus, invalid, over_budget,
};
pub use estimating::WorstError;
pub use explaining::{CriticalMeter, Explanation, Reason, Role};
pub use model::Model;
pub use options::Specification;
pub use pmu::{Pmu, Wire};
pub use pmuplace_estimation::Channel;
pub use propagation::Propagation;
pub use requirements::observed::UNOBSERVED;
pub use requirements::observed::contingency::{Contingency, Event, Failure};
pub use requirements::{Demand, Need, NeedRequest, NeedSink, Purpose, Requirement, Scope};
pub use sites::{PmuCost, Scale, Site, Sites};
