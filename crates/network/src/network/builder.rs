//! The description of a network, as a reader gives it. `assembly` decides what it means.

use num_complex::Complex64;
use pmuplace_input::Fault;

use super::circuit::{Circuits, LineGroup};
use super::ids::Ids;
use super::model::Model;
use super::{Branch, Bus, BusIndex, Impedance, Injection, Notes};

/// The most buses that a network may have.
pub const MAX_BUSES: usize = 5_000_000;
/// The most circuits that one row of a file becomes, so that a small file cannot fill the memory.
const MAX_PARALLEL: f64 = 16.0;
/// Counts of circuits are often sums of thirds, which fall this much short of a whole number.
const COUNT_ROUNDING: f64 = 1e-6;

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

impl From<BuildError> for Fault {
    fn from(error: BuildError) -> Self {
        Self::new(error)
    }
}

/// A bus that was added to a [`NetworkBuilder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BusKey(u32);

impl BusKey {
    /// Its position among the buses as they were added.
    #[doc(hidden)] // For the readers. It is not part of the stable API.
    #[inline]
    pub fn get(self) -> usize {
        self.0 as usize
    }
}

/// What a described branch adds to the shunts of its buses. Most add nothing, and have none.
#[derive(Debug)]
pub(super) struct EndShunts {
    pub(super) branch: usize,
    pub(super) shunts: [Complex64; 2],
}

/// What a file says of injections.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InjectionData {
    /// It lists equipment. A bus with none has zero injection, unless no load or generator is in
    /// service anywhere: then the file has left them out.
    #[default]
    Equipment,
    /// It says of each bus whether it injects.
    ForEachBus,
    /// It says nothing, or some of what it says could not be read.
    Missing,
}

/// Makes a [`Network`](super::Network) from buses, branches and switches.
#[derive(Debug, Default)]
pub struct NetworkBuilder {
    pub(super) buses: Vec<Bus>,
    pub(super) live: Vec<bool>,
    pub(super) ids: Ids,
    pub(super) circuits: Circuits,
    /// Those of the circuits in service. They get their ends when the buses have their places.
    pub(super) branches: Vec<Branch>,
    pub(super) end_shunts: Vec<EndShunts>,
    pub(super) switches: Vec<[BusKey; 2]>,
    pub(super) dead_branches: bool,
    pub(super) line_groups: Vec<LineGroup>,
    /// What the file says of injections. `build` decides from it whether any bus is known to have none.
    pub injection_data: InjectionData,
    /// What was dropped, merged or doubted so far.
    pub notes: Notes,
}

impl NetworkBuilder {
    /// An empty description.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a bus in service.
    pub fn bus(&mut self, mut bus: Bus) -> Result<BusKey, BuildError> {
        bus.injects |= bus.generation || bus.load;
        if self.buses.len() == MAX_BUSES {
            return Err(BuildError::TooManyBuses);
        }
        let key = BusKey(self.buses.len() as u32);
        if !self.ids.insert(&bus.id, key) {
            return Err(BuildError::RepeatedBus(bus.id));
        }
        self.buses.push(bus);
        self.live.push(true);
        Ok(key)
    }

    /// The bus that was added with this id.
    pub fn find(&self, id: &str) -> Result<BusKey, BuildError> {
        self.ids.get(id).ok_or_else(|| BuildError::UnknownBus(id.into()))
    }

    /// The bus whose id is this number, which spares making the id.
    #[inline]
    pub fn find_number(&self, id: i64) -> Result<BusKey, BuildError> {
        self.ids.get_number(id).ok_or_else(|| BuildError::UnknownBus(id.to_string()))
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
        let windings: Vec<_> = windings.iter().map(|&(bus, z)| (bus, z.map(Model::from))).collect();
        self.modelled_windings(&windings);
    }

    /// Adds a closed switch, which makes one bus of two. The earlier bus gives its id.
    pub fn closed_switch(&mut self, a: BusKey, b: BusKey) {
        self.switches.push([a, b]);
    }

    /// Adds a line or a two-winding transformer by its impedance.
    #[inline]
    pub fn branch(
        &mut self,
        ends: [BusKey; 2],
        transformer: bool,
        impedance: Option<Impedance>,
        in_service: bool,
    ) {
        self.modelled_branch(ends, transformer, impedance.map(Model::from), in_service);
    }

