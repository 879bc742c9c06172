//! Every fort that can matter to an optimum, so that optima can be counted.
//!
//! Take a fort whose constraint is minimal. Any other fort in the same dark set either has all the
//! units of that constraint in its own, which is then redundant, or stays dark when one of those
//! units is bought. So branching on the purchase of each unit finds every fort that matters.

use std::collections::BTreeSet;

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;
use rustc_hash::FxHashSet;

use super::intact::INTACT;
use super::{Case, Context, FortFinder, Scenarios};
use crate::checking::{Coverage, Scenario};
use crate::equations::OutOfService;
use crate::{NeedSink, Pmu, Site};

/// The search gives up after this many nodes, summed over the sets that it looks at.
const WORK_LIMIT: usize = 3_000_000;

struct Search<'a, 's> {
    context: Context<'a>,
    finder: FortFinder<'a>,
    undecided: &'a dyn Fn(BusIndex) -> bool,
    control: &'a Control,
    sink: NeedSink<'s>,
    work_left: usize,
}

/// Sends every need to `sink`. Returns false if it gives up first.
pub(super) fn run(
    context: Context,
    scenarios: &dyn Scenarios,
    fixed: &[Pmu],
    undecided: &dyn Fn(BusIndex) -> bool,
    control: &Control,
    sink: NeedSink,
) -> bool {
    let finder = FortFinder::new(context, control);
    let mut search = Search { context, finder, undecided, control, sink, work_left: WORK_LIMIT };
    let mut coverage = Coverage::new(context.grid, fixed);
    // A fort that no fixed PMU measures also matters when an undecided PMU is lost.
    let mut finished = scenarios.has_outages() || search.explore(coverage.dark.clone(), INTACT);
    scenarios.each(fixed, &mut |case| {
        if let Scenario::Intact = case.scenario {
            return;
        }
        if finished {
            let dark = coverage.dark_near(case.scenario, context.target);
            finished = search.explore(dark, case);
        }
    });
    finished
}

impl Search<'_, '_> {
    fn explore(&mut self, dark: Vec<BusIndex>, case: Case) -> bool {
        let context = self.context;
        let outage = case.scenario.outage();
        let wanted = |set: &[BusIndex]| context.is_violated_by(outage, set);
        let mut visited = FxHashSet::default();
        let mut waiting = vec![dark];
        while let Some(set) = waiting.pop() {
            for component in self.components(&set, outage) {
                if !wanted(&component) || !visited.insert(component.clone()) {
                    continue;
                }
                let fort = self.finder.tighten(component.clone(), outage, &wanted);
                if (self.sink)(&context.need(&fort, None, case)).is_err()
                    || self.control.should_stop()
                {
                    return false;
                }
                for seen in self.purchases(&fort, outage) {
                    let Some(left) = self.work_left.checked_sub(component.len()) else {
                        return false;
                    };
                    self.work_left = left;
                    waiting.push(self.finder.without(&component, &seen, outage));
                }
            }
        }
        true
    }

    /// The nodes that each undecided unit next to a fort would measure.
    fn purchases(&self, fort: &[BusIndex], outage: OutOfService) -> Vec<Vec<BusIndex>> {
        let Context { model, grid, .. } = self.context;
        let mut channels = Vec::new();
        for &node in fort {
            grid.channels_to(node, outage, &mut channels);
        }
        let sites = channels.iter().map(|channel| channel.site);
        let sites =
            sites.filter(|&site| model.sites.state(site) == Site::Open && (self.undecided)(site));
        let seen = |unit| {
            let sites = model.sites.open_buses(unit).filter_map(|bus| grid.node(bus));
            sites.flat_map(|at| outage.neighbours(grid.network, at).chain([at])).collect()
        };
        let units: BTreeSet<_> = sites.map(|site| model.sites.unit(site)).collect();
        units.into_iter().map(seen).collect()
    }

    /// The connected components of a set, each sorted.
    fn components(&mut self, set: &[BusIndex], outage: OutOfService) -> Vec<Vec<BusIndex>> {
        self.finder.add_to_pool(set);
        let mut components = Vec::new();
        for &seed in set {
            let mut component = self.finder.neighbourhood(seed, usize::MAX, outage);
            if !component.is_empty() {
                self.finder.remove_from_pool(&component);
                component.sort_unstable();
                components.push(component);
            }
        }
        components
    }
}
