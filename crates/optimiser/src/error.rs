//! Why a study has no answer.

use pmuplace_cover::{CoverError, SolveError};
use pmuplace_observability::{Infeasible, InvalidRequirement};
use pmuplace_topology::{ReadError, UnknownBus};

/// Why a study has no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input file is faulty.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// An id names no bus.
    #[error(transparent)]
    UnknownBus(#[from] UnknownBus),
    /// The requirements make no sense, or cannot be combined.
    #[error(transparent)]
    Invalid(#[from] InvalidRequirement),
    /// No placement meets the requirements.
    #[error(transparent)]
    Infeasible(#[from] Infeasible),
    /// The costs cannot be handled exactly.
    #[error(transparent)]
    Costs(#[from] CoverError),
    /// The solver failed.
    #[error(transparent)]
    Solver(#[from] SolveError),
    /// The checker refused a solver's answer. This is a fault in that solver.
    #[error("the checker refused the answer of the {0} solver, which is a fault in that solver")]
    Refused(&'static str),
}
