use crate::{assert_refused, read, shape, zero_injection};

pub(crate) const CASE: &str = " 12/01/26 SMALL                100.0  2026 W Three buses
BUS DATA FOLLOWS                             9 ITEMS
  10 North 2 230   1  1  3 1.000    0.0      0.0      0.0      0.0     0.0   230.0  1.000     0.0     0.0   0.0    0.0        0
  20 Middle        1  1  0 1.000    0.0      0.0      0.0      0.0     0.0     0.0  0.0       0.0     0.0   0.0    0.05       0
   5 South         2  1  0 1.000    0.0     9.00      2.0      0.0     0.0   115.0  0.0       0.0     0.0   0.0    0.0        0
-999
BRANCH DATA FOLLOWS                          1 ITEMS
  10   20  1  1 1 0  0.01      0.1         0.0        0     0     0    0 0  0.0       0.0
  20    5  1  1 1 0  0.02      0.2         0.0        0     0     0    0 0  0.98      0.0
-999
END OF DATA
";

#[test]
fn reads_names_voltages_and_a_transformer_known_only_by_its_ratio() {
    let network = read(CASE);
    let [first, middle] = ["10", "20"].map(|id| network.bus(network.find(id).unwrap()));
    assert_eq!(
        (first.name.as_deref(), first.kv, middle.kv, middle.shunt),
        (Some("North 2 230"), Some(230.0), None, [0.0, 0.05])
    );
    let branches =
        network.branches().iter().map(|branch| (branch.transformer, branch.impedance.unwrap().x));
    assert_eq!(branches.collect::<Vec<_>>(), [(false, 0.1), (true, 0.2)]);
}

#[test]
fn the_ways_that_files_break_the_format_do_not_matter() {
    for (old, new) in [
        ("9 ITEMS", ""),
        ("    9.00      2.0 ", "19000.000-1200.000"),
        ("9.00      2.0      0.0 ", "9.000-12000.000-1000.00"),
        ("-999\n", "-999 1\n"),
        ("END OF DATA\n", ""),
        (" 12/01/26", "Downloaded copy\n\n 12/01/26"),
        ("  20 Middle        1", "20\tMiddle\t1"),
        ("  20    5  1", "20 5 1"),
    ] {
        let network = read(CASE.replace(old, new));
        assert_eq!(
            (shape(&network), zero_injection(&network)),
            (crate::matpower::WHOLE.into(), "20".into()),
            "{new}"
        );
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    assert_refused(CASE.replace("  20    5", "  20    6"), Some(9), "unknown bus 6");
    assert_refused(CASE.replace("   5 South", "  10 South"), Some(5), "defined twice");
    assert_refused(&CASE[..CASE.len() - 40], Some(9), "cut short");
    assert_refused(&CASE[..CASE.find("BRANCH").unwrap()], Some(6), "branch data is missing");
}

#[test]
fn branches_go_by_position_and_there_are_no_capacities() {
    assert_eq!(crate::elements_and_capacities(&read(CASE)), "branch 1, branch 2 | ");
}
