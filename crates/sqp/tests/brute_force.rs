//! The textbook method against brute force.

use pmuplace_cover::{Control, ControlExt, Cover, Multistart, Randomised, Solver, Work};
use pmuplace_sqp::Sqp;
use pmuplace_testkit::{covers, optima, seeded};
use proptest::prelude::*;

/// The same rows, with every cost 1.
fn with_unit_costs(cover: &Cover) -> Cover {
    let mut unit = Cover::new(vec![1; cover.column_count()]).unwrap();
    for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
        unit.add_row(row, demand).unwrap();
    }
    unit
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_start_that_converges_ends_in_a_solution(cover in covers(), seed: u64) {
        let trace = Sqp::default().trace(&cover, seed).unwrap();
        if let Some(columns) = &trace.columns {
            prop_assert!(cover.is_covered_by(columns));
            prop_assert!(trace.iterations.last().unwrap().feasibility <= 1e-9);
        }
        let work = Work::default();
        let control = Control::new().with_work(work.clone());
        prop_assert_eq!(Sqp::default().start(&cover, seed, &control).unwrap(), trace.columns);
        prop_assert_eq!(work.iterations().unwrap_or(0), trace.iterations.len() as u64 - 1);
    }

    #[test]
    fn enough_starts_find_the_optimum_of_a_small_cover(cover in covers()) {
        let cover = with_unit_costs(&cover);
        let solution = Multistart::new(Sqp::default()).starts(20).solve(&cover, &Control::new()).unwrap();
        prop_assert_eq!((solution.cost, solution.lower_bound), (optima(&cover).0, None));
    }
}

#[test]
fn a_large_model_is_refused_at_once() {
    let cover = Cover::new(vec![1; 1001]).unwrap();
    let error = Sqp::default().start(&cover, 1, &Control::new()).unwrap_err();
    assert!(error.to_string().contains("at most 1000 variables, not 1001"));
}
