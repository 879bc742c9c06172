//! The command line: formats, exit codes, files and messages.

use std::fs;
use std::process::Stdio;

use serde_json::json;

use crate::{command, folder_with, run, run_in};

const CHAIN: &str = "mpc.bus = [7 1 1 0; 3 1 0 0; 5 1 1 0];\nmpc.gen = [];\n\
    mpc.branch = [7 3 0 1 0 0 0 0 0 0 1; 3 5 0 1 0 0 0 0 0 0 1];\n\
    mpc.bus_name = {'a'; '=cmd()\x1b[2J\u{9b}'; 'c'};\n";

#[test]
fn solve_answers_in_three_formats() {
    let folder = folder_with(&[("grid.m", CHAIN)]);
    let answer = run_in(folder.path(), "solve grid.m --format json").json();
    assert_eq!(
        json!([answer["status"], answer["count"], answer["pmus"], answer["sori"]]),
        json!(["optimal", 1, ["3"], 3])
    );
    assert!(
        run_in(folder.path(), "solve grid.m")
            .out
            .starts_with("grid.m: 1 PMU for 3 buses, proved optimal")
    );
    let csv = run_in(folder.path(), "solve grid.m --format csv").out;
    assert!(csv.lines().nth(1).unwrap().starts_with("3,'=cmd()\\u{1b}[2J\\u{9b},"), "{csv}");
}

#[test]
fn check_exits_1_and_names_the_dark_buses() {
    let ran =
        run("check ieee57 --pmus 1,2,6,13,19,22,25,27,32,36,41,43,47,51,52,55,57 --format json");
    assert_eq!((ran.code, &ran.json()["unobserved"]), (1, &json!(["44", "45"])));
}

#[test]
fn lists_and_networks_can_come_from_files_and_standard_input() {
    let folder = folder_with(&[("pmus.txt", "\u{feff}2 6\r\n7,9\r\n"), ("grid.m", CHAIN)]);
    assert_eq!(
        run_in(folder.path(), "check ieee14 --pmus @pmus.txt --format json").json()["sori"],
        19
    );
    let grid = fs::File::open(folder.path().join("grid.m")).unwrap();
    let output = command(folder.path(), "info -").stdin(grid).output().unwrap();
    assert!(output.stdout.starts_with(b"standard input: 3 buses"));
}

#[test]
fn bad_input_exits_2_with_file_line_and_cause() {
    let folder = folder_with(&[("bad.m", &CHAIN.replace("3 5 0", "3 6 0"))]);
    run_in(folder.path(), "solve bad.m").assert_refused(&["bad.m, line 3", "unknown bus 6"]);
    run("solve missing.m").assert_refused(&["missing.m"]);
    run("check ieee14 --pmus 2,99").assert_refused(&["--pmus", "'99'"]);
}

#[test]
fn nonsense_values_are_refused_by_name() {
    for option in [
        "--time-limit -1",
        "--time-limit nan",
        "--threads 0",
        "--starts 0",
        "--solver x",
        "--seed -1",
    ] {
        run(&format!("solve ieee14 {option}")).assert_refused(&[option.split(' ').next().unwrap()]);
    }
}

#[test]
fn output_goes_to_a_file_but_never_over_an_input() {
    let folder = folder_with(&[("grid.m", CHAIN)]);
    run_in(folder.path(), "solve grid.m --output ./grid.m").assert_refused(&["overwrite an input"]);
    run_in(folder.path(), "solve grid.m --output no/x").assert_refused(&["folder does not exist"]);
    assert_eq!(run_in(folder.path(), "solve grid.m --output answer.txt").out, "");
    assert!(fs::read_to_string(folder.path().join("answer.txt")).unwrap().contains("1 PMU"));
    assert_eq!(fs::read_to_string(folder.path().join("grid.m")).unwrap(), CHAIN);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_file_that_an_input_folder_links_to_is_an_input() {
    let folder = folder_with(&[("elsewhere.csv", "name\nx\n")]);
    fs::create_dir(folder.path().join("grid")).unwrap();
    std::os::unix::fs::symlink("../elsewhere.csv", folder.path().join("grid/buses.csv")).unwrap();
    run_in(folder.path(), "solve grid --output elsewhere.csv")
        .assert_refused(&["overwrite an input"]);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(run(&format!("completions {shell}")).out.contains("per-substation"), "{shell}");
    }
}

