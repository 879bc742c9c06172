//! What a network description means: the one place that drops, merges and adds star points.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Adjacency, Branch, Bus, BusIndex, Impedance, Network, Notes, Sets};

pub(crate) const MAX_BUSES: usize = 5_000_000;

/// Why a description is not a network.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// Two buses have this id.
    #[error("bus {0} is defined twice")]
    RepeatedBus(String),
    /// No bus has this id.
    #[error("unknown bus {0}: it is not in the bus table")]
    UnknownBus(String),
    /// There is nothing to observe.
    #[error("there is no bus in service")]
    NoBuses,
    /// The network is beyond the stated limit.
    #[error("there are more buses than the limit of {MAX_BUSES}")]
    TooManyBuses,
}

/// A bus that was added to a [`NetworkBuilder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BusKey(usize);

/// A branch, or a whole three-winding transformer, as described.
#[derive(Debug)]
enum Link {
    Two { ends: [BusKey; 2], transformer: bool, impedance: Option<Impedance> },
    Windings(Vec<(BusKey, Option<Impedance>)>),
}

/// Makes a [`Network`] from buses, branches and switches.
///
/// ```
/// use pmuplace_topology::{Bus, NetworkBuilder};
///
/// let mut builder = NetworkBuilder::new();
/// let north = builder.bus(Bus::new("north"))?;
/// let south = builder.bus(Bus::new("south"))?;
/// builder.line(north, south, None);
/// assert_eq!(builder.build()?.connection_count(), 1);
/// # Ok::<(), pmuplace_topology::BuildError>(())
/// ```
#[derive(Debug, Default)]
pub struct NetworkBuilder {
    buses: Vec<Bus>,
    live: Vec<bool>,
    ids: FxHashMap<Box<str>, u32>,
    links: Vec<Link>,
    switches: Vec<[BusKey; 2]>,
    dead_branches: bool,
    pub(crate) injections_unknown: bool,
    pub(crate) notes: Notes,
}

impl NetworkBuilder {
    /// An empty description.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a bus in service.
    pub fn bus(&mut self, mut bus: Bus) -> Result<BusKey, BuildError> {
        if self.buses.len() == MAX_BUSES {
            return Err(BuildError::TooManyBuses);
        }
        match self.ids.entry(bus.id.as_str().into()) {
            Entry::Occupied(_) => return Err(BuildError::RepeatedBus(bus.id)),
            Entry::Vacant(entry) => entry.insert(self.buses.len() as u32),
        };
        bus.injects |= bus.generation || bus.load;
        self.buses.push(bus);
        self.live.push(true);
        Ok(BusKey(self.buses.len() - 1))
    }

    /// The bus that was added with this id.
    pub fn find(&self, id: &str) -> Result<BusKey, BuildError> {
        let key = self.ids.get(id).map(|&at| BusKey(at as usize));
        key.ok_or_else(|| BuildError::UnknownBus(id.into()))
    }

    /// Adds a line in service.
    pub fn line(&mut self, from: BusKey, to: BusKey, impedance: Option<Impedance>) {
        self.branch([from, to], false, impedance, true);
    }

    /// Adds a two-winding transformer in service.
    pub fn transformer(&mut self, from: BusKey, to: BusKey, impedance: Option<Impedance>) {
        self.branch([from, to], true, impedance, true);
    }

    /// Adds a three-winding transformer by its windings in service, each with its impedance to
    /// the star point. With two windings left it is an ordinary branch.
    pub fn three_winding(&mut self, windings: &[(BusKey, Option<Impedance>)]) {
        let windings = windings.iter().map(|&(bus, z)| (bus, z.filter(Impedance::is_finite)));
        self.links.push(Link::Windings(windings.collect()));
    }

    /// Adds a closed switch, which makes one bus of two. The earlier bus gives its id.
    pub fn closed_switch(&mut self, a: BusKey, b: BusKey) {
        self.switches.push([a, b]);
    }

    pub(crate) fn branch(
        &mut self,
        ends: [BusKey; 2],
        transformer: bool,
        impedance: Option<Impedance>,
        in_service: bool,
    ) {
        if in_service {
            let impedance = impedance.filter(Impedance::is_finite);
            self.links.push(Link::Two { ends, transformer, impedance });
        } else {
            self.dead_branches = true;
            let label = label(&self.buses, ends);
            self.notes.item("branches dropped as out of service", label);
        }
    }

    pub(crate) fn reserve(&mut self, buses: usize) {
        self.buses.reserve(buses);
        self.ids.reserve(buses);
    }

    pub(crate) fn get(&self, bus: BusKey) -> &Bus {
        &self.buses[bus.0]
    }

    pub(crate) fn get_mut(&mut self, bus: BusKey) -> &mut Bus {
        &mut self.buses[bus.0]
    }

    /// Adds a conductance and a susceptance, per unit.
    pub(crate) fn add_shunt(&mut self, bus: BusKey, [g, b]: [f64; 2]) {
        let shunt = &mut self.buses[bus.0].shunt;
        *shunt = [shunt[0] + g, shunt[1] + b];
    }

