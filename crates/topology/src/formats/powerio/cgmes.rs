//! CGMES 2.4.15 and 3.0. `powerio` gives the buses and impedances. What is connected comes from the
//! terminals, since it overlooks some that are disconnected and some classes of equipment.

use pmuplace_input::Fault;
use pmuplace_input::bundle::Member;
use powerio_tx::BalancedNetwork;
use rustc_hash::FxHashMap;

use super::cim::{Model, Object};
use super::grid::{End, Grid, Link};
use super::{bridge, cim_excerpt};
use crate::{NetworkBuilder, ReadError};

const NODE_PROPERTIES: [&str; 2] = ["Terminal.TopologicalNode", "Terminal.ConnectivityNode"];

/// The position in the grid of each topological and connectivity node.
type Positions<'a> = FxHashMap<&'a str, usize>;

pub(super) fn read(name: &str, members: &[Member]) -> Result<NetworkBuilder, ReadError> {
    let model = Model::scan(members)?;
    for terminal in model.all("Terminal") {
        for property in NODE_PROPERTIES {
            if let Some(id) = terminal.get(property).filter(|id| model.find(id).is_none()) {
                let cause = format!("unknown bus {id}: is a profile or the boundary set missing?");
                return Err(model.error(terminal, Some(property), cause));
            }
        }
    }
    let placed = |Fault { mut cause, .. }| {
        if cause.contains("references missing") {
            cause += ": is a profile or the boundary set missing?";
        }
        let object = bridge::quoted(&cause).find_map(|id| model.find(id));
        match object {
            Some(object) => model.error(object, None, cause),
            None => ReadError::new(name, None, cause),
        }
    };
    // Equipment with a terminal on no node is judged below, where its status is known.
    let restored = |warning: &str| warning.contains("topological");
    let texts = members.iter().map(|member| {
        cim_excerpt::ac_part(&model, &member.text).map_err(|fault| member.error(fault))
    });
    let texts = texts.collect::<Result<Vec<_>, _>>()?;
    let network = bridge::profiles(texts, restored).map_err(placed)?;
    let mut grid = Grid::new(&network).map_err(placed)?;
    let positions = nodes(&model, &network, &mut grid).map_err(placed)?;
    connect(&model, &network, &positions, &mut grid)?;
    grid.drop_dead_ends();
    let mut builder = grid.describe().map_err(placed)?;
    let stated = ["ACDCTerminal.connected", "Switch.open", "EnergyConsumer.p"];
    if !model.objects.iter().any(|object| stated.iter().any(|name| object.get(name).is_some())) {
        builder.notes.warn(
            "there is no SSH profile, so switches are in their normal state and all loads draw",
        );
    }
    Ok(builder)
}

