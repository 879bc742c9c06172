//! Integer linear programs, solved by the branch and bound of HiGHS.
//!
//! A [`Program`] is plain data with integer costs, so it can be written as an LP or MPS file, or
//! sent to another process, and it can be built without the `highs` feature. [`Bilp`] solves a
//! cover as the binary program: minimise Σ wⱼxⱼ subject to Σ xⱼ ≥ demand over each row.
//!
//! HiGHS can go for seconds without checking the clock, so it runs on a thread or in a process of
//! its own (see [`Host`]) and reports each incumbent as it finds it. It computes in floating point.
//! Its lower bound is lowered by a small margin and rounded up, so a proof rests on its tolerances.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

#[cfg(feature = "highs")]
mod engine;
mod files;
mod host;
#[cfg(feature = "highs")]
mod hosting;
mod program;
#[cfg(feature = "highs")]
mod solving;

use pmuplace_cover::{Column, Control, Cover, Solution, SolveError, Solver};

pub use files::{Dialect, Listing};
pub use host::Host;
#[cfg(feature = "highs")]
pub use hosting::serve;
pub use program::{Program, ProgramSolution, Variable};

/// Solves a cover as a binary program, with an optimality gap of 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bilp {
    prover: bool,
}

impl Bilp {
    /// The solver, with the default settings of HiGHS except for the gap.
    pub fn new() -> Self {
        Self::default()
    }

    /// The solver as the last step of another method. It begins from [`Control::start`], and
    /// spends its effort on the proof rather than on heuristics.
    pub fn prover() -> Self {
        Self { prover: true }
    }
}

impl Solver for Bilp {
    fn name(&self) -> &'static str {
        "bilp"
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        let (mut program, chosen) = Program::of_cover(cover);
        if self.prover
            && let Some(start) = control.start()
        {
            program.start_from(
                cover.complete(start).into_iter().map(|column| (chosen[column as usize], 1)),
            );
            program.favour_proof();
        }
        let solved = program.solve(control)?;
        let columns = (0..chosen.len()).filter(|&column| solved.value(chosen[column]) == 1);
        let solution = Solution::new(cover, columns.map(|column| column as Column).collect());
        Ok(solution.with_bound(solved.lower_bound()))
    }
}
