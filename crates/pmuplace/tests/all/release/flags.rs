//! Each flag, on each command that had it.

use super::{answer, is_built};

const STUDIES: [&str; 4] =
    ["solve ieee14", "check ieee14 --pmus 2,6,7,9", "optima ieee14", "plan ieee14 --budget 2,4"];

fn answers(line: &str) {
    if is_built(line) {
        answer(line);
    }
}

#[test]
fn every_study_takes_the_requirements() {
    let requirements = [
        "--zib auto --rule sequential --meters meters.csv --buses buses.csv",
        "--zib 7 --rule joint --installed 2 --installed 6 --require 9 --forbid 1,3 --forbid 5",
        "--zib none --rule power-domination --installed @list.txt --per-substation",
    ];
    for study in STUDIES {
        requirements.iter().for_each(|flags| answers(&format!("{study} {flags}")));
    }
    for study in &STUDIES[..3] {
        answers(&format!("{study} --survive pmu-loss,line-outage"));
        answers(&format!("{study} --survive pmu-loss --survive line-outage"));
    }
}

#[test]
fn every_command_takes_the_common_flags() {
    for command in STUDIES.into_iter().chain(["info ieee14"]) {
        answers(&format!("{command} --format table --time-limit 9.5 --threads 1 --quiet"));
        answers(&format!("--format csv -q -o out.csv {command}"));
        let edges = command.replace("ieee14", "edges.csv").replace("2,6,7,9", "y");
        answers(&format!("{edges} --input-format edges --columns a,b --output out.txt"));
        answers(&format!("{command} --sheet 1"));
    }
}

#[test]
fn each_command_takes_its_own_flags() {
    let lines = [
        "solve ieee14 --solver exact --presolve full --maximize-redundancy --explain",
        "solve ieee14 --solver bilp --presolve none",
        "solve ieee14 --solver rqp --presolve rows --starts 3 --seed 2",
        "solve ieee14 --solver rqp --starts 3 --hessian bfgs --gradients finite",
        "solve ieee14 --solver rqp --starts 3 --hessian sparse --gradients analytic",
        "solve ieee14 --channels 2",
        "check ieee14 --pmus @list.txt --numerical",
        "optima ieee14 --limit 2 --maximize-redundancy",
        "optima ieee14 --sample 2 --seed 3",
        "plan ieee14 --curve",
        "completions bash",
        "completions zsh",
        "completions fish",
        "completions elvish",
        "completions powershell",
        "--version",
        "-V",
        "--help",
        "-h",
    ];
    lines.into_iter().for_each(answers);
}

#[test]
fn pictures_are_written() {
    for study in STUDIES.into_iter().filter(|line| is_built(line) && !line.starts_with("optima")) {
        let folder = crate::folder_with(&[]);
        let ran = crate::run_in(folder.path(), &format!("{study} --report a.html --svg a.svg"));
        assert_eq!(ran.code, 0, "{}", ran.errors);
        for (name, tag) in [("a.html", "<html"), ("a.svg", "<svg")] {
            assert!(std::fs::read_to_string(folder.path().join(name)).unwrap().contains(tag));
        }
    }
}

#[test]
fn exit_codes_keep_their_meaning() {
    let lines = ["solve ieee14", "check ieee14 --pmus 2", "solve ieee14 --forbid 7,8", "solve"];
    assert_eq!(lines.map(|line| crate::run(line).code), [0, 1, 1, 2]);
}
