//! What a contingency changes in a network and its equations.

use pmuplace_network::{BusIndex, Network};

/// One branch that is out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BranchOut {
    /// Its position among the network's branches.
    pub(crate) branch: usize,
    pub(crate) ends: [BusIndex; 2],
    /// Whether its ends are no longer adjacent. Of parallel circuits, only the last one does.
    pub(crate) severs: bool,
}

/// What is out of service at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfService<'a> {
    pub(crate) branches: &'a [BranchOut],
    /// The buses that need not be observed meanwhile, in order.
    pub(crate) excused: &'a [BusIndex],
    /// The equation of a meter that is lost.
    pub(crate) lost_equation: Option<u32>,
    /// The equations that the currents of a PMU become when its voltage is lost, in order.
    pub(crate) currents: &'a [u32],
}

impl<'a> OutOfService<'a> {
    pub(crate) const NONE: Self =
        Self { branches: &[], excused: &[], lost_equation: None, currents: &[] };

    pub(crate) fn branches(branches: &'a [BranchOut]) -> Self {
        Self { branches, ..Self::NONE }
    }

    #[inline]
    pub(crate) fn has_branches(self) -> bool {
        !self.branches.is_empty()
    }

    /// Whether one of `currents` is this equation. Few calls get here, so it is kept out of line.
    #[inline(never)]
    pub(crate) fn has_current(&self, equation: u32) -> bool {
        self.currents.binary_search(&equation).is_ok()
    }

    /// Whether every circuit between two nodes is out.
    #[inline]
    pub(crate) fn sever(self, a: BusIndex, b: BusIndex) -> bool {
        self.branches.iter().any(|out| out.severs && (out.ends == [a, b] || out.ends == [b, a]))
    }

    #[inline]
    pub(crate) fn excuses(self, node: BusIndex) -> bool {
        self.excused.binary_search(&node).is_ok()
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
