//! Which nodes make a bus, and which equipment joins buses.

use super::{about, breaker, case, equipment, line, node, node_breaker, object, profile};
use crate::admittance::{assert_same_admittances, per_unit};
use crate::bundles::zip;
use crate::{assert_refused, read, shape, zero_injection};

#[test]
fn a_disconnected_terminal_cuts_a_line_that_is_in_service() {
    let network = read(case(&[line("ab"), line("bc"), line("aC")]));
    assert_eq!(shape(&network), "a b c | a-b b-c");
    assert!((network.branches()[0].impedance.unwrap().x - 0.1).abs() < 1e-12);
    assert_eq!(network.bus(network.find("a").unwrap()).substation.as_deref(), Some("S"));
}

#[test]
fn a_closed_switch_merges_and_an_open_one_cuts() {
    let with = |open| {
        read(case(&[
            line("ab"),
            equipment("Breaker", "bc", &[("Switch.open", open)]),
            equipment("BusbarSection", "c", &[]),
            equipment("EnergySource", "c", &[]),
        ]))
    };
    assert_eq!(shape(&with("false")), "a c | a-c");
    assert_eq!(shape(&with("true")), "a c |");
}

#[test]
fn three_windings_make_a_star_and_two_a_branch() {
    let with = |nodes| shape(&read(case(&[equipment("PowerTransformer", nodes, &[])])));
    assert_eq!(with("abc"), "a b c | a-* b-* c-*");
    assert_eq!(with("aBc"), "a c | a-c");
}

#[test]
fn rarer_equipment_is_not_lost() {
    let network = read(case(&[
        line("ab"),
        equipment("EquivalentBranch", "bc", &[]),
        equipment("AsynchronousMachine", "a", &[]),
        equipment("VsConverter", "c", &[]),
    ]));
    assert_eq!((shape(&network), zero_injection(&network)), ("a b c | a-b b-c".into(), "b".into()));
}

#[test]
fn every_class_of_switch_merges() {
    for class in ["ProtectedSwitch", "Recloser", "Sectionaliser", "Cut", "Jumper"] {
        let model =
            case(&[line("ab"), equipment(class, "bc", &[]), equipment("EnergySource", "c", &[])]);
        for network in [read(&model), read(node_breaker(&model))] {
            assert_eq!(
                (shape(&network), zero_injection(&network)),
                ("a b | a-b".into(), "a".into())
            );
            assert_eq!(network.find("c"), network.find("b"));
        }
    }
}

#[test]
fn a_switch_with_a_disconnected_terminal_does_not_conduct() {
    let model =
        case(&[line("ab"), line("ac"), breaker("bC", false), equipment("BusbarSection", "b", &[])]);
    assert_eq!(shape(&read(node_breaker(&model))), "a b | a-b");
}

#[test]
fn a_bus_may_span_voltage_levels_and_substations() {
    let level = [("VoltageLevel.BaseVoltage", "#kv"), ("VoltageLevel.Substation", "#T")];
    let yard = object("Substation", "T", &[]) + &object("VoltageLevel", "far", &level);
    let parts =
        [yard, node("d").replace("_level", "_far"), line("ab"), breaker("bd", false), line("dc")];
    for model in [case(&parts), node_breaker(&case(&parts))] {
        assert_eq!(shape(&read(model)), "a c b | a-b c-b");
    }
}

#[test]
fn nodes_that_a_topology_profile_leaves_out_follow_their_switches() {
    let rest = node_breaker(&[node("d"), node("e"), breaker("de", false)].concat());
    let joined = line("ce")
        .replace("TopologicalNode rdf:resource='#_e", "ConnectivityNode rdf:resource='#_e");
    let load = node_breaker(&equipment("EnergyConsumer", "d", &[]));
    let network = read(case(&[line("ab"), line("bc"), rest, joined, load]));
    assert_eq!(shape(&network), "a b c d | a-b b-c c-d");
    assert_eq!(zero_injection(&network), "a b c");
}

