//! Finds small forts within a pool of unmeasured nodes.
//!
//! A smaller fort has fewer sites next to it, and so gives a stronger covering constraint.

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;

use super::Context;
use crate::Site;
use crate::equations::{DarkSet, Inference, OutOfService};

/// A fort above this size is first shrunk a quarter at a time, which saves most single trials.
const BULK_SHRINK_ABOVE: usize = 16;

/// The caller's test of whether a fort is of use, such as whether it violates the target.
pub(super) type Wanted<'a> = &'a dyn Fn(&[BusIndex]) -> bool;

/// The state of a search for forts. It keeps its buffers between searches.
#[derive(Clone)]
pub(super) struct FortFinder<'a> {
    context: Context<'a>,
    /// Once it says to stop, large forts are no longer shrunk.
    control: &'a Control,
    inference: Inference<'a>,
    dark_set: DarkSet,
    /// By node: whether a fort may include it.
    pool: Vec<bool>,
    /// Scratch space, which is all false between calls.
    marked: Vec<bool>,
}

impl<'a> FortFinder<'a> {
    pub(super) fn new(context: Context<'a>, control: &'a Control) -> Self {
        let flags = || vec![false; context.grid.network.node_count()];
        let inference = context.grid.inference();
        Self {
            context,
            control,
            dark_set: DarkSet::new(&inference),
            inference,
            pool: flags(),
            marked: flags(),
        }
    }

    /// Adds nodes to the pool, and returns those that are new to it.
    pub(super) fn add_to_pool(&mut self, nodes: &[BusIndex]) -> Vec<BusIndex> {
        let is_new = |node: &BusIndex| !std::mem::replace(&mut self.pool[node.get()], true);
        nodes.iter().copied().filter(is_new).collect()
    }

    pub(super) fn remove_from_pool(&mut self, nodes: &[BusIndex]) {
        for node in nodes {
            self.pool[node.get()] = false;
        }
    }

    /// About `size_limit` nodes of the pool around `seed`, in breadth-first order. Nodes are adjacent
    /// if they share an equation, or a branch where the rule or the depth makes branches matter.
    pub(super) fn neighbourhood(
        &mut self,
        seed: BusIndex,
        size_limit: usize,
        outage: OutOfService,
    ) -> Vec<BusIndex> {
        let Context { grid, target, .. } = self.context;
        let by_branches = grid.is_joint() || target.has_depth();
        if !self.pool[seed.get()] {
            return Vec::new();
        }
        let mut nearby = vec![seed];
        self.marked[seed.get()] = true;
        let mut next = 0;
        while nearby.len() < size_limit
            && let Some(&node) = nearby.get(next)
        {
            next += 1;
            let mut add = |other: BusIndex| {
                if self.pool[other.get()] && !self.marked[other.get()] {
                    self.marked[other.get()] = true;
                    nearby.push(other);
                }
            };
            for equation in grid.equations.of(node, outage) {
                for other in grid.equations.members(equation, outage) {
                    add(other);
                }
            }
            if by_branches {
                for other in outage.neighbours(grid.network, node) {
                    add(other);
                }
            }
        }
        for node in &nearby {
            self.marked[node.get()] = false;
        }
        nearby
    }

    /// Doubles a neighbourhood of `seed` until the largest fort in it is wanted, and returns that
    /// fort, nearest node first.
    pub(super) fn find_near(
        &mut self,
        seed: BusIndex,
        size_limit: usize,
        outage: OutOfService,
        wanted: Wanted,
    ) -> Option<Vec<BusIndex>> {
        let mut size = 1;
        loop {
            let mut nearby = self.neighbourhood(seed, size, outage);
            let found = nearby.len();
            let is_exhausted = found < size;
            self.inference.remove_observed(&mut nearby, outage);
            if wanted(&nearby) {
                return Some(nearby);
            } else if is_exhausted || found >= size_limit {
                return None;
            }
            size = 2 * found;
        }
    }

    /// What is left of a fort when these nodes are measured.
    pub(super) fn without(
        &mut self,
        fort: &[BusIndex],
        seen: &[BusIndex],
        outage: OutOfService,
    ) -> Vec<BusIndex> {
        let mut rest: Vec<_> = fort.iter().copied().filter(|node| !seen.contains(node)).collect();
        self.inference.remove_observed(&mut rest, outage);
        rest
    }