/// Names and places the buses, and marks the boundary points.
fn nodes<'a>(
    model: &'a Model,
    network: &'a BalancedNetwork,
    grid: &mut Grid,
) -> Result<Positions<'a>, Fault> {
    let mut positions = Positions::default();
    if model.all("TopologicalNode").next().is_some() {
        positions.extend(
            network.buses().iter().zip(0..).filter_map(|(bus, at)| Some((bus.uid.as_deref()?, at))),
        );
        for node in model.all("ConnectivityNode") {
            let at = node.get("ConnectivityNode.TopologicalNode").and_then(|id| positions.get(id));
            positions.extend(at.copied().map(|at| (node.id.as_str(), at)));
        }
    } else if let Some(details) = network.detailed_connectivity() {
        let mut named = vec![false; grid.nodes.len()];
        for node in &details.connectivity_nodes {
            let Some(bus) = node.calculated_bus else { continue };
            let (id, at) = (node.component.local_id(), grid.at(bus)?);
            positions.insert(id, at);
            if std::mem::replace(&mut named[at], true) {
                grid.nodes[at].aliases.push(id.into());
            } else {
                grid.nodes[at].bus.id = id.into();
            }
        }
    }

    let points: FxHashMap<&str, [f64; 2]> = model
        .all("PositionPoint")
        .filter_map(|point| {
            let location = model.follow(point, "PositionPoint.Location")?;
            let [x, y] = ["PositionPoint.xPosition", "PositionPoint.yPosition"];
            let place = location.get("Location.PowerSystemResources")?;
            Some((place, [point.number(x)?, point.number(y)?]))
        })
        .collect();
    for node in &mut grid.nodes {
        let Some(object) = model.find(&node.bus.id) else { continue };
        node.boundary = node.aliases.is_empty()
            && (object.boundary
                || object.flag("TopologicalNode.boundaryPoint") == Some(true)
                || object.flag("ConnectivityNode.boundaryPoint") == Some(true));
        let description = object.get("IdentifiedObject.description");
        node.dead = node.boundary && description.is_some_and(|text| text.starts_with("HVDC"));
        let container = model.follow(object, "TopologicalNode.ConnectivityNodeContainer");
        let level = container
            .or_else(|| model.follow(object, "ConnectivityNode.ConnectivityNodeContainer"))
            .map(|container| model.follow(container, "Bay.VoltageLevel").unwrap_or(container));
        let Some(station) = level.and_then(|l| model.follow(l, "VoltageLevel.Substation")) else {
            continue;
        };
        node.bus.substation = Some(station.id.clone());
        node.bus.coordinates = points.get(station.id.as_str()).copied();
        let region = model.follow(station, "Substation.Region");
        let region = region.map(|r| model.follow(r, "SubGeographicalRegion.Region").unwrap_or(r));
        node.bus.area = region.and_then(|r| r.get("IdentifiedObject.name")).map(str::to_owned);
    }
    for point in model.all("BoundaryPoint") {
        let at = point.get("BoundaryPoint.ConnectivityNode").and_then(|id| positions.get(id));
        if let Some(node) = at.map(|&at| &mut grid.nodes[at]).filter(|n| n.aliases.is_empty()) {
            node.boundary = true;
            node.dead |= point.flag("BoundaryPoint.isDirectCurrent") == Some(true);
        }
    }
    Ok(positions)
}

