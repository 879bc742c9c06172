//! An incremental SAT solver. It is CaDiCaL, or BatSat in a build without C++.

#[cfg(any(test, not(feature = "cadical")))]
mod batsat;
#[cfg(feature = "cadical")]
mod cadical;

use pmuplace_cover::Control;

#[cfg(not(feature = "cadical"))]
pub(crate) use batsat::BatSat as DefaultSolver;
#[cfg(feature = "cadical")]
pub(crate) use cadical::Cadical as DefaultSolver;

/// A variable, counted from 1, or its negation.
pub(crate) type Literal = i32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Satisfiable,
    Unsatisfiable,
    /// It reached its limit of conflicts, or was told to stop.
    Unknown,
}

/// A solver whose first guess for each variable is true.
pub(crate) trait SatSolver {
    fn new(control: &Control) -> Self;

    fn add_clause(&mut self, clause: &[Literal]);

    /// Also gives the number of conflicts that it took.
    fn solve(&mut self, assumptions: &[Literal], most_conflicts: u32) -> (Outcome, u32);

    /// After [`Outcome::Satisfiable`]: whether a literal is true in the model.
    fn is_true(&self, literal: Literal) -> bool;

    /// After [`Outcome::Unsatisfiable`]: whether the proof used this assumption.
    fn has_failed(&self, assumption: Literal) -> bool;
}
