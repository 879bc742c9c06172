//! Where to put phasor measurement units (PMUs) so that a power grid is observable at the least
//! cost.
//!
//! ```
//! use pmuplace::{Contingency, Network, Study};
//!
//! let network = Network::built_in("ieee14").unwrap(); // or Network::read("grid.raw")?
//! let study = Study::new(&network).detect_zero_injection().survive(Contingency::PmuLoss);
//! let placement = study.solve()?;
//! assert_eq!(placement.count, 7);
//! println!("{}: PMUs at {:?}", placement.status, network.ids(&placement.pmus));
//! # Ok::<(), pmuplace::Error>(())
//! ```
//!
//! A [`Study`] holds a [`Network`] and the requirements, and answers each question:
//! [`solve`](Study::solve), [`check`](Study::check), [`optima`](Study::optima),
//! [`plan`](Study::plan) and [`report`](Study::report). A bus is a [`BusIndex`];
//! [`Network::select`] finds buses by the ids in their file, and [`Network::ids`] gives those back.
//!
//! The default feature `highs` compiles the HiGHS solver. Without it, plans and channel limits are
//! errors, there is no `bilp` solver, and very meshed networks may stay unproved.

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
