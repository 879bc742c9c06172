//! XIIDM, the XML of PowSyBl, from version 1.0 on. `outline` sorts the elements, `buses` applies the
//! switches, and `electrical` gives the impedances.

mod buses;
mod electrical;
mod outline;
mod tree;

use pmuplace_input::Fault;
use pmuplace_network::{Injection, NetworkBuilder};
use rustc_hash::FxHashMap;

use super::parser::{Evidence, Parser, opens_with};
use crate::formats::grid::{Device, End, Grid, Link};
use buses::Buses;
use outline::{Equipment, Kind, Outline};
use tree::{Element, Tree};

pub(super) const PARSERS: &[Parser] =
    &[Parser::Text { evidence: Evidence::Signature, recognise, read }];

fn recognise(text: &str) -> bool {
    opens_with(text, '<', &["powsybl.org/schema/iidm", "itesla_project.eu/schema/iidm"])
}

fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let tree = Tree::parse(text)?;
    let outline = Outline::new(tree.root())?;
    if outline.levels.is_empty() {
        return Err(Fault::new("the network has no voltage levels"));
    }
    let mut buses = Buses::new(&outline)?;
    let mut links = Vec::new();
    let mut halves = FxHashMap::default();
    let mut equipment = outline.equipment;
    equipment.sort_by_key(|it| (it.kind == Kind::ThreeWindings, it.kind == Kind::TieLine));
    for equipment in &equipment {
        let Equipment { kind, element, .. } = *equipment;
        let ends = equipment.sides().iter().map(|side| buses.end(equipment, side));
        let mut ends = ends.collect::<Result<Vec<_>, _>>()?;
        match kind {
            Kind::Line => ends[0].section = electrical::line(element, ""),
            Kind::TwoWindings => ends[0].section = electrical::two_windings(element),
            Kind::ThreeWindings => {
                for (end, side) in ends.iter_mut().zip(equipment.sides()) {
                    end.section = electrical::winding(element, side);
                }
            }
            Kind::TieLine if ends.is_empty() => ends = tie(element, &mut halves)?,
            Kind::TieLine => {
                let [near, far] = ["_1", "_2"].map(|half| electrical::line(element, half));
                ends[0].section = near.meet(far.reversed());
            }
            Kind::BoundaryLine => {
                let half = End { section: electrical::boundary_line(element), ..ends[0] };
                if halves.insert(element.required("id")?, half).is_some() {
                    return Err(element.fault("is defined twice"));
                }
                continue;
            }
            Kind::Ground => continue,
            Kind::Generator | Kind::Load | Kind::Shunt | Kind::Injection | Kind::Converter => {
                for end in &ends {
                    buses.nodes[end.node].attach(device(kind, element), end.live);
                    if element.name() == "generator" {
                        buses.nodes[end.node].bus.add_capacity(element.number("maxP", ""));
                    }
                }
                continue;
            }
        }
        let transformer = matches!(kind, Kind::TwoWindings | Kind::ThreeWindings);
        links.push(Link { id: element.required("id")?.into(), circuit: None, transformer, ends });
    }
    for unpaired in halves.into_values().filter(|half| half.live) {
        buses.nodes[unpaired.node].connect(Device::Active(Injection::Other));
    }
    let mut grid =
        Grid { nodes: buses.nodes, open_switches: buses.open_switches, links, ..Grid::default() };
    grid.drop_dead_ends();
    grid.describe()
}

fn device(kind: Kind, element: Element) -> Device {
    match kind {
        Kind::Generator => Device::Active(Injection::Generation),
        Kind::Shunt => electrical::shunt(element),
        // A load is idle only if the file says that it draws nothing.
        Kind::Load if ["p0", "q0"].map(|it| element.number(it, "")) == [Some(0.0); 2] => {
            Device::Idle
        }
        Kind::Load => Device::Active(Injection::Load),
        _ => Device::Active(Injection::Other),
    }
}

/// Takes a tie line's two halves from those that are not yet paired.
fn tie(line: Element, halves: &mut FxHashMap<&str, End>) -> Result<Vec<End>, Fault> {
    let mut half = |side| {
        let id = line.sided("danglingLineId", side).or_else(|| line.sided("boundaryLineId", side));
        let id = id.ok_or_else(|| line.fault(format!("has no half {side}")))?;
        halves.remove(id).ok_or_else(|| line.fault(format!("has an unknown or taken half {id}")))
    };
    let (near, far) = (half("1")?, half("2")?);
    Ok(vec![End { section: near.section.meet(far.section), ..near }, far])
}
