//! Faulty models.

use super::{about, breaker, case, equipment, line, node, profile};
use crate::assert_refused;
use crate::bundles::{assert_every_cut_is_refused, assert_member_refused, zip};

#[test]
fn faults_are_refused_with_their_line() {
    assert_refused(case(&[node("a")]), Some(8), "defined twice");
    assert_refused(case(&[equipment("Novelty", "ab", &[])]), Some(8), "cannot be read");
    let files = [("eq.xml", case(&[line("ab")])), ("ssh.xml", "<rdf:RDF xml".into())];
    assert_member_refused(zip(&files), "ssh.xml", 1, "cut short");
    assert_every_cut_is_refused(&case(&[line("ab")]));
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
fn a_steady_state_of_another_model_is_refused() {
    let state = profile("SteadyState", &about("Breaker", "other", &[("Switch.open", "true")]));
    let files = [("eq.xml", case(&[line("ab"), breaker("bc", false)])), ("ssh.xml", state)];
    assert_member_refused(zip(&files), "ssh.xml", 2, "SSH profile");
}
