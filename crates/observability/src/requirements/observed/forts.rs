//! Finds small forts within a pool of unmeasured nodes.

use pmuplace_topology::BusIndex;
use rustc_hash::FxHashSet;

use super::Setting;
use crate::Site;
use crate::equations::{Cuts, Inference};

/// Above this size, whole quarters of a fort are tried first, which spares most single trials.
const SMALL: usize = 16;

/// Whether a fort is worth having.
pub(super) type Wanted<'a> = &'a dyn Fn(&[BusIndex]) -> bool;

pub(super) struct Forts<'a> {
    setting: Setting<'a>,
    inference: Inference<'a>,
    pool: Vec<bool>,
    marked: Vec<bool>,
}

impl<'a> Forts<'a> {
    pub(super) fn new(setting: Setting<'a>) -> Self {
        let flags = || vec![false; setting.grid.network.node_count()];
        Self { setting, inference: setting.grid.inference(), pool: flags(), marked: flags() }
    }

    /// Adds nodes to the pool, and gives those that are new to it.
    pub(super) fn pool(&mut self, nodes: &[BusIndex]) -> Vec<BusIndex> {
        let is_new = |node: &BusIndex| !std::mem::replace(&mut self.pool[node.get()], true);
        nodes.iter().copied().filter(is_new).collect()
    }

    pub(super) fn unpool(&mut self, nodes: &[BusIndex]) {
        nodes.iter().for_each(|node| self.pool[node.get()] = false);
    }

    /// About `most` nodes of the pool that are tied to `seed`, nearest first.
    pub(super) fn ball(&mut self, seed: BusIndex, most: usize, cuts: Cuts) -> Vec<BusIndex> {
        let Setting { grid, target, .. } = self.setting;
        let by_branches = grid.is_joint() || target.has_depth();
        let (mut ball, mut next) = (Vec::from_iter(self.pool[seed.get()].then_some(seed)), 0);
        self.marked[seed.get()] = !ball.is_empty();
        while let Some(&node) = ball.get(next).filter(|_| ball.len() < most) {
            next += 1;
            let near = cuts.neighbours(grid.network, node).take_while(|_| by_branches);
            let fresh = |other: &BusIndex| {
                self.pool[other.get()] && !std::mem::replace(&mut self.marked[other.get()], true)
            };
            ball.extend(grid.equations.tied_to(node, cuts).chain(near).filter(fresh));
        }
        ball.iter().for_each(|node| self.marked[node.get()] = false);
        ball
    }

    /// The largest fort in the smallest ball around `seed` that has a wanted one, nearest first.
    pub(super) fn near(
        &mut self,
        seed: BusIndex,
        most: usize,
        cuts: Cuts,
        wanted: Wanted,
    ) -> Option<Vec<BusIndex>> {
        let mut size = 1;
        loop {
            let mut ball = self.ball(seed, size, cuts);
            let (found, whole) = (ball.len(), ball.len() < size);
            self.inference.resolve(&mut ball, cuts);
            if wanted(&ball) {
                return Some(ball);
            } else if whole || found >= most {
                return None;
            }
            size = 2 * found;
        }
    }

    /// The units for sale that see a fort, in the order of its nodes.
    pub(super) fn units_around(&self, fort: &[BusIndex], cuts: Cuts) -> Vec<u32> {
        let Setting { model, grid, .. } = self.setting;
        let mut channels = Vec::new();
        fort.iter().for_each(|&node| grid.channels_to(node, cuts, &mut channels));
        let open = channels.iter().filter(|channel| model.sites.state(channel.site) == Site::Open);
        let mut listed = FxHashSet::default();
        open.map(|channel| model.sites.unit(channel.site)).filter(|&u| listed.insert(u)).collect()
    }

    /// What is left of a fort when a unit is bought.
    pub(super) fn without_unit(
        &mut self,
        fort: &[BusIndex],
        unit: u32,
        cuts: Cuts,
    ) -> Vec<BusIndex> {
        let Setting { model, grid, .. } = self.setting;
        let sites = model.sites.open_buses(unit).filter_map(|bus| grid.node(bus));
        self.without(fort, sites.flat_map(|at| cuts.neighbours(grid.network, at).chain([at])), cuts)
    }

    /// What is left of a fort when these nodes are measured.
    fn without(
        &mut self,
        fort: &[BusIndex],
        seen: impl Iterator<Item = BusIndex> + Clone,
        cuts: Cuts,
    ) -> Vec<BusIndex> {
        seen.clone().for_each(|node| self.marked[node.get()] = true);
        let mut rest: Vec<_> =
            fort.iter().copied().filter(|node| !self.marked[node.get()]).collect();
        seen.for_each(|node| self.marked[node.get()] = false);
        if rest.len() < fort.len() {
            self.inference.resolve(&mut rest, cuts);
        }
        rest
    }

    /// Shrinks a fort, from its far end, until nothing that is for sale can be struck from its row.
    pub(super) fn tighten(
        &mut self,
        fort: Vec<BusIndex>,
        cuts: Cuts,
        wanted: Wanted,
    ) -> Vec<BusIndex> {
        if fort.len() == 1 {
            return fort;
        }
        // Most forts are so by their structure, and then the dear tests of rank can be left out.
        let numerical = std::mem::take(&mut self.inference.numerical);
        let mut structural = fort.clone();
        self.inference.resolve(&mut structural, cuts);
        let suffices = wanted(&structural);
        self.inference.numerical = numerical && !suffices;
        let tight = self.strike(if suffices { structural } else { fort }, cuts, wanted);
        self.inference.numerical = numerical;
        tight
    }

    fn strike(&mut self, mut fort: Vec<BusIndex>, cuts: Cuts, wanted: Wanted) -> Vec<BusIndex> {
        while fort.len() > SMALL {
            let mut nearer = fort[..fort.len() * 3 / 4].to_vec();
            self.inference.resolve(&mut nearer, cuts);
            if !wanted(&nearer) {
                break;
            }
            fort = nearer;
        }
        for unit in self.units_around(&fort, cuts).into_iter().rev() {
            fort = Some(self.without_unit(&fort, unit, cuts))
                .filter(|rest| wanted(rest))
                .unwrap_or(fort);
        }
        // Where a device sees only some of its neighbours, each node of the fort widens the row.
        let singly =
            if self.setting.model.asked.channels.is_some() { fort.clone() } else { Vec::new() };
        for node in singly.into_iter().rev() {
            fort = Some(self.without(&fort, [node].into_iter(), cuts))
                .filter(|rest| wanted(rest))
                .unwrap_or(fort);
        }
        fort
    }
}
