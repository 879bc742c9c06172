use crate::admittance::{assert_same_admittances, per_unit};
use crate::bundles::assert_every_cut_is_refused;
use crate::{assert_refused, injections, read, shape, zero_injection};

/// Bus `a` is in level `A` on line 3, and so on to `c`. `links` starts on line 7.
fn case(in_a: &str, transformers: &str, links: &str) -> String {
    let level = |level: &str, more: &str| {
        let bus = level.to_lowercase();
        format!(
            "<voltageLevel id='{level}' nominalV='100' topologyKind='BUS_BREAKER'>\
             <busBreakerTopology><bus id='{bus}'/></busBreakerTopology>{more}</voltageLevel>\n"
        )
    };
    format!(
        "<network xmlns='http://www.powsybl.org/schema/iidm/1_12' id='n' forecastDistance='0' \
         caseDate='2020-01-01T00:00:00Z' sourceFormat='test' \
         minimumValidationLevel='STEADY_STATE_HYPOTHESIS'>\n<substation id='S' country='FR'>\n\
         {}{}{}{transformers}</substation>\n{links}</network>\n",
        level("A", in_a),
        level("B", ""),
        level("C", ""),
    )
}

fn end(side: u8, bus: &str) -> String {
    let level = bus.to_uppercase();
    format!("bus{side}='{bus}' connectableBus{side}='{bus}' voltageLevelId{side}='{level}' ")
}

fn line(from: &str, to: &str) -> String {
    let ends = end(1, from) + &end(2, to);
    format!("<line id='{from}{to}' r='1' x='10' g1='0' b1='0' g2='0' b2='0' {ends}/>\n")
}

fn chain() -> String {
    line("a", "b") + &line("b", "c")
}

#[test]
fn buses_keep_their_ids_and_data() {
    let network = read(case("", "", &chain()));
    assert_eq!(shape(&network), "a b c | a-b b-c");
    let bus = network.bus(network.find("a").unwrap());
    assert_eq!((bus.kv, bus.substation.as_deref()), (Some(100.0), Some("S")));
    assert_eq!(bus.area.as_deref(), Some("FR"));
    assert!((network.branches()[0].impedance.unwrap().x - 0.1).abs() < 1e-12);
}

#[test]
fn a_disconnected_terminal_cuts_its_line() {
    let links = chain() + &line("a", "c").replace("bus2='c' ", "");
    assert_eq!(shape(&read(case("", "", &links))), "a b c | a-b b-c");
}

#[test]
fn a_closed_switch_merges_and_either_id_names_the_bus() {
    let switch = "<bus id='a'/><bus id='z'/>\
        <switch id='s' kind='BREAKER' retained='true' open='false' bus1='a' bus2='z'/>";
    let network = read(case("", "", &chain()).replace("<bus id='a'/>", switch));
    assert_eq!(shape(&network), "a b c | a-b b-c");
    assert_eq!(network.find("z"), network.find("a"));
}

#[test]
fn an_open_breaker_leaves_no_bus_at_the_end_of_its_line() {
    let yard = "<voltageLevel id='N' nominalV='100' topologyKind='NODE_BREAKER'>\
        <nodeBreakerTopology><busbarSection id='bar' node='0'/>\
        <switch id='s1' kind='BREAKER' retained='true' open='false' node1='0' node2='1'/>\
        <switch id='s2' kind='BREAKER' retained='true' open='true' node1='0' node2='2'/>\
        </nodeBreakerTopology></voltageLevel>";
    let feeder = |from, node| {
        line(from, "n").replace("bus2='n' connectableBus2='n'", &format!("node2='{node}'"))
    };
    let links = chain() + &feeder("a", 1) + &feeder("b", 2);
    assert_eq!(shape(&read(case("", yard, &links))), "a b c bar | a-b a-bar b-c");
}

