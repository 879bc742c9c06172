//! The binary linear program, built with good_lp and solved by the branch and bound of HiGHS.
//!
//! Minimise Σ wⱼxⱼ subject to Σ xⱼ ≥ demand over each row, with each xⱼ either 0 or 1.

mod engine;
mod program;

use pmuplace_cover::{Column, Control, Cover, Solution, SolveError, Solver};

pub use program::{Answer, Program, Variable};

/// Solves a cover as a binary program, with the gap at 0.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Bilp;

impl Bilp {
    /// The solver, with the default settings of HiGHS but for the gap.
    pub fn new() -> Self {
        Self
    }
}

impl Solver for Bilp {
    fn name(&self) -> &'static str {
        "bilp"
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        let mut program = Program::new();
        let chosen: Vec<Variable> =
            cover.costs().iter().map(|&cost| program.integer(cost, 1)).collect();
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            program
                .at_least(row.iter().map(|&column| (chosen[column as usize], 1.0)), demand.into());
        }
        let answer = program.solve(control)?;
        let columns = (0..chosen.len()).filter(|&column| answer.value(chosen[column]) == 1);
        let solution = Solution::new(cover, columns.map(|column| column as Column).collect());
        Ok(solution.with_bound(answer.lower_bound()))
    }
}
