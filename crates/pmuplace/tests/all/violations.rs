//! Each kind of violation decides the verdict, and shows in every view of a check.

use pmuplace::Study;
use pmuplace::topology::{Bus, Impedance, NetworkBuilder};
use serde_json::json;

use crate::{folder_with, run_in};

/// Placements that fail in just one way, the kind of violation, and a bus of the first one.
const FAILURES: [(&str, &str, &str); 6] = [
    ("--pmus 2,6,9", "unobserved", "8"),
    ("--pmus 2,6,7,9 --require 3", "missing", "3"),
    ("--pmus 2,6,7,9 --forbid 6", "misplaced", "6"),
    ("--pmus 2,6,7,9 --monitor all", "unmonitored", "5"),
    ("--pmus 2,6,7,9 --max-error 0.05", "inaccurate", "1"),
    ("--pmus 2,6,7,9 --survive pmu-loss", "unobserved", "1"),
];

#[test]
fn each_kind_fails_the_check_in_every_view() {
    let folder = folder_with(&[]);
    for (options, kind, bus) in FAILURES {
        let check = |view: &str| run_in(folder.path(), &format!("check ieee14 {options} {view}"));

        let ran = check("--format json");
        let result = ran.json();
        assert_eq!((ran.code, &result["observable"]), (1, &json!(false)), "{options}");
        let violations = result["violations"].as_array().unwrap();
        assert!(violations.iter().all(|violation| violation["kind"] == kind), "{options}");
        let first = &violations[0];
        let places = format!("{} {}", first["buses"], first["branches"]);
        assert!(places.contains(&format!("\"{bus}\"")), "{options}: {places}");

        let text = check("--report page.html").out;
        let page = std::fs::read_to_string(folder.path().join("page.html")).unwrap();
        let table = check("--format csv").out;
        let words = if first["without"].is_null() {
            first["message"].as_str().unwrap()
        } else {
            "contingencies leave buses dark"
        };
        assert!(text.contains(words), "{options}: {text}");
        assert!(page.contains(words) && !page.contains("Every requirement holds"), "{options}");
        let row = table.lines().find(|row| row.starts_with(&format!("{bus},"))).unwrap();
        let cell = if first["without"].is_null() { kind } else { "pmu-loss" };
        assert!(row.split(',').skip(6).any(|it| it.ends_with(cell)), "{options}: {row}");
    }
}

#[test]
fn a_valid_placement_has_no_violations() {
    let ran = crate::run("check ieee14 --pmus 2,6,7,9 --max-error 1 --format json");
    assert_eq!((ran.code, &ran.json()["violations"]), (0, &json!([])));
}

/// Each row of the estimate is finite with this tap, and they overflow only when they are added up.
#[test]
fn an_estimate_that_fails_is_not_the_solvers_fault() {
    let mut builder = NetworkBuilder::new();
    let buses: Vec<_> = (1..=7).map(|id| builder.bus(Bus::new(id.to_string())).unwrap()).collect();
    for ends in buses.windows(2) {
        for _ in 0..8 {
            builder.transformer(ends[0], ends[1], Some(Impedance::new(0.0, 1.0).tap(3.5e-77, 0.0)));
        }
    }
    let network = builder.build().unwrap();
    let message = Study::new(&network).max_error(0.09).solve().unwrap_err().to_string();
    assert!(message.starts_with("the errors could not be computed, because the imp"), "{message}");
}

#[test]
fn a_misplaced_device_costs_what_a_device_costs() {
    let network = crate::ieee(14);
    let bus = network.select([8]).unwrap();
    let study = Study::new(&network).channels(1.try_into().unwrap());
    let check = study.installed(bus.clone()).forbid(bus.clone()).check(&[bus[0], bus[0]]).unwrap();
    assert_eq!((check.misplaced, check.count, check.cost), (bus, 1, 1.0));
}
