//! The library's `Network`: the model, and the format that it was read from.
//!
//! `Network::read` is stable, and Rust lets only a type's own crate give it such a function. So
//! this type wraps the model, which then needs no reader. The methods here are the stable ones.

use std::ops::Deref;
use std::path::Path;

use crate::{Branch, Bus, BusIndex, Format, Note, ReadError, UnknownBus};

/// The in-service AC part of a power network.
///
/// Its *nodes* are its buses, in file order, followed by one hidden star point for each
/// three-winding transformer. A star point has a [`BusIndex`] and branches, but takes no PMU and
/// need not be observed.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) model: pmuplace_network::Network,
    pub(crate) format: Option<Format>,
}

#[doc(hidden)]
impl Deref for Network {
    type Target = pmuplace_network::Network;

    fn deref(&self) -> &Self::Target {
        &self.model
    }
}

impl Network {
    /// The format that it was read from, if it was read.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The file or built-in system that it came from.
    pub fn name(&self) -> &str {
        self.model.name()
    }

    /// The number of buses.
    #[inline]
    pub fn bus_count(&self) -> usize {
        self.model.bus_count()
    }

    /// The number of buses and star points.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.model.node_count()
    }

    /// The buses, in file order.
    pub fn buses(&self) -> impl ExactSizeIterator<Item = BusIndex> + Clone + use<> {
        self.model.buses()
    }

    /// The buses, then the star points.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = BusIndex> + Clone + use<> {
        self.model.nodes()
    }

    /// Whether this node is the hidden star point of a three-winding transformer.
    #[inline]
    pub fn is_star_point(&self, node: BusIndex) -> bool {
        self.model.is_star_point(node)
    }

    /// What the file says about a bus.
    pub fn bus(&self, bus: BusIndex) -> &Bus {
        self.model.bus(bus)
    }

    /// What the file calls a bus.
    pub fn id(&self, bus: BusIndex) -> &str {
        self.model.id(bus)
    }

    /// The bus with this id. Any of the ids that closed switches merged names the merged bus.
    pub fn find(&self, id: &str) -> Option<BusIndex> {
        self.model.find(id)
    }

    /// The branches, in file order. Parallel circuits are separate branches.
    pub fn branches(&self) -> &[Branch] {
        self.model.branches()
    }

    /// The distinct nodes that a branch joins to this one, in order.
    #[inline]
    pub fn neighbours(&self, node: BusIndex) -> &[BusIndex] {
        self.model.neighbours(node)
    }

    /// The number of branches between two nodes.
    pub fn circuits(&self, a: BusIndex, b: BusIndex) -> usize {
        self.model.circuits(a, b)
    }

    /// The number of distinct pairs of buses that a branch joins. Star points are not counted.
    pub fn connection_count(&self) -> usize {
        self.model.connection_count()
    }

    /// The buses of each connected part, in file order.
    pub fn islands(&self) -> Vec<Vec<BusIndex>> {
        self.model.islands()
    }

    /// The buses with no injection in service, or `None` if the file does not say.
    pub fn zero_injection(&self) -> Option<Vec<BusIndex>> {
        self.model.zero_injection()
    }

    /// Whether every branch has an impedance, and they are not all zero.
    pub fn has_impedances(&self) -> bool {
        self.model.has_impedances()
    }

    /// What was dropped or merged, and why.
    pub fn notes(&self) -> &[Note] {
        self.model.notes()
    }

    /// The bus with this id. It forgives what spreadsheets do to one: `7.0`, `07`, `7E+00` and `'7`
    /// are 7, and spaces at the end may be lost.
    pub fn lookup(&self, id: &str) -> Result<BusIndex, UnknownBus> {
        self.model.lookup(id)
    }

    /// The buses with these ids, as [`lookup`](Self::lookup) finds them.
    pub fn select<T: ToString>(
        &self,
        ids: impl IntoIterator<Item = T>,
    ) -> Result<Vec<BusIndex>, UnknownBus> {
        self.model.select(ids)
    }

    /// The ids of these buses.
    pub fn ids(&self, buses: &[BusIndex]) -> Vec<&str> {
        self.model.ids(buses)
    }

    /// The buses of a list such as `2,6,7`, `[2, 6, 7]` or `[2 6 7]`. Spaces separate ids too,
    /// unless an id holds them.
    pub fn parse_list(&self, list: &str) -> Result<Vec<BusIndex>, UnknownBus> {
        self.model.parse_list(list)
    }

    /// The buses that a file lists: as bare or pasted ids, as a table with a `bus` column, or as the JSON of
    /// a placement, whose new and installed PMUs both count.
    pub fn read_list(&self, path: impl AsRef<Path>) -> Result<Vec<BusIndex>, ReadError> {
        self.model.read_list(path)
    }

    /// Each bus's substation: from `overrides`, else from the file. The other buses share one
    /// where transformers join them, named after the first of them.
    pub fn substations(&self, overrides: &[(BusIndex, String)]) -> Vec<String> {
        self.model.substations(overrides)
    }
}
