//! What injects at a bus.

use super::{about, case, equipment, line, object, profile};
use crate::bundles::zip;
use crate::{injections, read, zero_injection};

#[test]
fn a_load_draws_unless_it_is_stated_not_to() {
    let idle =
        equipment("ConformLoad", "a", &[("EnergyConsumer.p", "0"), ("EnergyConsumer.q", "0")]);
    let network = read(case(&[line("ab"), line("bc"), idle, equipment("ConformLoad", "b", &[])]));
    assert_eq!(zero_injection(&network), "a c");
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
fn idle_units_and_voltages_are_kept() {
    let idle = equipment("SynchronousMachine", "b", &[("Equipment.inService", "false")]);
    let solved =
        [("SvVoltage.TopologicalNode", "#a"), ("SvVoltage.v", "102"), ("SvVoltage.angle", "-4")];
    let network = read(case(&[line("ab"), idle, object("SvVoltage", "v", &solved)]));
    assert_eq!(crate::idle_and_voltages(&network), "b | a=1.02/-4.0");
}

#[test]
fn a_machine_has_the_capacity_of_its_unit() {
    let unit = object("ThermalGeneratingUnit", "unit", &[("GeneratingUnit.maxOperatingP", "250")]);
    let machine =
        equipment("SynchronousMachine", "b", &[("RotatingMachine.GeneratingUnit", "#unit")]);
    let network = read(case(&[line("ab"), unit, machine]));
    assert_eq!(crate::elements_and_capacities(&network), "ACLineSegment-ab | b=250");
}
