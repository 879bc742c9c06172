//! Which sets of buses may not be dark.

use pmuplace_topology::{BusIndex, Network};
use rustc_hash::FxHashSet;

use crate::equations::Cuts;

/// The required buses, and how deep the dark may be. More dark never mends a broken target.
#[derive(Clone, Debug, Default)]
pub(crate) struct Target {
    /// By node: whether it may never be dark.
    strict: Vec<bool>,
    /// By node: whether it counts towards the depth. Empty at depth 0.
    counted: Vec<bool>,
    depth: usize,
}

impl Target {
    pub(super) fn new(mut required: Vec<bool>, critical: &[bool], depth: usize) -> Self {
        required.iter_mut().zip(critical).for_each(|(required, critical)| *required |= critical);
        match depth {
            0 => Self { strict: required, counted: Vec::new(), depth },
            _ => Self { strict: critical.to_vec(), counted: required, depth },
        }
    }

    pub(crate) fn every_bus(network: &Network) -> Self {
        Self::new(network.nodes().map(|node| !network.is_star_point(node)).collect(), &[], 0)
    }

    #[inline]
    pub(crate) fn is_strict(&self, node: BusIndex) -> bool {
        self.strict[node.get()]
    }

    #[inline]
    pub(crate) fn is_required(&self, node: BusIndex) -> bool {
        *self.counted.get(node.get()).unwrap_or(&self.strict[node.get()])
    }

    pub(crate) fn has_depth(&self) -> bool {
        self.depth > 0
    }

    /// The required buses that break the target, among the dark `seeds` and the dark nodes that
    /// branches join to them.
    pub(crate) fn offenders(
        &self,
        network: &Network,
        cuts: Cuts,
        seeds: &[BusIndex],
        is_dark: impl Fn(BusIndex) -> bool,
    ) -> Vec<BusIndex> {
        let mut offenders: Vec<_> = seeds.iter().copied().filter(|&n| self.is_strict(n)).collect();
        let mut reached = FxHashSet::default();
        for &seed in seeds.iter().filter(|_| self.has_depth()) {
            let mut group = Vec::from_iter(reached.insert(seed).then_some(seed));
            let mut next = 0;
            while let Some(&node) = group.get(next) {
                next += 1;
                let around = cuts.neighbours(network, node);
                group.extend(around.filter(|&other| is_dark(other) && reached.insert(other)));
            }
            group.retain(|&node| self.is_required(node));
            if group.len() > self.depth {
                offenders.append(&mut group);
            }
        }
        offenders.sort_unstable();
        offenders.dedup();
        offenders
    }

    /// Whether it is broken when these nodes are dark.
    #[inline]
    pub(crate) fn is_broken_by(&self, network: &Network, cuts: Cuts, dark: &[BusIndex]) -> bool {
        dark.iter().any(|&node| self.is_strict(node))
            || self.has_depth() && dark.len() > self.depth && {
                let set = FxHashSet::from_iter(dark);
                !self.offenders(network, cuts, dark, |node| set.contains(&node)).is_empty()
            }
    }
}
