//! Each JSON field, with its type and its value, against the results in `stored/`.

use serde_json::Value;

use super::{Scratch, stored};
use crate::release::is_built;
use crate::release::json::has_shape;

/// Each stored search, and the command that wrote it with `--format json`.
const SEARCHES: [(&str, &str); 10] = [
    ("accurate", "solve ieee14 --zib auto --max-error 0.15 --meters phasors.csv --explain"),
    ("sites", "solve ieee14 --buses sites.csv --site-cost 2.5 --monitor @lines.csv --both-ends"),
    ("bpso", "solve ieee14 --solver bpso --starts 3"),
    ("wired", "solve ieee14 --channels 2 --installed 2"),
    ("wired-twice", "solve ieee14 --channels 2 --survive pmu-loss"),
    ("wired-elsewhere", "solve summer.csv --channels 1 --also winter.csv"),
    ("stages", "plan ieee14 --budget 2,5 --channels 2 --complete --pmu-error 0.2"),
    ("curve", "plan summer.csv --curve --channels 1"),
    ("over-budget", "plan ieee14 --budget 2 --complete"),
    ("optima", "optima ieee14 --zib auto --max-error 0.15"),
];

/// Each stored check, likewise. The ones that fail do so for one requirement each.
const CHECKS: [(&str, &str); 11] = [
    ("monitor", "check summer.csv --pmus 1,2 --monitor all"),
    ("both-ends", "check summer.csv --pmus 1,2,3 --monitor all --both-ends"),
    ("max-error", "check ieee14 --pmus 2,6,9 --zib auto --max-error 0.1"),
    ("outages", "check ieee14 --pmus 2,6,7,9 --outages outages.csv"),
    ("also", "check summer.csv --pmus 1,2 --also winter.csv --survive line-outage --skip-radial"),
    ("observe-met", "check summer.csv --pmus 2 --observe 1,3"),
    ("observe", "check summer.csv --pmus 2 --observe 1,4"),
    ("depth-met", "check summer.csv --pmus 2 --depth 1"),
    ("depth", "check winter.csv --pmus 1 --depth 1"),
    ("meters", "check ieee14 --pmus 2 --meters phasors.csv --meter-error 0.7"),
    ("wiring", "check ieee14 --pmus @wiring.csv --channels 2"),
];

/// The fields of a search that do not depend on which of several optima it gives.
const INVARIANT: [&str; 20] = [
    "format_version",
    "network",
    "status",
    "count",
    "cost",
    "lower_bound",
    "installed",
    "solver",
    "topological_only",
    "buses",
    "branches",
    "starts",
    "total",
    "always",
    "never",
    "score",
    "upper_bound",
    "total_weight",
    "bus",
    "forbidden",
];

fn stored_json(name: &str) -> Value {
    serde_json::from_str(&stored(&format!("{name}.json"))).unwrap()
}

/// Whether `now` has every field of `then`, with the same value up to rounding. A `reason` is a
/// sentence for people, and may be reworded.
fn has_values(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => then.iter().all(|(field, then)| {
            now.get(field).is_some_and(|now| field == "reason" || has_values(now, then))
        }),
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| has_values(now, then))
        }
        (Value::Number(now), Value::Number(then)) => {
            (now.as_f64().unwrap() - then.as_f64().unwrap()).abs() < 1e-9
        }
        _ => now == then,
    }
}

/// Asserts that each stored field is there with its type, and with its value if that is pinned.
#[track_caller]
fn assert_fields(line: &str, now: &Value, then: &Value, is_pinned: impl Fn(&str) -> bool) {
    for (field, then) in then.as_object().unwrap() {
        let Some(now) = now.get(field) else {
            panic!("{line}: {field} is gone");
        };
        let same = has_shape(now, then) && (!is_pinned(field) || has_values(now, then));
        assert!(same, "{line}: {field} is {now}, and was {then}");
    }
}

#[test]
fn searches_keep_their_fields_and_their_optimal_values() {
    let scratch = Scratch::new();
    for (name, line) in SEARCHES {
        if is_built(line) {
            let now = scratch.json(line);
            assert_fields(line, &now, &stored_json(name), |field| INVARIANT.contains(&field));
        }
    }
}

#[test]
fn checks_keep_every_value_and_their_exit_code() {
    let scratch = Scratch::new();
    for (name, line) in CHECKS {
        if is_built(line) {
            let ran = scratch.answer(&format!("{line} --format json"));
            let then = stored_json(name);
            assert_fields(line, &ran.json(), &then, |_| true);
            assert_eq!(ran.code == 0, then["observable"] == true, "{line}");
        }
    }
}