    /// Adds a line or a two-winding transformer by its electrical model.
    #[inline]
    pub fn modelled_branch(
        &mut self,
        ends: [BusKey; 2],
        transformer: bool,
        model: Option<Model>,
        in_service: bool,
    ) {
        if in_service {
            self.push(transformer, model);
        } else {
            self.dead_branches = true;
            self.notes.item("branches dropped as out of service", label(&self.buses, &ends));
        }
        self.circuits.push(ends, false, self.branches.len());
    }

    /// Adds `count` circuits that each have this model. A fraction of one is shared among the whole
    /// ones, as is whatever exceeds the limit, and a count of 0 is a circuit out of service.
    pub fn parallel_branches(
        &mut self,
        ends: [BusKey; 2],
        transformer: bool,
        model: Option<Model>,
        count: f64,
    ) {
        let whole = (count + COUNT_ROUNDING).floor().clamp(1.0, MAX_PARALLEL);
        let model = model.map(|model| model.in_parallel(count / whole));
        for _ in 0..whole as usize {
            self.modelled_branch(ends, transformer, model, count > 0.0);
        }
    }

    /// Adds a three-winding transformer. Each model runs from its bus to the star point.
    pub fn modelled_windings(&mut self, windings: &[(BusKey, Option<Model>)]) {
        for &(_, model) in windings.iter() {
            self.push(true, model);
        }
        self.circuits.push(windings.iter().map(|&(bus, _)| bus), true, self.branches.len());
    }

    #[inline]
    fn push(&mut self, transformer: bool, model: Option<Model>) {
        let model = model.filter(Model::is_sound);
        if let Some(Model { shunts, .. }) = model.filter(Model::has_shunts) {
            self.end_shunts.push(EndShunts { branch: self.branches.len(), shunts });
        }
        let (unplaced, impedance) = (BusIndex::new(0), model.map(|model| model.impedance));
        self.branches.push(Branch { from: unplaced, to: unplaced, transformer, impedance });
    }

    /// Gives the branch or transformer that was added last the id by which outages name it. Those
    /// without one count from 1 among the circuits between their buses, dead ones included.
    pub fn name_circuit(&mut self, id: &str) {
        self.circuits.name_last(id);
    }

    /// Gives the file's own name to the branches that are added from now on, such as `line 17`. Those
    /// without one go by their position in the file.
    pub fn begin_element(&mut self, name: String) {
        self.circuits.next_element = name;
    }

    /// Gives an id to the line whose sections join these buses in turn, so that outages can name it.
    pub fn name_line_group(&mut self, id: &str, buses: Vec<BusKey>) {
        self.line_groups.push(LineGroup { id: id.into(), buses });
    }

    /// Makes room for this many more buses and branches.
    pub fn reserve(&mut self, buses: usize, branches: usize) {
        self.buses.reserve(buses);
        self.branches.reserve(branches);
        self.circuits.reserve(branches);
    }

    /// A bus that was added.
    pub fn get(&self, bus: BusKey) -> &Bus {
        &self.buses[bus.get()]
    }

    /// A bus that was added, to change it.
    pub fn get_mut(&mut self, bus: BusKey) -> &mut Bus {
        &mut self.buses[bus.get()]
    }

    /// All the buses that were added, to change them.
    pub fn buses_mut(&mut self) -> &mut [Bus] {
        &mut self.buses
    }

    /// Records an injection at a bus.
    pub fn inject(&mut self, bus: BusKey, injection: Injection, in_service: bool) {
        if in_service {
            self.get_mut(bus).inject(injection);
        } else {
            self.get_mut(bus).add_idle(injection);
        }
    }

    /// Adds a conductance and a susceptance, per unit.
    pub fn add_shunt(&mut self, bus: BusKey, [g, b]: [f64; 2]) {
        self.get_mut(bus).add_shunt(Complex64::new(g, b));
    }

    /// Drops a bus, and with it the branches that end there.
    pub fn take_out_of_service(&mut self, bus: BusKey) {
        self.live[bus.get()] = false;
        self.notes.item("buses dropped as out of service", self.get(bus).id.clone());
    }
}

/// What notes call a circuit: the ids of its buses, with dashes between them.
pub(super) fn label(buses: &[Bus], ends: &[BusKey]) -> String {
    ends.iter().map(|end| buses[end.get()].id.as_str()).collect::<Vec<_>>().join("-")
}
