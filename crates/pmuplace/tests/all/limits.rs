//! What a command gives when its time is up, and what plans take over from other answers.
//!
//! No test here is timed. Each limit is either ample, or over before the search begins.

use std::fmt::Write;

use pmuplace::cover::Cancel;
use pmuplace::{Network, Study};

use crate::{folder_with, run, run_in};

const NO_TIME: &str = "--time-limit 0.000001";

#[test]
fn a_long_list_of_optima_ends_at_the_time_limit_and_says_so() {
    let asked = "optima ieee300 --limit 1000000000 --time-limit 1";
    let ran = run(&format!("{asked} --format csv"));
    let last: usize = ran.out.lines().last().unwrap().split(',').next().unwrap().parse().unwrap();
    assert_eq!((ran.code, ran.out.lines().count()), (0, 1 + 87 * last));
    assert!(ran.errors.contains("ended the list after"), "{}", ran.errors);
    assert_eq!(run(&format!("{asked} --format json")).json()["cut_short"], true);
    assert_eq!(run("optima ieee14 --format json").json()["cut_short"], false);
}

#[test]
fn a_chain_of_zero_injection_buses_survives_each_outage_only_with_a_pmu_at_both_ends() {
    let mut chain = String::from("from,to\n");
    for bus in 1..400 {
        writeln!(chain, "{bus},{}", bus + 1).unwrap();
    }
    let folder = folder_with(&[("chain.csv", &chain)]);
    let check = |pmus| {
        let line =
            format!("check chain.csv --zib all --survive line-outage --pmus {pmus} --format json");
        let json = run_in(folder.path(), &line).json();
        let violations = json["violations"].as_array().unwrap().iter();
        Vec::from_iter(violations.map(|violation| violation["buses"].as_array().unwrap().len()))
    };
    assert_eq!(check("1,400"), [0; 0]);
    // Each outage beyond the second PMU loses all the buses beyond itself.
    assert_eq!(check("1,250"), Vec::from_iter((1..=150).rev()));
}

#[test]
fn with_no_time_at_all_a_placement_is_still_valid() {
    for options in ["--depth 40", "--zib auto --max-error 0.05 --channels 1"] {
        let solved = run(&format!("solve ieee300 {options} {NO_TIME} --format json"));
        let folder = folder_with(&[("result.json", &solved.out)]);
        let checked =
            run_in(folder.path(), &format!("check ieee300 {options} --pmus @result.json"));
        assert_eq!((solved.code, checked.code), (0, 0), "{}{}", solved.errors, checked.out);
    }
}

#[cfg(feature = "highs")]
#[test]
fn a_complete_plan_that_runs_out_of_time_is_not_bad_input() {
    let ran = run(&format!("plan ieee300 --zib auto --budget 68 --complete {NO_TIME}"));
    assert_eq!(ran.code, 3, "{}", ran.errors);
    assert!(ran.errors.contains("though one may exist"), "{}", ran.errors);
}

#[cfg(feature = "highs")]
#[test]
fn a_budget_that_affords_the_cheapest_placement_observes_every_bus() {
    let plan = run("plan ieee300 --zib auto --survive pmu-loss --budget 157 --format json").json();
    assert_eq!((&plan["status"], &plan["score"]), (&"optimal".into(), &300.into()));
}

#[cfg(feature = "highs")]
#[test]
fn the_curve_is_never_below_a_stage_of_its_plan() {
    let json =
        run("plan ieee300 --zib auto --budget 20,40 --curve --time-limit 1 --format json").json();
    let number = |stage: &serde_json::Value, field: &str| stage[field].as_f64().unwrap();
    assert!(
        json["curve"].as_array().unwrap().is_sorted_by_key(|point| number(point, "upper_bound"))
    );
    for stage in json["stages"].as_array().unwrap() {
        let points = json["curve"].as_array().unwrap().iter();
        let affording =
            Vec::from_iter(points.filter(|point| number(point, "budget") >= number(stage, "cost")));
        assert!(!affording.is_empty());
        assert!(affording.iter().all(|point| number(point, "weight") >= number(stage, "weight")));
    }
}

#[test]
fn the_first_placement_under_an_error_limit_has_the_bound_of_the_study_without_it() {
    let network = Network::built_in("ieee300").unwrap();
    let easier = || Study::new(&network).detect_zero_injection();
    let cancel = Cancel::new();
    let on_first = cancel.clone();
    let stopped = easier().max_error(0.15).cancel_on(cancel).on_progress(move |progress| {
        if progress.best.is_some() {
            on_first.cancel();
        }
    });
    let bound = stopped.solve().unwrap().lower_bound.unwrap();
    assert!(bound >= easier().solve().unwrap().cost, "{bound}");
}