#[test]
fn what_does_not_touch_the_topology_may_be_flawed() {
    let model = case(&[line("ab"), line("bc")]);
    let voltage = object("BaseVoltage", "kv", &[("BaseVoltage.nominalVoltage", "100.0")]);
    let manifest = profile("Manifest", &object("Dataset", "EquipmentCore", &[]));
    let limit =
        object("CurrentLimit", "limit", &[("OperationalLimit.OperationalLimitSet", "#lost")]);
    let files = [
        ("eq.xml", model.replace("sequenceNumber", "other")),
        ("bd.xml", profile("EquipmentBoundary", &voltage)),
        ("op.xml", profile("Operation", &limit)),
        ("manifest.xml", manifest),
    ];
    let network = read(zip(&files));
    assert_eq!((shape(&network), network.has_impedances()), ("a b c | a-b b-c".into(), true));
    for flawed in [model.replace(">10<", ">ten<"), model.replace("rdf:ID='_kv'", "rdf:ID='_other'")]
    {
        let network = read(flawed);
        assert_eq!((shape(&network), network.has_impedances()), ("a b c | a-b b-c".into(), false));
    }
}

/// A line from `a` to `b` of 10 km, with a cut or a clamp at 3 km.
fn fitted(class: &str, nodes: &str, open: bool, more: &[String]) -> String {
    let line =
        equipment("ACLineSegment", "ab", &[("ACLineSegment.x", "10"), ("Conductor.length", "10")]);
    let properties = [
        (&*format!("{class}.ACLineSegment"), "#ACLineSegment-ab"),
        (&*format!("{class}.lengthFromTerminal1"), "3"),
        ("Switch.open", &open.to_string()),
    ];
    case(&[node("p"), node("q"), line, equipment(class, nodes, &properties), more.concat()])
}

#[test]
fn a_cut_opens_its_line_or_leaves_it_whole() {
    for nodes in ["pq", ""] {
        assert_eq!(shape(&read(fitted("Cut", nodes, false, &[]))), "a b | a-b");
        assert_eq!(shape(&read(fitted("Cut", nodes, true, &[line("bc")]))), "a b c | b-c");
    }
    let spur = [line("qc")];
    assert_eq!(shape(&read(fitted("Cut", "pq", false, &spur))), "a b c p | a-p b-p c-p");
    assert_eq!(shape(&read(fitted("Cut", "pq", true, &spur))), "a b c q | b-q c-q");
    let unsided = fitted("Cut", "pq", true, &spur).replace("sequenceNumber", "other");
    assert_refused(unsided, Some(13), "sides are unknown");
}

#[test]
fn a_clamp_with_equipment_taps_its_line() {
    assert_eq!(shape(&read(fitted("Clamp", "p", false, &[]))), "a b | a-b");
    let network = read(fitted("Clamp", "p", false, &[equipment("EnergyConsumer", "p", &[])]));
    assert_eq!(
        (shape(&network), zero_injection(&network)),
        ("a b p | a-p b-p".into(), "a b".into())
    );
    assert_same_admittances(&network, &per_unit(3, &["1 3 0 0.03 0 1 0", "3 2 0 0.07 0 1 0"], &[]));
}

#[test]
fn a_topology_profile_that_the_switches_contradict_is_overruled() {
    // The line's two ends are put in one topological node.
    let in_one = [("ConnectivityNode.TopologicalNode", "#both")];
    let topology =
        node("both") + &["a", "b"].map(|id| about("ConnectivityNode", id, &in_one)).concat();
    let with = |part| {
        let model = node_breaker(&case(&[part, line("bc"), equipment("EnergySource", "a", &[])]));
        read(zip(&[("eq.xml", model), ("tp.xml", profile("Topology", &topology))]))
    };
    assert_eq!(shape(&with(line("ab"))), "a b c | a-b b-c");
    crate::assert_warns(&with(line("ab")), "the switches were followed");
    assert_eq!(shape(&with(breaker("ab", false))), "c both | c-both");
    assert_eq!(with(breaker("ab", true)).find("both"), None);
}
