//! Every table follows from the one record of runs.

use std::collections::HashSet;

use crate::{Lab, chain, column, number};

#[test]
fn a_hit_is_the_proved_optimum_even_if_no_competitor_reaches_it() {
    let lab = Lab::after("--systems ieee300 --solvers bpso --starts 3 --set bpso.iterations=1");
    let (summary, optima) = (&lab.table("summary.csv")[0], &lab.table("optima.csv")[0]);
    assert!(number(summary, "best") > 87.0);
    assert_eq!(
        [&summary["optimum"], &summary["hit_rate"], &summary["expected_s"]],
        ["87", "0", ""]
    );
    assert_eq!([&optima["hit_rate"], &optima["distinct_optima"]], ["0", "0"]);
}

#[test]
fn every_table_has_the_same_hit_rate() {
    let lab =
        Lab::after("--systems ieee57 --solvers rqp,bpso --starts 30 --scenario 'z=--zib auto'");
    for solver in ["rqp", "bpso"] {
        let runs = lab.lines_of("runs.csv", solver);
        let rate = runs.iter().filter(|run| run["cost"] == "11").count() as f64 / 30.0;
        assert_eq!(runs.len(), 30);
        for table in ["summary.csv", "optima.csv", "timings.csv"] {
            assert_eq!(
                number(&lab.lines_of(table, solver)[0], "hit_rate"),
                rate,
                "{solver} in {table}"
            );
        }
    }
}

#[test]
fn with_costs_a_hit_needs_the_least_cost_and_not_the_least_count() {
    let lab = Lab::new();
    lab.write("costs.csv", "bus,cost\n2,1.5\n6,1.25\n10,1.1\n");
    lab.run("--systems ieee14 --solvers exact,sqp --starts 20 --scenario 'c=--buses costs.csv'");
    let runs = lab.lines_of("runs.csv", "sqp");
    assert!(runs.iter().any(|run| run["count"] == "4" && number(run, "cost") > 4.5));
    let hits = runs.iter().filter(|run| run["cost"] == "4.5").count();
    assert_eq!(lab.lines_of("summary.csv", "sqp")[0]["hits"], hits.to_string());
    assert_eq!(lab.table("placements.csv")[0]["cost"], "4.5");
}

#[test]
fn a_scenario_adds_to_the_shared_requirements() {
    let lab = Lab::after("--systems ieee14 --solvers exact --forbid 2 --scenario a=--forbid=6");
    assert_eq!(column(&lab.table("summary.csv"), "optimum"), ["5"]);
}

#[test]
fn a_file_is_neither_its_namesake_nor_the_papers_system() {
    let lab = Lab::new();
    for (name, buses) in
        [("ieee30.csv", 39), ("a/grid.csv", 6), ("b/grid.csv", 9), ("=lone.csv", 3)]
    {
        lab.write(name, &chain(buses));
    }
    lab.run("--systems ieee30.csv,a/grid.csv,b/grid.csv,=lone.csv --solvers exact");
    let counts = lab.table("counts.csv");
    assert_eq!(column(&counts, "network"), ["ieee30.csv", "a/grid.csv", "b/grid.csv", "'=lone"]);
    assert_eq!(column(&counts, "exact"), ["13", "2", "3", "1"]);
    assert_eq!(column(&counts, "paper_count"), [""; 4]);
}

#[test]
fn each_combination_of_values_competes_in_each_scenario() {
    let lab = Lab::after(
        "--systems ieee14 --solvers bpso --starts 2 --set bpso.particles=2,3 --set bpso.iterations=4,5 \
         --scenario plain= --scenario 'n-1=--survive pmu-loss'",
    );
    let summary = lab.table("summary.csv");
    assert_eq!(summary[1]["parameters"], "particles=2 iterations=5");
    assert_eq!(column(&summary, "median_evaluations"), ["8", "10", "12", "15"].repeat(2));
    assert_eq!(column(&summary, "optimum"), [["4"; 4], ["9"; 4]].concat());
    assert_eq!(column(&lab.table("counts.csv"), "scenario"), ["plain", "n-1"]);
}

#[test]
fn with_a_budget_a_solver_starts_again_until_it_reaches_the_optimum() {
    let line =
        "--systems ieee57 --solvers bpso --starts 4 --set bpso.particles=2 --set bpso.iterations=2";
    assert!(number(&Lab::after(line).table("summary.csv")[0], "hit_rate") < 1.0);
    let lab = Lab::after(&format!("{line} --time-limit 1000"));
    let runs = lab.table("runs.csv");
    assert_eq!(column(&runs, "cost"), ["17"; 4]);
    assert!(runs.iter().any(|run| number(run, "evaluations") > 4.0));
    for run in runs {
        let mut curve = lab.table("curves.csv");
        curve.retain(|point| point["seed"] == run["seed"]);
        assert!(curve.is_sorted_by(|a, b| number(a, "cost") > number(b, "cost")));
        let last = curve.last().unwrap();
        assert_eq!((&last["cost"], &last["seconds"]), (&run["cost"], &run["seconds_to_best"]));
    }
}

#[test]
fn a_refusal_fails_the_run_and_nothing_stands_in() {
    let lab = Lab::new();
    lab.write("long.csv", &chain(1002));
    lab.run("--systems long.csv --solvers sqp,exact --starts 2");
    let runs = lab.lines_of("runs.csv", "sqp");
    assert_eq!((column(&runs, "status"), column(&runs, "cost")), (vec!["failed"; 2], vec![""; 2]));
    assert!(lab.table("failures.csv")[0]["first_cause"].contains("at most 1000 variables"));
    let summary = &lab.lines_of("summary.csv", "sqp")[0];
    assert_eq!([&summary["failed"], &summary["mean"], &summary["hit_rate"]], ["2", "", "0"]);
}

#[test]
fn mistakes_are_refused_before_anything_is_written() {
    let lab = Lab::new();
    for (line, cause) in [
        ("--set bpso.speed=3", "only particles, iterations, presolve"),
        ("--set bpso.particles=5,0", "a whole number from 1 to 10000"),
        ("--set bpso.particles=5 --solvers rqp", "bpso is not among --solvers"),
        ("--set swarm.particles=5", "'swarm' is not one of exact"),
        ("--scenario 'a=--zib auto' --scenario a=", "two are named a"),
        ("--scenario 'a=--solver rqp'", "--scenario a: unexpected argument '--solver'"),
        ("--systems ieee14 --scenario 'a=--forbid 7,8'", "ieee14, a: "),
        ("--external mine=./no-such-program", "mine cannot be started"),
        ("--external rqp=cat", "a solver named rqp already"),
        ("--systems ieee39", "the built-in systems are ieee14"),
    ] {
        lab.assert_refuses(line, cause);
        assert!(!lab.path("out").exists(), "{line}");
    }
}

#[test]
fn a_folder_holds_one_experiment_and_keeps_the_users_files() {
    let files = |lab: &Lab| -> HashSet<_> {
        lab.path("out").read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect()
    };
    let second = "--systems ieee14 --solvers exact --zib auto";
    let lab = Lab::after("--systems ieee14 --starts 2");
    lab.write("out/notes.txt", "mine");
    assert!(lab.run(second).contains("Replacing the earlier experiment"));
    let mut expected = files(&Lab::after(second));
    expected.insert("notes.txt".into());
    assert_eq!(files(&lab), expected);

    let lab = Lab::new();
    lab.write("out/README.md", "mine");
    lab.write("out/experiment.json", "{}");
    lab.assert_refuses(second, "README.md is not from an experiment");
    assert_eq!(lab.text("README.md"), "mine");
}
