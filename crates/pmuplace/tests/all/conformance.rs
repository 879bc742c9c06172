//! What every listed solver must do.

use std::time::Duration;

use pmuplace::cover::{Control, Cover, Solution, SolveError};
use pmuplace::{Cancel, Error, Presolve, Solver, Study};
use pmuplace_testkit::{covers, optima, seeded};
use proptest::prelude::*;

use crate::{all_solvers, ieee};

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn answers_are_valid_repeatable_and_claim_no_more_than_is_true(cover in covers()) {
        let least = optima(&cover).0;
        for solver in all_solvers() {
            let solution = solver.solve(&cover, &Control::new()).unwrap();
            prop_assert!(cover.is_covered_by(&solution.columns), "{}", solver.name());
            prop_assert_eq!(solution.cost, cover.cost_of(&solution.columns));
            prop_assert!(solution.lower_bound.unwrap_or(0) <= least, "{}", solver.name());
            prop_assert_eq!(solution, solver.solve(&cover, &Control::new()).unwrap());
        }
    }
}

#[test]
fn names_are_distinct() {
    let names: std::collections::BTreeSet<_> =
        all_solvers().iter().map(|solver| solver.name()).collect();
    assert_eq!(names.len(), all_solvers().len());
}

#[test]
fn every_level_of_presolve_gives_a_valid_placement() {
    let network = ieee(57);
    for &level in Presolve::ALL {
        for solver in all_solvers() {
            let study = Study::new(&network).solver(solver).presolve(level);
            let placement = study.solve().unwrap();
            assert!(study.check(&placement.pmus).unwrap().is_observable());
            assert!(placement.count >= 17 && placement.lower_bound.unwrap_or(0.0) <= 17.0);
        }
    }
}

#[test]
fn a_stopped_solve_still_gives_a_valid_placement_and_a_true_bound() {
    let network = ieee(300);
    let cancel = Cancel::new();
    cancel.cancel();
    for study in
        [Study::new(&network).cancel_on(cancel), Study::new(&network).time_limit(Duration::ZERO)]
    {
        for solver in all_solvers() {
            let placement = study.clone().solver(solver).solve().unwrap();
            assert!(study.check(&placement.pmus).unwrap().is_observable());
            assert!(placement.lower_bound.unwrap_or(0.0) <= 87.0);
        }
    }
}

#[test]
fn a_wrong_answer_is_never_shown() {
    struct Careless;
    impl Solver for Careless {
        fn name(&self) -> &'static str {
            "careless"
        }
        fn solve(&self, cover: &Cover, _: &Control) -> Result<Solution, SolveError> {
            Ok(Solution::new(cover, vec![0]).with_bound(1))
        }
    }
    let result = Study::new(&ieee(14)).solver(Box::new(Careless)).solve();
    assert!(matches!(result, Err(Error::Refused("careless"))));
}

#[test]
fn the_seed_and_the_starts_reach_every_randomised_solver() {
    for solver in all_solvers() {
        let run = |more| {
            crate::run(&format!(
                "solve ieee118 --solver {} --starts 3 {more} --format json",
                solver.name()
            ))
        };
        let first = run("--seed 1 --threads 1");
        assert_eq!(
            first.errors.contains("--starts, --seed has no effect"),
            !solver.is_randomised()
        );
        if solver.is_randomised() {
            assert_eq!(
                (&first.json()["starts"], &first.json()["failed_starts"]),
                (&3.into(), &0.into())
            );
            let alternatives = |ran: crate::Ran| ran.json()["alternatives"].clone();
            let first = alternatives(first);
            assert_eq!(first, alternatives(run("--seed 1 --threads 3")));
            assert_ne!(first, alternatives(run("--seed 2")));
        }
    }
}
