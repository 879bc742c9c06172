//! A program in any language, as a solver.
//!
//! The program is started once. It gets each cover as one line of JSON on its standard input, and
//! answers with lines of JSON on its standard output. `protocol` has the messages, `process` runs
//! and kills the program, and `program` sends the requests and validates every reply. [`External`]
//! makes a [`Solver`] of it, so it gets lazy constraint generation and the checker as any other
//! solver does.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod process;
mod program;
mod protocol;

use pmuplace_cover::{
    Control, ControlExt, Cover, Solution, SolveError, Solver, Tally, seed_of_start,
};

pub use program::Program;

/// Seeds stay below this, so that they fit the integer type of every solver and language.
const SEED_RANGE: u64 = 1 << 30;

/// A program with the settings of one solve.
pub struct External {
    /// The program, which other solves may share.
    pub program: Program,
    /// The names and values that it is sent with each cover.
    pub parameters: Vec<(String, String)>,
    /// The number of starts, if it is randomised.
    pub starts: usize,
    /// The seed of the first start. Those of the others follow from it.
    pub seed: u64,
}

impl Solver for External {
    fn name(&self) -> &'static str {
        self.program.name()
    }

    fn is_randomised(&self) -> bool {
        !self.program.gives_bounds(&self.parameters)
    }

    fn warm_up(&self, control: &Control) -> Result<(), SolveError> {
        self.program.start(&self.parameters, control)
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        self.warm_up(control)?;
        // A cover without rows is answered here, since many modelling libraries fail on one.
        if cover.row_count() == 0 {
            let nothing = Solution::new(cover, Vec::new());
            return Ok(if self.is_randomised() { nothing } else { nothing.with_bound(0) });
        }
        let mut tally = Tally::default();
        let control = &control.reporting_only_improvements();
        for start in 0..self.starts {
            if tally.is_out_of_time(control) {
                break;
            }
            let seed = if start == 0 { self.seed } else { seed_of_start(self.seed, start) };
            match self.program.solve(cover, seed % SEED_RANGE, &self.parameters, control) {
                Ok(Some(solution)) if solution.lower_bound.is_some() => return Ok(solution),
                Ok(solution) => tally.record(cover, solution.map(|solution| solution.columns)),
                Err(SolveError::Stopped) => break,
                Err(error) => return Err(error),
            }
            if !self.is_randomised() {
                // Another start would only fail in the same way.
                return tally.finish(cover, 1);
            }
        }
        tally.finish(cover, self.starts)
    }
}
