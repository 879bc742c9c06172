//! The requirements that operators write, from the command line: their values, verdicts and errors.

use serde_json::{Value, json};

use crate::{folder_with, run, run_in};

const RING: &str = "from,to\n1,2\n2,3\n3,4\n4,5\n5,6\n6,1\n";

#[test]
fn costs_match_those_computed_apart_from_this_project() {
    for (line, cost) in [
        ("ieee57 --depth 2", 8),
        ("ieee57 --zib auto --depth 1", 9),
        ("ieee57 --monitor all", 30),
        ("ieee57 --survive line-outage --skip-radial", 27),
        ("ieee57 --zib auto --site-cost 4", 52),
        ("ieee14 --channels 2 --survive pmu-loss", 10),
        ("ieee14 --channels 1 --site-cost 12", 33),
        ("ieee118 --observe generation --depth 1", 11),
        ("ieee118 --zib auto --observe kv>=230 --survive pmu-loss", 9),
        ("ieee118 --zib auto --monitor kv>=345 --both-ends", 38),
    ] {
        let answer = run(&format!("solve {line} --format json")).json();
        assert_eq!(answer["status"], "optimal", "{line}");
        assert_eq!(answer["cost"].as_f64(), Some(cost.into()), "{line}");
    }
}

#[test]
fn check_says_which_requirement_fails_where_and_under_what() {
    let folder = folder_with(&[
        ("ring.csv", RING),
        ("summer.csv", &RING.replace("4,5\n", "")),
        ("out.con", "CONTINGENCY 'TOWER'\nOPEN BRANCH FROM BUS 1 TO BUS 2\nEND\nEND\n"),
        ("lines.csv", "from,to\n2,3\n3,4\n"),
    ]);
    let options = "--outages out.con --also summer.csv --monitor @lines.csv --format json";
    let ran = run_in(folder.path(), &format!("check ring.csv --pmus 1,4 {options}"));
    let (verdict, event) = (ran.json(), |it: &Value| json!([it["kind"], it["name"], it["lost"]]));
    let failures = Vec::from_iter(verdict["failures"].as_array().unwrap().iter().map(event));
    assert!(failures.contains(&json!(["outage", "TOWER", ["2"]])), "{failures:?}");
    assert!(failures.contains(&json!(["network", "summer.csv", ["5"]])), "{failures:?}");
    assert_eq!((ran.code, failures.len(), &verdict["unmonitored"]), (1, 2, &json!([["2", "3"]])));
}

#[test]
fn a_dark_bus_that_is_not_required_is_listed_but_passes() {
    let folder = folder_with(&[("ring.csv", RING), ("buses.csv", "bus,observe\n4,yes\n")]);
    let check = |more| {
        let ran = run_in(folder.path(), &format!("check ring.csv --pmus 1 --observe 1,2 {more}"));
        (ran.code, json!([ran.json()["unobserved"], ran.json()["unobserved_required"]]))
    };
    assert_eq!(check("--format json"), (0, json!([["3", "4", "5"], []])));
    assert_eq!(check("--format json --buses buses.csv"), (1, json!([["3", "4", "5"], ["4"]])));
    assert!(run("solve ieee14 --observe=").errors.contains("--observe names no bus"));
}

#[test]
fn the_bus_table_sets_what_a_site_costs() {
    for heading in ["site_cost", "Site cost (EUR)"] {
        let table = format!("bus,{heading},observed\n2,1,no\n5,2,no\n");
        let folder = folder_with(&[("ring.csv", RING), ("buses.csv", &table)]);
        let line = "solve ring.csv --site-cost 10 --buses buses.csv --format json";
        let answer = run_in(folder.path(), line).json();
        assert_eq!((&answer["pmus"], answer["cost"].as_f64()), (&json!(["2", "5"]), Some(5.0)));
    }
}

#[test]
fn check_takes_the_wiring_from_a_result_or_a_table() {
    let wiring = "bus,to,device\n1,2,a\n3,4,b\n5,4,c\n";
    let folder = folder_with(&[("ring.csv", RING), ("wiring.csv", wiring)]);
    let run = |line: &str| run_in(folder.path(), &format!("{line} --channels 1 --format json"));
    assert_eq!(run("check ring.csv --pmus @wiring.csv").json()["unobserved"], json!(["6"]));
    assert_eq!(run("solve ring.csv --output found.json").code, 0);
    assert_eq!(run("check ring.csv --pmus @found.json").json()["observable"], true);
    assert!(
        run_in(folder.path(), "check ring.csv --pmus @found.json").errors.contains("--channels")
    );
}

