//! XIIDM, the XML of PowSyBl.

use pmuplace_input::Fault;
use pmuplace_input::xml::{self, Item};
use powerio_tx::{BalancedNetwork, DetailedConnectivity, TopologyKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bridge;
use super::grid::Grid;
use crate::{BuildError, NetworkBuilder};

pub(super) fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let outline = Outline::scan(text)?;
    let network = bridge::text("xiidm", xml::undeclared(text)).map_err(|fault| {
        let line = bridge::quoted(&fault.cause).find_map(|id| outline.lines.get(id).copied());
        Fault { line, ..fault }
    })?;
    let details = network.detailed_connectivity().as_deref();
    let details = details.ok_or_else(|| Fault::new("the network has no voltage levels"))?;
    let mut grid = Grid::new(&network)?;
    places(&mut grid, &network, details, &outline)?;
    let mut read = devices(&mut grid, &network, details)?;
    read.extend(grid.links.iter().map(|link| link.id.as_str()));
    if let Some(lost) = outline.equipment.iter().find(|(_, id)| !read.contains(id.as_str())) {
        let (kind, id) = lost;
        let cause = format!("the {kind} {id} is a kind of equipment that cannot be read");
        return Err(Fault { line: outline.lines.get(id).copied(), cause });
    }
    grid.drop_dead_ends();
    grid.describe()
}

/// Gives each bus its other ids, its substation, area and position.
fn places(
    grid: &mut Grid,
    network: &BalancedNetwork,
    details: &DetailedConnectivity,
    outline: &Outline,
) -> Result<(), Fault> {
    let countries: FxHashMap<_, _> =
        details.substations.iter().map(|station| (&station.component, &station.country)).collect();
    for level in &details.voltage_levels {
        for &bus in &level.buses {
            let at = grid.at(bus)?;
            let node = &mut grid.nodes[at];
            node.bay = level.topology_kind == TopologyKind::NodeBreaker;
            let Some(station) = &level.substation else { continue };
            node.bus.substation = Some(station.local_id().into());
            node.bus.coordinates = outline.positions.get(station.local_id()).copied();
            let area = network.areas().iter().find(|area| area.number == network.buses()[at].area);
            let area = area.and_then(|area| area.uid.clone().or(area.name.clone()));
            node.bus.area = area.or_else(|| (*countries.get(station)?).clone());
        }
    }
    let nodes: FxHashMap<_, _> =
        details.connectivity_nodes.iter().map(|n| (&n.component, n.calculated_bus)).collect();
    let buses = details.bus_breaker_buses.iter().map(|bus| (&bus.component, bus.calculated_bus));
    let busbars = details.busbar_sections.iter();
    let busbars = busbars.map(|bar| (&bar.component, nodes.get(&bar.node).copied().flatten()));
    for (component, bus) in buses.chain(busbars) {
        let Some(bus) = bus else { continue };
        let at = grid.at(bus)?;
        let node = &mut grid.nodes[at];
        node.bay = false;
        if component.local_id() != node.bus.id {
            node.aliases.push(component.local_id().into());
        }
    }
    Ok(())
}

