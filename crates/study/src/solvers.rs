//! The one list of solvers.

use pmuplace_cover::{Multistart, Randomised, Solver};
use pmuplace_rqp::Rqp;

/// The settings of the solvers that have any.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolverOptions {
    /// The RQP solver, as it should run.
    pub rqp: Rqp,
    /// The number of starts of every randomised solver. It overrides that of `rqp`.
    pub starts: Option<usize>,
    /// The seed of every randomised solver. It overrides that of `rqp`.
    pub seed: Option<u64>,
}

impl SolverOptions {
    fn repeat(&self, method: impl Randomised + 'static) -> Box<dyn Solver> {
        let solver = self.starts.into_iter().fold(Multistart::new(method), Multistart::starts);
        Box::new(self.seed.into_iter().fold(solver, Multistart::seed))
    }
}

/// Every solver, with the default first. The command line, the benchmark and the conformance test
/// all take theirs from here.
pub fn solvers(options: &SolverOptions) -> Vec<Box<dyn Solver>> {
    let exact = pmuplace_exact::Exact::new();
    #[cfg(feature = "highs")]
    let exact = exact.with_prover(pmuplace_bilp::Bilp::prover());
    let rqp = options.starts.into_iter().fold(options.rqp, Rqp::starts);
    let rqp = options.seed.into_iter().fold(rqp, Rqp::seed);
    vec![
        // One line for each solver.
        Box::new(exact),
        #[cfg(feature = "highs")]
        Box::new(pmuplace_bilp::Bilp::new()),
        Box::new(rqp),
        options.repeat(pmuplace_bpso::Bpso),
    ]
}
