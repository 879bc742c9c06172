//! The impedances of lines and transformers, and the admittances of shunts.

use super::equipment::Equipment;
use super::model::{Model, Object, Referrers};
use super::taps::{Tap, Taps};
use crate::formats::grid::{Device, Section};

/// `share` is the part of its length that is meant.
pub(super) fn line(line: Object, share: f64) -> Section {
    let value = |name| Some(share * line.number(&format!("{}.{name}", line.class()))?);
    let (r, x) = (value("r").unwrap_or(0.0), value("x").unwrap_or(f64::NAN));
    // An equivalent branch may differ in its two directions, and is then no π section.
    let differs = |back: Option<f64>, forth| back.is_some_and(|back| back != 0.0 && back != forth);
    if differs(value("r21"), r) || differs(value("x21"), x) {
        return Section::unknown();
    }
    Section::series(r, x).charged(value("gch").unwrap_or(0.0), value("bch").unwrap_or(0.0))
}

pub(super) struct Electrical<'a> {
    windings: Referrers<'a>,
    taps: Taps<'a>,
    shunt_points: Referrers<'a>,
    solved_sections: Referrers<'a>,
}

impl<'a> Electrical<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self {
            windings: model.referrers("TransformerEnd.Terminal"),
            taps: Taps::new(model),
            shunt_points: model
                .referrers("NonlinearShuntCompensatorPoint.NonlinearShuntCompensator"),
            solved_sections: model.referrers("SvShuntCompensatorSections.ShuntCompensator"),
        }
    }

    /// Puts a transformer's terminals in the order of its windings.
    pub(super) fn order(&self, transformer: &mut Equipment) {
        transformer.terminals.sort_by_key(|terminal| {
            let winding = self.windings.of(terminal.object).first();
            winding.and_then(|it| it.get("TransformerEnd.endNumber")?.parse::<u32>().ok())
        });
    }

    /// The section of each end, as a link holds them, if each terminal has its winding.
    pub(super) fn transformer(&self, transformer: &Equipment) -> Option<Vec<Section>> {
        let windings =
            transformer.terminals.iter().map(|it| self.windings.of(it.object).first().copied());
        let windings: Vec<Object> = windings.collect::<Option<_>>()?;
        windings.iter().find_map(|winding| winding.number("PowerTransformerEnd.x"))?;
        let [near, far] = windings[..] else {
            let leg = |&winding: &Object<'a>| {
                let tap = self.taps.of(winding, value(winding, "x"));
                leg(winding, tap, tap)
            };
            return Some(windings.iter().map(leg).collect());
        };
        // Two windings have one impedance, which a tap changer alters whichever end states it.
        let x = value(near, "x") + value(far, "x");
        // A phase shifter states its least and greatest reactance at its own end's voltage.
        let is_on_near_side = value(near, "x") != 0.0;
        let turns =
            if is_on_near_side { value(far, "ratedU") / value(near, "ratedU") } else { 1.0 };
        let (near_tap, far_tap) = (self.taps.of(near, x), self.taps.of(far, x * turns * turns));
        let both = near_tap.and(far_tap);
        Some(vec![leg(near, near_tap, both).meet(leg(far, far_tap, both))])
    }

    pub(super) fn shunt(&self, shunt: Object) -> Device {
        let solved = self.solved_sections.of(shunt).first();
        let sections = (shunt.number("ShuntCompensator.sections"))
            .or_else(|| solved?.number("SvShuntCompensatorSections.sections"))
            .or_else(|| shunt.number("ShuntCompensator.normalSections"))
            .unwrap_or(f64::NAN);
        let [g, b] = ["g", "b"].map(|part| {
            let value = |object: Object, suffix| {
                object.number(&format!("{}.{part}{suffix}", object.class())).unwrap_or(0.0)
            };
            match shunt.class() {
                "EquivalentShunt" => value(shunt, ""),
                _ if sections.is_nan() => f64::NAN,
                "LinearShuntCompensator" => sections * value(shunt, "PerSection"),
                // Each point holds what its section adds.
                _ => {
                    let points = self.shunt_points.of(shunt).iter().filter(|point| {
                        let number = point.number("NonlinearShuntCompensatorPoint.sectionNumber");
                        number.is_some_and(|number| number <= sections.round())
                    });
                    points.map(|&point| value(point, "")).sum()
                }
            }
        });
        Device::Shunt { g, b }
    }
}

fn value(winding: Object, name: &str) -> f64 {
    winding.number(&format!("PowerTransformerEnd.{name}")).unwrap_or(0.0)
}

/// From a terminal to the star point: the tap, the magnetising branch, the impedance, and the rated
/// voltage. `deviation` is what changes the impedance.
fn leg(winding: Object, tap: Tap, deviation: Tap) -> Section {
    let value = |name| value(winding, name);
    Section::series(value("r") * deviation.r, value("x") * deviation.x)
        .shunt(0, value("g") * deviation.g, value("b") * deviation.b)
        .tapped(tap.ratio, tap.degrees)
        .rated(value("ratedU"))
}
