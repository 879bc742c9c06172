//! A [`Study`] is a network with requirements and a solver, and has a method for each question.
//!
//! The library's users call its setters. The command, the benchmark and Python parse [`options`]
//! into the same fields, and run them as a [`Job`]. Each result is then rendered here as text, JSON,
//! CSV or a page. The command and Python add nothing to these, so they cannot drift apart.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod job;
pub mod options;
mod provenance;
mod render;
mod reporting;
mod results;
mod solvers;
mod study;
mod wiring;

use pmuplace_observability::{Equation, Event, Explanation, Failure, Infeasible, Meter, Reason};
pub use pmuplace_optimiser::Error;

pub use job::{Job, JobResult};
pub use pmuplace_observability::options::{BusTable, Fault, read_meters};
pub use provenance::Provenance;
pub use render::Style;
pub use results::{Check, Device, Placement, Plan, Stage, Starts, Status};
pub use solvers::{PRESOLVE, SolverOptions, program_named, solver_named, solvers};
pub use study::{Optima, Price, Prices, Progress, Study, with_work_counter};

/// Whether this build has HiGHS.
pub const HAS_HIGHS: bool = cfg!(feature = "highs");
