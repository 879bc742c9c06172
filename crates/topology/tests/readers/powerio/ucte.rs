use crate::{assert_refused, read, shape, zero_injection};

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
