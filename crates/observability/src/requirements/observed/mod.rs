//! The required buses are observed: in each network, intact and after each event.
//!
//! A *fort* is a set of nodes that all stay dark if none of them is measured, even when every other
//! node is known. If the target is violated while a fort is dark, some PMU must measure one of its
//! nodes directly, and that is a need. There are too many forts to list, so [`separation`] finds
//! those that a given placement leaves dark.
//!
//! Each kind of event is a file that lists its [`Scenarios`], and the rest is shared.

mod context;
pub(crate) mod contingency;
mod enumeration;
mod forts;
pub(crate) mod intact;
pub(crate) mod line_outage;
mod measurement_loss;
pub(crate) mod named_outage;
mod pmu_loss;
mod scenarios;
mod separation;
mod site_loss;
pub(crate) mod topologies;

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;
use rustc_hash::FxHashSet;

pub(crate) use measurement_loss::critical_measurements;
pub(crate) use pmu_loss::Losses;

use super::{Need, NeedRequest, NeedSink, Requirement, Scope};
use crate::checking::{Coverage, Scenario};
use crate::equations::OutOfService;
use crate::{CheckedPmus, Consequence, Event, Infeasible, Places, Pmu, Violation, ViolationKind};
use context::Context;
use forts::FortFinder;
use scenarios::{Case, Fort, Scenarios};
use separation::Separation;

/// Required buses that are dark, in the intact network or in an event.
pub const UNOBSERVED: ViolationKind = ViolationKind {
    name: "unobserved",
    label: "Unobserved",
    one: "bus is dark",
    many: "buses are dark",
    consequence: Consequence::BusesFail,
};

/// The requirement that the target holds in each scenario of a family.
struct Observed<'a, S> {
    context: Context<'a>,
    scenarios: S,
    /// The keys of the cases that failed the last pass. More PMUs cannot make another fail.
    failed: FxHashSet<usize>,
}

impl<'a> Context<'a> {
    /// The requirement that this target holds in each of these scenarios.
    fn requirement(self, scenarios: impl Scenarios + 'a) -> Box<dyn Requirement + 'a> {
        Box::new(Observed { context: self, scenarios, failed: FxHashSet::default() })
    }
}

impl<S: Scenarios> Requirement for Observed<'_, S> {
    fn violations(&self, CheckedPmus { pmus, dark }: CheckedPmus) -> Vec<Violation> {
        let Context { grid, target, .. } = self.context;
        let in_main =
            |nodes: &[BusIndex]| nodes.iter().filter_map(|&node| grid.in_main(node)).collect();
        let mut coverage = None;
        let mut violations = Vec::new();
        self.scenarios.each(pmus, &mut |case| {
            if grid.is_main() && matches!(case.scenario, Scenario::Intact) {
                let is_dark = |node| dark.binary_search(&node).is_ok();
                let failing_buses =
                    target.failing_buses(grid.network, OutOfService::NONE, dark, is_dark);
                violations.extend(UNOBSERVED.at(Places::Buses(failing_buses)));
                return;
            }
            let coverage = coverage.get_or_insert_with(|| Coverage::new(grid, pmus));
            let failing_buses = coverage.impact(case.scenario, target).failing_buses;
            if failing_buses.is_empty() {
                return;
            }
            let event = match self.scenarios.event(case, pmus) {
                Some(event) if grid.is_main() => event,
                event => Event::Network {
                    name: grid.network.name().into(),
                    at: in_main(event.as_ref().map_or(&[], Event::buses)),
                    without: event.map(|event| event.describe(grid.network)),
                },
            };
            let mut lost: Vec<_> = in_main(&failing_buses);
            lost.sort_unstable();
            lost.dedup();
            let places = Places::Buses(lost);
            violations.push(Violation {
                kind: &UNOBSERVED,
                places,
                event: Some(event),
                untested_because: None,
            });
        });
        violations
    }

    fn violated_needs(&mut self, request: NeedRequest) -> Vec<Need> {
        let context = self.context;
        let Context { grid, target, .. } = context;
        let mut coverage = Coverage::new(grid, request.pmus);
        let mut finder = FortFinder::new(context, request.control);
        finder.add_to_pool(&coverage.dark);
        let mut needs = Vec::new();
        let mut failed = FxHashSet::default();
        self.scenarios.each(request.pmus, &mut |case| {
            if request.pass > 0 && !self.failed.contains(&case.key) {
                return;
            }
            let mut impact = coverage.impact(case.scenario, target);
            if let Scope::Buses(marked) = request.scope {
                impact
                    .failing_buses
                    .retain(|&node| grid.in_main(node).is_some_and(|bus| marked[bus.get()]));
            }
            if impact.failing_buses.is_empty() {
                return;
            }
            failed.insert(case.key);
            let added = finder.add_to_pool(&impact.dark);
            let separation = Separation { context, scenarios: &self.scenarios, case, request };
            needs.extend(match request.scope {
                Scope::Whole => separation.needs_of_target(&mut finder, &impact.failing_buses),
                Scope::Buses(_) => separation.needs_of_each(&mut finder, &impact.failing_buses),
            });
            finder.remove_from_pool(&added);
        });
        self.failed = failed;
        needs
    }

    fn describe_unmet(&self, need: &Need) -> String {
        let Context { model, grid, target } = self.context;
        let is_strict = grid.node(need.bus).is_none_or(|node| target.is_strict(node));
        let id = model.id(need.bus);
        let depth = model.spec.target.depth;
        let to_depth = if is_strict { String::new() } else { format!(" to depth {depth}") };
        let place =
            if grid.is_main() { String::new() } else { format!(" in {}", grid.network.name()) };
        format!(
            "bus {id} cannot be observed{to_depth}{}{place}",
            self.scenarios.circumstance(need.case)
        )
    }

    fn initial_needs(&self, control: &Control, sink: NeedSink) -> Result<(), Infeasible> {
        self.scenarios.initial_needs(self.context, control, sink)
    }

    fn is_lazy(&self) -> bool {
        self.scenarios.is_lazy(self.context)
    }

    fn asks_only_what_is_observed(&self) -> bool {
        self.context.grid.is_main() && !self.scenarios.has_events()
    }

    fn uses_identical_pmus(&self) -> bool {
        self.context.grid.loss_target.is_some() || self.scenarios.uses_identical_pmus()
    }

    fn enumerate_needs(
        &self,
        fixed: &[Pmu],
        undecided: &dyn Fn(BusIndex) -> bool,
        control: &Control,
        sink: NeedSink,
    ) -> bool {
        !self.is_lazy()
            || self.scenarios.can_enumerate()
                && enumeration::run(self.context, &self.scenarios, fixed, undecided, control, sink)
    }
}
