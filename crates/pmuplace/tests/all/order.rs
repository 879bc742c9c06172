//! From a placement to an order: wiring that is kept, the bill, the reasons, and an operator's filters.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::{folder_with, run, run_in};

/// Buses 1 and 2 have a double line, of which the first circuit is out, and a third. Bus 3 is at 115 kV.
const CASE: &str = "function mpc = small
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230; 2 1 0 0 0 0 2 1 0 230; 3 1 9 2 0 0 2 1 0 115; 4 1 9 2 0 0 1 1 0 115];
mpc.gen = [1 0 0 0 0 1 100 1 80; 1 0 0 0 0 1 100 0 40; 4 0 0 0 0 1 100 1 50];
mpc.branch = [1 2 0 .1 0 0 0 0 0 0 0; 1 2 0 .1 0 0 0 0 0 0 1; 2 1 0 .1 0 0 0 0 0 0 1;
2 3 0 .1 0 0 0 0 1 0 1; 3 4 0 .1 0 0 0 0 0 0 1];
mpc.bus_name = {'=cmd()'; 'B'; 'C'; 'D'};
";

fn records(text: &str) -> Vec<BTreeMap<String, String>> {
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let header: Vec<_> = lines.next().unwrap().collect();
    lines.map(|cells| header.iter().cloned().zip(cells).collect()).collect()
}

#[test]
fn a_result_given_as_installed_needs_nothing_more() {
    let folder = folder_with(&[]);
    for limit in ["--channels 2", "--inputs 2"] {
        let study = format!("ieee118 {limit} --survive line-outage --format json");
        let first = run_in(folder.path(), &format!("solve {study}"));
        std::fs::write(folder.path().join("first.json"), &first.out).unwrap();
        let again = run_in(folder.path(), &format!("solve {study} --installed @first.json"));
        assert_eq!((again.json()["count"].as_u64(), &*again.errors), (Some(0), ""));
        let wiring = |json: Value| {
            let devices = json["channels"].as_array().unwrap().iter();
            devices
                .map(|it| format!("{} {} {}", it["bus"], it["to"], it["circuits"]))
                .collect::<Vec<_>>()
        };
        assert_eq!(wiring(again.json()), wiring(first.json()));
        std::fs::write(folder.path().join("again.json"), &again.out).unwrap();
        let check = format!("check {study} --installed @first.json --pmus @again.json");
        assert_eq!(run_in(folder.path(), &check).json()["count"], 0);
    }
}

#[test]
fn an_input_is_free_again_once_its_line_is_retired() {
    let stored = r#"{"format_version": 1, "pmus": ["2"], "installed": [],
        "channels": [{"bus": "2", "to": ["1"], "circuits": ["1"]}]}"#;
    let folder =
        folder_with(&[("small.m", CASE), ("old.json", stored), ("typed.csv", "bus,to\n2,4")]);
    let study = "solve small.m --inputs 1 --observe 2,3 --format json --installed";
    let ran = run_in(folder.path(), &format!("{study} @old.json"));
    assert!(ran.errors.contains("taken as unused: 2 to 1 ckt 1"), "{}", ran.errors);
    assert_eq!(
        (&ran.json()["count"], &ran.json()["channels"][0]["to"]),
        (&json!(0), &json!(["3"]))
    );
    run_in(folder.path(), &format!("{study} @typed.csv")).assert_refused(&["line 2", "wired to 4"]);
}

#[cfg(feature = "highs")]
#[test]
fn a_stopped_plan_buys_nothing_in_a_stage_that_adds_nothing() {
    let folder = folder_with(&[("small.m", CASE)]);
    let network = pmuplace::Network::read(folder.path().join("small.m")).unwrap();
    let cancel = pmuplace::Cancel::new();
    cancel.cancel();
    // The greedy plan measures each bus directly, with two PMUs. With zero injection, the first is enough.
    let study = pmuplace::Study::new(&network).zero_injection(network.parse_list("2,3").unwrap());
    let study = study.cancel_on(cancel);
    let plan = study.plan(&[1.0, 4.0]).unwrap();
    assert_eq!(Vec::from_iter(plan.stages.iter().map(|stage| stage.pmus.len())), [1, 1]);
}

#[cfg(feature = "highs")]
#[test]
fn a_plan_names_the_stage_with_the_worst_error() {
    let ran = run("plan ieee118 --zib auto --budget 10,29 --pmu-error 1 --format json");
    let stages = ran.json()["stages"].clone();
    let error = |at: usize| stages[at]["worst_error"].as_f64().unwrap();
    let stage = if error(0) >= error(1) { 1 } else { 2 };
    assert!(ran.errors.contains(&format!("in stage {stage}, the error")), "{}", ran.errors);
}

