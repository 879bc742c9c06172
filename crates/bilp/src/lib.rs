//! The binary linear program, built with good_lp and solved by the branch and bound of HiGHS.
//!
//! Minimise Σ wⱼxⱼ subject to Σ xⱼ ≥ demand over each row, with each xⱼ either 0 or 1.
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
pub use program::{Answer, Program, Variable};

/// Solves a cover as a binary program, with the gap at 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bilp {
    prover: bool,
}

impl Bilp {
    /// The solver, with the default settings of HiGHS but for the gap.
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
        if let Some(start) = control.start().filter(|_| self.prover) {
            program.start_from(
                cover.complete(start).into_iter().map(|column| (chosen[column as usize], 1)),
            );
            program.favour_proof();
        }
        let answer = program.solve(control)?;
        let columns = (0..chosen.len()).filter(|&column| answer.value(chosen[column]) == 1);
        let solution = Solution::new(cover, columns.map(|column| column as Column).collect());
        Ok(solution.with_bound(answer.lower_bound()))
    }
}
