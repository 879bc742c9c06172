//! A network as `powerio` gives it, in a shape that each format can correct.

use pmuplace_input::Fault;
use powerio_tx::{BalancedNetwork, BusId};
use rustc_hash::FxHashMap;

use crate::network::Sets;
use crate::{Bus, BusKey, Impedance, NetworkBuilder};

#[derive(Default)]
pub(super) struct Node {
    pub(super) bus: Bus,
    /// The other ids that closed switches join to it.
    pub(super) aliases: Vec<String>,
    pub(super) dead: bool,
    /// Whether it is a point on a border, where two operators' halves of a line meet.
    pub(super) boundary: bool,
    /// Whether it is a place in a switchyard, and not a busbar.
    pub(super) bay: bool,
    /// How many loads, generators, shunts and the like are connected.
    pub(super) devices: usize,
}

/// A line or a transformer with two or three ends.
pub(super) struct Link {
    pub(super) id: String,
    pub(super) transformer: bool,
    pub(super) ends: Vec<End>,
}

/// With two ends, the first holds the branch's impedance.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) node: usize,
    pub(super) live: bool,
    pub(super) impedance: Option<Impedance>,
}

pub(super) struct Grid {
    pub(super) nodes: Vec<Node>,
    /// Branches, then three-winding transformers, each in the order of `powerio`.
    pub(super) links: Vec<Link>,
    pub(super) closed_switches: Vec<[usize; 2]>,
    /// Messages, each with its item.
    pub(super) notes: Vec<(&'static str, String)>,
    positions: FxHashMap<BusId, usize>,
}

impl Grid {
    /// Takes the buses, branches and shunts. Switches and injections are left to the format.
    pub(super) fn new(network: &BalancedNetwork) -> Result<Self, Fault> {
        let nodes = network.buses().iter().map(|source| {
            let mut bus = Bus::new(source.uid.clone().unwrap_or_else(|| source.id.0.to_string()));
            bus.name = source.name.clone().filter(|name| !name.is_empty() && *name != bus.id);
            bus.kv = Some(source.base_kv).filter(|&kv| kv > 0.0);
            Node { bus, ..Node::default() }
        });
        let mut grid = Self {
            nodes: nodes.collect(),
            links: Vec::new(),
            closed_switches: Vec::new(),
            notes: Vec::new(),
            positions: network.buses().iter().map(|bus| bus.id).zip(0..).collect(),
        };
        let model = |branch: &powerio_tx::Branch| {
            let series = Impedance::new(branch.r, branch.x);
            Some(series.charging(branch.calc_total_charging_b()).tap(branch.tap, branch.shift))
        };
        for branch in network.branches() {
            let live = branch.in_service;
            let ends = vec![
                End { node: grid.at(branch.from)?, live, impedance: model(branch) },
                End { node: grid.at(branch.to)?, live, impedance: None },
            ];
            let id = branch.uid.clone().unwrap_or_default();
            grid.links.push(Link { id, transformer: branch.is_transformer(), ends });
        }
        for transformer in network.transformers_3w() {
            let (_, legs) = transformer.to_star_expansion(BusId(0));
            let mut ends = Vec::new();
            for (leg, live) in legs.iter().zip(transformer.winding_in_service()) {
                let live = live && transformer.in_service;
                ends.push(End { node: grid.at(leg.from)?, live, impedance: model(leg) });
            }
            let id = transformer.uid.clone().unwrap_or_default();
            grid.links.push(Link { id, transformer: true, ends });
        }
        Ok(grid)
    }

    pub(super) fn at(&self, bus: BusId) -> Result<usize, Fault> {
        let unknown = || crate::BuildError::UnknownBus(bus.0.to_string()).into();
        self.positions.get(&bus).copied().ok_or_else(unknown)
    }

    pub(super) fn device(&mut self, node: usize, injects: bool) {
        self.nodes[node].devices += 1;
        self.nodes[node].bus.injects |= injects;
    }

    pub(super) fn shunt(&mut self, shunt: &powerio_tx::Shunt, base: f64) -> Result<(), Fault> {
        let at = self.at(shunt.bus)?;
        let [g, b] = self.nodes[at].bus.shunt;
        self.nodes[at].bus.shunt = [g + shunt.g / base, b + shunt.b / base];
        Ok(())
    }

    /// For the formats that give a bus no status: one with nothing connected is dead, and so is a
    /// bay that open switches leave with one branch end alone, or with no branch.
    pub(super) fn drop_dead_ends(&mut self) {
        let mut sets = Sets::new(self.nodes.len());
        self.closed_switches.iter().for_each(|&[a, b]| sets.join(a, b));
        let mut groups = vec![(0, 0, false); self.nodes.len()];
        for end in self.links.iter().flat_map(|link| &link.ends).filter(|end| end.live) {
            groups[sets.root(end.node)].0 += 1;
        }
        for (at, node) in self.nodes.iter().enumerate() {
            let group = &mut groups[sets.root(at)];
            group.1 += node.devices;
            group.2 |= !node.bay;
        }
        for (at, node) in self.nodes.iter_mut().enumerate() {
            let (branches, devices, busbar) = groups[sets.root(at)];
            let feeders = branches + devices;
            node.dead |= if busbar { feeders == 0 } else { branches == 0 || feeders < 2 };
        }
    }