#[cfg(feature = "highs")]
#[test]
fn saving_money_keeps_the_wiring_that_a_hub_needs() {
    let spokes = String::from_iter((2..=15).map(|bus| format!("1,{bus}\n")));
    let edges = format!("from,to\n{spokes}5,14\n6,3\n6,5\n9,6\n6,3\n3,6\n9,16\n");
    let folder = folder_with(&[("hub.csv", &edges)]);
    let study = "plan hub.csv --channels 8 --zib 3,2,1,13,7 --observe 11,7,6,10,4,12,16";
    for complete in ["", "--complete"] {
        let line = format!("{study} --budget 1,2,12 --format json {complete}");
        let plan = run_in(folder.path(), &line).json();
        assert_eq!((&plan["score"], &plan["status"]), (&json!(20), &json!("optimal")));
    }
}

#[test]
fn prices_from_a_solver_that_proves_nothing_do_not_ask_for_more_time() {
    let ran = run("solve ieee14 --prices --solver bpso --starts 5 --format json");
    assert_eq!(
        (&ran.json()["prices"]["sites"][0]["status"], &*ran.errors),
        (&json!("feasible"), "")
    );
}

#[test]
fn another_network_has_a_price_when_an_installed_wire_is_only_in_it() {
    let folder = folder_with(&[
        ("main.csv", "from,to\n1,2\n2,3\n3,4"),
        ("other.csv", "from,to\n1,2\n2,3\n2,4"),
        ("wires.csv", "bus,to\n2,4"),
    ]);
    let line = "solve main.csv --also other.csv --channels 1 --installed @wires.csv --prices";
    let prices = run_in(folder.path(), &format!("{line} --format json")).json()["prices"].clone();
    // Alone, the main network needs the installed device wired to 1, and a new one for 3 and 4.
    assert_eq!(
        prices["requirements"],
        json!([{"without": "also", "cost": 1, "status": "optimal"}])
    );
}

#[test]
fn the_bill_adds_up_to_each_stage_and_names_the_circuits() {
    let folder = folder_with(&[("small.m", CASE)]);
    let bill = |command: &str| {
        let ran = run_in(folder.path(), &format!("{command} --bill bill.csv --format json"));
        (ran.json(), records(&std::fs::read_to_string(folder.path().join("bill.csv")).unwrap()))
    };
    let (_, rows) = bill("solve small.m --installed 1 --require 3 --site-cost 2.5");
    let cells = |row: usize, names: [&str; 5]| names.map(|name| rows[row][name].as_str());
    assert_eq!(
        cells(0, ["stage", "name", "installed", "currents", "cost"]),
        ["", "'=cmd()", "yes", "2", "0"]
    );
    assert_eq!(rows[0]["circuits"], "to 2 ckt 2 (branch 2); to 2 ckt 3 (branch 3)");
    assert_eq!(
        cells(1, ["stage", "substation", "bus", "item", "cost"]),
        ["1", "2", "3", "site", "2.5"]
    );
    assert_eq!((rows.len(), rows[2]["cost"].as_str()), (3, "1"));

    #[cfg(feature = "highs")]
    for options in ["--inputs 2 --site-cost 2", "--per-substation"] {
        let (plan, rows) = bill(&format!("plan ieee30 {options} --budget 4,9,20"));
        for (stage, number) in plan["stages"].as_array().unwrap().iter().zip(1..) {
            let so_far = rows.iter().filter(|row| row["stage"].parse::<u32>().unwrap() <= number);
            assert_eq!(
                Some(so_far.map(|row| row["cost"].parse::<f64>().unwrap()).sum()),
                stage["cost"].as_f64()
            );
        }
    }
}

#[test]
fn each_price_is_the_cost_of_that_study() {
    let study = "solve ieee30 --zib auto --format json";
    let options = [
        ("survive", "--survive line-outage"),
        ("monitor", "--monitor 2,4,6"),
        ("forbid", "--forbid 10"),
    ];
    let without = |name: &str| {
        options.iter().filter(|it| it.0 != name).map(|it| it.1).collect::<Vec<_>>().join(" ")
    };
    let priced = run(&format!("{study} {} --prices", without(""))).json();
    let requirements = priced["prices"]["requirements"].as_array().unwrap();
    assert_eq!(requirements.len(), 3);
    for price in requirements {
        let relaxed =
            run(&format!("{study} {}", without(price["without"].as_str().unwrap()))).json();
        assert_eq!((&price["cost"], &price["status"]), (&relaxed["cost"], &relaxed["status"]));
    }
    let sites = priced["prices"]["sites"].as_array().unwrap();
    assert_eq!(json!(sites.iter().map(|site| &site["bus"]).collect::<Vec<_>>()), priced["pmus"]);
    for price in sites {
        let other =
            run(&format!("{study} {} --forbid {}", without(""), price["bus"].as_str().unwrap()))
                .json();
        assert_eq!((&price["cost"], &price["status"]), (&other["cost"], &other["status"]));
    }
}

