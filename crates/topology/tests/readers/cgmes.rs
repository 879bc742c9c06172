use pmuplace_topology::Network;

use crate::admittance::{assert_same_admittances, per_unit};
use crate::bundles::{assert_every_cut_is_refused, assert_member_refused, zip};
use crate::{assert_refused, injections, read, shape, zero_injection};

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
    assert_eq!(injections(&network), "none none other");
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

fn breaker(nodes: &str, open: bool) -> String {
    equipment("Breaker", nodes, &[("Switch.open", &open.to_string())])
}

/// What a later profile adds to an object.
fn about(class: &str, id: &str, properties: &[(&str, &str)]) -> String {
    object(class, id, properties).replace("rdf:ID='", "rdf:about='#")
}

/// The same model with connectivity nodes, and no TP profile.
fn node_breaker(model: &str) -> String {
    model.replace("TopologicalNode", "ConnectivityNode")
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
fn injections_are_told_apart() {
    let mismatch = [("SvInjection.TopologicalNode", "#c"), ("SvInjection.pInjection", "0.2")];
    let network = read(case(&[
        line("ab"),
        line("bc"),
        equipment("SynchronousMachine", "a", &[]),
        equipment("ConformLoad", "b", &[]),
        object("SvInjection", "mismatch", &mismatch),
    ]));
    assert_eq!(injections(&network), "generation load other");
}

/// A transformer of 110 to 100 kV with 10 ohms at its second end, and a tap changer at step 2.
fn tapped(end: u8, class: &str, properties: &[(&str, &str)], more: &str) -> Network {
    let [first, second] = [1, 2].map(|end| format!("PowerTransformer-ab-{end}-end"));
    let winding = format!("#PowerTransformer-ab-{end}-end");
    let steps = [
        (&*format!("{}.TransformerEnd", &class[..15]), &*winding),
        ("TapChanger.lowStep", "-4"),
        ("TapChanger.neutralStep", "0"),
        ("TapChanger.normalStep", "1"),
        ("TapChanger.step", "2"),
        ("TapChanger.highStep", "4"),
    ];
    read(case(&[
        equipment("PowerTransformer", "ab", &[]).replacen(">100<", ">110<", 1),
        about("PowerTransformerEnd", &first, &[("PowerTransformerEnd.x", "0")]),
        about("PowerTransformerEnd", &second, &[("PowerTransformerEnd.x", "10")]),
        object(class, "changer", &[&steps, properties].concat()),
        more.into(),
    ]))
}

#[track_caller]
fn assert_transformer(network: &Network, x: f64, ratio: f64, shift: f64) {
    assert_same_admittances(network, &per_unit(2, &[&format!("1 2 0 {x} 0 {ratio} {shift}")], &[]));
}

#[test]
fn a_ratio_tap_changer_acts_at_its_own_end() {
    let at = |end| {
        tapped(end, "RatioTapChanger", &[("RatioTapChanger.stepVoltageIncrement", "2.5")], "")
    };
    assert_transformer(&at(1), 0.1, 1.1 * 1.05, 0.0);
    assert_transformer(&at(2), 0.1 * 1.05 * 1.05, 1.1 / 1.05, 0.0);
}

#[test]
fn each_kind_of_phase_tap_changer_has_its_formula() {
    let linear = [("PhaseTapChangerLinear.stepPhaseShiftIncrement", "3")];
    assert_transformer(&tapped(1, "PhaseTapChangerLinear", &linear, ""), 0.1, 1.1, 6.0);
    assert_transformer(&tapped(2, "PhaseTapChangerLinear", &linear, ""), 0.1, 1.1, -6.0);

    let boost = ("PhaseTapChangerNonLinear.voltageStepIncrement", "10");
    let most = ("PhaseTapChangerNonLinear.xMax", "14");
    // The sine of half the angle is 0.1 / √1.01 here, and 0.2 / √1.04 at the last step.
    let x = 0.1 + 0.04 * (0.01 / 1.01) / (0.04 / 1.04);
    let symmetrical = tapped(1, "PhaseTapChangerSymmetrical", &[boost, most], "");
    assert_transformer(&symmetrical, x, 1.1, 2.0 * 0.1f64.atan().to_degrees());

    let across = ("PhaseTapChangerAsymmetrical.windingConnectionAngle", "90");
    let asymmetrical = tapped(1, "PhaseTapChangerAsymmetrical", &[boost, most, across], "");
    assert_transformer(&asymmetrical, 0.11, 1.1 * 1.04f64.sqrt(), 0.2f64.atan().to_degrees());

    let point = [
        ("PhaseTapChangerTablePoint.PhaseTapChangerTable", "#table"),
        ("PhaseTapChangerTablePoint.angle", "7"),
        ("TapChangerTablePoint.step", "2"),
        ("TapChangerTablePoint.ratio", "0.98"),
        ("TapChangerTablePoint.x", "20"),
    ];
    let table = object("PhaseTapChangerTable", "table", &[])
        + &object("PhaseTapChangerTablePoint", "point", &point);
    let tabular = [("PhaseTapChangerTabular.PhaseTapChangerTable", "#table")];
    assert_transformer(
        &tapped(1, "PhaseTapChangerTabular", &tabular, &table),
        0.12,
        1.1 * 0.98,
        7.0,
    );
    assert!(!tapped(1, "PhaseTapChangerTabular", &tabular, "").has_impedances());
}

#[test]
fn a_shunt_counts_the_sections_that_are_in() {
    let two = ("ShuntCompensator.sections", "2");
    let point = |number: &str, b| {
        let properties = [
            (
                "NonlinearShuntCompensatorPoint.NonlinearShuntCompensator",
                "#NonlinearShuntCompensator-b",
            ),
            ("NonlinearShuntCompensatorPoint.sectionNumber", number),
            ("NonlinearShuntCompensatorPoint.b", b),
        ];
        object("NonlinearShuntCompensatorPoint", number, &properties)
    };
    let network = read(case(&[
        line("ab"),
        equipment(
            "LinearShuntCompensator",
            "a",
            &[two, ("LinearShuntCompensator.bPerSection", "1e-3")],
        ),
        equipment("NonlinearShuntCompensator", "b", &[two]),
        point("1", "1e-3") + &point("2", "2e-3") + &point("3", "4e-3"),
    ]));
    assert_same_admittances(
        &network,
        &per_unit(2, &["1 2 0 0.1 0 1 0"], &[[0.0, 0.2], [0.0, 0.3]]),
    );
}

#[test]
fn what_may_change_the_topology_and_is_not_understood_is_refused() {
    let model = case(&[line("ab"), breaker("bc", true)]);
    assert_refused(model.replace("open>true", "open>ajar"), Some(11), "not true or false");
    assert_refused(model.replace("ID='_Breaker-bc'", "ID='_other'"), Some(12), "unknown equipment");
    assert_refused(
        model.replace("ID='_Breaker-bc'", "ID='_a'"),
        Some(11),
        "both a TopologicalNode",
    );
    assert_refused(model.replace("ConductingEquipment", "Other"), Some(9), "EQ profile missing");
    assert_refused(
        model.replace("Terminal.TopologicalNode", "Other"),
        Some(8),
        "TP profile missing",
    );
    assert_refused(model.replace("cim16", "cim14"), Some(1), "CIM 14");
    assert_refused(model.replace("'#_b'", "'#_b&x'"), Some(10), "XML is faulty");
    assert_refused(case(&[line("abc")]), Some(8), "has 3 terminals");
    assert_refused(case(&[equipment("Junction", "ab", &[])]), Some(8), "on different buses");
    assert_refused(case(&[equipment("Clamp", "a", &[])]), Some(8), "on no line");
    let later =
        profile("SteadyState", &about("Breaker", "Breaker-bc", &[("Switch.open", "false")]));
    assert_member_refused(zip(&[("a.xml", model), ("b.xml", later)]), "b.xml", 2, "two values");
}

#[test]
fn a_load_draws_if_it_does_in_any_of_several_cases() {
    let state = |p| {
        let power = [("EnergyConsumer.p", p), ("EnergyConsumer.q", "0")];
        profile("SteadyState", &about("EnergyConsumer", "ConformLoad-a", &power))
    };
    let model = case(&[line("ab"), equipment("ConformLoad", "a", &[])]);
    let network = read(zip(&[("a.xml", state("0")), ("b.xml", state("5")), ("eq.xml", model)]));
    assert_eq!(injections(&network), "load none");
    assert!(network.notes().iter().any(|note| note.warning && note.message.contains("several")));
}

#[test]
fn a_solution_cannot_remove_an_injection_that_the_steady_state_has() {
    let out = [("SvStatus.ConductingEquipment", "#VsConverter-b"), ("SvStatus.inService", "false")];
    let with = |properties| {
        let converter = equipment("VsConverter", "b", properties);
        injections(&read(case(&[line("ab"), converter, object("SvStatus", "status", &out)])))
    };
    assert_eq!([with(&[]), with(&[("Equipment.inService", "false")])], ["none other", "none none"]);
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

#[test]
fn a_steady_state_of_another_model_is_refused() {
    let state = profile("SteadyState", &about("Breaker", "other", &[("Switch.open", "true")]));
    let files = [("eq.xml", case(&[line("ab"), breaker("bc", false)])), ("ssh.xml", state)];
    assert_member_refused(zip(&files), "ssh.xml", 2, "SSH profile");
}

#[test]
fn a_phase_shifter_states_its_reactance_at_its_own_end() {
    let changer = [
        ("PhaseTapChanger.TransformerEnd", "#PowerTransformer-ab-2-end"),
        ("TapChanger.lowStep", "-4"),
        ("TapChanger.neutralStep", "0"),
        ("TapChanger.highStep", "4"),
        ("PhaseTapChangerLinear.stepPhaseShiftIncrement", "1"),
        ("PhaseTapChangerLinear.xMin", "10"),
        ("PhaseTapChangerLinear.xMax", "11"),
    ];
    let network = read(case(&[
        equipment("PowerTransformer", "ab", &[]).replacen(">100<", ">200<", 1),
        about(
            "PowerTransformerEnd",
            "PowerTransformer-ab-1-end",
            &[("PowerTransformerEnd.x", "40")],
        ),
        object("PhaseTapChangerLinear", "changer", &changer),
    ]));
    assert_transformer(&network, 0.1, 2.0, 0.0);
}

#[test]
fn idle_units_and_voltages_are_kept() {
    let idle = equipment("SynchronousMachine", "b", &[("Equipment.inService", "false")]);
    let solved =
        [("SvVoltage.TopologicalNode", "#a"), ("SvVoltage.v", "102"), ("SvVoltage.angle", "-4")];
    let network = read(case(&[line("ab"), idle, object("SvVoltage", "v", &solved)]));
    assert_eq!(crate::idle_and_voltages(&network), "b | a=1.02/-4.0");
}
