//! A grid as its operator describes it in CGMES, XIIDM or UCTE: in kV and ohms, with the bays of
//! its switchyards and the points on its borders. It comes down to buses and branches per unit.

mod boundary;
mod section;

use num_complex::Complex64;
use pmuplace_input::Fault;
use pmuplace_network::model::base_ohms;
use pmuplace_network::{Bus, BusKey, Injection, NetworkBuilder, Sets};

pub(crate) use boundary::cancel;
pub(crate) use section::Section;

/// The nominal voltage of a star point, which [`Section::rated`] leads to.
const STAR_KV: f64 = 1.0;

/// The most bytes in an id. Many buses may each keep a copy of one, such as their substation's.
pub(crate) const MAX_ID: usize = 1024;

pub(crate) fn check_id(id: &str, line: usize) -> Result<(), Fault> {
    match id.len() {
        ..=MAX_ID => Ok(()),
        _ => Err(Fault::at(line, format!("an id is longer than the limit of {MAX_ID} bytes"))),
    }
}

#[derive(Default)]
pub(crate) struct Node {
    pub(crate) bus: Bus,
    /// The other ids that closed switches join to it.
    pub(crate) aliases: Vec<String>,
    pub(crate) dead: bool,
    /// Whether it is a point on a border.
    pub(crate) boundary: bool,
    /// Whether it is a place in a switchyard, and not a busbar.
    pub(crate) bay: bool,
    /// How many loads, generators, shunts and the like are connected.
    devices: usize,
    /// Whether one of its shunts has no known admittance.
    doubtful: bool,
}

/// Equipment with one terminal.
#[derive(Clone, Copy)]
pub(crate) enum Device {
    Active(Injection),
    /// A load that draws nothing, or an injection that must not count.
    Idle,
    /// In siemens.
    Shunt {
        g: f64,
        b: f64,
    },
}

/// A line, or a transformer with two or three ends.
#[derive(Default)]
pub(crate) struct Link {
    pub(crate) id: String,
    pub(crate) circuit: Option<String>,
    pub(crate) transformer: bool,
    pub(crate) ends: Vec<End>,
}

#[derive(Clone, Copy)]
pub(crate) struct End {
    pub(crate) node: usize,
    pub(crate) live: bool,
    /// From here to the star point. Of two ends, the first has the whole branch.
    pub(crate) section: Section,
}

#[derive(Default)]
pub(crate) struct Grid {
    pub(crate) nodes: Vec<Node>,
    pub(crate) links: Vec<Link>,
    pub(crate) closed_switches: Vec<[usize; 2]>,
    pub(crate) open_switches: Vec<[usize; 2]>,
    pub(crate) builder: NetworkBuilder,
}

impl Node {
    pub(crate) fn new(bus: Bus) -> Self {
        Self { bus, ..Self::default() }
    }

    /// Adds equipment by its terminal here, which may be disconnected.
    pub(crate) fn attach(&mut self, device: Device, is_live: bool) {
        match device {
            _ if is_live => self.connect(device),
            Device::Active(injection) => self.bus.add_idle(injection),
            Device::Idle | Device::Shunt { .. } => {}
        }
    }

    /// Stores a voltage in kV and degrees.
    pub(crate) fn store_voltage(&mut self, kv: Option<f64>, angle: Option<f64>) {
        let size = kv.zip(self.bus.kv).map(|(kv, nominal)| kv / nominal);
        self.bus.store_voltage(size, angle);
    }

    pub(crate) fn connect(&mut self, device: Device) {
        self.devices += 1;
        let bus = &mut self.bus;
        match device {
            Device::Active(injection) => bus.inject(injection),
            Device::Idle => {}
            Device::Shunt { g, b } => {
                let admittance = Complex64::new(g, b) * bus.kv.map_or(f64::NAN, base_ohms);
                match admittance.is_finite() {
                    true => bus.add_shunt(admittance),
                    false => self.doubtful = true,
                }
            }
        }
    }
}

/// A node once the builder has it.
#[derive(Clone, Copy)]
struct Placed {
    key: BusKey,
    /// NaN where no impedance can be given.
    kv: f64,
}

