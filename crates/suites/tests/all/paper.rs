//! The paper's tables and claims, on one small system.

use crate::{Lab, column, number};

fn lines(lab: &Lab, name: &str) -> Vec<String> {
    lab.text(name).lines().skip(1).map(String::from).collect()
}

#[test]
fn writes_the_papers_tables() {
    let lab = Lab::after("--systems ieee14 --solvers bilp,rqp --starts 8");
    assert_eq!(lines(&lab, "counts.csv"), ["ieee14,14,14,8,8,4,4,4"]);
    assert!(lines(&lab, "placements.csv")[0].starts_with("ieee14,bilp,4,"));
    assert_eq!(lines(&lab, "timings.csv").len(), 2 + 8 + 6);
    let audit = lab.text("audit.csv");
    let invalid: Vec<_> =
        audit.lines().filter(|line| line.split(',').nth(4) == Some("false")).collect();
    assert!(matches!(invalid[..], [line] if line.starts_with("A1,ieee57,MOSEK,17,false,44 45,")));
    assert!(
        lab.text("convergence.svg").starts_with("<svg") && !lab.text("README.md").contains("{{")
    );
    let presolved = lab.table("presolved.csv");
    assert_eq!((presolved.len(), &*presolved[2]["equation"]), (8, "(1 - x7)(1 - x8) = 0"));
}

#[test]
fn verdicts_follow_from_the_runs() {
    let lab = Lab::after("--systems ieee14 --solvers bilp,sqp --starts 20");
    let claims = lab.table("claims.csv");
    let verdicts = column(&claims, "verdict");
    assert_eq!(
        (verdicts.len(), verdicts[0], verdicts[1], verdicts[5]),
        (9, "holds", "holds", "holds")
    );

    let hits = lab.lines_of("runs.csv", "sqp").iter().filter(|run| run["cost"] == "4").count();
    assert!((10..20).contains(&hits));
    assert!(claims[2]["measured"].contains(&format!("{hits} of 20 on IEEE 14")));
    assert_eq!(verdicts[2], "does not hold");
    // The last three steps of Table A3 take its norm from 4.039e-5 to 1.622e-6.
    assert!(claims[3]["measured"].ends_with("Table A3 it is 0.342."));
    assert!(lab.text("README.md").starts_with("# The paper's claims"));

    let last = lab.table("convergence-sqp.csv").pop().unwrap();
    assert!((number(&last, "objective") - 4.0).abs() < 1e-6);
    let replayed =
        lab.lines_of("runs.csv", "sqp").into_iter().find(|run| run["cost"] == "4").unwrap();
    assert_eq!(
        (&last["iteration"], &last["evaluations"]),
        (&replayed["iterations"], &replayed["evaluations"])
    );
}

#[test]
fn a_claim_has_no_verdict_without_its_solver() {
    let lab = Lab::after("--systems ieee14 --solvers bpso --starts 2");
    assert_eq!(column(&lab.table("claims.csv"), "verdict")[1..], ["not measured"; 8]);
    // Runs that start again until they hit would seem to bear out global convergence.
    let lab = Lab::after("--systems ieee14 --solvers sqp --starts 2 --time-limit 60");
    assert_eq!(column(&lab.table("claims.csv"), "verdict")[1..], ["not measured"; 8]);
}

#[test]
fn compares_every_solver_under_requirements_without_the_papers_figures() {
    let lab = Lab::after("--systems ieee14 --starts 8 --zib auto --survive pmu-loss");
    let counts = &lines(&lab, "counts.csv")[0];
    assert!(counts.starts_with("ieee14,14,") && counts.contains(",,,7,7,7,7"), "{counts}");
    let optima = lines(&lab, "optima.csv");
    assert!(optima[0].starts_with("ieee14,rqp,8,") && optima[1].starts_with("ieee14,bpso,8,"));
    assert!(!lines(&lab, "timings.csv").concat().contains("paper"));
    assert!(!lab.has("audit.csv") && !lab.has("claims.csv"));
    let page = lab.text("README.md");
    assert!(page.contains("`--survive pmu-loss --zib auto`") && !page.contains("{{"));
}

#[test]
fn compares_solvers_with_limited_channels() {
    let lab = Lab::after("--systems ieee14 --solvers exact,rqp --starts 2 --channels 2");
    assert!(lines(&lab, "counts.csv")[0].ends_with(",,,5,5"));
}

#[test]
fn runs_one_study_alone_and_refuses_what_it_would_ignore() {
    let lab = Lab::after("studies --only outage-2000 --systems ieee14");
    let row = "outage-2000,solve ieee14 --survive line-outage,optimal,7,7,0,";
    assert!(matches!(&lines(&lab, "studies.csv")[..], [line] if line.starts_with(row)));
    for line in
        ["studies --only nothing", "speed --zib auto", "speed --peers", "paper --only plain"]
    {
        lab.ending_with(2, line);
    }
}

#[test]
fn counts_the_proofs_of_both_solvers() {
    let lab = Lab::after("proofs --only zib-joint,depth --systems ieee14");
    let runs = lines(&lab, "proofs.csv");
    assert!(
        runs.len() == 4 && runs[3].starts_with("ieee14,zib-joint,HiGHS,optimal,3,3,0,"),
        "{runs:?}"
    );
    assert!(lab.text("proofs.svg").contains("2 studies") && !lab.text("proofs.md").contains("{{"));
}

#[test]
fn measures_a_command_against_its_time_limit() {
    let lab = Lab::after("limits --only chain");
    assert!(
        matches!(&lines(&lab, "limits.csv")[..], [line] if line.starts_with("chain,solve chain --zib all"))
    );
}
