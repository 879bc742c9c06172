//! The required buses are observed: in each network, intact and after each event.
//!
//! A *fort* is a set of nodes of which the equations observe none while all are unobserved. If the
//! target cannot do without a fort, some PMU must see one of its nodes directly, and that is a need.
//! Each kind of event is a file that lists its [`Scenarios`], and the rest is shared.

pub(crate) mod contingency;
mod enumeration;
mod forts;
pub(crate) mod intact;
pub(crate) mod line_outage;
pub(crate) mod named_outage;
mod pmu_loss;
pub(crate) mod topologies;

use pmuplace_cover::{Control, both};
use pmuplace_topology::BusIndex;
use rustc_hash::FxHashSet;

pub(crate) use pmu_loss::Losses;

use super::{Demand, Need, Probe, Requirement, Scope, Sink};
use crate::checking::{Coverage, Scenario};
use crate::equations::Cuts;
use crate::grid::{Grid, Target};
use crate::{
    Consequence, Event, Infeasible, Inspected, Model, Places, Pmu, Violation, ViolationKind,
};
use forts::Forts;

/// Required buses that are dark, in the intact network or in an event.
pub const UNOBSERVED: ViolationKind = ViolationKind {
    name: "unobserved",
    label: "Unobserved",
    one: "bus is dark",
    many: "buses are dark",
    consequence: Consequence::BusesFail,
};

/// The most nodes to look through for a fort in the first pass. Each further pass may go farther.
const BALL: usize = 64;
const BALL_GROWTH: usize = 4;
/// Where a ball has no fort, one in this many of its nodes, the nearest, is not tried as a seed.
const BARREN: usize = 8;
/// From this many offenders, two threads each take half.
const MANY: usize = 200;
/// The nodes of forts that are tried as further seeds, for each fort in a new place.
const SEEDS: usize = 64;

/// One of a family's scenarios.
#[derive(Clone, Copy)]
struct Case<'a> {
    /// The same for this scenario when PMUs are added.
    key: usize,
    scenario: Scenario<'a>,
}

/// A family of states of one network.
trait Scenarios {
    /// Visits each of them.
    fn each(&self, pmus: &[Pmu], visit: &mut dyn FnMut(Case));

    /// What a case is to the user, in the terms of its own network. `None` if it is intact.
    fn event(&self, case: Case, pmus: &[Pmu]) -> Option<Event>;

    /// The end of a sentence such as "bus 8 cannot be observed with branch 7-8 out".
    fn circumstance(&self, _key: usize) -> String {
        String::new()
    }

    /// The needs that are known before any placement is.
    fn first_needs(
        &self,
        _setting: Setting,
        _control: &Control,
        _sink: Sink,
    ) -> Result<(), Infeasible> {
        Ok(())
    }

    /// Whether any branch is out in them.
    fn cut_branches(&self) -> bool {
        false
    }
}

/// A network, and what must be observed in it.
#[derive(Clone, Copy)]
struct Setting<'a> {
    model: &'a Model<'a>,
    grid: &'a Grid<'a>,
    target: &'a Target,
}

impl<'a> Setting<'a> {
    fn new(model: &'a Model<'a>, grid: &'a Grid<'a>) -> Self {
        Self { model, grid, target: &grid.target }
    }