#[test]
fn wiring_comes_back_through_ids_with_spaces_and_through_twin_transformers() {
    let named = "from,to\nHub,A\nHub,A B\nHub,B C\n";
    let twins = "I,J,K\n1,2,3\n1,2,3\n";
    let folder = folder_with(&[("named.csv", named), ("twins.csv", twins)]);
    for (study, format) in
        [("named.csv --channels 3", "csv"), ("twins.csv --channels 2 --monitor all", "json")]
    {
        assert_eq!(
            run_in(folder.path(), &format!("solve {study} --format {format} -o found")).errors,
            ""
        );
        let checked = run_in(folder.path(), &format!("check {study} --pmus @found"));
        assert_eq!(checked.code, 0, "{}{}", checked.out, checked.errors);
    }
}

#[test]
fn a_forbidden_bus_keeps_its_installed_device_and_gets_no_other() {
    let folder = folder_with(&[
        ("star.csv", "from,to\n1,2\n1,3\n1,4\n"),
        ("costs.csv", "bus,cost\n2,5\n3,5\n4,5\n"),
    ]);
    let solve = |more| {
        run_in(
            folder.path(),
            &format!(
                "solve star.csv --channels 1 --buses costs.csv --installed 1 {more} --format json"
            ),
        )
    };
    assert_eq!(solve("").json()["cost"].as_f64(), Some(2.0));
    assert_eq!(solve("--forbid 1").json()["cost"].as_f64(), Some(10.0));
    let short = solve("--forbid 1,2,3");
    assert_eq!((short.code, &short.json()["bus"]), (1, &json!("1")));
}

#[test]
fn an_empty_table_of_lines_to_monitor_gets_a_warning() {
    let folder = folder_with(&[("empty.csv", "from,to\n")]);
    let ran = run_in(folder.path(), "solve ieee14 --monitor @empty.csv");
    assert!(ran.code == 0 && ran.errors.contains("empty.csv lists no branch"), "{}", ran.errors);
}

#[test]
fn a_line_that_cannot_be_monitored_is_named() {
    let ran = run("solve ieee14 --monitor all --forbid 1,2 --format json");
    assert_eq!((ran.code, &ran.json()["forbidden"]), (1, &json!(["1", "2"])));
}

#[test]
fn what_cannot_be_understood_is_refused_with_its_place() {
    let folder = folder_with(&[
        ("ring.csv", RING),
        ("other.csv", "from,to\na,b\n"),
        ("bus.csv", "name,from,to\nA,1,2\nB,2,9\n"),
        ("circuit.csv", "name,from,to,circuit\nA,1,2,2\n"),
        ("id.csv", "name,from,to,id\nA,1,2,7\n"),
        ("close.con", "CONTINGENCY A\nCLOSE BRANCH FROM BUS 1 TO BUS 4\nEND\n"),
    ]);
    for (options, parts) in [
        ("--also other.csv", &["other.csv"][..]),
        ("--outages bus.csv", &["bus.csv, line 3", "9"]),
        ("--outages circuit.csv", &["circuit.csv, line 2", "circuit"]),
        ("--outages id.csv", &["id.csv, line 1", "circuit"]),
        ("--outages close.con", &["close.con, line 2"]),
        ("--observe kv>=230", &["--observe", "kv"]),
        ("--monitor ties", &["--monitor", "area"]),
        ("--both-ends", &["--monitor"]),
        ("--skip-radial", &["line-outage"]),
    ] {
        run_in(folder.path(), &format!("solve ring.csv {options}")).assert_refused(parts);
    }
}

#[cfg(feature = "highs")]
#[test]
fn a_complete_plan_ends_whole_or_is_infeasible() {
    let plan = |budget| run(&format!("plan ieee57 --budget {budget} --complete --format json"));
    let whole = plan("6,12,17").json();
    assert_eq!(whole["score"].as_f64(), Some(138.0));
    assert_eq!(whole["stages"][2]["observed"], 57);
    let short = plan("6,16");
    assert_eq!((short.code, &short.json()["bus"]), (1, &Value::Null));
}

#[test]
fn a_graph_file_may_name_its_nodes_anything() {
    let ids = ["source", "target", "1.001", "2.000", "=E1"];
    let nodes = String::from_iter(ids.map(|id| format!("<node id='{id}'/>")));
    let edges = String::from_iter(
        ids.windows(2).map(|ends| format!("<edge source='{}' target='{}'/>", ends[0], ends[1])),
    );
    let graph =
        format!("<graphml><graph edgedefault='undirected'>{nodes}{edges}</graph></graphml>");
    let read =
        run_in(folder_with(&[("odd.graphml", &graph)]).path(), "info odd.graphml --format json")
            .json();
    assert_eq!(json!([read["buses"], read["branches"], read["islands"]]), json!([5, 4, 1]));
}
