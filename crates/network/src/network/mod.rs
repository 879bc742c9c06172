//! The network that every format becomes. Nothing here knows of any format.

mod assembly;
mod branch;
mod builder;
mod bus;
mod circuit;
mod ids;
mod lookup;
pub mod model;
mod note;
mod parallel;
mod plausibility;
mod sets;
mod substations;

use std::ops::Deref;
use std::sync::OnceLock;

pub use branch::{Branch, Impedance};
pub use builder::{BuildError, BusKey, InjectionData, MAX_BUSES, NetworkBuilder};
pub use bus::{Bus, BusIndex, Injection};
pub(crate) use circuit::Circuit;
use circuit::{Circuits, LineGroup};
use ids::Ids;
pub use lookup::{UnknownBus, bus_in};
pub use note::{Note, Notes};
pub use parallel::Parallel;
pub use sets::Sets;

/// The in-service AC part of a power network.
///
/// Its *nodes* are its buses, in file order, followed by one hidden star point for each
/// three-winding transformer. A star point has a [`BusIndex`] and branches, but takes no PMU and
/// need not be observed.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) name: String,
    pub(crate) nodes: Vec<Bus>,
    pub(crate) bus_count: usize,
    pub(crate) branches: Vec<Branch>,
    pub(crate) ids: Ids,
    /// Where each bus of the file ended up, if it is in service.
    pub(crate) places: Vec<Option<BusIndex>>,
    pub(crate) circuits: Circuits,
    pub(crate) line_groups: Vec<LineGroup>,
    /// In the order of their ends. They are listed when they are first asked for.
    parallels: OnceLock<Vec<Parallel>>,
    pub(crate) adjacency: Adjacency,
    pub(crate) injections_known: bool,
    pub(crate) notes: Vec<Note>,
}

impl Network {
    /// The file or built-in system that it came from.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of buses.
    #[inline]
    pub fn bus_count(&self) -> usize {
        self.bus_count
    }

    /// The number of buses and star points.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The buses, in file order.
    pub fn buses(&self) -> impl ExactSizeIterator<Item = BusIndex> + Clone + use<> {
        (0..self.bus_count).map(BusIndex::new)
    }

    /// The buses, then the star points.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = BusIndex> + Clone + use<> {
        (0..self.nodes.len()).map(BusIndex::new)
    }

    /// Whether this node is the hidden star point of a three-winding transformer.
    #[inline]
    pub fn is_star_point(&self, node: BusIndex) -> bool {
        node.get() >= self.bus_count
    }

    /// What the file says about a bus.
    pub fn bus(&self, bus: BusIndex) -> &Bus {
        &self.nodes[bus.get()]
    }

    /// What the file calls a bus.
    pub fn id(&self, bus: BusIndex) -> &str {
        &self.bus(bus).id
    }

    /// The bus with this id. Any of the ids that closed switches merged names the merged bus.
    pub fn find(&self, id: &str) -> Option<BusIndex> {
        self.place(self.ids.get(id)?)
    }

    pub(crate) fn place(&self, bus: BusKey) -> Option<BusIndex> {
        self.places[bus.get()]
    }

    /// The branches, in file order. Parallel circuits are separate branches.
    pub fn branches(&self) -> &[Branch] {
        &self.branches
    }

    /// The distinct nodes that a branch joins to this one, in order.
    #[inline]
    pub fn neighbours(&self, node: BusIndex) -> &[BusIndex] {
        &self.adjacency.neighbours[self.adjacency.range(node)]
    }

    /// The number of branches between two nodes.
    pub fn circuits(&self, a: BusIndex, b: BusIndex) -> usize {
        let circuits = &self.adjacency.circuits[self.adjacency.range(a)];
        self.neighbours(a).binary_search(&b).map_or(0, |at| circuits[at] as usize)
    }

    /// The number of distinct pairs of buses that a branch joins. Star points are not counted.
    pub fn connection_count(&self) -> usize {
        let windings: usize =
            self.nodes().skip(self.bus_count).map(|star| self.neighbours(star).len()).sum();
        self.adjacency.neighbours.len() / 2 - windings
    }

    /// The buses of each connected part, in file order.
    pub fn islands(&self) -> Vec<Vec<BusIndex>> {
        groups(self, |_| true, |_, _| true)
    }

    /// The buses with no injection in service, or `None` if the file does not say.
    pub fn zero_injection(&self) -> Option<Vec<BusIndex>> {
        self.injections_known.then(|| self.buses().filter(|&bus| !self.bus(bus).injects).collect())
    }

    /// Whether every branch has an impedance, and they are not all zero.
    pub fn has_impedances(&self) -> bool {
        let mut impedances = self.branches.iter().map(|branch| branch.impedance);
        impedances.clone().all(|z| z.is_some())
            && impedances.any(|z| z.is_some_and(|z| z.r != 0.0 || z.x != 0.0))
    }

    /// What was dropped or merged, and why.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// A [`Network`], or anything that dereferences to one.
