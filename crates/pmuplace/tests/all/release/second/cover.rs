//! `pmuplace::cover`

use pmuplace::cover::{
    Column, Control, Cover, Multistart, Presolve, Randomised, Solution, SolveError, Solver,
};
use pmuplace::{SolverOptions, Study, solvers};

use crate::release::Data;

#[allow(clippy::type_complexity)]
const _: fn() = || {
    implements!(Multistart<Greedy> => Data + Copy + Solver);
    implements!(Box<dyn Randomised> => Sized);

    items! {
        Multistart::new => fn(Greedy) -> Multistart<Greedy>;
        Multistart::starts => fn(Multistart<Greedy>, usize) -> Multistart<Greedy>;
        Multistart::seed => fn(Multistart<Greedy>, u64) -> Multistart<Greedy>;
        Randomised::name => fn(&Greedy) -> &'static str;
        Randomised::presolve => fn(&Greedy) -> Presolve;
        Randomised::start
            => fn(&Greedy, &Cover, u64, &Control) -> Result<Option<Vec<Column>>, SolveError>;
        Solver::is_randomised => fn(&Deterministic) -> bool;
    }
};

#[derive(Clone, Copy, Debug)]
struct Greedy;

impl Randomised for Greedy {
    fn name(&self) -> &'static str {
        "greedy"
    }

    fn start(&self, cover: &Cover, _: u64, _: &Control) -> Result<Option<Vec<Column>>, SolveError> {
        Ok(Some(cover.complete(&[])))
    }
}

struct Deterministic;

impl Solver for Deterministic {
    fn name(&self) -> &'static str {
        "deterministic"
    }

    fn solve(&self, cover: &Cover, _: &Control) -> Result<Solution, SolveError> {
        Ok(Solution::new(cover, cover.complete(&[])))
    }
}

#[test]
fn a_randomised_solver_needs_only_a_name_and_one_start() {
    let solver = Multistart::new(Greedy);
    assert!(solver.is_randomised());
    assert!(!Deterministic.is_randomised());
    assert_eq!(solver.presolve(), Presolve::Rows);

    let network = crate::ieee(14);
    let placement = Study::new(&network).solver(Box::new(solver)).solve().unwrap();
    let starts = placement.starts.unwrap();
    assert_eq!(placement.solver, "greedy");
    assert_eq!((starts.total, starts.failed, starts.best), (100, 0, 100));
}

#[test]
fn the_options_set_the_starts_of_each_randomised_solver() {
    let network = crate::ieee(14);
    let mut options = SolverOptions::default();
    options.starts = Some(7);
    options.seed = Some(3);
    for name in ["rqp", "bpso"] {
        let solver = solvers(&options).into_iter().find(|solver| solver.name() == name).unwrap();
        assert!(solver.is_randomised(), "{name}");
        let placement = Study::new(&network).solver(solver).solve().unwrap();
        assert_eq!((placement.count, placement.starts.unwrap().total), (4, 7), "{name}");
    }
}
