//! The shared repeats and their tally.

use std::num::NonZeroUsize;

use pmuplace_cover::{
    Column, Control, Cover, Multistart, Randomised, SolveError, Solver, seed_of_start,
};

type Ended = Result<Option<Vec<Column>>, SolveError>;

/// Ends each start of seed 9 as listed.
struct Scripted(Vec<Ended>);

impl Randomised for Scripted {
    fn name(&self) -> &'static str {
        "scripted"
    }

    fn start(&self, _: &Cover, seed: u64, _: &Control) -> Ended {
        self.0[(0..).position(|start| seed_of_start(9, start) == seed).unwrap()].clone()
    }
}

fn solve(ends: &[Ended], threads: usize) -> Result<pmuplace_cover::Solution, SolveError> {
    let mut cover = Cover::new(vec![1, 1, 2, 3]).unwrap();
    cover.add_row(&[0, 2, 3], 1).unwrap();
    cover.add_row(&[1, 2, 3], 1).unwrap();
    let control = Control::new().with_threads(NonZeroUsize::new(threads).unwrap());
    Multistart::new(Scripted(ends.to_vec())).starts(ends.len()).seed(9).solve(&cover, &control)
}

#[test]
fn the_tally_is_the_same_on_any_number_of_threads() {
    let ends = [vec![3], vec![2], vec![1, 0], vec![0], vec![0, 1, 1]].map(|end| Ok(Some(end)));
    for threads in [1, 4] {
        let solution = solve(&[&ends[..], &[Ok(None)]].concat(), threads).unwrap();
        let starts = solution.starts.unwrap();
        assert_eq!((solution.columns, solution.lower_bound), (vec![0, 1], None));
        assert_eq!((starts.total, starts.failed), (6, 2));
        assert_eq!(starts.best, [(vec![0, 1], 2), (vec![2], 1)]);
    }
}

#[test]
fn an_error_ends_the_solve_but_a_stop_keeps_what_was_found() {
    let (found, error) = (Ok(Some(vec![2])), SolveError::Failed("too large".into()));
    assert_eq!(solve(&[found.clone(), Err(error.clone())], 1), Err(error));
    assert_eq!(solve(&[found, Err(SolveError::Stopped)], 1).unwrap().starts.unwrap().total, 1);
    assert_eq!(solve(&[Ok(None), Err(SolveError::Stopped)], 1), Err(SolveError::Stopped));
    assert!(matches!(solve(&[Ok(None)], 1), Err(SolveError::Failed(_))));
}
