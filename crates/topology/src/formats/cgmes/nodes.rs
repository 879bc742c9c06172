//! The buses: topological nodes, and where those are lacking, connectivity nodes that closed
//! switches join.

use pmuplace_input::ReadError;
use pmuplace_network::{Bus, Sets};
use rustc_hash::FxHashMap;

use super::consistency::Overruled;
use super::equipment::{Equipment, IN_TOPOLOGICAL, Terminal};
use super::model::{Model, Object};
use super::role::Role;
use crate::formats::grid::Node;

/// The position in the grid of each topological and connectivity node.
pub(super) struct Positions(FxHashMap<u32, usize>);

impl Positions {
    pub(super) fn of(&self, node: Object) -> Option<usize> {
        self.0.get(&node.at).copied()
    }

    /// The position of a topological node, or those of its parts if the switches overruled it.
    pub(super) fn of_parts(&self, node: Object, overruled: &Overruled) -> Vec<usize> {
        let parts = overruled.get(&node.at).map_or(std::slice::from_ref(&node), Vec::as_slice);
        parts.iter().filter_map(|&part| self.of(part)).collect()
    }

    pub(super) fn of_terminal(&self, terminal: &Terminal) -> Option<usize> {
        // Each operator may give a boundary point a topological node of its own.
        let shared = terminal.connectivity.filter(|node| node.in_boundary_set());
        self.of(shared.or(terminal.node())?)
    }
}

pub(super) fn read(
    model: &Model,
    equipment: &[Equipment],
    overruled: &Overruled,
) -> Result<(Vec<Node>, Positions), ReadError> {
    let mut groups: Vec<Vec<Object>> = model.all("TopologicalNode").map(|it| vec![it]).collect();
    let mut positions = Positions(groups.iter().map(|group| group[0].at).zip(0..).collect());
    let topological = groups.len();
    for node in model.all("ConnectivityNode") {
        let parent = match node.in_boundary_set() {
            true => node.follow(IN_TOPOLOGICAL),
            false => node.target(IN_TOPOLOGICAL, "bus")?,
        };
        let parent = parent.filter(|parent| !overruled.contains_key(&parent.at));
        positions.0.extend(parent.and_then(|it| positions.of(it)).map(|at| (node.at, at)));
    }
    for terminal in equipment.iter().flat_map(|it| &it.terminals) {
        let parent = terminal.topological.and_then(|it| positions.of(it));
        if let (Some(node), Some(at)) = (terminal.connectivity, parent) {
            positions.0.entry(node.at).or_insert(at);
        }
    }
    join_the_rest(model, equipment, &mut groups, &mut positions);

    let coordinates = coordinates(model);
    let mut nodes: Vec<_> = groups.iter().map(|group| node(group, &coordinates)).collect();
    for busbar in equipment.iter().rev().filter(|it| it.role == Role::Busbar) {
        let at = positions.of_terminal(&busbar.terminals[0]).filter(|&at| at >= topological);
        if let (Some(at), Some(name)) = (at, busbar.object.name()) {
            nodes[at].bus.name = Some(name.to_owned()).filter(|name| *name != nodes[at].bus.id);
        }
    }
    mark_boundary(model, &positions, &mut nodes)?;
    infer_voltages(model, equipment, &positions, &mut nodes);
    Ok((nodes, positions))
}

/// Groups the connectivity nodes that are in no topological node.
fn join_the_rest<'a>(
    model: &'a Model,
    equipment: &[Equipment],
    groups: &mut Vec<Vec<Object<'a>>>,
    positions: &mut Positions,
) {
    let mut sets = Sets::new(model.entries.len());
    for ends in equipment.iter().filter_map(Equipment::joins) {
        if let [Some(a), Some(b)] =
            ends.map(|end| end.node().filter(|&it| positions.of(it).is_none()))
        {
            sets.join(a.at as usize, b.at as usize);
        }
    }
    for node in model.all("ConnectivityNode") {
        if positions.of(node).is_none() {
            let at = *positions.0.entry(sets.root(node.at as usize) as u32).or_insert(groups.len());
            positions.0.insert(node.at, at);
            groups.resize_with(groups.len().max(at + 1), Vec::new);
            groups[at].push(node);
        }
    }
}