/// Replaces the grid's links with what the terminals say, and adds switches and devices.
fn connect(
    model: &Model,
    network: &BalancedNetwork,
    positions: &Positions,
    grid: &mut Grid,
) -> Result<(), ReadError> {
    let mut terminals = FxHashMap::<&str, Vec<&Object>>::default();
    for terminal in model.all("Terminal") {
        if let Some(equipment) = terminal.get("Terminal.ConductingEquipment") {
            terminals.entry(equipment).or_default().push(terminal);
        }
    }
    let solved: FxHashMap<&str, bool> = model
        .all("SvStatus")
        .filter_map(|sv| sv.get("SvStatus.ConductingEquipment").zip(sv.flag("SvStatus.inService")))
        .collect();
    let shunts: FxHashMap<_, _> = network.shunts().iter().map(|s| (s.uid.as_deref(), s)).collect();
    let mut modelled: FxHashMap<_, _> = grid.links.drain(..).map(|l| (l.id.clone(), l)).collect();
    let mut busbars = Vec::new();

    for object in &model.objects {
        let (id, class) = (object.id.as_str(), object.class.as_str());
        let role = Role::of(class);
        let fault = |cause: &str| model.error(object, None, format!("the {class} {id} {cause}"));
        let Some(terminals) = terminals.get(id) else {
            if role == Role::Branch {
                return Err(fault("has no terminals"));
            }
            continue;
        };
        let in_service = solved.get(id).copied().or(object.flag("Equipment.inService"));
        let mut ends = Vec::new();
        for terminal in terminals {
            let live =
                in_service != Some(false) && terminal.flag("ACDCTerminal.connected") != Some(false);
            match NODE_PROPERTIES.iter().find_map(|name| positions.get(terminal.get(name)?)) {
                Some(&node) => ends.push(End { node, live, impedance: None }),
                None if live && !matches!(role, Role::Switch | Role::Busbar | Role::Inert) => {
                    return Err(fault("has a terminal on no bus: is a TP profile missing?"));
                }
                None => {}
            }
        }
        let live: Vec<usize> = ends.iter().filter(|end| end.live).map(|end| end.node).collect();
        match role {
            Role::Inert => {}
            Role::Busbar => busbars.extend(ends.iter().map(|end| end.node)),
            Role::Switch => {
                let open = object.flag("Switch.open").or(object.flag("Switch.normalOpen"));
                ends.iter().for_each(|end| grid.nodes[end.node].bay = true);
                if let (&[a, b], None | Some(false)) = (&live[..], open) {
                    grid.closed_switches.extend((a != b).then_some([a, b]));
                }
            }
            Role::Branch => {
                let transformer = class == "PowerTransformer";
                if !(2..=2 + usize::from(transformer)).contains(&terminals.len()) {
                    return Err(fault(&format!("has {} terminals", terminals.len())));
                }
                if let Some(link) = modelled.remove(id).filter(|l| l.ends.len() == ends.len()) {
                    ends = with_impedances(ends, link);
                }
                // Past a boundary point of a DC link, there is no phasor.
                if ends.iter().any(|end| end.live && grid.nodes[end.node].dead) {
                    live.iter().for_each(|&node| grid.device(node, true));
                }
                grid.links.push(Link { id: id.into(), transformer, ends });
            }
            Role::Other if terminals.len() > 1 && !class.ends_with("Converter") => {
                return Err(fault("is a kind of equipment that cannot be read"));
            }
            Role::Shunt => {
                live.iter().for_each(|&node| grid.device(node, false));
                if let Some(shunt) = shunts.get(&Some(id)).filter(|_| !live.is_empty()) {
                    grid.shunt(shunt, network.base_mva()).map_err(|error| fault(&error.cause))?;
                }
            }
            Role::Other => live.iter().for_each(|&node| grid.device(node, !is_idle(object))),
        }
    }
    busbars.into_iter().for_each(|node| grid.nodes[node].bay = false);
    grid.nodes.iter_mut().filter(|node| node.boundary).for_each(|node| node.bay = false);
    Ok(())
}

/// The ends in the order of the modelled link, with its impedances.
fn with_impedances(mut ends: Vec<End>, link: Link) -> Vec<End> {
    for (at, modelled) in link.ends.into_iter().enumerate() {
        if let Some(found) = ends[at..].iter().position(|end| end.node == modelled.node) {
            ends.swap(at, at + found);
            ends[at].impedance = modelled.impedance;
        }
    }
    ends
}

/// Whether this is a load that is stated to draw nothing.
fn is_idle(object: &Object) -> bool {
    ["EnergyConsumer.p", "EnergyConsumer.q"].iter().all(|name| object.number(name) == Some(0.0))
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Branch,
    Switch,
    Busbar,
    Shunt,
    Inert,
    /// With one terminal, it is taken to inject.
    Other,
}

impl Role {
    fn of(class: &str) -> Self {
        match class {
            "ACLineSegment" | "SeriesCompensator" | "EquivalentBranch" | "PowerTransformer" => {
                Self::Branch
            }
            "Switch" | "Breaker" | "Disconnector" | "LoadBreakSwitch" | "Fuse" | "Jumper" => {
                Self::Switch
            }
            "GroundDisconnector" | "DisconnectingCircuitBreaker" => Self::Switch,
            "BusbarSection" => Self::Busbar,
            "LinearShuntCompensator" | "NonlinearShuntCompensator" | "EquivalentShunt" => {
                Self::Shunt
            }
            "Junction" | "Ground" | "GroundingImpedance" | "PetersenCoil" => Self::Inert,
            _ => Self::Other,
        }
    }
}
