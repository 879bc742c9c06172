//! Where to put phasor measurement units (PMUs) so that a power grid is observable at the least
//! cost.
//!
//! ```
//! use pmuplace::{Network, Study};
//!
//! let network = Network::read("../../data/ieee14.m")?;
//! let placement = Study::new(&network).solve()?;
//! assert_eq!(placement.count, 4);
//! # Ok::<(), pmuplace::Error>(())
//! ```

mod bus_table;
mod error;
mod meters;
mod neighbours;
mod objective;
mod optima;
mod placement;
mod plan;
mod rounds;
mod solvers;
mod study;

pub use bus_table::BusTable;
pub use error::Error;
pub use meters::read_meters;
pub use optima::Optima;
pub use placement::{Device, Placement, Starts, Status};
pub use plan::{Plan, Stage};
pub use pmuplace_cover::{Cancel, Presolve, Solver};
pub use pmuplace_exact::BigUint;
pub use pmuplace_observability::{
    Check, Contingency, Equation, Event, Explanation, Failure, Infeasible, InvalidRequirement,
    Meter, Reason, Rule,
};
pub use pmuplace_report::Report;
pub use pmuplace_topology::{BusIndex, Network};
pub use solvers::{SolverOptions, solvers};
pub use study::{Progress, Study};

/// The covering problem, for those who write a [`Solver`].
pub use pmuplace_cover as cover;
/// The solver that the paper proposes.
pub use pmuplace_rqp as rqp;
/// Networks and their files.
pub use pmuplace_topology as topology;
