//! `pmuplace::cover`

use std::error::Error;
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::ops::{Index, Range};
use std::time::Duration;

use pmuplace::cover::{
    Cancel, Column, Control, Cost, Cover, CoverError, Effort, Lists, Presolve, Progress, Solution,
    SolveError, Solver, Starts,
};
use pmuplace::{Network, Study};

use super::Data;

#[allow(clippy::type_complexity)]
const _: fn() = || {
    implements!(Cover, Lists => Data + Default + Eq + Hash);
    implements!(Lists => Index<usize, Output = [u32]>);
    implements!(CoverError, SolveError => Data + Eq + Error);
    implements!(Cancel => Data + Default);
    implements!(Progress, Effort => Data + Copy + Default + Eq);
    implements!(Presolve => Data + Copy + Eq);
    implements!(Solution => Data + Eq);
    implements!(Starts => Data + Default + Eq);
    implements!(Control => Clone + Default);
    implements!(Box<dyn Solver> => Sized);

    fields!(Progress { best: Option<u64>, bound: Option<u64> });
    fields!(Solution {
        columns: Vec<u32>, cost: u64, lower_bound: Option<u64>, starts: Option<Starts>,
    });
    fields!(Starts { total: usize, failed: usize, best: Vec<(Vec<u32>, usize)> });

    items! {
        0_u32 => Column;
        0_u64 => Cost;
        [CoverError::CostsTooLarge, CoverError::Demand, CoverError::UnknownColumn] => [CoverError; 3];
        [Effort::Quick, Effort::Bound, Effort::Proof] => [Effort; 3];
        [Presolve::None, Presolve::Rows, Presolve::Full] => [Presolve; 3];
        Presolve::ALL => &'static [Presolve];
        Presolve::name => fn(Presolve) -> &'static str;
        SolveError::Stopped => SolveError;
        SolveError::Failed => fn(String) -> SolveError;

        Cover::MAX_TOTAL => Cost;
        Cover::new => fn(Vec<Cost>) -> Result<Cover, CoverError>;
        Cover::add_row => fn(&mut Cover, &[Column], u8) -> Result<(), CoverError>;
        Cover::column_count => fn(&Cover) -> usize;
        Cover::row_count => fn(&Cover) -> usize;
        Cover::costs => fn(&Cover) -> &[Cost];
        Cover::rows => fn(&Cover) -> &Lists;
        Cover::demands => fn(&Cover) -> &[u8];
        Cover::columns => fn(&Cover) -> Lists;
        Cover::cost_of => fn(&Cover, &[Column]) -> Cost;
        Cover::is_covered_by => fn(&Cover, &[Column]) -> bool;
        Cover::complete => fn(&Cover, &[Column]) -> Vec<Column>;

        Lists::push => fn(&mut Lists, Range<u32>);
        Lists::len => fn(&Lists) -> usize;
        Lists::is_empty => fn(&Lists) -> bool;
        Lists::items => fn(&Lists) -> &[u32];
        Lists::range => fn(&Lists, usize) -> Range<usize>;
        Lists::transpose => fn(&Lists, usize) -> Lists;
        |lists| lists.iter().clone().len() => fn(&Lists) -> usize;
        |lists| lists.iter().next() => fn(&Lists) -> Option<&[u32]>;

        Cancel::new => fn() -> Cancel;
        Cancel::cancel => fn(&Cancel);
        Cancel::is_cancelled => fn(&Cancel) -> bool;

        Control::new => fn() -> Control;
        Control::with_time_limit => fn(Control, Duration) -> Control;
        Control::with_cancel => fn(Control, Cancel) -> Control;
        Control::with_threads => fn(Control, NonZeroUsize) -> Control;
        Control::with_observer => fn(Control, fn(Progress)) -> Control;
        Control::with_start => fn(Control, &[Column]) -> Control;
        Control::effort => fn(&Control) -> Effort;
        Control::should_stop => fn(&Control) -> bool;
        Control::remaining => fn(&Control) -> Option<Duration>;
        Control::threads => fn(&Control) -> usize;
        Control::start => fn(&Control) -> Option<&[Column]>;
        Control::report => fn(&Control, Option<Cost>, Option<Cost>);

        Solution::new => fn(&Cover, Vec<Column>) -> Solution;
        Solution::with_bound => fn(Solution, Cost) -> Solution;
        Solution::is_optimal => fn(&Solution) -> bool;
        Solver::presolve => fn(&Greedy) -> Presolve;
    }
};

struct Greedy;

impl Solver for Greedy {
    fn name(&self) -> &'static str {
        "greedy"
    }

    fn solve(&self, cover: &Cover, _: &Control) -> Result<Solution, SolveError> {
        Ok(Solution::new(cover, cover.complete(&[])))
    }
}

#[test]
fn a_solver_needs_only_a_name_and_a_method() {
    let network = Network::built_in("ieee14").unwrap();
    let study = Study::new(&network).solver(Box::new(Greedy));
    let placement = study.solve().unwrap();
    assert_eq!((placement.solver, placement.lower_bound), ("greedy", None));
    assert!(study.check(&placement.pmus).unwrap().is_observable());
    assert_eq!((Greedy.presolve(), Cover::MAX_TOTAL), (Presolve::Rows, 1 << 62));
}
