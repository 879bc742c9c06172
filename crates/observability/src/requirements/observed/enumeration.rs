//! Every fort that can matter to an optimum, so that optima can be counted.
//!
//! Take a fort with a minimal row. Any other fort of the same set either has all of that row's
//! units, and so adds nothing, or survives the purchase of one of them. So looking again after
//! each such purchase finds them all.

use std::collections::BTreeSet;

use pmuplace_cover::Control;
use pmuplace_topology::BusIndex;
use rustc_hash::FxHashSet;

use super::intact::INTACT;
use super::{Case, Forts, Scenarios, Setting};
use crate::checking::{Coverage, Scenario};
use crate::equations::Cuts;
use crate::{Pmu, Sink, Site};

/// The search gives up after this many nodes, summed over the sets that it looks at.
const EFFORT: usize = 3_000_000;

struct Search<'a, 's> {
    setting: Setting<'a>,
    forts: Forts<'a>,
    doubtful: &'a dyn Fn(BusIndex) -> bool,
    control: &'a Control,
    sink: Sink<'s>,
    effort: usize,
}

pub(super) fn run(
    setting: Setting,
    scenarios: &dyn Scenarios,
    sure: &[Pmu],
    doubtful: &dyn Fn(BusIndex) -> bool,
    control: &Control,
    sink: Sink,
) -> bool {
    let forts = Forts::new(setting);
    let mut search = Search { setting, forts, doubtful, control, sink, effort: EFFORT };
    let mut coverage = Coverage::new(setting.grid, sure);
    // A fort that no sure PMU sees is at stake when a doubtful one is lost, too.
    let mut finished = scenarios.cut_branches() || search.explore(coverage.dark.clone(), INTACT);
    scenarios.each(sure, &mut |case| {
        if let Scenario::Intact = case.scenario {
            return;
        }
        finished =
            finished && search.explore(coverage.dark_near(case.scenario, setting.target), case);
    });
    finished
}

impl Search<'_, '_> {
    fn explore(&mut self, dark: Vec<BusIndex>, case: Case) -> bool {
        let (setting, cuts) = (self.setting, case.scenario.cuts());
        let wanted = |set: &[BusIndex]| setting.is_broken_by(cuts, set);
        let mut visited = FxHashSet::default();
        let mut waiting = vec![dark];
        while let Some(set) = waiting.pop() {
            for block in self.blocks(&set, cuts) {
                if !wanted(&block) || !visited.insert(block.clone()) {
                    continue;
                }
                let fort = self.forts.tighten(block.clone(), cuts, &wanted);
                if (self.sink)(&setting.need(&fort, None, case)).is_err()
                    || self.control.should_stop()
                {
                    return false;
                }
                for seen in self.purchases(&fort, cuts) {
                    let Some(left) = self.effort.checked_sub(block.len()) else { return false };
                    self.effort = left;
                    waiting.push(self.forts.without(&block, &seen, cuts));
                }
            }
        }
        true
    }

    /// The nodes that each doubtful unit next to a fort would see.
    fn purchases(&self, fort: &[BusIndex], cuts: Cuts) -> Vec<Vec<BusIndex>> {
        let (Setting { model, grid, .. }, mut channels) = (self.setting, Vec::new());
        fort.iter().for_each(|&node| grid.channels_to(node, cuts, &mut channels));
        let sites = channels.iter().map(|channel| channel.site);
        let sites =
            sites.filter(|&site| model.sites.state(site) == Site::Open && (self.doubtful)(site));
        let seen = |unit| {
            let sites = model.sites.open_buses(unit).filter_map(|bus| grid.node(bus));
            sites.flat_map(|at| cuts.neighbours(grid.network, at).chain([at])).collect()
        };
        BTreeSet::from_iter(sites.map(|site| model.sites.unit(site)))
            .into_iter()
            .map(seen)
            .collect()
    }

    /// The parts of a set that nothing ties together, each in order.
    fn blocks(&mut self, set: &[BusIndex], cuts: Cuts) -> Vec<Vec<BusIndex>> {
        self.forts.pool(set);
        let block = |&seed: &BusIndex| {
            let mut block = self.forts.ball(seed, usize::MAX, cuts);
            self.forts.unpool(&block);
            block.sort_unstable();
            (!block.is_empty()).then_some(block)
        };
        set.iter().filter_map(block).collect()
    }
}