#[test]
fn a_pmu_is_removable_only_if_the_check_holds_without_it() {
    // With over 64 PMUs to examine, most are settled by needs and not by the checker.
    let study = "ieee118 --zib auto --survive pmu-loss,line-outage --monitor kv>=345 --format json";
    let solved = run(&format!("solve {study}")).json();
    let mut pmus: Vec<_> =
        solved["pmus"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect();
    let check = |pmus: &[&str]| run(&format!("check {study} --pmus {}", pmus.join(","))).json();
    assert_eq!(check(&pmus)["removable"], json!([]));

    let all: Vec<_> = (1..=118).map(|bus| bus.to_string()).collect();
    let extra: Vec<_> =
        all.iter().map(String::as_str).filter(|bus| !pmus.contains(bus)).take(12).collect();
    pmus.extend(extra);
    let checked = check(&pmus);
    let removable = checked["removable"].as_array().unwrap();
    assert_eq!(removable.len() + checked["needed"].as_array().unwrap().len(), pmus.len());
    for &bus in &pmus {
        let rest: Vec<_> = pmus.iter().copied().filter(|&other| other != bus).collect();
        assert_eq!(check(&rest)["observable"], removable.contains(&json!(bus)), "{bus}");
    }
}

#[test]
fn critical_pmus_are_said_to_include_those_that_no_required_bus_needs() {
    // Bus 8 is observed twice, so it survives either loss. Only the PMU at 7 observes 4 and 9.
    let text = run("check ieee14 --pmus 7,8 --observe 8 --survive pmu-loss").out;
    assert!(text.contains("every requirement holds"), "{text}");
    let lines = Vec::from_iter(text.lines().skip_while(|line| *line != "Critical PMUs   7"));
    assert!(lines[1].ends_with("some bus goes dark, required or not)"), "{text}");
}

#[test]
fn the_pmus_of_a_substation_are_critical_together() {
    // Transformers join 4, 7 and 9. No bus goes dark without the PMU at 4 alone.
    let text = run("check ieee14 --pmus 2,4,6,7,9 --per-substation").out;
    assert!(text.contains("Critical PMUs   2, 4+7+9, 6\n"), "{text}");
    assert!(text.contains("(without any one substation's PMUs, some bus"), "{text}");
}

#[test]
fn an_infeasible_study_lists_every_conflict() {
    let ran = run("solve ieee14 --forbid 7,8,1,2,5 --monitor 1,2,5 --format json");
    let conflicts = ran.json()["conflicts"].as_array().unwrap().clone();
    let places: Vec<_> = conflicts
        .iter()
        .map(|it| if it["branch"].is_null() { &it["bus"] } else { &it["branch"] })
        .collect();
    assert_eq!(json!(places), json!(["1", "8", ["1", "2"], ["1", "5"], ["2", "5"]]));
    assert!(conflicts[1]["reason"].as_str().unwrap().starts_with("bus 8 cannot be observed"));
}

#[test]
fn filters_take_sizes_negations_and_kinds_of_branch() {
    let folder = folder_with(&[("small.m", CASE)]);
    let check = |options: &str| {
        run_in(folder.path(), &format!("check small.m --pmus= {options} --format json")).json()
    };
    assert_eq!(check("--observe mw>=100")["unobserved_required"], json!(["1"]));
    assert_eq!(check("--observe !load&!generation")["unobserved_required"], json!(["2"]));
    assert_eq!(check("--monitor ties&kv>=230")["unmonitored"], json!([["1", "2"]]));
    assert_eq!(check("--monitor transformers")["unmonitored"], json!([["2", "3"]]));
    assert_eq!(
        check("--monitor lines&!kv>=230,!ties")["unmonitored"],
        json!([["2", "3"], ["3", "4"]])
    );
}

#[test]
fn an_unknown_word_for_monitor_brings_up_the_kinds_of_branch() {
    let advice = "also takes ties, lines and transformers";
    assert!(run("solve ieee14 --monitor tie&kv>=230").errors.contains(advice));
    assert!(run("solve ieee14 --monitor tie-lines").errors.contains(advice));
    assert!(!run("solve ieee14 --monitor 99").errors.contains(advice));
    assert!(run("solve ieee118 --monitor 8-9").errors.contains("such as 8-9, give @FILE"));
}

#[test]
fn a_filter_warns_of_the_buses_that_lack_its_field() {
    let folder = folder_with(&[("small.m", &CASE.replace("0 115];", "0 0];"))]);
    let errors =
        |filter| run_in(folder.path(), &format!("solve small.m --observe {filter}")).errors;
    assert!(errors("!kv>=230").contains("no nominal voltage, so they fail any test of it: 4"));
    assert!(!errors("area=1").contains("these buses have no"));
}

#[cfg(feature = "highs")]
#[test]
fn a_plan_says_when_it_could_have_been_complete() {
    let plan = |more: &str| run(&format!("plan ieee118 --budget 11,22,32 {more}")).out;
    assert!(plan("").contains("add --complete") && plan("").contains("sum over the stages"));
    assert!(!plan("--complete").contains("add --complete"));
}

/// A PSS/E file of two buses, with these lines and transformers between them.
fn two_buses(lines: &[&str], transformers: &[&str]) -> String {
    let lines: String =
        lines.iter().map(|id| format!("1,2,'{id}',0.01,0.1,0,0,0,0,0,0,0,0,1\n")).collect();
    let transformer = |id| format!("1,2,0,'{id}',1,1,1,0,0,2,'T',1\n0,0.1,100\n1,0,0\n1,0\n");
    let transformers: String = transformers.iter().map(transformer).collect();
    format!(
        "0, 100.0, 33, 0, 0, 60.0\nt\nt\n1,'A',138,3,1,1,1,1,0\n2,'B',138,1,1,1,1,1,0\n0\n\
         2,'1',1,1,1,5,1\n0\n0\n1,'1',10,0,99,-99,1,0,100,0,1,0,0,1,1,100,250\n0\n{lines}0\n{transformers}0\nQ\n"
    )
}

#[test]
fn a_circuit_is_the_same_in_another_network_by_its_id_and_not_its_place() {
    let (both, second) = (two_buses(&["A", "B"], &[]), two_buses(&["B"], &[]));
    let folder =
        folder_with(&[("ab.raw", &both), ("b.raw", &second), ("a.csv", "bus,to,circuit\n1,2,A\n")]);
    let run = |line: &str| run_in(folder.path(), &format!("{line} --format json"));
    assert_eq!(run("check ab.raw --inputs 1 --also b.raw --pmus @a.csv").code, 1);
    let circuits = |line: &str| run(line).json()["channels"][0]["circuits"].clone();
    assert_eq!(circuits("solve ab.raw --inputs 1 --also b.raw --forbid 2"), json!(["B"]));
    assert_eq!(circuits("solve b.raw --inputs 2 --also ab.raw --forbid 2"), json!(["B", "A"]));
    assert!(run("check ab.raw --channels 1 --pmus @a.csv").errors.contains("single circuits"));
    assert_eq!(run("solve b.raw --observe mw>=250 --forbid 2").json()["pmus"], json!(["1"]));
}

#[test]
fn a_line_and_a_transformer_with_one_id_are_told_apart() {
    let folder = folder_with(&[("grid.raw", &two_buses(&["1"], &["1"]))]);
    let study = "grid.raw --inputs 1 --monitor all --forbid 2";
    run_in(folder.path(), &format!("solve {study} --format json -o result.json --bill bill.csv"));
    let bill = records(&std::fs::read_to_string(folder.path().join("bill.csv")).unwrap());
    let circuits: Vec<_> = bill.iter().map(|row| &row["circuits"]).collect();
    assert_eq!(circuits, ["to 2 ckt 1 (branch 1-2 1)", "to 2 ckt 1/2 (transformer 1-2 1)"]);
    assert_eq!(run_in(folder.path(), &format!("check {study} --pmus @result.json")).code, 0);
}

#[test]
fn a_device_that_two_files_list_is_installed_once() {
    let folder = folder_with(&[("old.csv", "bus,to\n4,2\n"), ("new.csv", "bus,to\n4,2\n4,7\n")]);
    let solve = "solve ieee14 --installed @new.csv --installed @old.csv --format json";
    let answer = run_in(folder.path(), &format!("{solve} --channels 2")).json();
    assert_eq!(answer["installed"], json!(["4"]));
    assert!(run_in(folder.path(), solve).errors.contains("says how each device is wired"));
}

#[test]
fn an_installed_device_on_a_forbidden_bus_has_no_twin_among_the_conflicts() {
    let ran = run(
        "solve ieee14 --installed 8 --forbid 7,8,1,2,5 --inputs 2 --survive pmu-loss --format json",
    );
    let buses: Vec<_> =
        ran.json()["conflicts"].as_array().unwrap().iter().map(|it| it["bus"].clone()).collect();
    assert_eq!(buses, ["1", "8"]);
}
