//! The harness, on one small system.

use std::process::Command;

#[test]
fn writes_the_papers_tables() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Command::new(env!("CARGO_BIN_EXE_bench"));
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
