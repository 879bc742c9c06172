//! Each flag, on each command that had it.

use serde_json::json;

use super::Scratch;
use crate::release::is_built;

const STUDIES: [&str; 4] = [
    "solve ieee14",
    "check ieee14 --pmus 2,6,7,9",
    "optima ieee14",
    "plan ieee14 --budget 2,40 --complete",
];

fn assert_answered(scratch: &Scratch, line: &str) {
    if is_built(line) {
        scratch.answer(line);
    }
}

#[test]
fn every_study_takes_the_requirements() {
    let requirements = [
        "--observe generation,degree>=4 --observe @list.txt --site-cost 1.5 --buses sites.csv",
        "--monitor all",
        "--monitor degree>=4 --monitor @lines.csv --both-ends",
        "--outages outages.csv --survive line-outage --skip-radial",
        "--outages outages.con --survive pmu-loss",
        "--also summer.csv --also winter.csv",
        "--max-error 0.5 --pmu-error 0.2 --meter-error 2 --meters phasors.csv",
    ];
    let scratch = Scratch::new();
    for study in STUDIES {
        for flags in requirements {
            assert_answered(&scratch, &format!("{study} {flags}"));
        }
    }
}

#[test]
fn each_command_takes_its_own_flags() {
    let lines = [
        "solve ieee14 --depth 1",
        "check ieee14 --pmus 2,9 --depth 1",
        "optima ieee14 --depth 1",
        "solve ieee300 --monitor ties --observe kv>=345",
        "solve ieee14 --solver bpso --starts 2 --seed 3",
        "solve ieee14 --channels 2 --zib auto --survive pmu-loss",
        "check ieee14 --channels 2 --pmus @wiring.csv",
        "plan ieee14 --channels 2 --budget 2",
    ];
    let scratch = Scratch::new();
    for line in lines {
        assert_answered(&scratch, line);
    }
}

#[test]
fn the_measurement_set_is_written() {
    for study in STUDIES {
        if is_built(study) && !study.starts_with("optima") {
            let scratch = Scratch::new();
            scratch.answer(&format!("{study} --measurements new.csv"));
            assert!(scratch.read("new.csv").contains("\npmu-voltage,"), "{study}");
        }
    }
}

#[test]
fn a_list_may_be_a_filter() {
    let filters = [
        ("generation", json!(["1", "2", "3", "6", "8"])),
        ("generation&load", json!(["2", "3", "6"])),
        ("degree=1,5", json!(["5", "8"])),
        ("area=1&degree>4", json!(["4"])),
        ("all&degree<=1", json!(["8"])),
    ];
    let scratch = Scratch::new();
    for (filter, buses) in filters {
        let placement = scratch.json(&format!("solve ieee14 --installed {filter}"));
        assert_eq!(placement["installed"], buses, "{filter}");
    }
}
