use crate::admittance::{assert_same_admittances, per_unit};
use crate::bundles::assert_every_cut_is_refused;
use crate::{assert_refused, injections, read, shape};

/// Buses 1 to 3, on line 2. Each further table has a line of its own.
fn case(tables: &[(&str, &str, &str)]) -> String {
    let mut text = String::from(r#"{"network":{"caseid":{"fields":["rev"],"data":[35]}"#);
    for (name, fields, rows) in [("bus", "ibus ide", "[1,3],[2,1],[3,1]")].iter().chain(tables) {
        let fields: Vec<_> = fields.split(' ').collect();
        text += &format!(",\n\"{name}\":{{\"fields\":{fields:?},\"data\":[{rows}]}}");
    }
    text + "}}\n"
}

const CHAIN: (&str, &str, &str) = ("acline", "ibus jbus xpu", "[1,2,0.1],[2,-3,0.1]");

#[test]
fn a_dead_bus_takes_its_branches() {
    assert_eq!(shape(&read(case(&[CHAIN]))), "1 2 3 | 1-2 2-3");
    assert_eq!(shape(&read(case(&[CHAIN]).replace("[3,1]", "[3,4]"))), "1 2 | 1-2");
}

#[test]
fn the_status_of_a_transformer_names_the_winding_that_is_out() {
    for (status, pairs) in [" 1-* 2-* 3-*", " 1-3", " 1-2", " 2-3"].into_iter().enumerate() {
        let row = format!("[1,2,3,{},0.1,0.1,0.1]", status + 1);
        let text = case(&[("transformer", "ibus jbus kbus stat x1_2 x2_3 x3_1", &row)]);
        assert_eq!(shape(&read(text)), format!("1 2 3 |{pairs}"));
    }
}

#[test]
fn a_closed_switching_device_merges() {
    let switches = ("sysswd", "ibus jbus stat", "[1,2,1],[1,3,0]");
    assert_eq!(shape(&read(case(&[CHAIN, switches]))), "1 3 | 1-3");
}

#[test]
fn a_switching_device_with_impedance_is_a_branch() {
    let switches = ("sysswd", "ibus jbus xpu", "[1,3,0.02]");
    assert_eq!(shape(&read(case(&[CHAIN, switches]))), "1 2 3 | 1-2 1-3 2-3");
}

#[test]
fn a_substation_goes_by_its_name_unless_another_has_it_too() {
    let stations = ("sub", "isub name", r#"[1,"North"],[2,"South"],[3,"South"]"#);
    let nodes = ("subnode", "isub inode ibus", "[1,1,1],[2,1,2],[3,1,3]");
    assert_eq!(read(case(&[CHAIN, stations, nodes])).substations(&[]), ["North", "2", "3"]);
}

#[test]
fn an_open_breaker_in_a_substation_cuts_its_branch() {
    let nodes = ("subnode", "isub inode ibus", "[1,1,2],[1,2,2],[1,3,2]");
    let switches = ("subswd", "isub inode jnode stat", "[1,1,2,1],[1,1,3,0]");
    let ends = r#"[1,2,"B","1",2,1],[1,3,"B","1",2,3]"#;
    let ends = ("subterm", "isub inode type eqid ibus jbus", ends);
    assert_eq!(shape(&read(case(&[CHAIN, nodes, switches, ends]))), "1 2 3 | 1-2");
}

#[test]
fn machines_loads_and_converters_inject() {
    let with = |table| injections(&read(case(&[CHAIN, table])));
    assert_eq!(
        with(("load", "ibus stat pl ip", "[1,1,0,0],[2,1,0,4],[3,0,9,0]")),
        "none load none"
    );
    assert_eq!(with(("indmach", "ibus", "[3]")), "none none load");
    assert_eq!(with(("twotermdc", "mdc ipr ipi", "[1,1,3]")), "other none other");
    assert_eq!(with(("facts", "ibus jbus mode", "[2,0,1]")), "none other none");
    assert_eq!(with(("fixshunt", "ibus bl", "[2,30]")), "none none none");
}

#[test]
fn faults_are_refused_with_their_line() {
    assert_refused(case(&[("acline", "ibus jbus", "[1,2],\n[2,9]")]), Some(4), "unknown bus 9");
    assert_refused(case(&[]).replace("[3,1]", "[2,1]"), Some(2), "defined twice");
    let nested = "[".repeat(100_000) + &"]".repeat(100_000);
    assert_refused(case(&[("load", "ibus", &nested)]), Some(3), "plain values");
    assert_refused(case(&[CHAIN]).replace("]}}}\n", ""), Some(3), "cut short");
    assert_every_cut_is_refused(&case(&[CHAIN]));
}

#[test]
fn impedances_are_on_100_mva_with_taps_and_shunts() {
    let line = ("acline", "ibus jbus xpu bpu bj", "[1,2,0.1,0.2,0.4]");
    let fields = "ibus jbus cz x1_2 sbase1_2 windv1 ang1 windv2 tab1";
    let transformer = ("transformer", fields, "[2.0,3,2,0.1,200,1.1,30,1.0,7]");
    let table = ("impcor", "itable tap refact imfact", "[7,0,1,0],[7,60,3,0]");
    let text = case(&[line, transformer, table, ("swshunt", "ibus binit", "[3,30]")]);
    let network = read(text.replace(r#"["rev"],"data":[35]"#, r#"["sbase"],"data":[50]"#));
    let shunts = [[0.0, 0.0], [0.0, 0.2], [0.0, 0.3]];
    assert_same_admittances(
        &network,
        &per_unit(3, &["1 2 0 0.2 0.1 1 0", "2 3 0 0.1 0 1.1 30"], &shunts),
    );
}

#[test]
fn generation_on_a_load_counts_only_when_it_is_on() {
    let loads = ("load", "ibus pl dgenp dgenm", "[1,0,5,1],[2,0,5,0],[3,5,0,0]");
    assert_eq!(injections(&read(case(&[CHAIN, loads]))), "generation none load");
}

#[test]
fn no_table_that_names_buses_is_lost() {
    assert_eq!(
        shape(&read(case(&[CHAIN, ("acline", "ibus jbus", "[1,3]")]))),
        "1 2 3 | 1-2 1-3 2-3"
    );
    assert_eq!(shape(&read(case(&[CHAIN, ("novelty", "name", "[1]")]))), "1 2 3 | 1-2 2-3");
    assert_refused(case(&[("cable", "ibus jbus", "[1,3]")]), Some(3), "not understood");
    assert_refused(
        case(&[("acline", "ibus jbus stat", "[1,3,\"on\"]")]),
        Some(3),
        "the status is 'on'",
    );
}

#[test]
fn a_circuit_keeps_its_id() {
    let network = read(case(&[("acline", "ibus jbus ckt", r#"[1,2,"B"],[1,2,"1"]"#)]));
    let table = "name,from,to,circuit\none,1,2,1\nother,2,1,B\n";
    assert_eq!(crate::outages::outages(&network, table).unwrap(), "one: 1; other: 0");
}

#[test]
fn a_line_of_several_sections_can_be_named() {
    let network = read(case(&[CHAIN, ("msline", "ibus jbus mslid met dum1", r#"[1,3,"&2",1,2]"#)]));
    let table = "name,from,to,circuit\nlong,3,1,&2\n";
    assert_eq!(crate::outages::outages(&network, table).unwrap(), "long: 0 1");
}

#[test]
fn idle_units_and_voltages_are_kept() {
    let text = case(&[CHAIN, ("generator", "ibus stat", "[2,0]")])
        .replace("\"ide\"", "\"ide\", \"va\", \"vm\"");
    let network = read(text.replace("[1,3],[2,1],[3,1]", "[1,3,-4,1.02],[2,1,0,0],[3,1,0,0]"));
    assert_eq!(crate::idle_and_voltages(&network), "2 | 1=1.02/-4.0");
}

#[test]
fn branches_are_named_as_in_a_raw_file_and_capacities_add_up() {
    let lines = ("acline", "ibus jbus ckt xpu", r#"[1,2,"A",0.1],[2,-3,"1",0.1]"#);
    let units = ("generator", "ibus machid stat pt", r#"[2,"1",1,250],[2,"2",0,50]"#);
    let network = read(case(&[lines, units]));
    assert_eq!(crate::elements_and_capacities(&network), "branch 1-2 A, branch 2-3 1 | 2=300");
}
