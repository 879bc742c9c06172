//! Branches that are out.

use pmuplace_topology::{BusIndex, Network};

/// One branch that is out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    /// Its position among the network's branches.
    pub(crate) branch: usize,
    pub(crate) ends: [BusIndex; 2],
    /// Whether it takes the connection with it. Of parallel circuits, only the last one does.
    pub(crate) severs: bool,
}

/// The branches that are out together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cuts<'a>(pub(crate) &'a [Cut]);

impl<'a> Cuts<'a> {
    pub(crate) const NONE: Self = Self(&[]);

    #[inline]
    pub(crate) fn iter(self) -> std::slice::Iter<'a, Cut> {
        self.0.iter()
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn sever(self, a: BusIndex, b: BusIndex) -> bool {
        self.iter().any(|cut| cut.severs && (cut.ends == [a, b] || cut.ends == [b, a]))
    }

    /// The neighbours that a node still has.
    #[inline]
    pub(crate) fn neighbours(
        self,
        network: &Network,
        node: BusIndex,
    ) -> impl Iterator<Item = BusIndex> + Clone {
        network.neighbours(node).iter().copied().filter(move |&other| !self.sever(node, other))
    }
}
