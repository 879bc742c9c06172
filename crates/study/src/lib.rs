//! A [`Study`] and its results; the [`options`] that make one; and the text, JSON and CSV that each
//! result is written in. The command and Python add nothing to these, so they cannot drift apart.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod job;
pub mod options;
mod reporting;
mod results;
mod solvers;
mod study;
mod tables;

use pmuplace_observability::{
    Check, Equation, Event, Explanation, Failure, Infeasible, Meter, Reason,
};
use pmuplace_optimiser::Error;

pub use job::{Answer, Job};
pub use results::{Device, Placement, Plan, Stage, Starts, Status};
pub use solvers::{PRESOLVE, SolverOptions, program_named, solver_named, solvers};
pub use study::{Optima, Progress, Study, counting_work};
pub use tables::{BusTable, read_meters};

/// Bad input or usage, in words for the user.
pub type Fault = Box<dyn std::error::Error + Send + Sync>;

/// Whether this build has HiGHS.
pub const HAS_HIGHS: bool = cfg!(feature = "highs");
