//! Each JSON field with its type, and results that the release stored in `stored/`.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{answer, is_built};

/// Each file, and the command that wrote it with `--format json`.
const STORED: [(&str, &str); 14] = [
    ("solve", "solve ieee14 --installed 2"),
    ("explain", "solve ieee14 --zib auto --require 2,6,9 --explain"),
    ("rqp", "solve ieee14 --solver rqp --starts 5"),
    ("channels", "solve ieee14 --channels 2"),
    ("substations", "solve ieee14 --per-substation"),
    ("infeasible", "solve ieee14 --forbid 7,8"),
    ("check", "check ieee14 --pmus 2,6,7 --require 9 --forbid 6 --numerical"),
    ("events", "check ieee14 --pmus 2,6,7,8,9 --survive pmu-loss,line-outage"),
    ("meters", "check ieee14 --pmus 2,9 --meters meters.csv --installed 13"),
    ("optima", "optima ieee14"),
    ("plan", "plan ieee14 --budget 1,3 --installed 2"),
    ("curve", "plan ieee14 --budget 2 --curve --per-substation"),
    ("info", "info ieee14"),
    ("notes", "info loop.csv"),
];

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/all/release/stored/{name}.json"))
}

/// Whether `now` has every field of `then`, with the same type. A whole number stays whole, but
/// which of several optima is given may change, and so may the length of a list.
pub(super) fn has_shape(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| has_shape(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            then.iter().all(|then| now.iter().any(|now| has_shape(now, then)))
        }
        (Value::Number(now), Value::Number(then)) => now.is_f64() == then.is_f64(),
        _ => std::mem::discriminant(now) == std::mem::discriminant(then),
    }
}

#[test]
fn fields_keep_their_types() {
    for (name, line) in STORED.into_iter().filter(|(_, line)| is_built(line)) {
        let then: Value = serde_json::from_slice(&std::fs::read(path(name)).unwrap()).unwrap();
        let now = answer(&format!("{line} --format json")).json();
        for (field, then) in then.as_object().unwrap() {
            let now = now.get(field);
            assert!(now.is_some_and(|now| has_shape(now, then)), "{line}: {field} is {now:?}");
        }
        for field in ["format_version", "status", "count", "cost", "score", "observable", "total"] {
            assert!(then.get(field).is_none_or(|then| *then == now[field]), "{line}: {field}");
        }
    }
}

#[test]
fn stored_results_are_read_back() {
    let network = crate::ieee(14);
    for name in ["solve", "explain", "rqp", "channels", "substations", "plan"] {
        let text = std::fs::read_to_string(path(name)).unwrap();
        let stored: Value = serde_json::from_str(&text).unwrap();
        let listed = ["pmus", "installed"].map(|field| stored[field].as_array().unwrap());
        let ids = listed.into_iter().flatten().map(|id| id.as_str().unwrap());
        let [mut expected, mut read] =
            [network.select(ids).unwrap(), network.read_list(path(name)).unwrap()];
        for buses in [&mut expected, &mut read] {
            buses.sort();
            buses.dedup();
        }
        assert_eq!(read, expected, "{name}");

        let folder = crate::folder_with(&[("result.json", &text)]);
        let checked = crate::run_in(folder.path(), "check ieee14 --zib auto --pmus @result.json");
        assert_eq!(checked.code, 0, "{name}: {}", checked.errors);
    }
}
