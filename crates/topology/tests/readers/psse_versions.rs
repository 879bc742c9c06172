//! RAW files that are older or newer than the usual ones, or that other programs wrote.

use crate::matpower::WHOLE;
use crate::psse::raw;
use crate::{assert_refused, read, shape, zero_injection};

const TYPE_SECOND: &str = "10 3 0 0 0 0 1 1.0 0.0 'A' 230.0 1\n20 -2 0 0 0 5 1 1.0 0.0 'B' 230.0 1\n\
    5 1 9 2 0 0 2 1.0 0.0 'C' 115.0 1\n7 4 0 0 0 0 1 1.0 0.0 'D' 115.0 1\n0\n";
const NAME_SECOND: &str = "10,'A',230.0,3,0.0,0.0,1,1,1.0,0.0\n20,'B',230.0,1,0.0,5.0,1,1,1.0,0.0\n\
    5,'C',115.0,1,0.0,0.0,2,1,1.0,0.0\n0\n5,'1',1,1,1,9.0,2.0\n0\n";
const TAPS_IN_BRANCHES: &str = "10,20,1,0.01,0.1,0,0,0,0,0,0,0,0,0,0,1\n\
    20,-5,1,0,0.2,0,0,0,0,0.98,0,0,0,0,0,1\n10,5,1,0,0.2,0,0,0,0,0,0,0,0,0,0,0\n0\n\
    20,5,1,5,1.1,0.9,1.1,0.9,0.00625\n0\n";
const TRANSFORMERS_APART: &str = "10,20,1,0.01,0.1,0,0,0,0,0,0,0,0,1,9.0,1\n\
    10,5,1,0,0.2,0,0,0,0,0,0,0,0,0,9.0,1\n0\n20,5,0,1\n0,0.2\n0.98\n1.0\n0\n";

#[test]
fn the_records_of_an_old_version_show_their_layout() {
    let old = ["", " / PSS/E-23", ", 24", " / PSS/E-26.2", ", 27", ", 28"];
    let layouts = [
        (TYPE_SECOND, TAPS_IN_BRANCHES, &old[..]),
        (NAME_SECOND, TAPS_IN_BRANCHES, &old[..]),
        (NAME_SECOND, TRANSFORMERS_APART, &old[4..]),
    ];
    for (buses, branches, versions) in layouts {
        for version in versions {
            let text = format!(
                "0, 100.0{version}\n\n\n{buses}10,'1'\n0\n{branches}0\n0\n20,1,1.1,0.9,0,3.0\n0\n"
            );
            let network = read(&text);
            assert_eq!(
                (shape(&network), zero_injection(&network)),
                (WHOLE.into(), "20".into()),
                "{text}"
            );
            let [middle, last] = ["20", "5"].map(|id| network.bus(network.find(id).unwrap()));
            assert_eq!(
                (middle.shunt, last.kv, last.area.as_deref()),
                ([0.0, 0.08], Some(115.0), Some("2"))
            );
            let [line, transformer] = network.branches() else { panic!() };
            assert!(!line.transformer && transformer.transformer && last.load);
            assert_eq!(transformer.impedance.unwrap().ratio, 0.98);
        }
    }
}

#[test]
fn version_36_has_a_bypass_flag_and_names_the_ratings_of_a_switch() {
    let line = |rest: &str| format!("10,20,'1',0.01,0.1{}{rest}\n20,5\n", ",".repeat(19));
    let reactance =
        |rest| read(raw(36, &[("branch", &line(rest))])).branches()[0].impedance.unwrap().x;
    // The last is from a writer that leaves the flag out.
    assert_eq!(
        ["1,0,1,0.0,1,1.0", "1,1,1,0.0,1,1.0", "1,1,1,1,1.0"].map(reactance),
        [0.1, 1e-4, 0.1]
    );
    assert_eq!(shape(&read(raw(36, &[("branch", &line("0,0,1"))]))), "10 20 5 | 20-5");
    let switched = |record| shape(&read(raw(36, &[("switch", record)])));
    assert_eq!(switched("10,5,'1',0.0001,'SF6',1,1,2,3,'a'\n"), "10 20 | 10-20");
    assert_eq!(switched("10,5,'1',0.0001,'SF6',0,1,2,3,'a'\n"), WHOLE);
}

#[test]
fn either_title_may_be_missing() {
    for version in [30, 33, 35] {
        for titles in ["", "title\n"] {
            assert_eq!(shape(&read(raw(version, &[]).replace("title\n\n", titles))), WHOLE);
        }
    }
    assert_eq!(shape(&read(raw(33, &[]).replace("title\n", "2024 'Peak' case 3\n"))), WHOLE);
}

#[test]
fn distributed_generation_counts_only_with_its_flag() {
    let bus = |flag| {
        let network =
            read(raw(34, &[("load", &format!("20,'1',1,1,1,0,0,0,0,0,0,1,1,0,8.0,1.0{flag}\n"))]));
        let bus = network.bus(network.find("20").unwrap());
        [bus.injects, bus.generation, bus.load]
    };
    assert_eq!(["", ",0", ",1"].map(bus), [[false; 3], [false; 3], [true, true, false]]);
}

#[test]
fn comments_show_a_section_that_was_left_out_or_added() {
    let case = raw(34, &[("branch", "10,20\n"), ("transformer", "20,5,0,'1'\n0,0.2\n1.0\n1.0\n")]);
    let without = case.replace(
        "0 / end branch\n0 / end switch\n",
        "0 / END OF BRANCH DATA, BEGIN TRANSFORMER DATA\n",
    );
    assert_eq!(shape(&read(without)), WHOLE);
    let with = |records: &str| {
        let added =
            format!("0 / BEGIN CABLE DATA\n{records}0 / END OF CABLE DATA, BEGIN BRANCH DATA\n");
        case.replace("0 / end generator\n", &added)
    };
    assert_eq!(shape(&read(with(""))), WHOLE);
    assert_refused(with("10,5\n"), Some(15), "the CABLE data may change the network");
    assert_refused(case.replace("Q\n", "10,5,'1'\n"), Some(37), "after the last section");
}
