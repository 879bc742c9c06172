//! Each kind of violation decides the verdict, and shows in every view of a check.

use pmuplace::topology::{Bus, Impedance, NetworkBuilder};
use pmuplace::{Error, Study};
use serde_json::json;

use crate::{folder_with, run_in};

/// Options that 2, 6, 7 and 9 fail in just one way, the kind, and a bus at which they do.
const FAILURES: [(&str, &str, &str); 6] = [
    ("--pmus 2,6,9", "unobserved", "8"),
    ("--pmus 2,6,7,9 --require 3", "missing", "3"),
    ("--pmus 2,6,7,9 --forbid 6", "misplaced", "6"),
    ("--pmus 2,6,7,9 --monitor 1-5", "unmonitored", "5"),
    ("--pmus 2,6,7,9 --max-error 0.05", "inaccurate", "1"),
    ("--pmus 2,6,7,9 --survive pmu-loss", "unobserved", "1"),
];

#[test]
fn each_kind_fails_the_check_in_every_view() {
    let folder = folder_with(&[]);
    for (options, kind, bus) in FAILURES {
        let check = |view: &str| run_in(folder.path(), &format!("check ieee14 {options} {view}"));

        let ran = check("--json");
        let result = ran.json();
        assert_eq!((ran.code, &result["observable"]), (1, &json!(false)), "{options}");
        let violations = result["violations"].as_array().unwrap();
        assert!(violations.iter().all(|violation| violation["kind"] == kind), "{options}");
        let first = &violations[0];
        let places = format!("{} {}", first["buses"], first["branches"]);
        assert!(places.contains(&format!("\"{bus}\"")), "{options}: {places}");

        let text = check("--output page.html --output buses.csv").out;
        let [page, table] = ["page.html", "buses.csv"]
            .map(|file| std::fs::read_to_string(folder.path().join(file)).unwrap());
        let words = if first["without"].is_null() {
            first["message"].as_str().unwrap()
        } else {
            "contingencies leave buses dark"
        };
        assert!(text.contains(words), "{options}: {text}");
        assert!(page.contains(words) && !page.contains("Every requirement holds"), "{options}");
        let row = table.lines().find(|row| row.starts_with(&format!("{bus},"))).unwrap();
        let cell = if first["without"].is_null() { kind } else { "pmu-loss" };
        assert!(row.ends_with(cell), "{options}: {row}");
    }
}

#[test]
fn a_valid_placement_has_no_violations() {
    let ran = crate::run("check ieee14 --pmus 2,6,7,9 --monitor 1-2 --max-error 1 --json");
    assert_eq!((ran.code, &ran.json()["violations"]), (0, &json!([])));
}

/// Some of these taps overflow only when the rows of a placement are added up.
#[test]
fn an_estimate_that_fails_is_not_the_solvers_fault() {
    let mut failed_in_the_search = 0;
    for step in 0..80 {
        let mut builder = NetworkBuilder::new();
        let hub = builder.bus(Bus::new("hub")).unwrap();
        let impedance = Impedance::new(0.0, 1.0).tap(10_f64.powf(-76.0 - 0.02 * step as f64), 0.0);
        for leaf in 0..8 {
            let leaf = builder.bus(Bus::new(leaf.to_string())).unwrap();
            builder.transformer(hub, leaf, Some(impedance));
        }
        let network = builder.build().unwrap();
        match Study::new(&network).max_error(1.0).solve() {
            Ok(_) | Err(Error::Infeasible(_)) => {}
            Err(error) => {
                let message = error.to_string();
                assert!(message.contains("too extreme to compute with"), "{message}");
                failed_in_the_search += usize::from(message.contains("could not be computed"));
            }
        }
    }
    assert!(failed_in_the_search > 0);
}

#[test]
fn a_misplaced_device_costs_what_a_device_costs() {
    let network = crate::ieee(14);
    let bus = network.select([8]).unwrap();
    let study = Study::new(&network).channels(1.try_into().unwrap());
    let check = study.installed(bus.clone()).forbid(bus.clone()).check(&[bus[0], bus[0]]).unwrap();
    assert_eq!((check.misplaced, check.count, check.cost), (bus, 1, 1.0));
}