    /// Shrinks a fort, from its far end, until no candidate site can be dropped from its constraint.
    pub(super) fn tighten(
        &mut self,
        fort: Vec<BusIndex>,
        outage: OutOfService,
        wanted: Wanted,
    ) -> Vec<BusIndex> {
        if fort.len() == 1 || self.is_too_late_for(&fort) {
            return fort;
        }
        // Most forts are forts by structure alone, and then the expensive rank tests can be skipped.
        let numerical = std::mem::take(&mut self.inference.numerical);
        let mut structural = fort.clone();
        self.inference.remove_observed(&mut structural, outage);
        let suffices = wanted(&structural);
        self.inference.numerical = numerical && !suffices;
        let tight = self.shrink(if suffices { structural } else { fort }, outage, wanted);
        self.inference.numerical = numerical;
        tight
    }

    /// Shrinking takes time in proportion to the square of a fort's size.
    fn is_too_late_for(&self, fort: &[BusIndex]) -> bool {
        fort.len() > BULK_SHRINK_ABOVE && self.control.should_stop()
    }

    fn shrink(
        &mut self,
        mut fort: Vec<BusIndex>,
        outage: OutOfService,
        wanted: Wanted,
    ) -> Vec<BusIndex> {
        self.dark_set.darken(&self.inference, &fort, outage);
        while fort.len() > BULK_SHRINK_ABOVE
            && let Some(nearer) = self.trial(&fort, &fort[fort.len() * 3 / 4..], outage, wanted)
        {
            fort = nearer;
        }
        // Removing all that one site measures leaves fewer sites next to the fort, so that comes first.
        let Context { model, grid, .. } = self.context;
        let around =
            |node: BusIndex| [node].into_iter().chain(outage.neighbours(grid.network, node));
        let is_open =
            |&site: &BusIndex| grid.members(site).any(|bus| model.sites.state(bus) == Site::Open);
        let is_new = |site: &BusIndex| !std::mem::replace(&mut self.marked[site.get()], true);
        let sites: Vec<_> =
            fort.iter().copied().flat_map(around).filter(is_open).filter(is_new).collect();
        for site in &sites {
            self.marked[site.get()] = false;
        }
        // With limited channels, each node of the fort adds to the constraint, so each is tried too.
        let nodes = if model.spec.sites.is_wired() { fort.clone() } else { Vec::new() };
        let mut seen = Vec::new();
        for &site in sites.iter().rev() {
            seen.clear();
            seen.extend(around(site).filter(|&node| self.dark_set.is_dark(node)));
            if !seen.is_empty() {
                self.remove_if_possible(&mut fort, &seen, outage, wanted);
            }
        }
        for &node in nodes.iter().rev() {
            if self.dark_set.is_dark(node) {
                self.remove_if_possible(&mut fort, &[node], outage, wanted);
            }
        }
        self.dark_set.forget(&self.inference, &fort, outage);
        fort
    }

    /// Removes these nodes from the fort if what is left is still wanted. A single node that cannot
    /// be removed is protected, so that later trials which observe it fail early.
    fn remove_if_possible(
        &mut self,
        fort: &mut Vec<BusIndex>,
        seen: &[BusIndex],
        outage: OutOfService,
        wanted: Wanted,
    ) {
        if self.is_too_late_for(fort) {
            return;
        }
        match self.trial(fort, seen, outage, wanted) {
            Some(rest) => *fort = rest,
            None if seen.len() == 1 => self.dark_set.protect(seen[0]),
            None => {}
        }
    }

    /// Measures some nodes of the fort that is being shrunk, and returns what is left. If that is
    /// not wanted, it undoes the trial and returns `None`.
    fn trial(
        &mut self,
        fort: &[BusIndex],
        seen: &[BusIndex],
        outage: OutOfService,
        wanted: Wanted,
    ) -> Option<Vec<BusIndex>> {
        let Self { dark_set, inference, .. } = self;
        if !dark_set.measure(inference, seen, outage) {
            dark_set.undo(inference, outage);
            return None;
        }
        let mut rest: Vec<_> =
            fort.iter().copied().filter(|&node| dark_set.is_dark(node)).collect();
        if self.context.grid.is_joint() && wanted(&rest) {
            inference.remove_observed(&mut rest, outage);
        }
        if !wanted(&rest) {
            dark_set.undo(inference, outage);
            return None;
        }
        if self.context.grid.is_joint() {
            // `rest` is in the order of `fort`, so one pass finds the nodes that it lacks.
            let mut kept = rest.iter().peekable();
            let solved: Vec<_> =
                fort.iter().copied().filter(|node| kept.next_if_eq(&node).is_none()).collect();
            dark_set.forget(inference, &solved, outage);
        }
        Some(rest)
    }
}
