//! Which sets of buses may not be dark.

use pmuplace_network::{BusIndex, Network};
use rustc_hash::FxHashSet;

use crate::equations::OutOfService;

/// The required buses, and the depth of unobservability: how many of them a connected group of dark
/// nodes may hold. A violated target stays violated if more nodes go dark.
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
        for (is_required, is_critical) in required.iter_mut().zip(critical) {
            *is_required |= is_critical;
        }
        match depth {
            0 => Self { strict: required, counted: Vec::new(), depth },
            _ => Self { strict: critical.to_vec(), counted: required, depth },
        }
    }

    pub(crate) fn every_bus(network: &Network) -> Self {
        Self::new(network.nodes().map(|node| !network.is_star_point(node)).collect(), &[], 0)
    }

    /// The same required buses, of which none may be dark.
    pub(crate) fn without_depth(&self) -> Self {
        let required = if self.has_depth() { &self.counted } else { &self.strict };
        Self::new(required.clone(), &[], 0)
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

    /// The required buses that violate the target, among the dark `seeds` and the dark nodes that
    /// branches join to them.
    pub(crate) fn failing_buses(
        &self,
        network: &Network,
        outage: OutOfService,
        seeds: &[BusIndex],
        is_dark: impl Fn(BusIndex) -> bool,
    ) -> Vec<BusIndex> {
        let mut failing_buses: Vec<_> = seeds
            .iter()
            .copied()
            .filter(|&node| self.is_strict(node) && !outage.excuses(node))
            .collect();
        if self.has_depth() {
            let mut reached = FxHashSet::default();
            for &seed in seeds {
                if !reached.insert(seed) {
                    continue;
                }
                let mut group = vec![seed];
                let mut next = 0;
                while let Some(&node) = group.get(next) {
                    next += 1;
                    for other in outage.neighbours(network, node) {
                        if is_dark(other) && reached.insert(other) {
                            group.push(other);
                        }
                    }
                }
                group.retain(|&node| self.is_required(node) && !outage.excuses(node));
                if group.len() > self.depth {
                    failing_buses.append(&mut group);
                }
            }
        }
        failing_buses.sort_unstable();
        failing_buses.dedup();
        failing_buses
    }

    /// Whether it is violated when these nodes are dark.
    #[inline]
    pub(crate) fn is_violated_by(
        &self,
        network: &Network,
        outage: OutOfService,
        dark: &[BusIndex],
    ) -> bool {
        if dark.iter().any(|&node| self.is_strict(node) && !outage.excuses(node)) {
            return true;
        }
        if !self.has_depth() || dark.len() <= self.depth {
            return false;
        }
        let set = FxHashSet::from_iter(dark);
        !self.failing_buses(network, outage, dark, |node| set.contains(&node)).is_empty()
    }
}