    pub(crate) fn take_out_of_service(&mut self, bus: BusKey) {
        self.live[bus.0] = false;
        self.notes.item("buses dropped as out of service", self.buses[bus.0].id.clone());
    }

    /// Makes the network.
    pub fn build(mut self) -> Result<Network, BuildError> {
        let (places, bus_count) = self.places();
        if bus_count == 0 {
            return Err(BuildError::NoBuses);
        }
        let mut stars = Vec::new();
        let mut branches = Vec::with_capacity(self.links.len());
        for link in std::mem::take(&mut self.links) {
            match link {
                Link::Two { ends, transformer, impedance } => {
                    branches.extend(self.join(&places, ends, transformer, impedance));
                }
                Link::Windings(windings) => {
                    let star = BusIndex::new(bus_count + stars.len());
                    stars.extend(self.wind(&places, windings, star, &mut branches));
                }
            }
        }
        if branches.is_empty() {
            self.notes.warn(if self.dead_branches {
                "all branches are out of service, so every bus needs its own PMU"
            } else {
                "there are no branches in service, so every bus needs its own PMU"
            });
        }

        let mut nodes: Vec<Bus> = Vec::with_capacity(bus_count + stars.len());
        for (bus, place) in self.buses.into_iter().zip(&places) {
            match place.map(|place| nodes.get_mut(place.get())) {
                Some(Some(kept)) => {
                    let item = format!("{} into {}", bus.id, kept.id);
                    self.notes.item("buses merged by a closed switch", item);
                    kept.absorb(bus);
                }
                Some(None) => nodes.push(bus),
                None => {}
            }
        }
        nodes.append(&mut stars);
        self.ids.retain(|_, at| places[*at as usize].map(|to| *at = to.get() as u32).is_some());
        Ok(Network {
            name: "network".into(),
            format: None,
            adjacency: Adjacency::new(nodes.len(), &branches),
            nodes,
            bus_count,
            branches,
            ids: self.ids,
            injections_known: !self.injections_unknown,
            notes: self.notes.0,
        })
    }

    /// Where each described bus ends up, if it is live, and how many buses there will be.
    fn places(&self) -> (Vec<Option<BusIndex>>, usize) {
        let mut sets = Sets::new(self.buses.len());
        for [a, b] in self.switches.iter().filter(|ends| ends.iter().all(|end| self.live[end.0])) {
            sets.join(a.0, b.0);
        }
        let mut places = vec![None; self.buses.len()];
        let mut count = 0;
        for at in (0..places.len()).filter(|&at| self.live[at]) {
            places[at] = places[sets.root(at)].or_else(|| {
                count += 1;
                Some(BusIndex::new(count - 1))
            });
        }
        (places, count)
    }

    fn join(
        &mut self,
        places: &[Option<BusIndex>],
        ends: [BusKey; 2],
        transformer: bool,
        impedance: Option<Impedance>,
    ) -> Option<Branch> {
        let reason = match ends.map(|end| places[end.0]) {
            [Some(from), Some(to)] if from != to => {
                return Some(Branch { from, to, transformer, impedance });
            }
            [Some(_), Some(_)] => "branches dropped because both ends are one bus",
            _ => "branches dropped with a bus that is out of service",
        };
        self.notes.item(reason, label(&self.buses, ends));
        None
    }

    /// Adds the branches of a three-winding transformer, and gives its star point if it has one.
    fn wind(
        &mut self,
        places: &[Option<BusIndex>],
        mut windings: Vec<(BusKey, Option<Impedance>)>,
        star: BusIndex,
        branches: &mut Vec<Branch>,
    ) -> Option<Bus> {
        let label = label(&self.buses, windings.iter().map(|winding| winding.0));
        windings.retain(|winding| places[winding.0.0].is_some());
        match windings[..] {
            [] => {}
            [_] => self.notes.item("transformers dropped with one live winding", label),
            [(a, near), (b, far)] => {
                let impedance = near.zip(far).map(|(near, far)| {
                    Impedance::new(near.r + far.r, near.x + far.x)
                        .tap(near.ratio / far.ratio, near.shift - far.shift)
                });
                branches.extend(self.join(places, [a, b], true, impedance));
                self.notes.item("transformers with two live windings, read as one branch", label);
            }
            _ => {
                branches.extend(windings.iter().filter_map(|&(bus, impedance)| {
                    Some(Branch { from: places[bus.0]?, to: star, transformer: true, impedance })
                }));
                let point = Bus::new(format!("star({label})"));
                self.notes.item("three-winding transformers given a hidden star point", label);
                return Some(point);
            }
        }
        None
    }
}

fn label(buses: &[Bus], ends: impl IntoIterator<Item = BusKey>) -> String {
    ends.into_iter().map(|end| buses[end.0].id.as_str()).collect::<Vec<_>>().join("-")
}
