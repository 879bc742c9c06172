//! Why a study has no answer.

use pmuplace_cover::{Cost, CoverError, SolveError};
use pmuplace_network::{ReadError, UnknownBus};
use pmuplace_observability::{Infeasible, InvalidRequirement};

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
    /// The time ran out before an answer was found, or shown not to exist.
    #[error("{0}")]
    OutOfTime(String),
    /// The checker refused a solver's answer, or its bound is above a valid cost. This is a fault in that solver.
    #[error(
        "the checker refused the answer or the bound of the {0} solver, which is a fault in that solver"
    )]
    Refused(&'static str),
}

/// Fails if a lower bound is above the value of a valid answer, since the bound is then false.
pub(crate) fn check_bound(bound: Cost, valid_value: Cost) -> Result<(), Error> {
    if bound > valid_value {
        let reason = format!(
            "a lower bound ({bound}) is above the value of a valid answer ({valid_value}), which is a fault in pmuplace"
        );
        return Err(SolveError::Failed(reason).into());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_may_reach_a_valid_answer_but_not_pass_it() {
        assert!(check_bound(4, 4).is_ok());
        assert!(matches!(check_bound(5, 4), Err(Error::Solver(SolveError::Failed(_)))));
    }
}
