//! Finds small forts within a pool of unmeasured nodes.

use pmuplace_topology::BusIndex;

use super::Setting;
use crate::Site;
use crate::equations::{Cuts, Erosion, Inference};

/// Above this size, whole quarters of a fort are tried first, which spares most single trials.
const SMALL: usize = 16;

/// Whether a fort is worth having.
pub(super) type Wanted<'a> = &'a dyn Fn(&[BusIndex]) -> bool;

#[derive(Clone)]
pub(super) struct Forts<'a> {
    setting: Setting<'a>,
    inference: Inference<'a>,
    erosion: Erosion,
    pool: Vec<bool>,
    marked: Vec<bool>,
}

impl<'a> Forts<'a> {
    pub(super) fn new(setting: Setting<'a>) -> Self {
        let flags = || vec![false; setting.grid.network.node_count()];
        let inference = setting.grid.inference();
        Self {
            setting,
            erosion: Erosion::new(&inference),
            inference,
            pool: flags(),
            marked: flags(),
        }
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
            let mut reach = |other: BusIndex| {
                if self.pool[other.get()] && !std::mem::replace(&mut self.marked[other.get()], true)
                {
                    ball.push(other);
                }
            };
            grid.equations.tied_to(node, cuts).for_each(&mut reach);
            if by_branches {
                cuts.neighbours(grid.network, node).for_each(reach);
            }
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

    /// What is left of a fort when these nodes are measured.
    pub(super) fn without(
        &mut self,
        fort: &[BusIndex],
        seen: &[BusIndex],
        cuts: Cuts,
    ) -> Vec<BusIndex> {
        let mut rest: Vec<_> = fort.iter().copied().filter(|node| !seen.contains(node)).collect();
        self.inference.resolve(&mut rest, cuts);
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
        self.erosion.darken(&self.inference, &fort, cuts);
        while fort.len() > SMALL
            && let Some(nearer) = self.trial(&fort, &fort[fort.len() * 3 / 4..], cuts, wanted)
        {
            fort = nearer;
        }
        // Striking whole sites first leaves fewer of them next to the fort, which is a shorter row.
        let Setting { model, grid, .. } = self.setting;
        let around = |node: BusIndex| [node].into_iter().chain(cuts.neighbours(grid.network, node));
        let is_open =
            |&site: &BusIndex| grid.members(site).any(|bus| model.sites.state(bus) == Site::Open);
        let is_new = |site: &BusIndex| !std::mem::replace(&mut self.marked[site.get()], true);
        let sites: Vec<_> =
            fort.iter().copied().flat_map(around).filter(is_open).filter(is_new).collect();
        sites.iter().for_each(|site| self.marked[site.get()] = false);
        // Where a device sees only some of its neighbours, each node of the fort widens the row.
        let nodes = if model.spec.sites.channels.is_some() { fort.clone() } else { Vec::new() };
        let trials = (sites.iter().rev().map(|&site| (site, usize::MAX)))
            .chain(nodes.iter().rev().map(|&node| (node, 1)));
        let mut seen = Vec::new();
        for (first, most) in trials {
            seen.clear();
            seen.extend(around(first).take(most).filter(|&node| self.erosion.is_dark(node)));
            match (!seen.is_empty()).then(|| self.trial(&fort, &seen, cuts, wanted)) {
                Some(Some(rest)) => fort = rest,
                Some(None) if seen.len() == 1 => self.erosion.protect(seen[0]),
                _ => {}
            }
        }
        self.erosion.forget(&self.inference, &fort, cuts);
        fort
    }

    /// Measures some nodes of the fort that is being eroded, if what is left is still wanted.
    fn trial(
        &mut self,
        fort: &[BusIndex],
        seen: &[BusIndex],
        cuts: Cuts,
        wanted: Wanted,
    ) -> Option<Vec<BusIndex>> {
        let (erosion, inference) = (&mut self.erosion, &mut self.inference);
        let rest = erosion.measure(inference, seen, cuts).then(|| {
            let mut rest: Vec<_> =
                fort.iter().copied().filter(|&node| erosion.is_dark(node)).collect();
            if self.setting.grid.is_joint() && wanted(&rest) {
                inference.resolve(&mut rest, cuts);
            }
            rest
        });
        let Some(rest) = rest.filter(|rest| wanted(rest)) else {
            erosion.undo(inference, cuts);
            return None;
        };
        if self.setting.grid.is_joint() {
            let mut kept = rest.iter().peekable();
            let solved: Vec<_> =
                fort.iter().copied().filter(|node| kept.next_if_eq(&node).is_none()).collect();
            erosion.forget(inference, &solved, cuts);
        }
        Some(rest)
    }
}
