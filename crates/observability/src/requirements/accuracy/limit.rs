//! The check and the needs of a limit on the error.

use std::cell::{OnceCell, RefCell};

use pmuplace_cover::{Control, threads};
use pmuplace_estimation::{Estimate, EstimationError, Excess, Offer};
use pmuplace_network::BusIndex;
use pmuplace_output::{brief, per_cent};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::equations::OutOfService;
use crate::estimating::Estimated;
use crate::requirements::{Demand, Need, NeedRequest, NeedSink, Purpose, Requirement, Scope};
use crate::{
    Channel, CheckedPmus, Consequence, Infeasible, Model, Places, Pmu, Site, Violation,
    ViolationKind,
};

/// A repair considers the purchases whose gain is at least this fraction of the best one's.
const REPAIR_FRACTION: f64 = 0.8;

const INACCURATE: ViolationKind = ViolationKind {
    name: "inaccurate",
    label: "Inaccurate",
    one: "bus is over the limit on the error",
    many: "buses are over the limit on the error",
    consequence: Consequence::BusesFail,
};

pub(super) struct Accuracy<'a> {
    model: &'a Model<'a>,
    limit: f64,
    /// Each bus's error with every allowed PMU, for messages.
    least_errors: OnceCell<Vec<Option<f64>>>,
}

impl<'a> Accuracy<'a> {
    pub(super) fn new(model: &'a Model<'a>, limit: f64) -> Self {
        Self { model, limit, least_errors: OnceCell::new() }
    }

    /// The estimate with a PMU at every bus that may have one.
    fn best_estimate(&self) -> Result<Estimate<'a>, EstimationError> {
        let model = self.model;
        let allowed =
            model.network().buses().filter(|&bus| model.sites.state(bus) != Site::Forbidden);
        let estimate =
            model.estimated(&model.pmus_on_all_branches(&Vec::from_iter(allowed)))?.estimate;
        Ok(if self.uses_identical_pmus() { estimate.unlimited() } else { estimate })
    }

    /// The required buses that are over the limit, the worst first.
    fn over(&self, estimate: &Estimate, scope: Scope) -> Result<Vec<Excess>, EstimationError> {
        let mut over = estimate.over(self.limit, |node| match scope {
            Scope::Whole => self.model.is_required(node),
            Scope::Buses(wanted) => wanted.get(node.get()) == Some(&true),
        })?;
        over.sort_by(|a, b| b.error.total_cmp(&a.error));
        Ok(over)
    }

    /// The heuristic cuts that the request asks for, and then the sound ones.
    fn needs(&self, request: NeedRequest) -> Result<Vec<Need>, EstimationError> {
        let Self { model, limit, .. } = *self;
        let repeatable = self.uses_identical_pmus();
        let estimate = model.estimated(request.pmus)?.estimate;
        let (gain_fraction, is_proving) = match request.purpose {
            Purpose::LowerBound => (None, true),
            Purpose::Repair => (Some(REPAIR_FRACTION), request.pass == 0),
            Purpose::HeuristicCuts(fraction) => (Some(fraction), false),
        };
        let purchase_of = purchases(model, request.pmus, repeatable);
        let offer = Offer { purchase_of: &purchase_of, repeatable };
        let mut needs = Vec::new();
        let mut served = FxHashSet::default();
        // Each bus that gets a sound cut, and whether it has no other.
        let mut unproved = Vec::new();
        for excess in self.over(&estimate, request.scope)? {
            let bus = excess.bus;
            let mut lacks_heuristic_cut = false;
            if let Some(fraction) = gain_fraction {
                // A bus beside a worse one is likely to be repaired with it.
                if served.contains(&bus) {
                    continue;
                }
                // With no time left to weigh the remedies, measuring the bus itself is the obvious one.
                let mut likely = Vec::new();
                if request.control.should_stop() {
                    model.main().channels_to(bus, OutOfService::NONE, &mut likely);
                    likely.retain(|&channel| {
                        !model.network().is_star_point(channel.site)
                            && purchase_of(channel).is_some()
                    });
                }
                if likely.is_empty() {
                    likely = estimate.likely_remedies(excess, limit, offer, fraction)?;
                }
                served.extend(likely.iter().map(|channel| channel.node));
                lacks_heuristic_cut = likely.is_empty();
                if !lacks_heuristic_cut {
                    needs.push(Need { channels: likely, demand: Demand::Heuristic, bus, case: 0 });
                }
            }
            if is_proving || lacks_heuristic_cut {
                unproved.push((excess, lacks_heuristic_cut));
            }
        }

        // Sound cuts take most of the time, and do not depend on each other.
        let sound_cut = |&(excess, is_only_cut): &(Excess, bool)| {
            if !is_only_cut && request.control.should_stop() {
                return None;
            }
            let offer =
                Offer { purchase_of: &purchases(model, request.pmus, repeatable), repeatable };
            let need =
                |channels| Need { channels, demand: Demand::OneMore, bus: excess.bus, case: 0 };
            Some(estimate.remedies(excess, limit, offer).map(need))
        };
        for need in
            threads::map(&unproved, request.control.threads(), sound_cut).into_iter().flatten()
        {
            needs.push(need?);
        }
        Ok(needs)
    }

    /// The required buses whose error is over the limit or has no bound, in order.
    fn inaccurate(&self, pmus: &[Pmu]) -> Result<Vec<BusIndex>, EstimationError> {
        let Estimated { estimate, unbounded: mut buses } = self.model.estimated(pmus)?;
        buses.extend(self.over(&estimate, Scope::Whole)?.iter().map(|excess| excess.bus));
        buses.retain(|&node| self.model.is_required(node));
        buses.sort_unstable();
        Ok(buses)
    }

    /// A need that nothing can meet, for a bus that is over the limit with every allowed PMU. It lists the
    /// channels at forbidden sites that would help.
    fn unattainable_need(&self, best: &Estimate, excess: Excess) -> Result<Need, EstimationError> {
        let is_forbidden =
            |&site: &usize| self.model.sites.state(BusIndex::new(site)) == Site::Forbidden;
        let purchase_of = |channel: Channel| Some(channel.site.get()).filter(is_forbidden);
        let offer = Offer { purchase_of: &purchase_of, repeatable: self.uses_identical_pmus() };
        let channels = best.remedies(excess, self.limit, offer)?;
        Ok(Need { channels, demand: Demand::One, bus: excess.bus, case: 0 })
    }
}