/// The first of the group names the bus.
fn node(group: &[Object], coordinates: &FxHashMap<u32, [f64; 2]>) -> Node {
    let first = group[0];
    let mut bus = Bus::new(first.id());
    bus.name = first.name().filter(|&name| name != first.id()).map(Into::into);
    let levels = group.iter().filter_map(|node| {
        let container = node.follow("TopologicalNode.ConnectivityNodeContainer");
        let container = container.or(node.follow("ConnectivityNode.ConnectivityNodeContainer"))?;
        Some(container.follow("Bay.VoltageLevel").unwrap_or(container))
    });
    bus.kv = kv(first, "TopologicalNode.BaseVoltage")
        .or_else(|| levels.clone().find_map(|level| kv(level, "VoltageLevel.BaseVoltage")));
    let station = levels.clone().find_map(|level| match level.class() {
        "Substation" => Some(level),
        _ => level.follow("VoltageLevel.Substation").or(level.follow("Bay.Substation")),
    });
    bus.substation = station.map(|station| station.id().into());
    bus.coordinates = station.and_then(|station| coordinates.get(&station.at)).copied();
    let region = station.and_then(|station| station.follow("Substation.Region"));
    let region = region.or_else(|| levels.clone().find_map(|line| line.follow("Line.Region")));
    let region = region.map(|it| it.follow("SubGeographicalRegion.Region").unwrap_or(it));
    bus.area = region.and_then(Object::name).map(Into::into);
    let mut node = Node::new(bus);
    node.aliases = group[1..].iter().map(|alias| alias.id().into()).collect();
    node
}

/// A point that a switch has joined to the nodes inside is an ordinary bus. One of a DC link is
/// dead, for there is no phasor past it.
fn mark_boundary(
    model: &Model,
    positions: &Positions,
    nodes: &mut [Node],
) -> Result<(), ReadError> {
    let points = model.referrers("BoundaryPoint.ConnectivityNode");
    for object in model.objects() {
        let Some(node) = positions.of(object).map(|at| &mut nodes[at]) else { continue };
        let named = node.bus.id == object.id();
        let stated = object.in_boundary_set()
            || object.flag("TopologicalNode.boundaryPoint")? == Some(true)
            || object.flag("ConnectivityNode.boundaryPoint")? == Some(true);
        let points = points.of(object);
        if node.aliases.is_empty() && ((named && stated) || !points.is_empty()) {
            node.boundary = true;
            for point in points {
                node.dead |= point.flag("BoundaryPoint.isDirectCurrent")? == Some(true);
            }
        }
    }
    Ok(())
}

/// A bus outside any voltage level takes the base voltage of something on it.
fn infer_voltages(
    model: &Model,
    equipment: &[Equipment],
    positions: &Positions,
    nodes: &mut [Node],
) {
    let windings = model.referrers("TransformerEnd.Terminal");
    for Equipment { object, terminals, .. } in equipment {
        for terminal in terminals {
            let Some(bus) = positions.of_terminal(terminal).map(|at| &mut nodes[at].bus) else {
                continue;
            };
            bus.kv = bus.kv.or_else(|| match windings.of(terminal.object).first() {
                Some(&winding) => kv(winding, "TransformerEnd.BaseVoltage"),
                None => kv(*object, "ConductingEquipment.BaseVoltage"),
            });
        }
    }
}

fn kv(object: Object, property: &str) -> Option<f64> {
    let kv = object.follow(property)?.number("BaseVoltage.nominalVoltage");
    kv.filter(|kv| kv.is_finite() && *kv > 0.0)
}

/// The position of each object that has one.
fn coordinates(model: &Model) -> FxHashMap<u32, [f64; 2]> {
    let position = |[point, location]: [Object; 2]| {
        let axis = |name| point.number(name).filter(|value| value.is_finite());
        let position = [axis("PositionPoint.xPosition")?, axis("PositionPoint.yPosition")?];
        Some((location.follow("Location.PowerSystemResources")?.at, position))
    };
    model.pairs("PositionPoint.Location").filter_map(position).collect()
}
