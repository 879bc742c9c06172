//! The figures of the paper.

use pmuplace::rqp::{Gradients, Hessian, Rqp};
use pmuplace::{Presolve, Status, Study};
use pmuplace_presolve::Reduced;

use crate::{ieee, ieee_systems};

const OPTIMA: [usize; 5] = [4, 10, 17, 32, 87];

#[test]
fn presolve_leaves_the_papers_h1_to_h8() {
    let cover = Study::new(&ieee(14)).cover().unwrap();
    let reduced = Reduced::new(&cover, Presolve::Rows);
    let rows =
        reduced.kernel().rows().iter().map(|row| row.iter().map(|column| column + 1).collect());
    let expected: [&[u32]; 8] = [
        &[1, 2, 5],
        &[2, 3, 4],
        &[7, 8],
        &[4, 7, 9, 10, 14],
        &[9, 10, 11],
        &[6, 10, 11],
        &[6, 12, 13],
        &[9, 13, 14],
    ];
    assert_eq!(rows.collect::<Vec<Vec<u32>>>(), expected);
}

#[cfg(feature = "highs")]
#[test]
fn bilp_proves_the_published_counts() {
    for ((network, count), rows) in ieee_systems().iter().zip(OPTIMA).zip([8, 20, 51, 89, 233]) {
        let bilp = crate::all_solvers().into_iter().find(|solver| solver.name() == "bilp").unwrap();
        let placement = Study::new(network).solver(bilp).solve().unwrap();
        assert_eq!(
            (placement.status, placement.count, placement.constraints),
            (Status::Optimal, count, rows)
        );
    }
}

#[test]
fn most_rqp_starts_reach_the_optimum_and_they_find_several() {
    for ((network, count), distinct) in ieee_systems().iter().zip(OPTIMA).zip([5, 5, 9, 11, 8]) {
        for seed in 0..4 {
            let placement = Study::new(network)
                .solver(Box::new(Rqp::new().starts(200).seed(seed)))
                .solve()
                .unwrap();
            let starts = placement.starts.unwrap();
            assert_eq!(
                (placement.status, placement.count, placement.lower_bound),
                (Status::Feasible, count, None)
            );
            assert!(
                starts.best >= 100 && starts.failed <= 4 && starts.alternatives.len() >= distinct,
                "{starts:?}"
            );
        }
    }
}

#[test]
fn the_papers_variants_reach_the_optimum() {
    for &hessian in Hessian::ALL {
        for &gradients in Gradients::ALL {
            let rqp = Rqp::new().starts(10).hessian(hessian).gradients(gradients);
            assert_eq!(Study::new(&ieee(57)).solver(Box::new(rqp)).solve().unwrap().count, 17);
        }
    }
}

#[test]
fn rqp_ends_with_unit_steps() {
    let cover = Study::new(&ieee(300)).cover().unwrap();
    let trace = Rqp::new().trace(Reduced::new(&cover, Presolve::Rows).kernel(), 0).unwrap();
    assert!(trace.iterations.iter().rev().take(10).all(|iteration| iteration.step_length == 1.0));
    assert!(trace.iterations.last().unwrap().feasibility < 1e-9);
}

#[test]
fn a_seed_gives_the_same_result_on_any_number_of_threads() {
    let network = ieee(118);
    let [one, five] = [1, 5].map(|threads| {
        let study =
            Study::new(&network).solver(Box::new(Rqp::new())).threads(threads.try_into().unwrap());
        study.solve().map(|placement| (placement.pmus, placement.starts)).unwrap()
    });
    assert_eq!(one, five);
}

#[test]
fn a_printed_placement_is_audited_by_its_positions() {
    let printed = include_str!("../../../../data/paper-placements.csv");
    let line = printed.lines().find(|line| line.starts_with("A2,ieee300,SCIP")).unwrap();
    let folder = crate::folder_with(&[
        ("printed.txt", line.rsplit(',').next().unwrap()),
        ("bad.txt", "1\n301\n"),
    ]);
    let check =
        |more: &str| crate::run_in(folder.path(), &format!("check ieee300 --positions {more}"));
    let result = check("--pmus @printed.txt --optimum --format json").json();
    assert_eq!(result["observable"], true);
    assert_eq!([&result["count"], &result["cost"], &result["optimum"]], [87; 3]);
    assert!(
        check("--pmus @printed.txt --optimum").out.contains("87, so this placement is optimal")
    );
    assert!(check("--pmus @printed.txt --format json").json().get("optimum").is_none());
    check("--pmus 0,5").assert_refused(&["from 1 to 300, not '0'"]);
    check("--pmus @bad.txt").assert_refused(&["bad.txt, line 2", "from 1 to 300, not '301'"]);
}

#[test]
fn a_check_costs_only_what_is_bought_and_gives_only_a_proved_optimum() {
    let check = |more: &str| {
        crate::run(&format!("check ieee14 --pmus 2,6,7,8,9 --optimum --format json {more}")).json()
    };
    // A transformer makes one substation of buses 7 and 9.
    let result = check("--installed 2 --site-cost 0.5");
    assert_eq!([&result["count"], &result["cost"], &result["optimum"]], [4.0, 5.5, 4.0]);
    assert!(check("--forbid 7,8")["optimum"].is_null());
}

#[test]
fn a_system_that_is_not_built_in_gets_the_names_that_are() {
    crate::run("solve ieee39").assert_refused(&["ieee14, ieee30, ieee57, ieee118, ieee300"]);
}