/// Gives the number of the purchase that would measure a channel once more, if there is one.
fn purchases(model: &Model, pmus: &[Pmu], repeatable: bool) -> impl Fn(Channel) -> Option<usize> {
    // Each wire is a purchase, and is numbered when it first comes up.
    let wires = RefCell::new(FxHashMap::default());
    move |channel @ Channel { site, .. }| match model.sites.state(site) {
        Site::Forbidden => None,
        _ if repeatable => {
            let circuit = channel.circuit.filter(|_| model.spec.sites.inputs.is_some());
            let next = wires.borrow().len();
            Some(*wires.borrow_mut().entry(Channel { circuit, ..channel }).or_insert(next))
        }
        Site::Open if Pmu::at(pmus, site).is_empty() => Some(model.sites.unit(site) as usize),
        _ => None,
    }
}

impl Requirement for Accuracy<'_> {
    fn violations(&self, placement: CheckedPmus) -> Vec<Violation> {
        let model = self.model;
        let violation = match self.inaccurate(placement.pmus) {
            Ok(buses) => INACCURATE.at(Places::Buses(buses)),
            // If the calculation failed, no bus may be reported as accurate.
            Err(error) => {
                let required = model.network().buses().filter(|&bus| model.is_required(bus));
                let untested_because =
                    Some(format!("the errors could not be computed, because {error}"));
                INACCURATE
                    .at(Places::Buses(required.collect()))
                    .map(|violation| Violation { untested_because, ..violation })
            }
        };
        Vec::from_iter(violation)
    }

    /// If the calculation fails there are none, and the checker then gives the cause.
    fn violated_needs(&mut self, request: NeedRequest) -> Vec<Need> {
        self.needs(request).unwrap_or_default()
    }

    fn describe_unmet(&self, need: &Need) -> String {
        let id = self.model.id(need.bus);
        let limit = self.limit;
        let mut message =
            format!("the error at bus {id} cannot be brought within {}%", brief(limit));
        let errors =
            || self.best_estimate().and_then(|estimate| estimate.errors()).unwrap_or_default();
        if let Some(&Some(least)) = self.least_errors.get_or_init(errors).get(need.bus.get()) {
            message += &format!(": the least that it can have is {}", per_cent(least));
        }
        message
    }

    fn initial_needs(&self, control: &Control, sink: NeedSink) -> Result<(), Infeasible> {
        let Ok(best) = self.best_estimate() else { return Ok(()) };
        for (at, excess) in
            self.over(&best, Scope::Whole).unwrap_or_default().into_iter().enumerate()
        {
            // Once the time is up, the sites that would help are no longer looked for.
            let unexplained =
                Need { channels: Vec::new(), demand: Demand::One, bus: excess.bus, case: 0 };
            let is_late = at > 0 && control.should_stop();
            let need =
                if is_late { Ok(unexplained) } else { self.unattainable_need(&best, excess) };
            if let Ok(need) = need {
                sink(&need)?;
            }
        }
        Ok(())
    }

    fn uses_identical_pmus(&self) -> bool {
        self.model.spec.sites.is_wired()
    }

    fn has_heuristic_cuts(&self) -> bool {
        true
    }
}
