//! A program that crashes, hangs or lies fails its run, and nothing else.

use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::{Lab, column};

/// Answers IEEE 14 with an optimum, unless `$trouble` does something else for the run with seed 2.
fn solver(trouble: &str) -> String {
    format!(
        r#"while read -r line; do
  case $line in *'"seed":2,'*) {trouble}; continue ;; esac
  echo 'a line of its own'
  echo '{{"columns": [2, 6, 7, 8, 9], "evaluations": 10}}'
  echo '{{"columns": [2, 6, 7, 9], "iterations": 3, "evaluations": 25, "version": "1.2", "done": true}}'
done
"#
    )
}

const LINE: &str = "--systems ieee14 --solvers mine --starts 3 --external 'mine=sh mine.sh'";

fn assert_ends(lab: &Lab) {
    let pid = std::fs::read_to_string(lab.path("pid")).unwrap();
    let began = Instant::now();
    // A process that nothing has reaped yet is in state Z.
    let state = || {
        std::process::Command::new("ps")
            .args(["-o", "stat=", "-p", pid.trim()])
            .output()
            .unwrap()
            .stdout
    };
    while state().trim_ascii().first().is_some_and(|&state| state != b'Z') {
        assert!(began.elapsed() < Duration::from_secs(60), "process {pid} was left behind");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn each_fault_fails_one_run_with_its_cause() {
    for (trouble, cause) in [
        (
            "echo 'out of memory' >&2; exit 3",
            "crashed (exit status: 3); its standard error ends: out of memory",
        ),
        (
            r#"echo '{"columns": [2, 6, 7], "done": true}'"#,
            "wrong answer: row 5 needs 1 of its columns, and has 0",
        ),
        (
            r#"echo '{"columns": [0, 1], "done": true}'"#,
            "0 is no column, since they count from 1 to 14",
        ),
        (
            r#"echo '{"columns": [2, 6, 7, 9], "bound": 4.5, "done": true}'"#,
            "5 is above a valid cost of 4",
        ),
        (
            r#"echo '{"columns": [2, 6, 7, 8, 9], "bound": 5, "done": true}'"#,
            "5 is above a valid cost of 4",
        ),
        (r#"echo '{"cols": [2, 6, 7, 9], "done": true}'"#, "an answer is called"),
        (r#"echo "{'columns': [2, 6, 7, 9], 'done': True}""#, "json.dumps"),
        (r#"echo '{"done": true}'"#, "did not converge"),
    ] {
        let lab = Lab::new();
        lab.write("mine.sh", &solver(trouble));
        lab.run(LINE);
        let runs = lab.table("runs.csv");
        assert_eq!(column(&runs, "status"), ["feasible", "failed", "feasible"], "{trouble}");
        assert_eq!(column(&runs, "cost"), ["4", "", "4"]);
        assert!(runs[1]["cause"].contains(cause), "{}", runs[1]["cause"]);
        assert_eq!([&runs[2]["iterations"], &runs[2]["evaluations"]], ["3", "25"]);
        assert_eq!(column(&lab.table("curves.csv"), "evaluations"), ["10", "25", "10", "25"]);
        assert!(lab.text("experiment.json").contains(r#""version": "1.2""#));
    }
}

#[test]
fn a_program_that_hangs_is_killed_with_its_children() {
    let lab = Lab::new();
    lab.write("mine.sh", &solver("echo \"{'done': True}\"; sleep 1000 & echo $! > pid; wait"));
    lab.run(&format!("{LINE} --time-limit 1"));
    let runs = lab.table("runs.csv");
    assert_eq!(column(&runs, "cost"), ["4", "", "4"]);
    assert!(runs[1]["cause"].contains("silent past the time limit"));
    assert!(runs[1]["cause"].contains("valid JSON: {'done': True}"));
    assert_ends(&lab);
}

#[test]
fn a_killed_experiment_keeps_its_runs_and_leaves_no_process() {
    let lab = Lab::new();
    lab.write("mine.sh", &solver("echo $$ > new; mv new pid; exec sleep 1000"));
    let mut bench = lab.command(LINE).stderr(Stdio::null()).spawn().unwrap();
    while !lab.path("pid").exists() && bench.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(10));
    }
    lab.assert_refuses("--systems ieee14 --solvers exact", "another experiment is writing");
    bench.kill().unwrap();
    bench.wait().unwrap();
    assert_eq!(column(&lab.table("runs.csv"), "seed"), ["1"]);
    assert_ends(&lab);
}

#[test]
fn a_program_that_reaches_the_optimum_is_stopped() {
    let lab = Lab::new();
    lab.write("mine.sh", &solver(r#"echo '{"columns": [2, 6, 7, 9]}'; sleep 1000"#));
    lab.run(&format!("{LINE} --time-limit 500"));
    assert_eq!(column(&lab.table("runs.csv"), "cost"), ["4"; 3]);
}

#[test]
fn an_answer_after_the_budget_does_not_count() {
    let lab = Lab::new();
    let late = r#"echo '{"columns": [2, 6, 7, 8, 9]}'; sleep 0.9; echo '{"columns": [2, 6, 7, 9], "done": true}'"#;
    lab.write("mine.sh", &solver(late));
    lab.run(&format!("{LINE} --time-limit 0.5"));
    assert_ne!(lab.table("runs.csv")[1]["cost"], "4");
}

#[test]
fn each_setting_of_a_program_is_randomised_or_not_by_its_own_replies() {
    let program = r#"while read -r line; do
  case $line in *proving*) bound=', "bound": 1' ;; *) bound= ;; esac
  echo '{"columns": [2, 6, 7, 9], "done": true'"$bound}"
done
"#;
    for modes in ["proving,guessing", "guessing,proving"] {
        let lab = Lab::new();
        lab.write("mine.sh", program);
        lab.run(&format!("{LINE} --set mine.mode={modes}"));
        for line in lab.table("summary.csv") {
            let runs = if line["parameters"] == "mode=proving" { "1" } else { "3" };
            assert_eq!(line["runs"], runs, "{modes}");
        }
    }
}
