//! The one list of solvers.

use pmuplace_cover::Solver;
use pmuplace_rqp::Rqp;

/// The settings of the solvers that have any.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolverOptions {
    /// The RQP solver, as it should run.
    pub rqp: Rqp,
}

/// Every solver, with the default first. The command line, the benchmark and the conformance test
/// all take theirs from here.
pub fn solvers(options: &SolverOptions) -> Vec<Box<dyn Solver>> {
    let exact = pmuplace_exact::Exact::new();
    #[cfg(feature = "highs")]
    let exact = exact.with_prover(pmuplace_bilp::Bilp::prover());
    vec![
        // One line for each solver.
        Box::new(exact),
        #[cfg(feature = "highs")]
        Box::new(pmuplace_bilp::Bilp::new()),
        Box::new(options.rqp),
    ]
}