    fn through(self, scenarios: impl Scenarios + 'a) -> Box<dyn Requirement + 'a> {
        Box::new(Observed { setting: self, scenarios, failed: FxHashSet::default() })
    }

    fn is_broken_by(self, cuts: Cuts, dark: &[BusIndex]) -> bool {
        self.target.is_broken_by(self.grid.network, cuts, dark)
    }

    /// Makes `need` that of a fort which breaks the target. It is for the sake of `bus` if one is
    /// given, and else for the fort's first required bus.
    #[inline]
    fn fill(self, need: &mut Need, fort: &[BusIndex], bus: Option<BusIndex>, cuts: Cuts) {
        let Self { grid, target, .. } = self;
        need.channels.clear();
        fort.iter().for_each(|&node| grid.channels_to(node, cuts, &mut need.channels));
        // With no branch out, what must survive the loss of a PMU needs two from the start.
        let at_stake = bus.as_ref().map_or(fort, std::slice::from_ref);
        let twice = grid
            .loss_target
            .as_ref()
            .filter(|target| cuts.is_empty() && target.is_broken_by(grid.network, cuts, at_stake));
        need.demand = if twice.is_some() { Demand::Two } else { Demand::One };
        let required = at_stake.iter().filter(|&&node| twice.unwrap_or(target).is_required(node));
        need.bus = required.filter_map(|&node| grid.in_main(node)).min().unwrap_or(need.bus);
    }

    fn need(self, fort: &[BusIndex], bus: Option<BusIndex>, case: Case) -> Need {
        let (channels, first) = (Vec::new(), BusIndex::new(0));
        let mut need = Need { channels, demand: Demand::One, bus: first, case: case.key };
        self.fill(&mut need, fort, bus, case.scenario.cuts());
        need
    }

    /// Forts around the offenders of one case, taken from the pool. They are the same on one thread.
    fn needs_in_halves(
        self,
        forts: &mut Forts,
        offenders: &[BusIndex],
        case: Case,
        probe: Probe,
    ) -> Vec<Need> {
        if offenders.len() < MANY
            || !matches!(case.scenario, Scenario::Intact)
            || self.grid.equations.is_empty()
        {
            return self.needs(forts, offenders, case, probe);
        }
        let ((first, second), mut others) =
            (offenders.split_at(offenders.len() / 2), forts.clone());
        let (mut needs, more) = both(
            probe.control.threads() > 1,
            || self.needs(&mut others, first, case, probe),
            || self.needs(forts, second, case, probe),
        );
        needs.extend(more);
        needs
    }

    fn needs(
        self,
        forts: &mut Forts,
        offenders: &[BusIndex],
        case: Case,
        probe: Probe,
    ) -> Vec<Need> {
        let cuts = case.scenario.cuts();
        let wanted = |set: &[BusIndex]| self.is_broken_by(cuts, set);
        let mut most = BALL.saturating_mul(BALL_GROWTH.saturating_pow(probe.pass as u32));
        let (mut needs, mut in_fort, mut places) = (Vec::new(), FxHashSet::default(), 0);
        while needs.is_empty() {
            let mut barren = FxHashSet::default();
            for &seed in offenders {
                // Seeds within a fort that was just found often lead to others, if there is time.
                let is_new = !in_fort.contains(&seed);
                if !is_new && (in_fort.len() > SEEDS * places || probe.control.should_stop()) {
                    continue;
                }
                if barren.contains(&seed) {
                    continue;
                }
                let Some(fort) = forts.near(seed, most, cuts, &wanted) else {
                    // Nodes beside it have much the same ball.
                    barren.extend(forts.ball(
                        seed,
                        (most / BARREN).min(offenders.len() / BARREN),
                        cuts,
                    ));
                    continue;
                };
                places += usize::from(is_new);
                in_fort.extend(fort.iter().copied());
                needs.push(self.need(&forts.tighten(fort, cuts, &wanted), None, case));
                if most > BALL && in_fort.len() * 2 > offenders.len() {
                    break;
                }
            }
            if most >= self.grid.network.node_count() {
                break;
            }
            most *= BALL_GROWTH;
        }
        needs
    }

    /// A fort around each of these buses, taken from the pool.
    fn needs_of_each(
        self,
        forts: &mut Forts,
        buses: &[BusIndex],
        case: Case,
        probe: Probe,
    ) -> Vec<Need> {
        let cuts = case.scenario.cuts();
        let has_time =
            |_: &&BusIndex| self.grid.equations.is_empty() || !probe.control.should_stop();
        let need = |&bus: &BusIndex| {
            // A ball begins at its seed, and what is left of one keeps its order.
            let wanted = |set: &[BusIndex]| set.first() == Some(&bus);
            let fort = forts.near(bus, usize::MAX, cuts, &wanted)?;
            Some(self.need(&forts.tighten(fort, cuts, &wanted), Some(bus), case))
        };
        buses.iter().take_while(has_time).filter_map(need).collect()
    }
}

/// The target holds in each scenario of a family.
struct Observed<'a, S> {
    setting: Setting<'a>,
    scenarios: S,
    /// The keys of the cases that failed the last pass. More PMUs cannot make another fail.
    failed: FxHashSet<usize>,
}