impl Grid {
    /// For the formats that give a bus no status: one with nothing connected is dead, and so is a
    /// bay that open switches leave with one branch end alone, or with no branch.
    pub(crate) fn drop_dead_ends(&mut self) {
        #[derive(Clone, Copy, Default)]
        struct Group {
            branches: usize,
            devices: usize,
            busbar: bool,
        }
        let mut sets = Sets::new(self.nodes.len());
        for &[a, b] in self.closed_switches.iter() {
            sets.join(a, b);
        }
        let mut groups = vec![Group::default(); self.nodes.len()];
        for end in self.links.iter().flat_map(|link| &link.ends).filter(|end| end.live) {
            groups[sets.root(end.node)].branches += 1;
        }
        for (at, node) in self.nodes.iter().enumerate() {
            let group = &mut groups[sets.root(at)];
            group.devices += node.devices;
            group.busbar |= !node.bay;
        }
        for (at, node) in self.nodes.iter_mut().enumerate() {
            let Group { branches, devices, busbar } = groups[sets.root(at)];
            let feeders = branches + devices;
            node.dead |= if busbar { feeders == 0 } else { branches == 0 || feeders < 2 };
        }
        self.mark_switched_off_units();
    }

    /// A plant in a dead bay is idle at each live bus that closing switches would connect it to.
    fn mark_switched_off_units(&mut self) {
        let switches = || self.open_switches.iter().chain(&self.closed_switches);
        let mut bays = Sets::new(self.nodes.len());
        for &[a, b] in switches().filter(|ends| ends.iter().all(|&end| self.nodes[end].dead)) {
            bays.join(a, b);
        }
        let mut has_unit = vec![false; self.nodes.len()];
        let mut capacities: Vec<Option<f64>> = vec![None; self.nodes.len()];
        for (at, Node { bus, dead, .. }) in self.nodes.iter().enumerate() {
            if let Some(mw) = bus.max_mw.filter(|_| *dead) {
                *capacities[bays.root(at)].get_or_insert(0.0) += mw;
            }
            let is_unit = bus.has_idle_unit || bus.generation || bus.injects && !bus.load;
            has_unit[bays.root(at)] |= *dead && is_unit;
        }
        for &[a, b] in &self.open_switches {
            for (bay, bus) in [(a, b), (b, a)] {
                self.nodes[bus].bus.has_idle_unit |= has_unit[bays.root(bay)];
                // Its size counts once, at the first of them.
                if !self.nodes[bus].dead {
                    self.nodes[bus].bus.add_capacity(capacities[bays.root(bay)].take());
                }
            }
        }
    }

    pub(crate) fn describe(mut self) -> Result<NetworkBuilder, Fault> {
        let gone = self.dissolve_boundary();
        let mut builder = self.builder;
        let mut places = vec![None; self.nodes.len()];
        // The earliest of merged buses gives its id, and that should be a busbar.
        let mut nodes: Vec<_> = self.nodes.into_iter().enumerate().collect();
        nodes.sort_by_key(|(_, node)| (node.boundary, node.bay));
        for (at, node) in nodes.into_iter().filter(|&(at, _)| !gone[at]) {
            let kv = node.bus.kv.filter(|_| !node.doubtful).unwrap_or(f64::NAN);
            let key = builder.bus(node.bus)?;
            places[at] = Some(Placed { key, kv });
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
            if let [Some(a), Some(b)] = ends.map(|end| places[end]) {
                builder.closed_switch(a.key, b.key);
            }
        }
        for link in self.links.into_iter().filter(|link| !link.ends.is_empty()) {
            link.describe(&places, &mut builder);
        }
        Ok(builder)
    }
}

impl Link {
    fn describe(self, places: &[Option<Placed>], builder: &mut NetworkBuilder) {
        builder.begin_element(self.id.clone());
        let placed = self.ends.iter().filter_map(|&end| Some((end, places[end.node]?)));
        match (self.ends.len(), &placed.collect::<Vec<_>>()[..]) {
            (2, &[(near, from), (far, to)]) => {
                let model = near.section.per_unit([from.kv, to.kv], self.transformer);
                let live = near.live && far.live;
                builder.modelled_branch([from.key, to.key], self.transformer, Some(model), live);
            }
            (3, placed) if placed.iter().any(|(end, _)| end.live) => {
                let windings = placed.iter().filter(|(end, _)| end.live).map(|(end, bus)| {
                    (bus.key, Some(end.section.per_unit([bus.kv, STAR_KV], true)))
                });
                builder.modelled_windings(&windings.collect::<Vec<_>>());
            }
            _ => return builder.notes.item("branches dropped as out of service", self.id),
        }
        for circuit in self.circuit.iter() {
            builder.name_circuit(circuit);
        }
    }
}
