//! The branches that an outage takes out of service.

use pmuplace_network::{BusIndex, Network};

/// One branch that is out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BranchOut {
    /// Its position among the network's branches.
    pub(crate) branch: usize,
    pub(crate) ends: [BusIndex; 2],
    /// Whether its ends are no longer adjacent. Of parallel circuits, only the last one does.
    pub(crate) severs: bool,
    /// Whether the bus at each end is switched off too.
    pub(crate) is_dead: [bool; 2],
}

/// The branches that are out together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BranchesOut<'a>(pub(crate) &'a [BranchOut]);

impl<'a> BranchesOut<'a> {
    pub(crate) const NONE: Self = Self(&[]);

    #[inline]
    pub(crate) fn iter(self) -> std::slice::Iter<'a, BranchOut> {
        self.0.iter()
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// Whether every circuit between two nodes is out.
    #[inline]
    pub(crate) fn sever(self, a: BusIndex, b: BusIndex) -> bool {
        self.iter().any(|out| out.severs && (out.ends == [a, b] || out.ends == [b, a]))
    }

    /// Whether a bus is switched off with all its branches, so that it need not be observed.
    #[inline]
    pub(crate) fn excuse(self, node: BusIndex) -> bool {
        self.iter().any(|out| (0..2).any(|end| out.is_dead[end] && out.ends[end] == node))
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
