//! The harness, on one small system.

use std::process::Command;

#[test]
fn writes_the_papers_tables() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Command::new(env!("CARGO_BIN_EXE_suites"));
    bench
        .args(["--systems", "ieee14", "--solvers", "bilp,rqp", "--starts", "8", "--output"])
        .arg(folder.path());
    assert!(bench.output().unwrap().status.success());
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();

    assert_eq!(read("counts.csv").lines().nth(1), Some("ieee14,14,14,8,8,4,4,4"));
    assert!(
        read("placements.csv")
            .starts_with("network,solver,count,sori,pmus,positions\nieee14,bilp,4,")
    );
    assert_eq!(read("timings.csv").lines().count(), 1 + 2 + 8 + 6);
    let audit = read("audit.csv");
    let invalid: Vec<_> =
        audit.lines().filter(|line| line.split(',').nth(4) == Some("false")).collect();
    assert!(matches!(invalid[..], [line] if line.starts_with("A1,ieee57,MOSEK,17,false,44 45,")));
    assert!(read("convergence.svg").starts_with("<svg") && !read("README.md").contains("{{"));
}

fn bench(line: &str) -> (std::process::Output, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Command::new(env!("CARGO_BIN_EXE_suites"));
    (bench.args(line.split(' ')).arg("--output").arg(folder.path()).output().unwrap(), folder)
}

fn lines(folder: &tempfile::TempDir, name: &str) -> Vec<String> {
    let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
    text.lines().skip(1).map(String::from).collect()
}

#[test]
fn compares_every_solver_under_requirements_without_the_papers_figures() {
    let (_, folder) = bench("--systems ieee14 --starts 8 --zib auto --survive pmu-loss");
    let counts = &lines(&folder, "counts.csv")[0];
    assert!(counts.starts_with("ieee14,14,") && counts.contains(",,,7,7,7,7"), "{counts}");
    let optima = lines(&folder, "optima.csv");
    assert!(optima[0].starts_with("ieee14,rqp,8,") && optima[1].starts_with("ieee14,bpso,8,"));
    assert!(!lines(&folder, "timings.csv").concat().contains("paper"));
    assert!(!folder.path().join("audit.csv").exists());
    let page = std::fs::read_to_string(folder.path().join("README.md")).unwrap();
    assert!(page.contains("`--zib auto --survive pmu-loss`") && !page.contains("{{"));
}

#[test]
fn compares_solvers_with_limited_channels() {
    let (_, folder) = bench("--systems ieee14 --solvers exact,rqp --starts 2 --channels 2");
    assert!(lines(&folder, "counts.csv")[0].ends_with(",,,5,5"));
}

#[test]
fn runs_one_study_alone_and_refuses_what_it_would_ignore() {
    let (_, folder) = bench("studies --only outage-2000 --systems ieee14");
    let row = "outage-2000,solve ieee14 --survive line-outage,optimal,7,7,0,";
    assert!(matches!(&lines(&folder, "studies.csv")[..], [line] if line.starts_with(row)));
    for line in ["studies --only nothing", "speed --zib auto", "paper --only plain"] {
        assert_eq!(bench(line).0.status.code(), Some(2), "{line}");
    }
}