#[cfg(not(feature = "highs"))]
#[test]
fn a_build_without_highs_says_what_it_cannot_do() {
    let spokes = String::from_iter((1..=30).map(|bus| format!("0,{bus}\n")));
    let folder = folder_with(&[("hub.csv", &format!("from,to\n{spokes}"))]);
    for line in
        ["solve ieee14 --solver bilp", "solve hub.csv --channels 5", "plan ieee14 --budget 2"]
    {
        run_in(folder.path(), line).assert_refused(&["needs HiGHS"]);
    }
    assert_eq!(run("solve ieee14 --channels 2").code, 0);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_a_valid_placement() {
    let line = "solve ieee300 --solver rqp --starts 100000000 --threads 2 --format json";
    let child = command(".".as_ref(), line).stdout(Stdio::piped()).spawn().unwrap();
    // The search has begun once there are threads beyond the main one and the signal's.
    while fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() < 3 {
        std::thread::yield_now();
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    let folder = folder_with(&[("best.json", std::str::from_utf8(&output.stdout).unwrap())]);
    assert_eq!(run_in(folder.path(), "check ieee300 --pmus @best.json").code, 0);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(".".as_ref(), "solve ieee14")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let output = command(".".as_ref(), "solve ieee14").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
}

#[cfg(unix)]
#[test]
fn output_spares_a_read_only_file_and_adds_to_a_log() {
    use std::os::unix::fs::PermissionsExt;
    let folder = folder_with(&[("kept.txt", "old"), ("log", "earlier\n")]);
    let [kept, log] = ["kept.txt", "log"].map(|name| folder.path().join(name));
    fs::set_permissions(&kept, fs::Permissions::from_mode(0o444)).unwrap();
    run_in(folder.path(), "solve ieee14 -o kept.txt").assert_refused(&["read-only"]);
    assert_eq!(fs::read_to_string(kept).unwrap(), "old");

    let to_log = |line| {
        let appending = fs::OpenOptions::new().append(true).open(&log).unwrap();
        crate::command(folder.path(), line).stdout(appending).output().unwrap().status.code()
    };
    assert_eq!(to_log("solve ieee14 -o /dev/stdout"), Some(0));
    assert_eq!(to_log("solve ieee14 --report log"), Some(2));
    assert!(fs::read_to_string(&log).unwrap().starts_with("earlier\nieee14: 4 PMUs"));
}

#[cfg(unix)]
#[test]
fn two_outputs_may_not_be_one_file_through_a_link() {
    let folder = folder_with(&[("a", "old")]);
    fs::hard_link(folder.path().join("a"), folder.path().join("b")).unwrap();
    std::os::unix::fs::symlink("new", folder.path().join("link")).unwrap();
    for [first, second] in [["a", "b"], ["new", "link"]] {
        run_in(folder.path(), &format!("solve ieee14 -o {first} --report {second}"))
            .assert_refused(&["the same file"]);
    }
    run_in(folder.path(), "solve ieee14 -o link");
    assert!(folder.path().join("link").is_symlink() && folder.path().join("new").is_file());
}

#[test]
fn an_extreme_number_is_shown_with_an_exponent() {
    run("solve ieee14 --site-cost 1e300").assert_refused(&["is 1e300,"]);
    assert!(run("solve ieee14 --max-error 1e-300").errors.contains("within 1e-300%"));
}

#[test]
fn a_missing_column_of_impedances_is_named() {
    let folder = folder_with(&[("grid.csv", "from,to,x\n1,2,0.1\n")]);
    run_in(folder.path(), "solve grid.csv --max-error 1").assert_refused(&["no column 'r'"]);
}

#[test]
fn a_bus_that_a_contingency_switches_off_need_not_be_observed() {
    let list = "CONTINGENCY a\nDISCONNECT BUS 3\nEND\nCONTINGENCY b\nOPEN LINE FROM 1 TO 5\nEND\n";
    let chain = "from,to,status\n1,2,1\n2,3,1\n3,4,1\n4,5,1\n1,5,0\n";
    let folder = folder_with(&[("grid.csv", chain), ("list.con", list)]);
    let ran = |line: &str| {
        run_in(folder.path(), &format!("{line} grid.csv --outages list.con --format json"))
    };
    let solved = ran("solve");
    assert_eq!(solved.json()["count"], 2);
    assert!(solved.errors.contains("passed over: line 5"), "{}", solved.errors);
    assert_eq!(ran("check --pmus 2,4").code, 0);
    assert_eq!(ran("check --pmus 1,3,5").code, 0);
    let failed = ran("check --pmus 1,3 --observe 1,2,3,4").json();
    assert_eq!(failed["failures"][0]["lost"], serde_json::json!(["4"]));
}