/// Connects all that is not a branch, and gives the id of everything that has a terminal.
fn devices<'a>(
    grid: &mut Grid,
    network: &'a BalancedNetwork,
    details: &'a DetailedConnectivity,
) -> Result<FxHashSet<&'a str>, Fault> {
    let mut buses: FxHashMap<_, _> =
        details.connectivity_nodes.iter().map(|n| (&n.component, n.calculated_bus)).collect();
    buses.extend(details.bus_breaker_buses.iter().map(|bus| (&bus.component, bus.calculated_bus)));
    let mut wiring: FxHashSet<String> = grid.links.iter().map(|link| link.id.clone()).collect();
    wiring.extend(details.busbar_sections.iter().map(|bar| bar.component.local_id().to_owned()));

    // A load is passive only if the file says that it draws nothing.
    let idle = network.loads().iter().filter(|load| load.p == 0.0 && load.q == 0.0);
    let mut passive: FxHashSet<&str> = idle.filter_map(|load| load.uid.as_deref()).collect();
    let unstated = details.omitted_fields.iter().map(|omitted| &omitted.component);
    for component in unstated.chain(details.boundary_lines.iter().map(|line| &line.component)) {
        passive.remove(component.local_id());
    }
    for shunt in network.shunts() {
        passive.extend(shunt.uid.as_deref());
        if shunt.in_service {
            grid.shunt(shunt, network.base_mva())?;
        }
    }
    let halves = details.tie_lines.iter().flat_map(|t| [&t.boundary_line1, &t.boundary_line2]);
    wiring.extend(halves.map(|half| half.local_id().to_owned()));

    let mut live_ends = FxHashMap::<&str, [bool; 3]>::default();
    for terminal in details.terminals.iter().filter(|terminal| terminal.connected) {
        let id = terminal.equipment.local_id();
        if wiring.contains(id) {
            live_ends.entry(id).or_default()[usize::from(terminal.terminal.clamp(1, 3) - 1)] = true;
            continue;
        }
        let place = terminal.bus.as_ref().or(terminal.node.as_ref());
        let bus = place.and_then(|place| *buses.get(place)?);
        let bus = bus.ok_or_else(|| Fault::new(format!("{id} is connected to no known bus")))?;
        grid.device(grid.at(bus)?, !passive.contains(id));
    }
    // A branch that is open at one end still hangs on the bus at the other.
    for tie in &details.tie_lines {
        let live = |half: &powerio_core::ComponentId| live_ends.contains_key(half.local_id());
        let ends = [live(&tie.boundary_line1), live(&tie.boundary_line2), false];
        live_ends.insert(tie.component.local_id(), ends);
    }
    for link in &mut grid.links {
        let live = live_ends.get(link.id.as_str()).copied().unwrap_or_default();
        link.ends.iter_mut().zip(live).for_each(|(end, live)| end.live = live);
    }
    Ok(details.terminals.iter().map(|terminal| terminal.equipment.local_id()).collect())
}

/// What `powerio` does not tell: where things stand in the file, and all that has a terminal.
#[derive(Default)]
struct Outline {
    lines: FxHashMap<String, usize>,
    /// The kind and id of each.
    equipment: Vec<(String, String)>,
    positions: FxHashMap<String, [f64; 2]>,
}

impl Outline {
    fn scan(text: &str) -> Result<Self, Fault> {
        let mut outline = Self::default();
        let (mut buses, mut references) = (FxHashSet::default(), Vec::new());
        let mut extension: Option<(usize, String)> = None;
        xml::scan(text, |item| {
            let Item::Element(element) = item else { return Ok(()) };
            let name = element.name();
            if let Some((_, owner)) = extension.as_ref().filter(|open| element.depth > open.0) {
                let number = |name| element.attribute(name)?.parse().ok();
                if let ("coordinate", Some(x), Some(y)) =
                    (&*name, number("longitude"), number("latitude"))
                {
                    outline.positions.insert(owner.clone(), [x, y]);
                }
                return Ok(());
            }
            extension = None;
            let Some(id) = element.attribute("id") else { return Ok(()) };
            match &*name {
                "extension" => extension = Some((element.depth, id.clone())),
                "bus" | "busbarSection" if !buses.insert(id.clone()) => {
                    return Err(Fault::at(element.line, BuildError::RepeatedBus(id)));
                }
                "bus" | "busbarSection" => {}
                _ => {
                    let named = ["bus", "bus1", "bus2", "bus3"].map(|end| element.attribute(end));
                    let wired =
                        ["node", "node1"].iter().any(|end| element.attribute(end).is_some());
                    let wired = wired || named.iter().any(Option::is_some);
                    if wired && !matches!(&*name, "switch" | "ground") {
                        outline.equipment.push((name.into_owned(), id.clone()));
                    }
                    references.extend(named.into_iter().flatten().map(|bus| (bus, element.line)));
                }
            }
            outline.lines.entry(id).or_insert(element.line);
            Ok(())
        })?;
        match references.into_iter().find(|(bus, _)| !buses.contains(bus)) {
            Some((bus, line)) => Err(Fault::at(line, BuildError::UnknownBus(bus))),
            None => Ok(outline),
        }
    }
}
