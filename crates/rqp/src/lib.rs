//! The nonlinear placement model, solved by recursive quadratic programming from random starts.
//!
//! Minimise Σ wⱼxⱼ² subject to hᵢ(x) = Π(1 − xⱼ) = 0 over each row, and 0 ≤ x ≤ 1. The model and
//! the method are those of Theodorakatos, Lytras and Babu, *Energies* 2020, 13(7), 1724.
//!
//! It is a local method: it proves no bound, and each start may end at a different placement. The
//! answer is what the iterations converge to. Nothing is rounded or repaired, and a start that
//! does not end binary and feasible counts as failed.

mod bfgs;
mod dense;
mod diagonal;
mod iteration;
mod line_search;
mod model;
mod penalty;
mod subproblem;

use pmuplace_cover::{
    Column, Control, Cover, DEFAULT_SEED, DEFAULT_STARTS, Multistart, Randomised, Solution,
    SolveError, Solver, seed_of_start,
};

pub use iteration::Iteration;

use iteration::Run;
use model::Model;

/// The curvature that each quadratic subproblem uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hessian {
    /// A diagonal matrix, worked out from the model.
    #[default]
    Sparse,
    /// A dense matrix, learnt by damped BFGS updates, as in the paper.
    Bfgs,
}

impl Hessian {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Sparse, Self::Bfgs];

    /// Its name on the command line and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sparse => "sparse",
            Self::Bfgs => "bfgs",
        }
    }
}

/// Where first derivatives come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gradients {
    /// From their formulas.
    #[default]
    Analytic,
    /// From finite differences, at one more evaluation of the model for each variable.
    Finite,
}

impl Gradients {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Analytic, Self::Finite];

    /// Its name on the command line and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Analytic => "analytic",
            Self::Finite => "finite",
        }
    }
}

/// The RQP solver and its settings.
#[derive(Clone, Copy, Debug)]
pub struct Rqp {
    starts: usize,
    seed: u64,
    hessian: Hessian,
    gradients: Gradients,
}

impl Default for Rqp {
    fn default() -> Self {
        Self {
            starts: DEFAULT_STARTS,
            seed: DEFAULT_SEED,
            hessian: Hessian::Sparse,
            gradients: Gradients::Analytic,
        }
    }
}

/// The course of one start.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// The starting point and every iteration after it.
    pub iterations: Vec<Iteration>,
    /// The columns that it converged to, unless it failed.
    pub columns: Option<Vec<Column>>,
}

impl Rqp {
    /// 100 starts from seed 1, with the sparse Hessian and analytic gradients.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of random starts.
    #[must_use]
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// Sets the seed. A seed gives the same result on any number of threads.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses the curvature.
    #[must_use]
    pub fn hessian(self, hessian: Hessian) -> Self {
        Self { hessian, ..self }
    }

    /// Chooses the derivatives.
    #[must_use]
    pub fn gradients(self, gradients: Gradients) -> Self {
        Self { gradients, ..self }
    }

    /// Runs one start, counted from 0, and records its iterations.
    pub fn trace(&self, cover: &Cover, start: usize) -> Result<Trace, SolveError> {
        let model = Model::new(cover)?;
        let mut iterations = Vec::new();
        let run = Run::new(&model, self)?;
        let seed = seed_of_start(self.seed, start);
        let columns = run.start(seed, &Control::new(), |iteration| iterations.push(iteration))?;
        Ok(Trace { iterations, columns })
    }
}

impl Solver for Rqp {
    fn name(&self) -> &'static str {
        "rqp"
    }

    fn is_randomised(&self) -> bool {
        true
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        let prepared = Prepared { model: Model::new(cover)?, settings: self };
        Multistart::new(prepared).starts(self.starts).seed(self.seed).solve(cover, control)
    }
}

/// The method with the model of one cover, which all its starts share.
struct Prepared<'a> {
    model: Model,
    settings: &'a Rqp,
}

impl Randomised for Prepared<'_> {
    fn name(&self) -> &'static str {
        self.settings.name()
    }

    fn start(
        &self,
        _: &Cover,
        seed: u64,
        control: &Control,
    ) -> Result<Option<Vec<Column>>, SolveError> {
        Run::new(&self.model, self.settings)?.start(seed, control, |_| {})
    }
}