    /// Removes the boundary points. One between two lines leaves a tie line, and one at the end of
    /// a single branch leaves an injection. Any other stays a bus.
    fn dissolve_boundary(&mut self) -> Vec<bool> {
        let mut attached = vec![Vec::new(); self.nodes.len()];
        for (at, link) in self.links.iter().enumerate() {
            if link.ends.iter().filter(|end| end.live && !self.nodes[end.node].dead).count() > 1 {
                link.ends.iter().filter(|end| end.live).for_each(|end| attached[end.node].push(at));
            }
        }
        let mut switched = vec![0; self.nodes.len()];
        self.closed_switches.iter().flatten().for_each(|&node| switched[node] += 1);
        let mut gone = vec![false; self.nodes.len()];
        for point in 0..self.nodes.len() {
            if !self.nodes[point].boundary || self.nodes[point].dead {
                continue;
            }
            // What is injected here stands for the other side, which counts only in its absence.
            self.nodes[point].bus.injects = attached[point].len() + switched[point] == 1;
            let far = |link: usize| match self.links[link].ends[..] {
                [a, b] => Some(if a.node == point { b.node } else { a.node }),
                _ => None,
            };
            let inner = |link| far(link).filter(|&node| !self.nodes[node].boundary);
            let halves: Option<Vec<_>> =
                attached[point].iter().map(|&link| Some((link, inner(link)?))).collect();
            let message = match halves.filter(|_| switched[point] == 0).as_deref() {
                Some([]) => "boundary points dropped as unused",
                Some(&[(link, node)]) => {
                    self.nodes[node].bus.injects = true;
                    self.links[link].ends.clear();
                    "boundary points dropped, with the branch to each read as an injection"
                }
                Some(&[first, second]) => {
                    self.tie(first, second);
                    "boundary points dropped, with the two halves read as one tie line"
                }
                _ => continue,
            };
            gone[point] = true;
            self.notes.push((message, self.nodes[point].bus.id.clone()));
        }
        gone
    }

    fn tie(&mut self, (first, from): (usize, usize), (second, to): (usize, usize)) {
        let transformer = self.links[first].transformer || self.links[second].transformer;
        let [near, far] = [first, second].map(|link| self.links[link].ends[0].impedance);
        let impedance = near.zip(far).filter(|_| !transformer).map(|(near, far)| {
            Impedance::new(near.r + far.r, near.x + far.x).charging(near.b + far.b)
        });
        self.links[second].ends.clear();
        self.links[first].transformer = transformer;
        self.links[first].ends = [from, to].map(|node| End { node, live: true, impedance }).into();
    }

    pub(super) fn describe(mut self) -> Result<NetworkBuilder, Fault> {
        let gone = self.dissolve_boundary();
        let mut builder = NetworkBuilder::new();
        let mut keys: Vec<Option<BusKey>> = vec![None; self.nodes.len()];
        // The earliest of merged buses gives its id, and that should be a busbar.
        let mut nodes: Vec<_> = self.nodes.into_iter().enumerate().collect();
        nodes.sort_by_key(|(_, node)| (node.boundary, node.bay));
        for (at, node) in nodes.into_iter().filter(|&(at, _)| !gone[at]) {
            let key = builder.bus(node.bus)?;
            keys[at] = Some(key);
            if node.dead {
                builder.take_out_of_service(key);
                continue;
            }
            for alias in node.aliases {
                let alias = builder.bus(Bus::new(alias))?;
                builder.closed_switch(key, alias);
            }
        }
        for ends in self.closed_switches {
            if let [Some(a), Some(b)] = ends.map(|end| keys[end]) {
                builder.closed_switch(a, b);
            }
        }
        for Link { id, transformer, ends } in self.links {
            let live = ends.iter().filter(|end| end.live);
            let live: Vec<_> = live.filter_map(|e| Some((keys[e.node]?, e.impedance))).collect();
            match (&ends[..], &ends.iter().filter_map(|e| keys[e.node]).collect::<Vec<_>>()[..]) {
                ([], _) => {}
                ([first, _], &[a, b]) => {
                    builder.branch([a, b], transformer, first.impedance, live.len() == 2);
                }
                ([_, _, _], _) if !live.is_empty() => builder.three_winding(&live),
                _ => builder.notes.item("branches dropped as out of service", id),
            }
        }
        for (message, item) in self.notes {
            builder.notes.item(message, item);
        }
        Ok(builder)
    }
}
