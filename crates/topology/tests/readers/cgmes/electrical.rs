//! The admittances of transformers and shunts.

use pmuplace_topology::Network;

use super::{about, case, equipment, line, object};
use crate::admittance::{assert_same_admittances, per_unit};
use crate::read;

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
