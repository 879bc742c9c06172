//! `pmuplace::rqp`

use pmuplace::cover::{Column, Cover, SolveError};
use pmuplace::rqp::{Gradients, Hessian, Iteration, Rqp, Trace};
use pmuplace::{Solver, SolverOptions, Study, solvers};

use super::Data;

const _: fn() = || {
    implements!(Hessian, Gradients => Data + Copy + Default + Eq);
    implements!(Rqp => Data + Copy + Default + Solver);
    implements!(Iteration => Data + Copy + Default + PartialEq);
    implements!(Trace => Data);

    fields!(Trace { iterations: Vec<Iteration>, columns: Option<Vec<Column>> });
    fields!(Iteration {
        number: usize,
        evaluations: usize,
        objective: f64,
        feasibility: f64,
        step_length: f64,
        step_norm: f64,
        optimality: f64,
    });

    items! {
        [Hessian::Sparse, Hessian::Bfgs] => [Hessian; 2];
        Hessian::ALL => &'static [Hessian];
        Hessian::name => fn(Hessian) -> &'static str;
        [Gradients::Analytic, Gradients::Finite] => [Gradients; 2];
        Gradients::ALL => &'static [Gradients];
        Gradients::name => fn(Gradients) -> &'static str;

        Rqp::new => fn() -> Rqp;
        Rqp::starts => fn(Rqp, usize) -> Rqp;
        Rqp::seed => fn(Rqp, u64) -> Rqp;
        Rqp::hessian => fn(Rqp, Hessian) -> Rqp;
        Rqp::gradients => fn(Rqp, Gradients) -> Rqp;
        Rqp::trace => fn(&Rqp, &Cover, usize) -> Result<Trace, SolveError>;
    }
};

#[test]
fn a_seed_gives_the_starts_that_it_gave() {
    let network = crate::ieee(57);
    let mut options = SolverOptions::default();
    options.rqp = Rqp::new().starts(12).seed(7);
    let rqp = solvers(&options).into_iter().find(|solver| solver.name() == "rqp").unwrap();
    let placement = Study::new(&network).solver(rqp).solve().unwrap();
    let starts = placement.starts.unwrap();
    assert_eq!((starts.total, starts.failed, starts.best), (12, 0, 9));
    assert_eq!(
        network.ids(&placement.pmus).join(" "),
        "1 4 9 15 20 24 25 26 29 32 36 38 39 41 47 51 54"
    );
}
