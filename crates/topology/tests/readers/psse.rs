use pmuplace_topology::Network;

use crate::matpower::WHOLE;
use crate::{assert_refused, read, shape, zero_injection};

const SECTIONS: [(&str, u32, u32); 27] = [
    ("bus", 29, 36),
    ("load", 29, 36),
    ("shunt", 31, 36),
    ("droop", 36, 36),
    ("generator", 29, 36),
    ("ratings", 36, 36),
    ("branch", 29, 36),
    ("switch", 34, 36),
    ("transformer", 29, 36),
    ("area", 29, 36),
    ("dc", 29, 36),
    ("vsc", 29, 36),
    ("switched", 29, 30),
    ("correction", 29, 36),
    ("mtdc", 29, 36),
    ("sections", 29, 36),
    ("zone", 29, 36),
    ("transfer", 29, 36),
    ("owner", 29, 36),
    ("facts", 29, 36),
    ("switched", 31, 36),
    ("gne", 32, 36),
    ("motor", 33, 36),
    ("load type", 36, 36),
    ("interface", 36, 36),
    ("elements", 36, 36),
    ("substation", 34, 36),
];

/// Buses 10, 20 and 5 in a row, with these sections replaced.
pub(crate) fn raw(version: u32, replaced: &[(&str, &str)]) -> String {
    let buses = if version <= 30 {
        "10,'A',230.0,3,0.0,0.0,1,1,1.0,0.0,1\n20,'B',230.0\n5,'C',115.0\n"
    } else {
        "10,'A',230.0,3,1,1,1,1.0,0.0\n20,'B',230.0\n5,'C',115.0\n"
    };
    let usual = [
        ("bus", buses),
        ("load", "5,'1',1,1,1,9.0,2.0\n"),
        ("generator", "10,'1'\n"),
        ("branch", "10,20,'1',0.01,0.1\n20,5,'1',0.02,0.2\n"),
    ];
    let mut text = format!(
        "0, 100.0, {version}\ntitle\n\n{}",
        if version >= 34 { "GENERAL, THRSHZ=0.0001\n0\n" } else { "" }
    );
    for (name, ..) in SECTIONS.iter().filter(|section| (section.1..=section.2).contains(&version)) {
        text += replaced
            .iter()
            .chain(&usual)
            .find(|entry| entry.0 == *name)
            .map_or("", |entry| entry.1);
        text += &format!("0 / end {name}\n");
    }
    text + "Q\n"
}

/// A three-winding transformer in place of the lines.
pub(crate) fn three_winding(status: u32) -> String {
    let record = format!(
        "10,20,5,'1',1,1,1,0,0,2,'T',{status}\n0,0.3,100,0,0.5,100,0,0.4,100\n1.0\n1.0\n1.0\n"
    );
    raw(33, &[("branch", ""), ("transformer", &record)])
}

#[test]
fn every_version_has_its_own_order_of_sections() {
    for version in 29..=36 {
        let network = read(raw(version, &[]));
        assert_eq!(
            (shape(&network), zero_injection(&network)),
            (WHOLE.into(), "20".into()),
            "{version}"
        );
    }
}

#[test]
fn the_version_may_be_in_the_comment_or_nowhere() {
    for (version, header) in [(29, "0 100.0 / PSS/E-29.0"), (30, "0 100.0"), (33, "0, 100.0")] {
        assert_eq!(
            shape(&read(raw(version, &[]).replace(&format!("0, 100.0, {version}"), header))),
            WHOLE,
            "{header}"
        );
    }
}

#[test]
fn separators_titles_and_comments_do_not_matter() {
    for (old, new) in [
        ("title\n\n", "0\nQ\n"),
        ("10,20,'1',0.01", "10\t20 , '1' 0.01"),
        ("20,5,'1'", "@! I, J\n20,-5,\"1\""),
        ("20,5,'1',0.02,0.2", "20,5,,,0.2,,,,,,,,, / 0 is no status"),
        ("0 / end branch\n", "Q\n"),
        ("Q\n", ""),
    ] {
        assert_eq!(shape(&read(raw(33, &[]).replace(old, new))), WHOLE, "{new}");
    }
}

#[test]
fn names_may_hold_commas_slashes_and_apostrophes() {
    for name in ["a,b/c", "O'Neil", "6' drop", "\"x\""] {
        let network = read(raw(33, &[]).replace("'B'", &format!("'{name} '")));
        let bus = network.bus(network.find("20").unwrap());
        assert_eq!((bus.name.as_deref(), bus.kv), (Some(name), Some(230.0)));
    }
}

#[test]
fn statuses_are_in_each_versions_own_field() {
    let off = |start: &str, field: usize| {
        format!("{start}{}0\n", ",".repeat(field - start.split(',').count()))
    };
    for (version, generator, branch) in [(30, 15, 14), (33, 15, 14), (34, 15, 24), (36, 16, 24)] {
        let replaced = [
            ("load", "5,'1',0,1,1,9.0\n"),
            ("generator", &off("10", generator)),
            ("branch", &(off("10,20", branch) + "20,5\n")),
        ];
        let network = read(raw(version, &replaced));
        assert_eq!(
            (shape(&network), crate::injections(&network)),
            ("10 20 5 | 20-5".into(), "none none none".into()),
            "{version}"
        );
    }
}

#[test]
fn three_winding_status_0_is_all_out() {
    assert_eq!(shape(&read(three_winding(0))), "10 20 5 |");
}

