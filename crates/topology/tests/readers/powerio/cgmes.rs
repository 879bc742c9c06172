use super::{assert_every_cut_is_refused, assert_member_refused, zip};
use crate::{assert_refused, read, shape, zero_injection};

/// `body` starts on line 2.
fn profile(name: &str, body: &str) -> String {
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
         xmlns:cim='http://iec.ch/TC57/2013/CIM-schema-cim16#' \
         xmlns:md='http://iec.ch/TC57/61970-552/ModelDescription/1#'>\
         <md:FullModel rdf:about='urn:uuid:{name}'>\
         <md:Model.profile>http://entsoe.eu/CIM/{name}/3/1</md:Model.profile></md:FullModel>\n\
         {body}</rdf:RDF>\n"
    )
}

/// One line. A value that starts with `#` is a reference.
fn object(class: &str, id: &str, properties: &[(&str, &str)]) -> String {
    let properties = properties.iter().map(|(name, value)| match value.strip_prefix('#') {
        Some(target) => format!("<cim:{name} rdf:resource='#_{target}'/>"),
        None => format!("<cim:{name}>{value}</cim:{name}>"),
    });
    format!("<cim:{class} rdf:ID='_{id}'>{}</cim:{class}>\n", properties.collect::<String>())
}

fn node(id: &str) -> String {
    let container = ("TopologicalNode.ConnectivityNodeContainer", "#level");
    object("TopologicalNode", id, &[("TopologicalNode.BaseVoltage", "#kv"), container])
}

/// Equipment with a terminal on each of `nodes`. A capital marks one that is disconnected.
fn equipment(class: &str, nodes: &str, properties: &[(&str, &str)]) -> String {
    let id = format!("{class}-{nodes}");
    let mut text = object(class, &id, properties);
    for (node, side) in nodes.chars().zip(1..) {
        let (owner, terminal) = (format!("#{id}"), format!("{id}-{side}"));
        let properties = [
            ("Terminal.ConductingEquipment", &*owner),
            ("Terminal.TopologicalNode", &format!("#{}", node.to_lowercase())),
            ("ACDCTerminal.sequenceNumber", &side.to_string()),
            ("ACDCTerminal.connected", &node.is_lowercase().to_string()),
        ];
        text += &object("Terminal", &terminal, &properties);
        if class == "PowerTransformer" {
            let properties = [
                ("PowerTransformerEnd.PowerTransformer", &*owner),
                ("TransformerEnd.Terminal", &format!("#{terminal}")),
                ("TransformerEnd.endNumber", &side.to_string()),
                ("PowerTransformerEnd.ratedU", "100"),
            ];
            text += &object("PowerTransformerEnd", &format!("{terminal}-end"), &properties);
        }
    }
    text
}

fn line(nodes: &str) -> String {
    equipment("ACLineSegment", nodes, &[("ACLineSegment.x", "10"), ("Equipment.inService", "true")])
}

/// Buses `a`, `b` and `c`. The first of `parts` starts on line 8.
fn case(parts: &[String]) -> String {
    let level = [("VoltageLevel.BaseVoltage", "#kv"), ("VoltageLevel.Substation", "#S")];
    let frame = object("BaseVoltage", "kv", &[("BaseVoltage.nominalVoltage", "100")])
        + &object("Substation", "S", &[])
        + &object("VoltageLevel", "level", &level);
    profile("EquipmentCore", &(frame + &["a", "b", "c"].map(node).concat() + &parts.concat()))
}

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
fn a_load_draws_unless_it_is_stated_not_to() {
    let idle =
        equipment("ConformLoad", "a", &[("EnergyConsumer.p", "0"), ("EnergyConsumer.q", "0")]);
    let network = read(case(&[line("ab"), line("bc"), idle, equipment("ConformLoad", "b", &[])]));
    assert_eq!(zero_injection(&network), "a c");
}

#[test]
fn boundary_points_give_tie_lines_and_injections() {
    let boundary = zip(&[("bd.xml", profile("TopologyBoundary", &(node("x") + &node("y"))))]);
    let model = case(&[line("ax"), line("xb"), line("bc"), line("cy")]);
    let network = read(zip(&[("eq.xml", model.as_bytes()), ("boundary.zip", &boundary)]));
    assert_eq!(shape(&network), "a b c | a-b b-c");
    assert_eq!(zero_injection(&network), "a b");
    assert_member_refused(zip(&[("eq.xml", model)]), "eq.xml", 10, "unknown bus x");
}

#[test]
fn faults_are_refused_with_their_line() {
    assert_refused(case(&[node("a")]), Some(8), "defined twice");
    assert_refused(case(&[equipment("Novelty", "ab", &[])]), Some(8), "cannot be read");
    let files = [("eq.xml", case(&[line("ab")])), ("ssh.xml", "<rdf:RDF xml".into())];
    assert_member_refused(zip(&files), "ssh.xml", 1, "cut short");
    assert_every_cut_is_refused(&case(&[line("ab")]));
}
