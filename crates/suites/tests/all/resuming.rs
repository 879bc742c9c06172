//! A stopped experiment goes on from its record.

use crate::{Lab, chain, column};

const LINE: &str =
    "--systems ieee30,=chain.csv --solvers rqp,bpso --starts 6 --set bpso.particles=2";

fn finished() -> Lab {
    let lab = Lab::new();
    lab.write("=chain.csv", &chain(20));
    lab.run(LINE);
    lab
}

#[test]
fn the_kept_runs_stay_and_only_the_others_are_made() {
    let lab = finished();
    let (text, runs) = (lab.text("runs.csv"), lab.table("runs.csv"));
    let kept: String = text.split_inclusive('\n').take(1 + 15).collect();
    // The last line was cut short, and the curves of later runs were written already.
    lab.write("out/runs.csv", &text[..kept.len() + 20]);
    let points = lab.table("curves.csv").len();

    assert!(lab.run(&format!("{LINE} --resume")).contains("15 runs kept"));
    assert!(lab.text("runs.csv").starts_with(&kept));
    for name in ["network", "solver", "seed", "cost", "pmus"] {
        assert_eq!(column(&lab.table("runs.csv"), name), column(&runs, name));
    }
    assert_eq!(lab.table("curves.csv").len(), points);
}

#[test]
fn the_tables_follow_from_the_record_alone() {
    let lab = finished();
    let names = [
        "runs.csv",
        "curves.csv",
        "summary.csv",
        "tests.csv",
        "placements.csv",
        "curves.svg",
        "README.md",
    ];
    let before = names.map(|name| lab.text(name));
    lab.run(&format!("{LINE} --resume"));
    assert_eq!(names.map(|name| lab.text(name)), before);
}

#[test]
fn runs_of_another_experiment_are_neither_used_nor_lost() {
    let lab = finished();
    let runs = lab.text("runs.csv");
    lab.assert_refuses(&format!("{LINE} --resume --seed 2"), "other options (seed)");
    lab.write("=chain.csv", &chain(21));
    lab.assert_refuses(&format!("{LINE} --resume"), "input files that have changed (=chain.csv)");
    assert_eq!(lab.text("runs.csv"), runs);
}

#[test]
fn a_damaged_record_is_an_error_with_its_line() {
    let lab = finished();
    lab.write("out/runs.csv", &lab.text("runs.csv").replacen(",feasible,10,", ",feasible,ten,", 1));
    lab.assert_refuses(&format!("{LINE} --resume"), "runs.csv, line 2: ");
}
