use super::assert_every_cut_is_refused;
use crate::{assert_refused, read, shape, zero_injection};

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
    let zero = |device: &str| {
        let device = format!("<{device} id='d' bus='a' connectableBus='a'/>");
        zero_injection(&read(case(&device, "", &chain())))
    };
    assert_eq!(zero("load loadType='UNDEFINED' p0='0' q0='0'"), "a b c");
    assert_eq!(zero("load loadType='UNDEFINED' p0='0' q0='1'"), "b c");
    assert_eq!(zero("danglingLine p0='0' q0='0' r='1' x='1' g='0' b='0'"), "b c");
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
