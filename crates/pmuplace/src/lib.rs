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
//! The default feature `highs` compiles the HiGHS solver. Without it, plans are errors, there is no
//! `bilp` solver, and very meshed networks may stay unproved.

pub use pmuplace_cover::{Cancel, Presolve, Solver};
pub use pmuplace_exact::BigUint;
pub use pmuplace_observability::{
    Contingency, CriticalMeter, Equation, Event, Explanation, Failure, Infeasible,
    InvalidRequirement, Meter, Reason, Rule,
};
pub use pmuplace_optimiser::Error;
pub use pmuplace_report::Report;
pub use pmuplace_study::{
    BusTable, Check, Device, Optima, Placement, Plan, Price, Prices, Progress, SolverOptions,
    Stage, Starts, Status, Study, read_meters, solvers,
};
pub use pmuplace_topology::{BusIndex, Network, Outage, read_outages};

/// The covering problem, for those who write a [`Solver`].
///
/// A [`Cover`](cover::Cover) has columns, each with a whole cost, and rows, each a set of columns
/// with a demand. A solver chooses the cheapest columns that give every row its demand.
pub mod cover {
    pub use pmuplace_cover::{
        Cancel, Column, Control, Cost, Cover, CoverError, Effort, Lists, Multistart, Parameter,
        Presolve, Progress, Randomised, Solution, SolveError, Solver, Starts,
    };
}

/// The paper's nonlinear model, solved by our tuned form of recursive quadratic programming.
///
/// It is a local method: it proves no bound, and each start may end at a different placement.
pub mod rqp {
    pub use pmuplace_rqp::{Gradients, Hessian, Iteration, Rqp, Trace};
}

/// Networks and their files.
pub mod topology {
    pub use pmuplace_topology::{
        BUILT_IN, Branch, BuildError, Bus, BusIndex, BusKey, Format, Impedance, Network,
        NetworkBuilder, Note, PLACEMENT_FORMAT, ReadError, Reader, UnknownBus,
    };
}
