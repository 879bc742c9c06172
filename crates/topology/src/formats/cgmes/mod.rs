//! CGMES 2.4.15 and 3.0. `profile` merges the files into a `model`, `equipment` and `nodes` find
//! what is connected where, `consistency` tests the profiles against each other, and this puts it on the grid.

mod consistency;
mod electrical;
mod equipment;
mod line;
mod model;
mod nodes;
mod profile;
mod role;
mod taps;

use pmuplace_input::ReadError;
use pmuplace_input::bundle::Member;
use pmuplace_network::{Injection, NetworkBuilder};
use rustc_hash::FxHashMap;

use super::parser::Parser;
use crate::formats::grid::{Device, End, Grid, Link, Node, Section, cancel};
use consistency::Overruled;
use electrical::Electrical;
use equipment::Equipment;
use line::Fitting;
use model::{Model, Object};
use nodes::Positions;
use role::Role;

pub(super) const PARSERS: &[Parser] =
    &[Parser::Files { recognise: |_, text| profile::recognise(text), read }];

fn read(name: &str, files: Vec<Member>) -> Result<NetworkBuilder, ReadError> {
    let model = profile::merge(&files)?;
    let electrical = Electrical::new(&model);
    let mut equipment = equipment::list(&model)?;
    if equipment.is_empty() {
        return Err(ReadError::new(
            name,
            None,
            "there is no equipment: is the EQ profile missing?",
        ));
    }
    for transformer in equipment.iter_mut().filter(|it| it.role == Role::Transformer) {
        electrical.order(transformer);
    }
    let mut grid = Grid::default();
    consistency::check_states(&model, &equipment, &mut grid.builder.notes)?;
    let overruled = consistency::follow_switches(&model, &mut equipment, &mut grid.builder.notes);
    let (nodes, positions) = nodes::read(&model, &equipment, &overruled)?;
    grid.nodes = nodes;
    let mut fittings = fittings(&equipment, &positions, grid.nodes.len())?;
    for equipment in &equipment {
        let fittings = fittings.remove(&equipment.object.at).unwrap_or_default();
        connect(&mut grid, equipment, ends(equipment, &positions)?, fittings, &electrical)?;
    }
    add_exchanges(&equipment, &positions, &mut grid.nodes);
    add_mismatches(&model, &positions, &overruled, &mut grid.nodes);
    store_voltages(&model, &positions, &overruled, &mut grid.nodes);
    mark_bays(&equipment, &positions, &mut grid.nodes);
    end_at_dc_links(&mut grid);
    grid.drop_dead_ends();
    grid.describe().map_err(|fault| fault.in_file(name, ""))
}

/// The terminals that are on a bus. One that would carry current must be.
fn ends(equipment: &Equipment, positions: &Positions) -> Result<Vec<End>, ReadError> {
    use Role::{Busbar, Clamp, Cut, Earthing, Junction, Switch};
    let mut ends = Vec::new();
    for terminal in &equipment.terminals {
        match positions.of_terminal(terminal) {
            Some(node) => ends.push(End { node, live: terminal.live, section: Section::unknown() }),
            None if matches!(
                equipment.role,
                Switch | Cut | Clamp | Busbar | Junction | Earthing
            ) => {}
            None if terminal.live => {
                let cause = "has a terminal on no bus: is a TP profile missing?";
                return Err(equipment.object.error(cause));
            }
            None => {}
        }
    }
    Ok(ends)
}

fn connect(
    grid: &mut Grid,
    equipment: &Equipment,
    mut ends: Vec<End>,
    fittings: Vec<Fitting>,
    electrical: &Electrical,
) -> Result<(), ReadError> {
    let Equipment { object, role, .. } = *equipment;
    let device = match (role, &ends[..]) {
        (Role::Line, &[from, to]) => return line::add(grid, equipment, [from, to], fittings),
        (Role::Line, _) if fittings.iter().any(|fitting| fitting.used) => {
            return Err(object.error("has a cut or a clamp, and a terminal on no bus"));
        }
        (Role::Line | Role::Transformer, _) => {
            let sections = electrical.transformer(equipment).unwrap_or_default();
            let mut sections = equipment.terminals.iter().zip(sections).collect::<Vec<_>>();
            sections.retain(|(terminal, _)| terminal.node().is_some());
            ends.iter_mut().zip(sections).for_each(|(end, (_, section))| end.section = section);
            if let ([near, far], 3) = (&mut ends[..], equipment.terminals.len()) {
                near.section = near.section.meet(far.section);
            }
            let transformer = role == Role::Transformer;
            grid.links.push(Link { id: object.id().into(), circuit: None, transformer, ends });
            return Ok(());
        }
        (Role::Switch | Role::Cut, [a, b]) if a.node != b.node && equipment.joins().is_some() => {
            grid.closed_switches.push([a.node, b.node]);
            return Ok(());
        }
        (Role::Switch, [a, b]) => {
            grid.open_switches.push([a.node, b.node]);
            return Ok(());
        }
        (Role::Busbar | Role::Junction, [first, rest @ ..])
            if rest.iter().any(|end| end.node != first.node) =>
        {
            return Err(object.error("has terminals on different buses"));
        }
        (Role::Switch | Role::Cut | Role::Clamp, _) => return Ok(()),
        (Role::Busbar | Role::Junction | Role::Earthing, _) => return Ok(()),
        (Role::Shunt, _) => electrical.shunt(object),
        (Role::Generator, _) => Device::Active(Injection::Generation),
        (Role::Load, _) if is_idle(object) => Device::Idle,
        (Role::Load, _) => Device::Active(Injection::Load),
        // Those at a boundary point count together, in `add_exchanges`.
        (Role::Equivalent, [end]) if grid.nodes[end.node].boundary => Device::Idle,
        (Role::Equivalent | Role::Converter | Role::Unknown, _) => Device::Active(Injection::Other),
    };
    for end in &ends {
        grid.nodes[end.node].attach(device, end.live);
        let unit = object.follow("RotatingMachine.GeneratingUnit");
        let most = unit.and_then(|unit| unit.number("GeneratingUnit.maxOperatingP"));
        grid.nodes[end.node].bus.add_capacity(most);
    }
    Ok(())
}

