//! The buses that closed switches make of each voltage level, and the bus of each terminal.

use pmuplace_input::Fault;
use pmuplace_network::{BuildError, Bus, Injection, Sets};
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Equipment, Level, Outline};
use super::tree::Element;
use crate::formats::grid::{End, Node, Section};

/// A place in a voltage level where terminals and switches meet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Point<'a> {
    Bus(&'a str),
    Node(u32),
}

impl<'a> Point<'a> {
    /// Where a terminal or a switch's end is, and whether it is connected.
    fn of(element: Element<'a>, side: &str) -> Result<(Self, bool), Fault> {
        match ["bus", "node", "connectableBus"].map(|name| element.sided(name, side)) {
            [Some(bus), ..] => Ok((Self::Bus(bus), true)),
            [_, Some(node), _] => match node.trim().parse() {
                Ok(node) => Ok((Self::Node(node), true)),
                Err(_) => Err(element.fault(format!("is on node '{node}', which is no number"))),
            },
            [.., Some(bus)] => Ok((Self::Bus(bus), false)),
            _ => Err(element.fault(format!("has no bus{side} or node{side}"))),
        }
    }

    fn unknown(self, element: Element) -> Fault {
        match self {
            Self::Bus(id) => Fault::at(element.line(), BuildError::UnknownBus(id.into())),
            Self::Node(node) => {
                element.fault(format!("is on node {node} of a level without nodes"))
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Buses<'a> {
    pub(super) nodes: Vec<Node>,
    pub(super) open_switches: Vec<[usize; 2]>,
    levels: FxHashMap<&'a str, usize>,
    /// The position among the nodes of each point, for each level.
    points: Vec<FxHashMap<Point<'a>, usize>>,
    ids: FxHashSet<&'a str>,
}

impl<'a> Buses<'a> {
    pub(super) fn new(outline: &Outline<'a>) -> Result<Self, Fault> {
        let mut buses = Self::default();
        for (at, level) in outline.levels.iter().enumerate() {
            if buses.levels.insert(level.element.required("id")?, at).is_some() {
                return Err(level.element.fault("is defined twice"));
            }
        }
        // Nodes are not declared: one exists because something is on it.
        let mut used = vec![Vec::new(); outline.levels.len()];
        for equipment in &outline.equipment {
            for side in equipment.sides() {
                if let (node @ Point::Node(_), _) = Point::of(equipment.element, side)? {
                    used[buses.level(equipment, side)?].push(node);
                }
            }
        }
        for (level, used) in outline.levels.iter().zip(used) {
            buses.add(level, used, &template(level, outline))?;
        }
        Ok(buses)
    }

    fn level(&self, equipment: &Equipment, side: &str) -> Result<usize, Fault> {
        let element = equipment.element;
        match element.sided("voltageLevelId", side) {
            Some(id) => {
                self.levels.get(id).copied().ok_or_else(|| match Point::of(element, side) {
                    Ok((bus @ Point::Bus(_), _)) => bus.unknown(element),
                    _ => element.fault(format!("is in the unknown voltage level {id}")),
                })
            }
            None => equipment.level.ok_or_else(|| element.fault("is in no voltage level")),
        }
    }

    pub(super) fn end(&self, equipment: &Equipment<'a>, side: &str) -> Result<End, Fault> {
        let (point, live) = Point::of(equipment.element, side)?;
        let node = self.points[self.level(equipment, side)?].get(&point);
        let node = *node.ok_or_else(|| point.unknown(equipment.element))?;
        Ok(End { node, live, section: Section::unknown() })
    }

    fn add(
        &mut self,
        level: &Level<'a>,
        used: Vec<Point<'a>>,
        template: &Bus,
    ) -> Result<(), Fault> {
        let Wiring { points, named, joints, injecting, solved } = Wiring::new(level, used)?;
        let mut positions: FxHashMap<Point, usize> = points.iter().copied().zip(0..).collect();
        let find =
            |point: Point<'a>, element| positions.get(&point).ok_or_else(|| point.unknown(element));
        // Merged points stand where the first end of their last switch stood.
        let (mut sets, mut ranks) = (Sets::new(points.len()), Vec::from_iter(0..points.len()));
        let mut open = Vec::new();
        for Joint { element, ends: [first, second], closed } in joints {
            let [first, second] = [*find(first, element)?, *find(second, element)?];
            if closed {
                let rank = ranks[sets.root(first)];
                sets.join(first, second);
                ranks[sets.root(first)] = rank;
            } else {
                open.push([first, second]);
            }
        }
        let mut roots: Vec<usize> = (0..points.len()).filter(|&at| sets.root(at) == at).collect();
        roots.sort_by_key(|&root| ranks[root]);
        let mut nodes = vec![0; points.len()];
        for root in roots {
            nodes[root] = self.nodes.len();
            let mut node = Node::new(template.clone());
            if let Point::Node(number) = points[root] {
                node.bus.id = format!("{}/{number}", template.id);
            }
            node.bay = true;
            self.nodes.push(node);
        }
        positions.values_mut().for_each(|at| *at = nodes[sets.root(*at)]);
        self.open_switches.extend(open.iter().map(|ends| ends.map(|end| nodes[sets.root(end)])));
        for (point, element) in solved {
            if let Some(&at) = positions.get(&point) {
                self.nodes[at].store_voltage(element.number("v", ""), element.number("angle", ""));
            }
        }

        for (point, element) in named {
            let (node, id) = (&mut self.nodes[positions[&point]], element.required("id")?);
            if !self.ids.insert(id) {
                return Err(Fault::at(element.line(), BuildError::RepeatedBus(id.into())));
            } else if std::mem::take(&mut node.bay) {
                let name = element.get("name").filter(|_| matches!(point, Point::Bus(_)));
                node.bus.name = name.filter(|&name| !name.is_empty() && name != id).map(Into::into);
                node.bus.id = id.into();
            } else {
                node.aliases.push(id.into());
            }
        }
        for point in injecting {
            self.nodes[positions[&point]].bus.inject(Injection::Load);
        }
        self.points.push(positions);
        Ok(())
    }
}

/// What all the buses of a level have in common, under the level's id.
fn template(level: &Level, outline: &Outline) -> Bus {
    let mut bus = Bus::new(level.element.get("id").unwrap_or(""));
    bus.kv = level.element.number("nominalV", "").filter(|kv| kv.is_finite() && *kv > 0.0);
    let area = outline.areas.get(bus.id.as_str()).map(|&(area, _)| area);
    bus.area = area.or_else(|| level.substation?.country).map(Into::into);
    bus.substation = level.substation.map(|station| station.id.into());
    bus.coordinates = level.substation.and_then(|it| outline.positions.get(it.id)).copied();
    bus
}

/// A switch, or an internal connection.
struct Joint<'a> {
    element: Element<'a>,
    ends: [Point<'a>; 2],
    closed: bool,
}

/// The inside of one voltage level.
#[derive(Default)]
struct Wiring<'a> {
    /// Buses in the file's order, or nodes in that of their numbers.
    points: Vec<Point<'a>>,
    /// The buses or the busbar sections.
    named: Vec<(Point<'a>, Element<'a>)>,
    joints: Vec<Joint<'a>>,
    /// The points with a fictitious injection, as a state estimator leaves them.
    injecting: Vec<Point<'a>>,
    /// Points with the element that has their voltage in the last power flow.
    solved: Vec<(Point<'a>, Element<'a>)>,
}

impl<'a> Wiring<'a> {
    /// `nodes` are those that equipment is on.
    fn new(level: &Level<'a>, mut nodes: Vec<Point<'a>>) -> Result<Self, Fault> {
        let mut wiring = Self::default();
        let node_breaker = level.element.required("topologyKind")? == "NODE_BREAKER";
        for &element in &level.parts {
            let point = match element.name() {
                "switch" | "internalConnection" => {
                    let ends = [Point::of(element, "1")?, Point::of(element, "2")?];
                    let ends = ends.map(|(point, _)| point);
                    wiring.joints.push(Joint { element, ends, closed: is_closed(element)? });
                    nodes.extend(ends);
                    continue;
                }
                // Among nodes, a bus is only a result of the last power flow.
                "bus" if node_breaker => {
                    let members = element.get("nodes").unwrap_or("").split(',');
                    let members = members.filter_map(|node| node.trim().parse().ok());
                    wiring.solved.extend(members.map(|node| (Point::Node(node), element)));
                    continue;
                }
                "bus" => {
                    let point = Point::Bus(element.required("id")?);
                    wiring.solved.push((point, element));
                    point
                }
                _ => match Point::of(element, "")? {
                    (node @ Point::Node(_), _) if node_breaker => node,
                    _ => return Err(element.fault("is not on a node of a node-breaker level")),
                },
            };
            nodes.push(point);
            wiring.named.extend((element.name() != "inj").then_some((point, element)));
            let flows = |name| element.number(name, "").is_some_and(|power| power != 0.0);
            wiring
                .injecting
                .extend((flows("fictitiousP0") || flows("fictitiousQ0")).then_some(point));
        }
        wiring.joints.sort_by_key(|joint| joint.element.name() == "switch");
        wiring.points = if node_breaker {
            nodes.retain(|point| matches!(point, Point::Node(_)));
            nodes.sort_unstable();
            nodes.dedup();
            nodes
        } else {
            wiring.named.iter().map(|&(point, _)| point).collect()
        };
        Ok(wiring)
    }
}

fn is_closed(joint: Element) -> Result<bool, Fault> {
    if joint.name() == "internalConnection" {
        return Ok(true);
    }
    match joint.required("open")?.trim() {
        "false" | "0" => Ok(true),
        "true" | "1" => Ok(false),
        other => Err(joint.fault(format!("has open='{other}', which is not true or false"))),
    }
}
