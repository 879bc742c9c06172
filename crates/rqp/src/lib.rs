//! The nonlinear placement model, solved by recursive quadratic programming from random starts.
//!
//! The model and the outline of the method are those of Theodorakatos, Lytras and Babu, *Energies*
//! 2020, 13(7), 1724. Each iteration linearises the constraints, solves a quadratic subproblem for
//! a direction, and does a line search on an ℓ1 merit function. The rising penalty weights and the
//! diagonal Hessian approximation are our own; the `sqp` solver has neither.
//!
//! It is a local method: it proves no bound, and each start may end at a different placement. The
//! answer is what the iterations converge to. Nothing is rounded or repaired, and a start that
//! does not end binary and feasible counts as failed.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod bfgs;
mod diagonal;
mod iteration;
mod penalty;
mod subproblem;

use pmuplace_cover::{
    Column, Control, Cover, DEFAULT_SEED, DEFAULT_STARTS, Multistart, Parameter, Randomised,
    Solution, SolveError, Solver, seed_of_start,
};
pub use pmuplace_nlp::{Gradients, Iteration, Trace};
use pmuplace_nlp::{Model, trace_of};

use iteration::Run;
use penalty::Schedule;

/// The Hessian approximation that each quadratic subproblem uses.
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

/// The RQP solver and its settings.
#[derive(Clone, Copy, Debug)]
pub struct Rqp {
    starts: usize,
    seed: u64,
    hessian: Hessian,
    gradients: Gradients,
    penalty: Schedule,
}

impl Default for Rqp {
    fn default() -> Self {
        Self {
            starts: DEFAULT_STARTS,
            seed: DEFAULT_SEED,
            hessian: Hessian::Sparse,
            gradients: Gradients::Analytic,
            penalty: Schedule::Rising,
        }
    }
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

    /// Chooses the Hessian approximation.
    #[must_use]
    pub fn hessian(self, hessian: Hessian) -> Self {
        Self { hessian, ..self }
    }

    /// Chooses between analytic and finite-difference gradients.
    #[must_use]
    pub fn gradients(self, gradients: Gradients) -> Self {
        Self { gradients, ..self }
    }

    /// Runs one start, counted from 0, and records its iterations.
    pub fn trace(&self, cover: &Cover, start: usize) -> Result<Trace, SolveError> {
        let model = Model::new(cover)?;
        let seed = seed_of_start(self.seed, start);
        trace_of(|observe| Run::new(&model, self)?.start(seed, &Control::new(), observe))
    }
}

impl Solver for Rqp {
    fn name(&self) -> &'static str {
        "rqp"
    }

    fn is_randomised(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        vec![
            Parameter::choice("hessian", &mut self.hessian, Hessian::ALL, Hessian::name),
            Parameter::choice("gradients", &mut self.gradients, Gradients::ALL, Gradients::name),
            Parameter::choice("penalty", &mut self.penalty, Schedule::ALL, Schedule::name),
        ]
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