#[test]
fn three_windings_make_a_star_and_two_a_branch() {
    let legs: String = (1..=3).map(|n| format!("r{n}='0' x{n}='1' ratedU{n}='100' ")).collect();
    let ends = end(1, "a") + &end(2, "b") + &end(3, "c");
    let whole = format!("<threeWindingsTransformer id='t' ratedU0='100' {legs}{ends}/>");
    assert_eq!(shape(&read(case("", &whole, ""))), "a b c | a-* b-* c-*");
    assert_eq!(shape(&read(case("", &whole.replace("bus1='a' ", ""), ""))), "b c | b-c");
}

#[test]
fn an_idle_load_does_not_inject_but_a_dangling_line_does() {
    let with = |device: &str| {
        let device = format!("<{device} id='d' bus='a' connectableBus='a'/>");
        injections(&read(case(&device, "", &chain())))
    };
    assert_eq!(with("load loadType='UNDEFINED' p0='0' q0='0'"), "none none none");
    assert_eq!(with("load loadType='UNDEFINED' p0='0' q0='1'"), "load none none");
    assert_eq!(with("danglingLine p0='0' q0='0' r='1' x='1' g='0' b='0'"), "other none none");
}

#[test]
fn a_declared_encoding_is_not_applied_twice() {
    let text = case("", "", &chain()).replace("<bus id='a'", "<bus name='Orléans' id='a'");
    let text = format!("<?xml version='1.0' encoding='UTF-16'?>\r\n{text}");
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let network = read(bytes);
    assert_eq!(network.bus(network.find("a").unwrap()).name.as_deref(), Some("Orléans"));
}

#[test]
fn faults_are_refused_with_their_line() {
    assert_refused(case("", "", &line("a", "q")), Some(7), "unknown bus q");
    assert_refused(case("", "", "").replace("id='b'", "id='a'"), Some(4), "defined twice");
    assert_refused(case("", "", &"<x>".repeat(100)), Some(7), "nests deeper");
    assert_refused(case("<novelty id='d' bus='a'/>", "", &chain()), Some(3), "novelty");
    assert_refused(case("", "", &chain()).replace("</network>", ""), Some(9), "cut short");
    assert_every_cut_is_refused(&case("", "", &chain()));
}

#[test]
fn what_does_not_touch_the_topology_is_passed_over() {
    let generator = "<property name='remark' value=''/><generator id='g' bus='a'>\
        <regulatingTerminal id='tie' side='ONE'/></generator>";
    let extension = "<extension id='S'><novelty bus='q'/></extension><novelty id='limit'/>";
    let network = read(case(generator, "", &(chain() + extension)));
    assert_eq!(
        (shape(&network), zero_injection(&network)),
        ("a b c | a-b b-c".into(), "b c".into())
    );
}

#[test]
fn a_fictitious_injection_injects_at_a_bus_or_a_node() {
    let yard = |q| {
        format!(
            "<voltageLevel id='N' nominalV='100' topologyKind='NODE_BREAKER'><nodeBreakerTopology>\
             <busbarSection id='bar' node='0'/><internalConnection node1='0' node2='1'/>\
             <inj node='1' fictitiousQ0='{q}'/></nodeBreakerTopology></voltageLevel>"
        )
    };
    let links = chain() + &line("c", "n").replace("bus2='n' connectableBus2='n'", "node2='0'");
    let zero = |power: &str| {
        let text = case("", &yard(power.to_owned()), &links);
        zero_injection(&read(text.replace("id='b'", &format!("id='b' fictitiousP0='{power}'"))))
    };
    assert_eq!([zero("0.0"), zero("-4")], ["unknown", "a c"]);
}

#[test]
fn an_id_keeps_its_trailing_space_and_is_found_either_way() {
    let network = read(case("", "", &chain()).replace("'b'", "'b '"));
    let bus = network.find("b ").unwrap();
    assert_eq!([network.lookup("b "), network.lookup("b")], [Ok(bus), Ok(bus)]);
    let both = read(case("", "", &chain()).replace("'b'", "'a '"));
    assert_eq!(both.ids(&both.select(["a ", "a"]).unwrap()), ["a ", "a"]);
}

