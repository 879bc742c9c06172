//! `--study`, and what a result records.

use serde_json::json;

use crate::{folder_with, run_in};

const RULE: &str = r#"
network = "grid.csv"
survive = ["pmu-loss"]
forbid = "@forbidden.txt"
budget = [2, 4]
"#;

fn project() -> tempfile::TempDir {
    let folder = folder_with(&[]);
    let inner = folder.path().join("rule");
    std::fs::create_dir(&inner).unwrap();
    let grid = "from,to\n1,2\n2,3\n3,4\n4,1\n";
    for (name, content) in [("rule.toml", RULE), ("grid.csv", grid), ("forbidden.txt", "1\n")] {
        std::fs::write(inner.join(name), content).unwrap();
    }
    folder
}

#[test]
fn a_file_gives_options_with_paths_relative_to_it() {
    let folder = project();
    let solve = |more: &str| {
        run_in(folder.path(), &format!("solve --study rule/rule.toml --format json {more}")).json()
    };
    let solved = solve("");
    assert_eq!(solved["pmus"], json!(["2", "3", "4"]));
    assert_eq!(
        solved["study"],
        json!({"forbid": ["@rule/forbidden.txt"], "survive": ["pmu-loss"]})
    );
    assert_eq!(solved["version"], env!("CARGO_PKG_VERSION"));
    let one = "4355a46b19d348dc2f57c046f8ef63d4538ebb936000f3c9ee954a27460dd865";
    assert_eq!(solved["files"][1], json!({"path": "rule/forbidden.txt", "sha256": one}));
    assert_eq!(solve("--forbid 3")["pmus"], json!(["1", "2", "4"]));
    assert_eq!(solve("ieee14")["buses"], 14);
}

#[test]
fn a_stored_result_runs_again_and_warns_of_changed_files() {
    let folder = project();
    run_in(folder.path(), "solve --study rule/rule.toml --format json -o rule/result.json");
    let check = "check --study rule/result.json --pmus @rule/result.json";
    let unchanged = run_in(folder.path(), check);
    assert_eq!((unchanged.code, &*unchanged.errors), (0, ""));
    std::fs::write(folder.path().join("rule/forbidden.txt"), "2\n").unwrap();
    let changed = run_in(folder.path(), check);
    assert!(
        changed.code == 1 && changed.errors.contains("forbidden.txt has changed"),
        "{}",
        changed.errors
    );
}

#[test]
fn a_fault_is_refused_at_its_line() {
    for (line, cause) in [
        ("max-eror = 1", "did you mean 'max-error'"),
        ("max-error = -1", "above 0"),
        ("both-ends = 'yes'", "true or false"),
        ("depth = ", "not TOML"),
        ("network = 14", "one path or name"),
        ("observe = []", "empty list"),
        (r#"buses = "C:\Users\b.csv""#, "single quotes"),
        ("[solve]", "no sections"),
        ("external = 'x=false'", "on the command line"),
    ] {
        let folder = folder_with(&[("rule.toml", &format!("zib = 'auto'\n{line}\n"))]);
        run_in(folder.path(), "solve ieee14 --study rule.toml")
            .assert_refused(&["rule.toml, line 2", cause]);
    }
}

#[test]
fn a_stored_result_finds_its_files_from_its_own_folder() {
    let folder = project();
    run_in(
        folder.path(),
        "check rule/grid.csv --pmus 1,3 --positions --format json -o rule/result.json",
    );
    let again =
        run_in(&folder.path().join("rule"), "check --study result.json --pmus 2,4 --format json");
    assert_eq!((again.code, &*again.errors), (0, ""));
    assert_eq!(again.json()["study"], json!({"pmus": "2,4"}));
}

#[test]
fn a_file_in_the_wrong_place_is_answered_with_the_right_one() {
    let folder = project();
    for (line, advice) in [
        ("solve rule/rule.toml", "goes after --study"),
        ("solve rule/grid.csv --forbid rule/forbidden.txt", "write @rule/forbidden.txt"),
    ] {
        let errors = run_in(folder.path(), line).errors;
        assert!(errors.contains(advice), "{line}: {errors}");
    }
}

#[test]
fn a_network_that_was_a_python_object_is_asked_for_again() {
    let stored = json!({"network": "<pandapower net>", "version": "0.1.0", "study": {},
        "files": [{"path": "<pandapower net>", "sha256": "00"}]});
    let folder = folder_with(&[("result.json", &stored.to_string())]);
    let errors = run_in(folder.path(), "solve --study result.json").errors;
    assert!(errors.contains("'network' was a Python object"), "{errors}");
    let again = run_in(folder.path(), "solve ieee14 --study result.json --format json");
    assert_eq!((&again.json()["count"], again.errors.as_str()), (&json!(4), ""));
}
