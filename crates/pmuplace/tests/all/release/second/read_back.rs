//! The results in `stored/` are still read as placements, with their wiring.

use serde_json::json;

use super::Scratch;
use crate::release::is_built;

#[test]
fn a_stored_placement_meets_the_requirements_that_it_was_made_for() {
    // A wired device observes fewer buses directly, so the SORI shows that the wiring was read.
    let checks = [
        ("ieee14 --pmus @accurate.json --zib auto --max-error 0.15 --meters phasors.csv", 14),
        ("ieee14 --pmus @sites.json --buses sites.csv --monitor @lines.csv --both-ends", 24),
        ("ieee14 --pmus @bpso.json", 17),
        ("ieee14 --pmus @wired.json", 23),
        ("ieee14 --pmus @wired.json --channels 2", 15),
        ("ieee14 --pmus @wired.csv --channels 2", 15),
        ("ieee14 --pmus @wired-twice.json --channels 2 --survive pmu-loss", 30),
        ("ieee14 --pmus @stages.json --channels 2", 15),
        ("summer.csv --pmus @wired-elsewhere.json --channels 1 --also winter.csv", 5),
    ];
    let scratch = Scratch::new();
    for (line, sori) in checks {
        if is_built(line) {
            let check = scratch.json(&format!("check {line}"));
            assert_eq!(check["observable"], true, "{line}");
            assert_eq!(check["sori"], sori, "{line}");
        }
    }
}

#[test]
fn a_stored_placement_can_be_the_installed_pmus() {
    let placements = [
        ("--installed @bpso.json", json!(["2", "6", "8", "9"])),
        ("--installed @wired.json", json!(["2", "6", "7", "9", "13"])),
        ("--installed @wired.json --channels 2", json!(["2", "6", "7", "9", "13"])),
        ("--installed @stages.json --channels 2", json!(["2", "6", "7", "9", "13"])),
    ];
    let scratch = Scratch::new();
    for (flags, installed) in placements {
        if is_built(flags) {
            let placement = scratch.json(&format!("solve ieee14 {flags}"));
            assert_eq!(placement["installed"], installed, "{flags}");
            assert_eq!(placement["count"], 0, "{flags}");
        }
    }
}