#[test]
fn a_tie_line_is_one_branch_in_every_version() {
    let halves = |name: &str, second: &str| {
        let half = |id, end| format!("<{name} id='{id}' r='0.5' x='5' g='0' b='1e-4' {end}/>");
        let tie = format!("<tieLine id='tie' {name}Id1='h1' {name}Id2='h2'/>");
        let bus = "<bus id='b'/></busBreakerTopology>";
        case(&half("h1", "bus='a'"), "", &tie).replace(bus, &(bus.to_owned() + &half("h2", second)))
    };
    let old = format!(
        "<tieLine id='tie' r_1='0.5' x_1='5' b1_1='1e-4' r_2='0.5' x_2='5' b2_2='1e-4' {}{}/>",
        end(1, "a"),
        end(2, "b")
    );
    for text in
        [halves("danglingLine", "bus='b'"), halves("boundaryLine", "bus='b'"), case("", "", &old)]
    {
        let network = read(text);
        assert_eq!(injections(&network), "none none");
        assert_same_admittances(&network, &per_unit(2, &["1 2 0.01 0.1 0.02 1 0"], &[]));
        assert!((network.branches()[0].impedance.unwrap().b - 0.02).abs() < 1e-12);
    }
    assert_eq!(shape(&read(halves("danglingLine", "connectableBus='b'"))), "a |");
    assert_refused(
        halves("danglingLine", "bus='b'").replace("Id2='h2'", "Id2='h3'"),
        Some(7),
        "h3",
    );
}

#[test]
fn a_transformer_is_read_at_its_taps() {
    let ends = end(1, "a") + &end(2, "b");
    let transformer = format!(
        "<twoWindingsTransformer id='t' r='1' x='10' g='1e-5' b='-1e-4' ratedU1='110' ratedU2='100' {ends}>\
         <ratioTapChanger lowTapPosition='-1' tapPosition='0'><step rho='1'/><step x='20' rho='0.88'/>\
         </ratioTapChanger><phaseTapChanger lowTapPosition='0' tapPosition='0'>\
         <terminalRef id='t'/><step r='50' rho='1' alpha='5'/></phaseTapChanger></twoWindingsTransformer>"
    );
    let expected = per_unit(2, &["1 2 0.015 0.12 0 1.25 -5"], &[[0.001 * 0.64, -0.01 * 0.64]]);
    assert_same_admittances(&read(case("", &transformer, "")), &expected);
    let beyond = transformer.replace("tapPosition='0'", "tapPosition='3'");
    assert!(!read(case("", &beyond, "")).has_impedances());
}

#[test]
fn the_windings_of_three_are_on_the_voltage_of_their_star_point() {
    let legs = "ratedU0='200' x1='40' ratedU1='110' x2='80' ratedU2='100' x3='120' ratedU3='90'";
    let ends = end(1, "a") + &end(2, "b") + &end(3, "c");
    let whole = format!(
        "<threeWindingsTransformer id='t' {legs} {ends}><ratioTapChanger2 tapPosition='0'>\
         <step rho='0.8'/></ratioTapChanger2></threeWindingsTransformer>"
    );
    let star = per_unit(4, &["1 4 0 0.1 0 1.1 0", "2 4 0 0.2 0 1.25 0", "3 4 0 0.3 0 0.9 0"], &[]);
    assert_same_admittances(&read(case("", &whole, "")), &star);
}

#[test]
fn a_line_between_unequal_nominal_voltages_has_their_ratio() {
    let text = case("", "", &line("a", "b")).replacen("nominalV='100'", "nominalV='125'", 1);
    assert_same_admittances(&read(text), &per_unit(2, &["1 2 0.01 0.1 0 0.8 0"], &[]));
}