#[test]
fn three_winding_status_1_is_a_star() {
    let network = read(three_winding(1));
    assert_eq!(
        (shape(&network), network.connection_count()),
        ("10 20 5 | 10-* 20-* 5-*".into(), 0)
    );
    assert_eq!(
        network
            .branches()
            .iter()
            .map(|leg| (leg.impedance.unwrap().x * 100.0).round())
            .collect::<Vec<_>>(),
        [10.0, 20.0, 30.0]
    );
}

#[test]
fn three_winding_status_2_takes_out_winding_2() {
    assert_eq!(shape(&read(three_winding(2))), "10 20 5 | 10-5");
}

#[test]
fn three_winding_status_3_takes_out_winding_3() {
    assert_eq!(shape(&read(three_winding(3))), "10 20 5 | 10-20");
}

#[test]
fn three_winding_status_4_takes_out_winding_1() {
    assert_eq!(shape(&read(three_winding(4))), "10 20 5 | 20-5");
}

#[test]
fn a_winding_on_a_dead_bus_is_out_alone() {
    assert_eq!(shape(&read(three_winding(1).replace("'B',230.0", "'B',230.0,4"))), "10 5 | 10-5");
}

#[test]
fn a_transformers_later_lines_may_begin_with_0_and_use_other_units() {
    let network =
        read(raw(33, &[("branch", ""), ("transformer", "20,5,0,'1',2,2\n0,0.1,50\n241.5\n115\n")]));
    let impedance = network.branches()[0].impedance.unwrap();
    assert_eq!(
        (shape(&network), impedance.x, impedance.ratio),
        ("10 20 5 | 20-5".into(), 0.2, 1.05)
    );
}

#[test]
fn only_a_closed_switch_without_impedance_merges() {
    let switched = |record| shape(&read(raw(34, &[("switch", record)])));
    assert_eq!(switched("10,5,'1',0.0001\n"), "10 20 | 10-20");
    assert_eq!(switched("10,5,'1',0.0001,,,,,,,,,,,,,0\n"), WHOLE);
    assert_eq!(switched("10,5,'1',0.02\n"), "10 20 5 | 10-20 10-5 20-5");
}

#[test]
fn dc_links_and_devices_inject_and_join_nothing() {
    for section in [
        ("dc", "'L',1\n20\n10\n"),
        ("vsc", "'V',1\n20,1\n10,2\n"),
        ("mtdc", "'M',1,1,0,1\n20\n1,20\n"),
        ("facts", "'F',10,20,1\n"),
        ("gne", "'G','X',1,20,1,0,0\n1\n0\n"),
        ("motor", "20,'1',1\n"),
    ] {
        let network = read(raw(33, &[section]));
        assert_eq!(
            (shape(&network), zero_injection(&network)),
            (WHOLE.into(), String::new()),
            "{}",
            section.0
        );
    }
    assert_eq!(
        zero_injection(&read(raw(33, &[("dc", "'L',0\n20\n10\n"), ("shunt", "20,'1',1,0,5\n")]))),
        "20"
    );
}

pub(crate) fn node_breaker(place: &str, status: u32) -> String {
    let station = format!(
        "1,'Hill',{place}\n1,'bar',20,1\n2,'bay',20,1\n0\n1,2,'1','b',2,{status}\n0\n20,1,'B',10,'1'\n20,1,'F','1'\n20,2,'B',5,'1'\n0\n"
    );
    raw(35, &[("substation", &station)])
}

#[test]
fn substations_give_names_and_coordinates_unless_those_are_0_0() {
    let bus = |network: Network| network.bus(network.find("20").unwrap()).clone();
    let (placed, unplaced) =
        (bus(read(node_breaker("48.0,11.5", 1))), bus(read(node_breaker("0.0,0.0", 1))));
    assert_eq!(
        (placed.substation.as_deref(), placed.coordinates, unplaced.coordinates),
        (Some("Hill"), Some([11.5, 48.0]), None)
    );
}

#[test]
fn an_open_breaker_cuts_its_branch_and_a_split_bus_is_refused() {
    assert_eq!(shape(&read(node_breaker("0,0", 1))), WHOLE);
    assert_eq!(shape(&read(node_breaker("0,0", 0))), "10 20 5 | 10-20");
    assert_refused(
        node_breaker("0,0", 0).replace("20,2,'B',5,'1'\n", "20,2,'B',5,'1'\n20,2,'L','1'\n"),
        Some(39),
        "split bus 20",
    );
}

#[test]
fn faults_name_their_line_and_cause() {
    let case = raw(33, &[]);
    assert_refused(case.replace("20,5,", "20,6,"), Some(14), "unknown bus 6");
    assert_refused(case.replace("5,'C'", "10,'C'"), Some(6), "defined twice");
    assert_refused(&case[..case.find("0.02").unwrap()], Some(14), "cut short");
    assert_refused(&case[..case.find("10,20").unwrap()], Some(12), "cut short");
    assert_refused(case.replace("100.0, 33", "100.0, 37"), Some(1), "version 37");
}

#[test]
fn a_change_case_is_no_whole_grid() {
    assert_refused(raw(33, &[]).replacen('0', "1", 1), Some(1), "change case");
}

#[test]
fn idle_units_and_voltages_are_kept() {
    for (version, bus) in
        [(30, "10,'A',230,3,0,0,1,1,1.02,-4\n20\n5\n"), (33, "10,'A',230,3,1,1,1,1.02,-4\n20\n5\n")]
    {
        let idle = format!("20{}0\n", ",".repeat(14));
        let network = read(raw(version, &[("bus", bus), ("generator", &idle)]));
        assert_eq!(crate::idle_and_voltages(&network), "20 | 10=1.02/-4.0");
    }
}