///
/// The library's `Network` wraps this crate's. Public functions take this trait, so that they
/// accept the wrapper in every position, function pointers included.
pub trait AsNetwork {
    /// The network itself.
    fn as_network(&self) -> &Network;
}

impl AsNetwork for Network {
    fn as_network(&self) -> &Network {
        self
    }
}

impl<T: Deref<Target: AsNetwork>> AsNetwork for T {
    fn as_network(&self) -> &Network {
        self.deref().as_network()
    }
}

/// The connected parts that remain when only some nodes and connections are kept. Each is
/// given by its buses, in file order.
pub fn groups(
    network: &Network,
    keep: impl Fn(BusIndex) -> bool,
    joined: impl Fn(BusIndex, BusIndex) -> bool,
) -> Vec<Vec<BusIndex>> {
    let mut reached = vec![false; network.node_count()];
    let mut groups = Vec::new();
    for first in network.buses().filter(|&bus| keep(bus)) {
        if std::mem::replace(&mut reached[first.get()], true) {
            continue;
        }
        let mut group = vec![first];
        let mut next = 0;
        while let Some(&node) = group.get(next) {
            next += 1;
            for &other in network.neighbours(node) {
                if !reached[other.get()] && keep(other) && joined(node, other) {
                    reached[other.get()] = true;
                    group.push(other);
                }
            }
        }
        group.retain(|&node| !network.is_star_point(node));
        group.sort_unstable();
        groups.push(group);
    }
    groups
}

/// Each node's distinct neighbours, end to end, with the number of circuits to each.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    starts: Vec<u32>,
    neighbours: Vec<BusIndex>,
    circuits: Vec<u32>,
}

impl Adjacency {
    pub(crate) fn new(nodes: usize, branches: &[Branch]) -> Self {
        // A counting sort by the near end, after which only each node's few far ends need sorting.
        let mut starts = vec![0_u32; nodes + 1];
        for end in branches.iter().flat_map(|branch| [branch.from, branch.to]) {
            starts[end.get()] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        let mut far_ends = vec![BusIndex::new(0); 2 * branches.len()];
        for branch in branches.iter().rev() {
            for (near, far) in [(branch.from, branch.to), (branch.to, branch.from)] {
                starts[near.get()] -= 1;
                far_ends[starts[near.get()] as usize] = far;
            }
        }
        let mut neighbours = Vec::with_capacity(far_ends.len());
        let mut circuits = Vec::with_capacity(far_ends.len());
        for node in 0..nodes {
            let own = &mut far_ends[starts[node] as usize..starts[node + 1] as usize];
            own.sort_unstable();
            starts[node] = neighbours.len() as u32;
            for parallel in own.chunk_by(|a, b| a == b) {
                neighbours.push(parallel[0]);
                circuits.push(parallel.len() as u32);
            }
        }
        starts[nodes] = neighbours.len() as u32;
        Self { starts, neighbours, circuits }
    }

    #[inline]
    fn range(&self, node: BusIndex) -> std::ops::Range<usize> {
        self.starts[node.get()] as usize..self.starts[node.get() + 1] as usize
    }
}