#[test]
fn a_shunt_is_read_in_each_of_its_forms() {
    for shunt in [
        "<shunt id='s' bus='a' bPerSection='1e-3' currentSectionCount='2'/>",
        "<shunt id='s' bus='a' sectionCount='2'><shuntLinearModel bPerSection='1e-3'/></shunt>",
        "<shuntCompensator id='s' bus='a' sectionCount='2'><shuntNonLinearModel><section b='5e-4'/>\
         <section b='2e-3'/><section b='9e-3'/></shuntNonLinearModel></shuntCompensator>",
    ] {
        let expected = per_unit(2, &["1 2 0.01 0.1 0 1 0"], &[[0.0, 0.2]]);
        assert_same_admittances(&read(case(shunt, "", &line("a", "b"))), &expected);
    }
}

#[test]
fn a_control_area_wins_over_other_areas_and_the_country() {
    let area = |id, kind, level| {
        format!("<area id='{id}' areaType='{kind}'><voltageLevelRef id='{level}'/></area>")
    };
    let areas = [
        area("z", "BiddingZone", "A"),
        area("y", "ControlArea", "A"),
        area("x", "BiddingZone", "B"),
    ];
    let network = read(case("<battery id='d' bus='a'/>", "", &(chain() + &areas.concat())));
    let areas: Vec<_> = network.buses().filter_map(|bus| network.bus(bus).area.clone()).collect();
    assert_eq!(areas, ["y", "x", "FR"]);
    assert_eq!(injections(&network), "generation none none");
}

#[test]
fn what_may_change_the_topology_and_is_not_understood_is_refused() {
    let switch = "<bus id='a'/><bus id='z'/><switch id='s' open='ajar' bus1='a' bus2='z'/>";
    let text = case("", "", &chain());
    assert_refused(text.replace("<bus id='a'/>", switch), Some(3), "not true or false");
    assert_refused(text.replace("bus2='c' connectableBus2='c'", ""), Some(8), "has no bus2");
    assert_refused(text.replace("bus2='c'", "node2='1'"), Some(8), "a level without nodes");
    assert_refused(text.replace("bus2='c'", "bus2='a'"), Some(8), "unknown bus a");
    assert_refused(text.replace("bus2='c'", "bus2='c&'"), Some(8), "XML is faulty");
    assert_refused(text.replace("id='S'", &format!("id='{}'", "S".repeat(2000))), Some(2), "limit");
    let attributes: String = (0..300).map(|at| format!(" a{at}=''")).collect();
    assert_refused(
        text.replace("<substation", &format!("<substation{attributes}")),
        Some(2),
        "limit",
    );
    assert_refused(case("", "", "<cable id='k' connectableBus1='a'/>"), Some(7), "cable k");
}

#[test]
fn idle_units_and_voltages_are_kept() {
    let yard = "<voltageLevel id='N' nominalV='100' topologyKind='NODE_BREAKER'><nodeBreakerTopology>\
<busbarSection id='bar' node='0'/><switch id='s' kind='BREAKER' open='true' node1='0' node2='1'/>\
<bus v='98' angle='-2' nodes='0'/></nodeBreakerTopology><generator id='g' node='1'/></voltageLevel>";
    let links = chain() + &line("c", "n").replace("bus2='n' connectableBus2='n'", "node2='0'");
    let text = case("<generator id='h' connectableBus='a'/>", yard, &links);
    let network = read(text.replace("<bus id='b'", "<bus v='102' angle='-4' id='b'"));
    assert_eq!(crate::idle_and_voltages(&network), "a bar | b=1.02/-4.0 bar=0.98/-2.0");
}

#[test]
fn lines_keep_their_ids_and_capacities_add_up() {
    let units =
        "<generator id='g' bus='a' maxP='250'/><generator id='h' connectableBus='a' maxP='50'/>";
    assert_eq!(crate::elements_and_capacities(&read(case(units, "", &chain()))), "ab, bc | a=300");
}
