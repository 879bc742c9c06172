//! Choosing a solver, setting its parameters, and running another program as one.

use pmuplace::{SolverOptions, Study, solvers};

use crate::{ieee, run};

#[test]
fn a_parameter_reaches_its_solver_from_the_command_and_the_library() {
    let line = "solve ieee300 --solver bpso --starts 1 --format json";
    let weak = run(&format!("{line} --set bpso.particles=1 --set bpso.iterations=1")).json();
    assert!(weak["count"].as_u64() > run(line).json()["count"].as_u64());

    let mut options = SolverOptions::default();
    options.starts = Some(1);
    options.set("bpso", "particles", "1").unwrap();
    options.set("bpso", "iterations", "1").unwrap();
    let bpso = solvers(&options).into_iter().find(|solver| solver.name() == "bpso").unwrap();
    assert_eq!(weak["count"], Study::new(&ieee(300)).solver(bpso).solve().unwrap().count);

    assert_eq!(
        run("solve ieee14 --solver rqp --set rqp.presolve=none --format json").json()["constraints"],
        14
    );
}

#[test]
fn a_parameter_that_cannot_apply_is_refused_or_warned_of() {
    run("solve ieee14 --set bpso.size=3").assert_refused(&["'size'", "particles, iterations"]);
    run("solve ieee14 --set bpso.particles=1,2").assert_refused(&["one value"]);
    run("solve ieee14 --set rqp.hessian=exact").assert_refused(&["sparse, bfgs"]);
    run("solve ieee14 --solver swarm").assert_refused(&["'swarm' is not one of exact"]);
    assert!(
        run("solve ieee14 --set bpso.particles=3")
            .errors
            .contains("no effect without --solver bpso")
    );
    assert_eq!(run("solve ieee14 --solver sqp --starts 2 --gradients finite").errors, "");
}

#[test]
fn endless_starts_leave_time_for_the_later_rounds() {
    let line =
        "solve ieee57 --zib auto --solver rqp --starts 100000000 --time-limit 2 --format json";
    let result = run(line).json();
    assert_eq!((&result["fallback"], &result["count"]), (&false.into(), &11.into()));
}

#[test]
fn a_greedy_stand_in_is_not_shown_as_the_solvers_answer() {
    let line = "solve ieee57 --zib auto --solver rqp --time-limit 1e-9";
    assert_eq!(run(&format!("{line} --format json")).json()["fallback"], true);
    assert!(run(line).out.contains("a greedy stand-in for rqp"));
}

#[cfg(unix)]
#[test]
fn a_program_gets_each_cover_as_a_line_and_its_bound_is_a_proof() {
    let script = r#"while read -r line; do
        echo "$line" >> "$0.log"
        echo '{"columns": [2.0, 6, 7, 9], "bound": 3.9999999, "done": 1}'
    done"#;
    let folder = crate::folder_with(&[("my solver.sh", script)]);
    let path = folder.path().join("my solver.sh");
    let mut options = SolverOptions::default();
    options.seed = Some(7);
    options.external("mine", &format!("sh '{}'", path.display())).unwrap();
    for (name, value) in [("rate", "0.5"), ("mode", "fast"), ("polish", "true")] {
        options.set("mine", name, value).unwrap();
    }
    let placement = Study::new(&ieee(14)).solver(solvers(&options).pop().unwrap()).solve().unwrap();
    assert_eq!((placement.status, placement.solver), (pmuplace::Status::Optimal, "mine"));

    let log = std::fs::read_to_string(folder.path().join("my solver.sh.log")).unwrap();
    let [_warm_up, line] = log.lines().collect::<Vec<_>>()[..] else { panic!("{log}") };
    let request: serde_json::Value = serde_json::from_str(line).unwrap();
    assert_eq!((&request["rows"][0], &request["seed"]), (&[1, 2, 5].as_slice().into(), &7.into()));
    assert_eq!(
        request["parameters"],
        serde_json::json!({"rate": 0.5, "mode": "fast", "polish": true})
    );
}
