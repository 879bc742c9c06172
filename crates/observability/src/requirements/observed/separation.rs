//! The separation step of lazy constraint generation: finds forts around the buses that a placement
//! fails, and turns them into needs.

use pmuplace_cover::both;
use pmuplace_network::BusIndex;
use rustc_hash::FxHashSet;

use super::{Case, Context, Fort, FortFinder, Scenarios};
use crate::checking::Scenario;
use crate::{Need, NeedRequest};

/// The most nodes to search for a fort around one seed, in the first pass.
const FIRST_SEARCH_SIZE: usize = 64;
/// That limit is multiplied by this for each later pass, and whenever no fort is found.
const SEARCH_GROWTH: usize = 4;
/// After a failed search, one in this many of its nodes, the nearest, are not tried as seeds.
const SKIP_ONE_IN: usize = 8;
/// With at least this many failing buses, two threads each take half.
const PARALLEL_FROM: usize = 200;
/// Seeds inside known forts are tried while those forts have at most this many nodes per region.
const NODES_PER_REGION: usize = 64;

/// The search for one scenario. Its dark nodes must be in the pool of the fort finder.
#[derive(Clone, Copy)]
pub(super) struct Separation<'a> {
    pub(super) context: Context<'a>,
    pub(super) scenarios: &'a dyn Scenarios,
    pub(super) case: Case<'a>,
    pub(super) request: NeedRequest<'a>,
}

impl Separation<'_> {
    /// Needs from forts that violate the target. The result does not depend on the number of threads.
    pub(super) fn needs_of_target(
        self,
        finder: &mut FortFinder,
        failing_buses: &[BusIndex],
    ) -> Vec<Need> {
        if failing_buses.len() < PARALLEL_FROM
            || !matches!(self.case.scenario, Scenario::Intact)
            || self.context.grid.equations.is_empty()
        {
            return self.needs_around(finder, failing_buses);
        }
        let (first_half, second_half) = failing_buses.split_at(failing_buses.len() / 2);
        let mut other_finder = finder.clone();
        let (mut needs, more) = both(
            self.request.control.threads() > 1,
            || self.needs_around(&mut other_finder, first_half),
            || self.needs_around(finder, second_half),
        );
        needs.extend(more);
        needs
    }

    /// Searches around each seed, and widens the search until it finds at least one fort.
    fn needs_around(self, finder: &mut FortFinder, seeds: &[BusIndex]) -> Vec<Need> {
        let Self { context, scenarios, case, request } = self;
        let outage = case.scenario.outage();
        let wanted = |set: &[BusIndex]| context.is_violated_by(outage, set);
        let mut size_limit =
            FIRST_SEARCH_SIZE.saturating_mul(SEARCH_GROWTH.saturating_pow(request.pass as u32));
        let mut needs = Vec::new();
        let mut in_fort = FxHashSet::default();
        // The number of forts whose seed was in no earlier fort.
        let mut regions = 0;
        while needs.is_empty() {
            let mut skipped = FxHashSet::default();
            for &seed in seeds {
                // A seed inside a known fort often leads to another fort, so it is tried if there is time.
                let is_new = !in_fort.contains(&seed);
                if !is_new
                    && (in_fort.len() > NODES_PER_REGION * regions || request.control.should_stop())
                {
                    continue;
                }
                if skipped.contains(&seed) {
                    continue;
                }
                let Some(fort) = finder.find_near(seed, size_limit, outage, &wanted) else {
                    // A search from a nearby node would cover much the same nodes, and fail too.
                    let count = size_limit.min(seeds.len()) / SKIP_ONE_IN;
                    skipped.extend(finder.neighbourhood(seed, count, outage));
                    continue;
                };
                if is_new {
                    regions += 1;
                }
                in_fort.extend(fort.iter().copied());
                let nodes = &finder.tighten(fort, outage, &wanted);
                scenarios.add_needs(
                    context,
                    Fort { nodes, bus: None, case },
                    request.pmus,
                    &mut needs,
                );
                if size_limit > FIRST_SEARCH_SIZE && in_fort.len() * 2 > seeds.len() {
                    break;
                }
            }
            if size_limit >= context.grid.network.node_count() {
                break;
            }
            size_limit *= SEARCH_GROWTH;
        }
        needs
    }

    /// One need for each of these buses, from a fort that contains it.
    pub(super) fn needs_of_each(self, finder: &mut FortFinder, buses: &[BusIndex]) -> Vec<Need> {
        let Self { context, scenarios, case, request } = self;
        let outage = case.scenario.outage();
        let mut needs = Vec::new();
        for &bus in buses {
            // Without equations each search is trivial, so it is never cut short.
            if !context.grid.equations.is_empty() && request.control.should_stop() {
                break;
            }
            // A search lists its seed first, and shrinking a fort keeps the order.
            let contains_bus = |set: &[BusIndex]| set.first() == Some(&bus);
            if let Some(fort) = finder.find_near(bus, usize::MAX, outage, &contains_bus) {
                let nodes = &finder.tighten(fort, outage, &contains_bus);
                let fort = Fort { nodes, bus: Some(bus), case };
                scenarios.add_needs(context, fort, request.pmus, &mut needs);
            }
        }
        needs
    }
}