/// Whether a load is stated to draw nothing.
fn is_idle(load: Object) -> bool {
    ["EnergyConsumer.p", "EnergyConsumer.q"].iter().all(|name| load.number(name) == Some(0.0))
}

/// The cuts and clamps of each line.
fn fittings<'e, 'a>(
    equipment: &'e [Equipment<'a>],
    positions: &Positions,
    nodes: usize,
) -> Result<FxHashMap<u32, Vec<Fitting<'e, 'a>>>, ReadError> {
    let mut terminals = vec![0; nodes];
    let all = equipment.iter().flat_map(|equipment| &equipment.terminals);
    all.filter_map(|terminal| positions.of_terminal(terminal)).for_each(|at| terminals[at] += 1);
    let mut fittings = FxHashMap::<u32, Vec<_>>::default();
    for equipment in equipment.iter().filter(|it| matches!(it.role, Role::Cut | Role::Clamp)) {
        let Equipment { object, role, .. } = *equipment;
        let line = match object.target(&format!("{}.ACLineSegment", object.class()), "line")? {
            Some(line) if line.class() == "ACLineSegment" => line,
            None if role == Role::Cut => continue,
            _ => return Err(object.error("is on no line")),
        };
        let ends = ends(equipment, positions)?;
        let own = |node| ends.iter().filter(|end| end.node == node).count();
        let used = ends.iter().any(|end| end.live && terminals[end.node] > own(end.node));
        if used && role == Role::Cut && ends.len() < 2 {
            return Err(object.error("has equipment on it, and a side on no bus"));
        } else if equipment.in_service {
            fittings.entry(line.at).or_default().push(Fitting { equipment, ends, used });
        }
    }
    Ok(fittings)
}

/// Each side of a boundary point has an equivalent there for the other side. If both sides are in the
/// model, the two cancel. Only active power shows that, since the sides seldom agree on reactive power.
fn add_exchanges(equipment: &[Equipment], positions: &Positions, nodes: &mut [Node]) {
    /// Each operator forecasts the exchange alone. In ENTSO-E's MicroGrid T3 they differ by 11%.
    const DISAGREEMENT: f64 = 0.2;
    let mut equivalents = FxHashMap::<usize, Vec<Object>>::default();
    for equivalent in equipment.iter().filter(|it| it.role == Role::Equivalent) {
        let live = equivalent.terminals.iter().filter(|terminal| terminal.live);
        for at in live.filter_map(|terminal| positions.of_terminal(terminal)) {
            equivalents.entry(at).or_default().push(equivalent.object);
        }
    }
    for (at, equivalents) in equivalents {
        let powers = equivalents.iter().filter_map(|it| it.number("EquivalentInjection.p"));
        let is_nothing = match equivalents[..] {
            [only] => only.number("EquivalentInjection.p") == Some(0.0),
            _ => cancel(&Vec::from_iter(powers), DISAGREEMENT),
        };
        if nodes[at].boundary && !is_nothing {
            nodes[at].bus.inject(Injection::Other);
        }
    }
}

/// What a solved state leaves unexplained at a bus flows in there.
fn add_mismatches(model: &Model, positions: &Positions, overruled: &Overruled, nodes: &mut [Node]) {
    for [injection, node] in model.pairs("SvInjection.TopologicalNode") {
        let flows = |name| injection.number(name).is_some_and(|power| power != 0.0);
        if !flows("SvInjection.pInjection") && !flows("SvInjection.qInjection") {
            continue;
        }
        for at in positions.of_parts(node, overruled) {
            if !nodes[at].boundary {
                nodes[at].bus.inject(Injection::Other);
            }
        }
    }
}

fn store_voltages(model: &Model, positions: &Positions, overruled: &Overruled, nodes: &mut [Node]) {
    for [voltage, node] in model.pairs("SvVoltage.TopologicalNode") {
        for at in positions.of_parts(node, overruled) {
            nodes[at]
                .store_voltage(voltage.number("SvVoltage.v"), voltage.number("SvVoltage.angle"));
        }
    }
}

/// A node with a switch and no busbar is a bay.
fn mark_bays(equipment: &[Equipment], positions: &Positions, nodes: &mut [Node]) {
    for (roles, bay) in
        [(&[Role::Switch, Role::Cut, Role::Clamp][..], true), (&[Role::Busbar], false)]
    {
        let terminals =
            equipment.iter().filter(|it| roles.contains(&it.role)).flat_map(|it| &it.terminals);
        for at in terminals.filter_map(|terminal| positions.of_terminal(terminal)) {
            nodes[at].bay = bay && !nodes[at].boundary;
        }
    }
}

/// What leads to the boundary point of a DC link is an injection.
fn end_at_dc_links(grid: &mut Grid) {
    let live = |link: &Link| link.ends.iter().filter(|end| end.live).map(|end| end.node).collect();
    let switches = grid.closed_switches.iter().map(|ends| ends.to_vec());
    for ends in grid.links.iter().map(live).chain(switches) {
        let ends: Vec<usize> = ends;
        if ends.iter().any(|&node| grid.nodes[node].dead) {
            ends.iter()
                .for_each(|&node| grid.nodes[node].connect(Device::Active(Injection::Other)));
        }
    }
}
