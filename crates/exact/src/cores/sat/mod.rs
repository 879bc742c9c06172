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

#[cfg(test)]
mod tests {
    use super::*;

    fn check<S: SatSolver>() {
        let mut solver = S::new(&Control::new());
        solver.add_clause(&[1, 2]);
        solver.add_clause(&[-2, 3]);
        assert_eq!(solver.solve(&[-1], 100).0, Outcome::Satisfiable);
        assert_eq!(
            [1, 2, 3, 9].map(|variable| solver.is_true(variable)),
            [false, true, true, true]
        );
        assert_eq!(solver.solve(&[4, -1, -3], 100).0, Outcome::Unsatisfiable);
        assert_eq!(
            [4, -1, -3].map(|assumption| solver.has_failed(assumption)),
            [false, true, true]
        );

        // Nine pigeons in eight holes take thousands of conflicts.
        let sits = |pigeon: i32, hole: i32| 10 + 8 * pigeon + hole;
        for pigeon in 0..9 {
            solver.add_clause(&Vec::from_iter((0..8).map(|hole| sits(pigeon, hole))));
            for (other, hole) in (0..pigeon).flat_map(|other| (0..8).map(move |hole| (other, hole)))
            {
                solver.add_clause(&[-sits(pigeon, hole), -sits(other, hole)]);
            }
        }
        let (outcome, conflicts) = solver.solve(&[], 50);
        assert!(outcome == Outcome::Unknown && (40..100).contains(&conflicts), "{conflicts}");
    }

    #[test]
    fn each_solver_gives_models_and_cores_within_its_limit() {
        check::<DefaultSolver>();
        check::<batsat::BatSat>();
    }
}
