use pmuplace_topology::Network;

use crate::{assert_refused, assert_warns, read, shape, zero_injection};

pub(crate) const CASE: &str = "function mpc = small
mpc.baseMVA = 100;
mpc.bus = [
10 3 0 0 0 0 1 1 0 230;
20 1 0 0 0 5 1 1 0 230;
5 1 9 2 0 0 2 1 0 115;
];
mpc.gen = [10 0 0 0 0 1 100 1];
mpc.branch = [
10 20 0.01 0.1 0 0 0 0 0 0 1;
20 5 0.02 0.2 0 0 0 0 0.98 0 1;
];
";
pub(crate) const WHOLE: &str = "10 20 5 | 10-20 20-5";

fn with(code: &str) -> Network {
    read(format!("{CASE}{code}"))
}

#[test]
fn the_built_in_systems_have_their_published_sizes() {
    let sizes = <[&str; 5]>::try_from(pmuplace_topology::BUILT_IN).unwrap().map(|name| {
        let network = Network::built_in(name).unwrap();
        (network.bus_count(), network.connection_count(), network.zero_injection().unwrap().len())
    });
    assert_eq!(sizes, [(14, 20, 1), (30, 41, 6), (57, 78, 15), (118, 179, 10), (300, 409, 65)]);
}

#[test]
fn ids_order_and_attributes_are_the_files_own() {
    let network = with("mpc.bus_name = {'St. John''s % 1'; 'B'; \"C ];\"};");
    assert_eq!(shape(&network), WHOLE);
    assert_eq!(zero_injection(&network), "20");
    let [first, middle, last] = ["10", "20", "5"].map(|id| network.bus(network.find(id).unwrap()));
    assert_eq!(
        (first.name.as_deref(), last.name.as_deref()),
        (Some("St. John's % 1"), Some("C ];"))
    );
    assert_eq!(
        (last.kv, last.area.as_deref(), middle.shunt),
        (Some(115.0), Some("2"), [0.0, 0.05])
    );
    assert_eq!(network.branches().iter().map(|b| b.transformer).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn the_syntax_of_rows_does_not_matter() {
    for (old, new) in [
        ("10 20 0.01", "10, 20,0.01,"),
        (";\n20 1", "\n20 1"),
        (";\n20 1", "; 20 1"),
        ("20 5 0.02", "20 ... to\n 5 0.02"),
        ("0 0 1;\n20 5", "0 0 1 7 7; % ]; no end\n%{\n1 2\n%}\n20 5"),
        ("9 2 0 0 2 1 0 115", "18 / 2 5 - 3 0 0 2 junk 0 200/sqrt(3)"),
        ("mpc.baseMVA = 100;", "mpc.baseMVA = 50/3;"),
        ("mpc.baseMVA = 100;", ""),
        ("mpc.baseMVA = 100;", "mpc.bus_data = [1 2 3]; mpc.branch_limit = [4; 5];"),
        ("10 3 0", "10 0 0"),
        ("mpc", "grid"),
        ("mpc.", ""),
    ] {
        let network = read(CASE.replace(old, new));
        assert_eq!(
            (shape(&network), zero_injection(&network)),
            (WHOLE.into(), "20".into()),
            "{new}"
        );
    }
}

#[test]
fn parallel_circuits_are_one_connection() {
    let network = with("mpc.branch = [mpc.branch; 20 10 0 0.3 0 0 0 0 0 0 1];");
    assert_eq!((network.branches().len(), network.connection_count()), (3, 2));
    assert_eq!(network.circuits(network.find("10").unwrap(), network.find("20").unwrap()), 2);
}

#[test]
fn a_dead_branch_leaves_an_island() {
    let network = read(CASE.replace("0.98 0 1", "0.98 0 0"));
    assert_eq!((shape(&network), network.islands().len()), ("10 20 5 | 10-20".into(), 2));
}

#[test]
fn a_dead_bus_takes_its_branches() {
    assert_eq!(shape(&read(CASE.replace("5 1 9", "5 4 9"))), "10 20 | 10-20");
}

#[test]
fn all_branches_dead_is_a_warning() {
    let network = with("mpc.branch(:, BR_STATUS) = 0;");
    assert!(
        network
            .notes()
            .iter()
            .any(|n| n.warning && n.message.contains("all branches are out of service"))
    );
}

#[test]
fn only_live_generators_and_dc_terminals_inject() {
    assert_eq!(zero_injection(&read(CASE.replace("100 1]", "100 -1]"))), "10 20");
    assert_eq!(zero_injection(&with("mpc.dcline = [20 5 0];")), "20");
    let network = with("mpc.dcline = [20 10 1];");
    assert_eq!((shape(&network), zero_injection(&network)), (WHOLE.into(), String::new()));
}

#[test]
fn a_switch_merges_only_when_closed_and_in_service() {
    assert_eq!(shape(&with("mpc.switch = [10 5 0 0 0 0 1; 10 5 0 0 1 0 0];")), WHOLE);
    let network = with("mpc.switch = [5 10 0 0 1 0 1];");
    assert_eq!(shape(&network), "10 20 | 10-20");
    assert_eq!(network.find("5"), network.find("10"));
}

#[test]
fn unit_conversions_are_applied() {
    let network = with(
        "[PQ, PV, ...\n REF] = idx_bus;\nV = mpc.bus(1, BASE_KV) / 115;\n\
         mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (V^2);\n\
         mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;\n\
         if fixed\n mpc.gen(k, PMIN) = mpc.gen(k, PG);\nend",
    );
    assert_eq!(network.branches()[0].impedance.unwrap().x, 0.025);
    assert_eq!(zero_injection(&network), "20");
}

#[test]
fn plain_changes_to_topology_are_applied() {
    for (code, expected) in [
        ("mpc.branch(1,11) = 0;", "10 20 5 | 20-5"),
        ("mpc.branch(end, :) = [];", "10 20 5 | 10-20"),
        ("mpc.bus(2, BUS_TYPE) = NONE;", "10 5 |"),
        ("mpc.branch(end+1, :) = [10 5 0 1 0 0 0 0 0 0 1];", "10 20 5 | 10-20 10-5 20-5"),
    ] {
        assert_eq!(shape(&with(code)), expected, "{code}");
    }
}

#[test]
fn other_changes_to_topology_are_refused() {
    for code in [
        "mpc.branch(find(x), 11) = 0;",
        "if x, mpc.branch(1, 11) = 0; end",
        "if (x) mpc.branch(1, 11) = 0; end",
        "mpc.branch = unique(mpc.branch);",
        "mpc.branch(3) = 0;",
        "mpc = ext2int(mpc);",
        "b = mpc.branch; b(1, :) = []; mpc.branch = b;",
        "mpc(1).branch(1, 11) = 0;",
        "mpc.(table)(1, 11) = 0;",
        "open_the_ties;",
    ] {
        assert_refused(format!("{CASE}{code}"), Some(13), "may change the topology");
    }
    let returns_another = CASE.replace("function mpc", "function out") + "out = cut(mpc, 1);";
    assert_refused(returns_another, Some(13), "may change the topology");
    assert_eq!(shape(&with("define_constants; clc; mpc\nresult = runpf(mpc);")), WHOLE);
}

#[test]
fn code_that_hides_the_loads_makes_injections_unknown() {
    assert_eq!(zero_injection(&with("mpc.bus(:, PD) = loads();")), "unknown");
}

#[test]
fn code_that_hides_the_capacities_leaves_none() {
    let capacity = |code| {
        let network = read(CASE.replace("100 1];", "100 1 250];") + code);
        network.bus(network.find("10").unwrap()).max_mw
    };
    let edits =
        ["", "mpc.gen(1, PMAX) = 80;", "mpc.gen(:, PMAX) = ratings();", "mpc.gen(:, k) = 0;"];
    assert_eq!(edits.map(capacity), [Some(250.0), Some(80.0), None, None]);
}

#[test]
fn faults_name_their_line_and_cause() {
    assert_refused(CASE.replace("20 5 0.02", "20 6 0.02"), Some(11), "unknown bus 6");
    assert_refused(CASE.replace("5 1 9", "10 1 9"), Some(6), "bus 10 is defined twice");
    assert_refused(CASE.replace("5 1 9", "5.5 1 9"), Some(6), "not a whole number");
    assert_refused(CASE.replace("0.98 0 1", "0.98"), Some(11), "the status is column 11");
    assert_refused(CASE.replace("0.98 0 1", "0.98 0 on"), Some(11), "is not a number");
    assert_refused(&CASE[..CASE.len() - 10], Some(11), "cut short");
    assert_refused(&CASE[..CASE.find("mpc.branch").unwrap()], None, "no branch table");
    assert_refused("", None, "empty");
}

#[test]
fn a_row_of_another_length_is_never_read_in_silence() {
    let rows = |last: &str| {
        let whole = "0.01 0.1 0 0 0 0 0 0 1 -360 360";
        format!("{CASE}mpc.branch = [10 20 {whole};\n20 5 {whole};\n10 5 {last}];")
    };
    assert_refused(rows("0.01 0.1 0 0 0 0 0 0 -360 360"), Some(15), "is -360.0, so its columns");
    let short_bus = CASE.replace("20 1 0 0 0 5", "20 1 0 0 5");
    for (text, line) in
        [(rows("0.01 0,1 0 0 0 0 0 0 1 -360 360"), "line 15"), (short_bus, "line 5")]
    {
        let network = read(text);
        assert_warns(&network, "may have shifted their columns");
        assert_eq!(network.notes()[0].items, [line]);
    }
    assert_eq!(read(rows("0.01 0.1 0 0 0 0 0 0 1 -360 360")).notes(), []);
}

#[test]
fn a_garbled_reactance_is_noted_with_its_line() {
    let network = read(CASE.replace("0.02 0.2", "0.02 O.2"));
    assert_eq!(network.notes()[0].to_string(), "these branches have no number for r or x: line 11");
}

#[test]
fn a_wrong_bus_is_blamed_on_the_code_that_set_it() {
    assert_refused(format!("{CASE}mpc.branch(2, T_BUS) = 9;"), Some(13), "unknown bus 9");
    let converted = CASE.replace("20 5 0.02", "20 9 0.02") + "mpc.branch(:, BR_X) = 0.1;";
    assert_refused(converted, Some(11), "unknown bus 9");
}

#[test]
fn rows_of_bare_numbers_split_as_any_others_do() {
    let long = format!("10 20 0.01 0.1 0 0 0 0 0 0 1{}", " 0.0".repeat(400));
    for row in [
        "10,20, 1e-2 ,+.1,0,0,0,0,0,0,1",
        "\t10\t20\t0.01\t1E-1\t-0\t1e+3\t0\t0\t0\t0\t1 % 5 6\n",
        "10 20 0.03 - 0.02 0.2-0.1 0 0 0 0 0 0 1.",
        "10 20 0.01 ...\n0.1 0 0 0 0 0 0 1",
        &long,
    ] {
        let network = read(CASE.replace("10 20 0.01 0.1 0 0 0 0 0 0 1", row));
        let line = network.branches()[0].impedance.unwrap();
        assert!((line.r - 0.01).abs() < 1e-15 && line.x == 0.1 && line.ratio == 1.0, "{row}");
        assert_eq!(shape(&network), WHOLE);
    }
}

#[test]
fn a_table_of_other_branches_is_refused() {
    assert_refused(format!("{CASE}mpc.cables = [10 5 0.1];"), Some(13), "may join buses 10 and 5");
    assert_eq!(shape(&with("mpc.lengths = [20 10 3.5];\nmpc.ne_branch = [10 5 0.1];")), WHOLE);
}