impl<S: Scenarios> Requirement for Observed<'_, S> {
    fn violations(&self, Inspected { pmus, dark }: Inspected) -> Vec<Violation> {
        let Setting { grid, target, .. } = self.setting;
        let in_main = |nodes: &[BusIndex]| nodes.iter().filter_map(|&n| grid.in_main(n)).collect();
        let mut coverage = None;
        let mut violations = Vec::new();
        self.scenarios.each(pmus, &mut |case| {
            if grid.is_main() && matches!(case.scenario, Scenario::Intact) {
                let is_dark = |node| dark.binary_search(&node).is_ok();
                let offenders = target.offenders(grid.network, Cuts::NONE, dark, is_dark);
                return violations.extend(UNOBSERVED.at(Places::Buses(offenders)));
            }
            let coverage = coverage.get_or_insert_with(|| Coverage::new(grid, pmus));
            let offenders = coverage.breach(case.scenario, target).offenders;
            if offenders.is_empty() {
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
            let mut lost: Vec<_> = in_main(&offenders);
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

    fn violated(&mut self, probe: Probe) -> Vec<Need> {
        let setting @ Setting { grid, target, .. } = self.setting;
        let mut coverage = Coverage::new(grid, probe.pmus);
        let mut forts = Forts::new(setting);
        forts.pool(&coverage.dark);
        let (mut needs, mut failed) = (Vec::new(), FxHashSet::default());
        self.scenarios.each(probe.pmus, &mut |case| {
            if probe.pass > 0 && !self.failed.contains(&case.key) {
                return;
            }
            let mut breach = coverage.breach(case.scenario, target);
            if let Scope::Buses(marked) = probe.scope {
                breach.offenders.retain(|&n| grid.in_main(n).is_some_and(|bus| marked[bus.get()]));
            }
            if breach.offenders.is_empty() {
                return;
            }
            failed.insert(case.key);
            let added = forts.pool(&breach.dark);
            needs.extend(match probe.scope {
                Scope::Whole => setting.needs_in_halves(&mut forts, &breach.offenders, case, probe),
                Scope::Buses(_) => {
                    setting.needs_of_each(&mut forts, &breach.offenders, case, probe)
                }
            });
            forts.unpool(&added);
        });
        self.failed = failed;
        needs
    }

    fn obstacle(&self, need: &Need) -> String {
        let Setting { model, grid, target } = self.setting;
        let is_strict = grid.node(need.bus).is_none_or(|node| target.is_strict(node));
        let (id, depth) = (model.id(need.bus), model.spec.target.depth);
        let near = if is_strict { String::new() } else { format!(" to depth {depth}") };
        let place =
            if grid.is_main() { String::new() } else { format!(" in {}", grid.network.name()) };
        format!(
            "bus {id} cannot be observed{near}{}{place}",
            self.scenarios.circumstance(need.case)
        )
    }

    fn first_needs(&self, control: &Control, sink: Sink) -> Result<(), Infeasible> {
        self.scenarios.first_needs(self.setting, control, sink)
    }

    fn is_on_demand(&self) -> bool {
        let Setting { grid, target, .. } = self.setting;
        !grid.equations.is_empty() || target.has_depth() || self.scenarios.cut_branches()
    }

    fn uses_twins(&self) -> bool {
        self.setting.grid.loss_target.is_some()
    }

    fn every_need(
        &self,
        sure: &[Pmu],
        doubtful: &dyn Fn(BusIndex) -> bool,
        control: &Control,
        sink: Sink,
    ) -> bool {
        !self.is_on_demand()
            || enumeration::run(self.setting, &self.scenarios, sure, doubtful, control, sink)
    }
}
