//! Boundary points and tie lines.

use super::{about, breaker, case, equipment, line, node, object, profile};
use crate::bundles::{assert_member_refused, zip};
use crate::{injections, read, shape};

#[test]
fn boundary_points_give_tie_lines_and_injections() {
    let boundary = zip(&[("bd.xml", profile("TopologyBoundary", &(node("x") + &node("y"))))]);
    let model = case(&[line("ax"), line("xb"), line("bc"), line("cy")]);
    let network = read(zip(&[("eq.xml", model.as_bytes()), ("boundary.zip", &boundary)]));
    assert_eq!(shape(&network), "a b c | a-b b-c");
    assert_eq!(injections(&network), "none none other");
    assert_member_refused(zip(&[("eq.xml", model)]), "eq.xml", 10, "unknown bus x");
}

/// A version 3 boundary set, which has only the connectivity node `x`.
fn boundary_point(direct_current: bool) -> String {
    let properties = [
        ("BoundaryPoint.ConnectivityNode", "#x"),
        ("BoundaryPoint.isDirectCurrent", &direct_current.to_string()),
    ];
    let point =
        object("ConnectivityNode", "x", &[]) + &object("BoundaryPoint", "point", &properties);
    profile("EquipmentBoundary-EU", &point)
}

fn to_boundary(text: &str) -> String {
    text.replace("TopologicalNode rdf:resource='#_x'", "ConnectivityNode rdf:resource='#_x'")
}

#[test]
fn a_boundary_point_needs_no_topological_node() {
    let with = |parts: &[String], dc| {
        let network =
            read(zip(&[("eq.xml", to_boundary(&case(parts))), ("bd.xml", boundary_point(dc))]));
        format!("{}; {}", shape(&network), injections(&network))
    };
    let outside = equipment("EquivalentInjection", "x", &[]);
    assert_eq!(with(&[line("ab"), line("bx")], false), "a b | a-b; none other");
    assert_eq!(with(&[line("ax"), line("bx"), outside], false), "a b x | a-x b-x; none none other");
    assert_eq!(with(&[line("ab"), line("ax"), line("cx")], true), "a b c | a-b; other none other");
    assert_eq!(with(&[line("ab"), breaker("bx", false)], true), "a b | a-b; none other");
}

#[test]
fn each_operator_may_give_a_boundary_point_its_own_topological_node() {
    let topology = |own: &str, terminal| {
        let target = format!("#{own}");
        let body = node(own)
            + &about("ConnectivityNode", "x", &[("ConnectivityNode.TopologicalNode", &target)])
            + &about("Terminal", terminal, &[("Terminal.TopologicalNode", &target)]);
        profile("Topology", &body)
    };
    let files = [
        ("bd.xml", boundary_point(false)),
        ("eq.xml", to_boundary(&case(&[line("ax"), line("bx")]))),
        ("north.xml", topology("p", "ACLineSegment-ax-2")),
        ("south.xml", topology("q", "ACLineSegment-bx-2")),
    ];
    let network = read(zip(&files));
    assert_eq!(shape(&network), "a b | a-b");
    assert!((network.branches()[0].impedance.unwrap().x - 0.2).abs() < 1e-12);
}

#[test]
fn a_boundary_point_between_two_lines_stays_a_bus_unless_its_injections_cancel() {
    let described = [("IdentifiedObject.description", "HVDC-AC; 400 kV")];
    let boundary =
        profile("TopologyBoundary", &(node("x") + &about("TopologicalNode", "x", &described)));
    let with = |powers: &[&str]| {
        let mut parts = vec![line("ax"), line("bx")];
        for p in powers {
            let side = equipment("EquivalentInjection", "x", &[("EquivalentInjection.p", p)]);
            parts.push(side.replace("Injection-x", &format!("Injection{p}")));
        }
        let network = read(zip(&[("eq.xml", case(&parts)), ("bd.xml", boundary.clone())]));
        format!("{}; {}", shape(&network), injections(&network))
    };
    assert_eq!(with(&["300"]), "a b x | a-x b-x; none none other");
    assert_eq!(with(&["300", "-100"]), "a b x | a-x b-x; none none other");
    assert_eq!(with(&["34", "-27"]), "a b | a-b; none none");
    assert_eq!(with(&[]), "a b | a-b; none none");
}
