use crate::admittance::{assert_same_admittances, per_unit};
use crate::{assert_refused, injections, read, shape, zero_injection};

/// The first node is on line 4, and only it has a load.
fn case(nodes: &[&str], lines: &[(&str, &str, u8)]) -> String {
    let mut text = String::from("##C 2007.05.01\n##N\n##ZFR\n");
    for (at, node) in nodes.iter().enumerate() {
        let load = if at == 0 { 5.0 } else { 0.0 };
        text += &format!("{node} Place        0 0        {load:7.1}     0.0     0.0     0.0\n");
    }
    text += "##L\n";
    for (from, to, status) in lines {
        text += &format!("{from} {to} 1 {status} 1.0000 14.440 0.000000   1000\n");
    }
    text + "##T\n"
}

const A: &str = "FAAAAA11";
const B: &str = "FBBBBB11";
const C: &str = "FCCCCC11";
const X: &str = "XBORDE11";

#[test]
fn a_line_out_of_operation_is_dropped() {
    let network = read(case(&[A, B, C], &[(A, B, 0), (B, C, 8)]));
    assert_eq!(shape(&network), format!("{A} {B} {C} | {A}-{B}"));
    assert_eq!(zero_injection(&network), format!("{B} {C}"));
    assert!((network.branches()[0].impedance.unwrap().x - 0.01).abs() < 1e-12);
}

#[test]
fn only_a_closed_coupler_merges() {
    assert_eq!(shape(&read(case(&[A, B, C], &[(A, B, 2), (B, C, 7)]))), format!("{A} {C} |"));
}

#[test]
fn an_x_node_joins_a_tie_line_or_leaves_an_injection() {
    let tied = read(case(&[A, B, X], &[(A, X, 0), (X, B, 0)]));
    assert_eq!((shape(&tied), zero_injection(&tied)), (format!("{A} {B} | {A}-{B}"), B.into()));
    let open = read(case(&[A, B, X], &[(A, B, 0), (X, B, 0)]));
    assert_eq!((shape(&open), zero_injection(&open)), (format!("{A} {B} | {A}-{B}"), "".into()));
}

#[test]
fn faults_are_refused_with_their_line() {
    assert_refused(case(&[A, B], &[(A, C, 0)]), Some(7), "unknown bus FCCCCC11");
    assert_refused(case(&[A, A], &[]), Some(5), "defined twice");
    assert_refused(case(&[A, B], &[(A, B, 5)]), Some(7), "status 5");
    let text = case(&[A, B], &[(A, B, 0)]);
    assert_refused(&text[..text.len() - 20], Some(7), "cut short");
    assert_refused(&text[..text.find("##L").unwrap()], Some(5), "cut short");
    let between_records = read(text.replace("##T\n", ""));
    assert!(between_records.notes().iter().any(|n| n.warning && n.message.contains("cut short")));
}

#[test]
fn an_x_node_that_stays_a_bus_keeps_its_load() {
    let lines = [(A, X, 0), (X, B, 0), (X, C, 0)];
    assert_eq!(zero_injection(&read(case(&[X, A, B, C], &lines))), format!("{A} {B} {C}"));
    assert_eq!(zero_injection(&read(case(&[A, X, B, C], &lines))), format!("{B} {C} {X}"));
}

#[test]
fn a_node_generates_by_its_power_its_type_or_its_limits() {
    let idle = "0 0            0.0     0.0     0.0     0.0";
    for generator in [
        "0 0            0.0     0.0   -50.0     0.0",
        "0 2 400.00     0.0     0.0     0.0     0.0",
        "0 0            0.0     0.0     0.0     0.0     0.0  -100.0",
    ] {
        let network = read(case(&[A, B, C], &[(A, B, 0)]).replacen(idle, generator, 1));
        assert_eq!(injections(&network), "load generation none");
        let bus = network.bus(network.find(B).unwrap());
        assert_eq!((bus.kv, bus.area.as_deref()), (Some(380.0), Some("FR")));
    }
}

#[test]
fn the_second_winding_of_a_transformer_is_regulated() {
    const LOW: &str = "FAAAAA21";
    let with = |regulation: &str, ratio: f64, shift: f64| {
        let text = case(&[A, LOW], &[])
            + &format!("{A} {LOW} 1 0 380.0 231.0 500.0 1.4440 14.440 0.000000 0.0000   1000\n")
            + &format!("##R\n{A} {LOW} 1 {regulation}\n");
        let branch = format!("2 1 0.001 0.01 0 {} {shift}", 1.05 * ratio);
        assert_same_admittances(&read(text), &per_unit(2, &[&branch], &[]));
    };
    with("1.250 10  -4", 0.95, 0.0);
    with(
        "                   2.000 90.00 10   5       ASYM",
        1.01f64.sqrt(),
        0.1f64.atan().to_degrees(),
    );
    with(
        "                   2.000 90.00 10   5       SYMM",
        1.0,
        2.0 * 0.05f64.atan().to_degrees(),
    );
}

#[test]
fn a_tie_line_has_the_impedance_and_charging_of_both_halves() {
    let text = case(&[A, B, X], &[(X, A, 0), (X, B, 0)])
        .replace("1.0000 14.440 0.000000", "0.0000 14.440 69.25208");
    let tie = read(text).branches()[0].impedance.unwrap();
    // Each half has 0.1 per unit, so 0.1 stands at the X-node.
    assert!((tie.x - 0.01999).abs() < 1e-9 && (tie.b - 0.20005).abs() < 1e-6, "{tie:?}");
}

#[test]
fn records_out_of_their_columns_and_unknown_blocks_are_refused() {
    let text = case(&[A, B], &[(A, B, 0)]);
    assert_refused(text.replace("\nFBBBBB11", "\n FBBBBB11"), Some(5), "no node code");
    assert_refused(text.replace("11 FBBBBB11", "11  FBBBBB11"), Some(7), "not in their columns");
    assert_refused(text.replace("    5.0", "    5,0"), Some(4), "not a number");
    assert_refused(text.replace("##T", "##S"), Some(8), "no block");
    assert_refused(case(&[A, B], &[(A, B, 0), (A, B, 8)]), Some(8), "defined twice");
}

#[test]
fn the_order_code_is_the_circuit_id() {
    let text = case(&[A, B], &[(A, B, 0), (A, B, 0)]).replacen(" 1 0 1.0", " Z 0 1.0", 1);
    let table = format!("name,from,to,circuit\none,{A},{B},1\nother,{B},{A},Z\n");
    assert_eq!(crate::outages::outages(&read(text), &table).unwrap(), "one: 1; other: 0");
}

#[test]
fn an_x_node_between_two_lines_stays_a_bus_unless_its_powers_cancel() {
    let text = case(&[X, A, B], &[(A, X, 0), (X, B, 0)]);
    assert_eq!(shape(&read(&text)), format!("{A} {B} {X} | {A}-{X} {B}-{X}"));
    assert_eq!(injections(&read(&text)), "none none load");
    let merged = text.replace("5.0     0.0     0.0", "5.0     0.0    -5.0");
    assert_eq!(shape(&read(merged)), format!("{A} {B} | {A}-{B}"));
}

#[test]
fn a_line_is_named_by_its_codes_and_generation_is_negative() {
    let text = case(&[A, B], &[(A, B, 0)]).replacen("0.0\n", "0.0     0.0  -250.0\n", 1);
    assert_eq!(crate::elements_and_capacities(&read(text)), format!("{A} {B} 1 | {A}=250"));
}
