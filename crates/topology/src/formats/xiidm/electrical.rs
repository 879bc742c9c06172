//! The impedances of lines and transformers at their taps, and the admittances of shunts.

use super::tree::Element;
use crate::formats::grid::{Device, Section};

/// `side` ends the names of the attributes: `_1` is the first half of an old tie line.
pub(super) fn line(line: Element, side: &str) -> Section {
    let value = |name| line.number(name, side).unwrap_or(0.0);
    series(line, side).shunt(0, value("g1"), value("b1")).shunt(1, value("g2"), value("b2"))
}

/// From the bus to the boundary. All of its admittance is at the bus.
pub(super) fn boundary_line(line: Element) -> Section {
    let value = |name| line.number(name, "").unwrap_or(0.0);
    series(line, "").shunt(0, value("g"), value("b"))
}

fn series(branch: Element, side: &str) -> Section {
    let [r, x] = ["r", "x"].map(|name| branch.number(name, side));
    Section::series(r.unwrap_or(0.0), x.unwrap_or(f64::NAN))
}

pub(super) fn two_windings(transformer: Element) -> Section {
    tapped(transformer, "").tapped(rated(transformer, "1") / rated(transformer, "2"), 0.0)
}

/// From one terminal to the star point. Before version 1.1, that had the first winding's voltage.
pub(super) fn winding(transformer: Element, side: &str) -> Section {
    let star = transformer.number("ratedU", "0").unwrap_or_else(|| rated(transformer, "1"));
    tapped(transformer, side).tapped(rated(transformer, side) / star, 0.0).rated(star)
}

fn rated(transformer: Element, side: &str) -> f64 {
    transformer.number("ratedU", side).unwrap_or(f64::NAN)
}

/// A winding at the present steps of its tap changers, without its rated ratio.
fn tapped(transformer: Element, side: &str) -> Section {
    let names = ["r", "x", "g", "b"];
    let missing = |name| if name == "x" { f64::NAN } else { 0.0 };
    let mut values = names.map(|name| transformer.number(name, side).unwrap_or(missing(name)));
    let (mut rho, mut alpha) = (1.0, 0.0);
    for kind in ["ratioTapChanger", "phaseTapChanger"] {
        let Some(changer) = transformer.child(&format!("{kind}{side}")) else { continue };
        let position =
            changer.number("tapPosition", "").or(changer.number("solvedTapPosition", ""));
        let low = changer.number("lowTapPosition", "").unwrap_or(0.0);
        let Some(step) = position.and_then(|position| nth(changer, "step", position - low)) else {
            return Section::unknown();
        };
        for (value, name) in values.iter_mut().zip(names) {
            *value *= 1.0 + step.number(name, "").unwrap_or(0.0) / 100.0;
        }
        rho *= step.number("rho", "").unwrap_or(1.0);
        alpha += step.number("alpha", "").unwrap_or(0.0);
    }
    let [r, x, g, b] = values;
    Section::series(r, x).shunt(0, g, b).tapped(1.0 / rho, -alpha)
}

pub(super) fn shunt(shunt: Element) -> Device {
    let counts = ["sectionCount", "currentSectionCount", "solvedSectionCount"];
    let count = counts.iter().find_map(|name| shunt.number(name, "")).unwrap_or(f64::NAN);
    let [g, b] = match shunt.child("shuntNonLinearModel") {
        _ if count == 0.0 => [0.0; 2],
        // A section holds the sum of all that are in.
        Some(model) => nth(model, "section", count - 1.0).map_or([f64::NAN; 2], |section| {
            ["g", "b"].map(|name| section.number(name, "").unwrap_or(0.0))
        }),
        None => {
            let model = shunt.child("shuntLinearModel").unwrap_or(shunt);
            ["gPerSection", "bPerSection"].map(|name| count * model.number(name, "").unwrap_or(0.0))
        }
    };
    Device::Shunt { g, b }
}

fn nth<'a>(parent: Element<'a>, name: &str, index: f64) -> Option<Element<'a>> {
    let index = (index >= 0.0).then_some(index as usize)?;
    parent.children().filter(|child| child.name() == name).nth(index)
}
