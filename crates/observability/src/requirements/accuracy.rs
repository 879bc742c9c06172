//! No required bus has an error above a limit, in the intact main network.
//!
//! It speaks only of observed buses: the dark ones are another requirement's.

use pmuplace_cover::Control;
use pmuplace_estimation::{Estimate, EstimationError, Excess, Offer};
use pmuplace_output::per_cent;
use pmuplace_topology::BusIndex;
use rustc_hash::FxHashSet;

use super::{Aim, Demand, Need, Probe, Requirement, Scope, Sink};
use crate::estimating::Estimated;
use crate::{Channel, Check, Infeasible, InvalidRequirement, Model, Pmu, Site, invalid};

/// To mend a placement, the purchases that do at least this share of the best one's good will serve.
const MENDING: f64 = 0.8;

pub(super) fn of<'a>(model: &'a Model) -> Option<Box<dyn Requirement + 'a>> {
    Some(Box::new(Accuracy { model, limit: model.asked.max_error? }))
}

pub(crate) fn validate(model: &Model) -> Result<(), InvalidRequirement> {
    model.asked.noise().validate().map_err(|error| invalid(error.to_string()))?;
    let Some(limit) = model.asked.max_error else { return Ok(()) };
    if !(limit.is_finite() && limit > 0.0) {
        return Err(invalid("--max-error must be a number above 0, in per cent"));
    } else if model.asked.depth > 0 {
        return Err(invalid("--depth cannot be combined with --max-error"));
    }
    let refusal = |error| invalid(format!("--max-error: in {}, {error}", model.network().name()));
    model.estimator().map(drop).map_err(refusal)
}

struct Accuracy<'a> {
    model: &'a Model<'a>,
    limit: f64,
}

impl<'a> Accuracy<'a> {
    /// The estimate with all that can be bought.
    fn at_best(&self) -> Result<Estimate<'a>, EstimationError> {
        let model = self.model;
        let allowed =
            model.network().buses().filter(|&bus| model.sites.state(bus) != Site::Forbidden);
        let estimate = model.estimated(&model.unwired(&Vec::from_iter(allowed)))?.estimate;
        Ok(if self.uses_twins() { estimate.unlimited() } else { estimate })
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

    fn needs(&self, probe: Probe) -> Result<Vec<Need>, EstimationError> {
        let (model, limit, repeatable) = (self.model, self.limit, self.uses_twins());
        let estimate = model.estimated(probe.pmus)?.estimate;
        let purchase_of = |Channel { site, node }: Channel| match model.sites.state(site) {
            Site::Forbidden => None,
            _ if repeatable => Some(site.get() * model.node_count() + node.get()),
            Site::Open if Pmu::at(probe.pmus, site).is_empty() => {
                Some(model.sites.unit(site) as usize)
            }
            _ => None,
        };
        let offer = Offer { purchase_of: &purchase_of, repeatable };
        let (share, is_proving) = match probe.aim {
            Aim::Prove => (None, true),
            Aim::Mend => (Some(MENDING), probe.pass == 0),
            Aim::Guess(share) => (Some(share), false),
        };
        let (mut needs, mut served) = (Vec::new(), FxHashSet::default());
        for excess @ Excess { bus, .. } in self.over(&estimate, probe.scope)? {
            let need = |channels, demand| Need { channels, demand, bus, case: 0 };
            let mut is_guessed = false;
            if let Some(share) = share {
                // A bus beside a worse one is likely to be mended with it.
                if served.contains(&bus) {
                    continue;
                }
                let likely = estimate.likely_remedies(excess, limit, offer, share)?;
                served.extend(likely.iter().map(|channel| channel.node));
                is_guessed = !likely.is_empty();
                needs.extend(is_guessed.then(|| need(likely, Demand::Likely)));
            }
            if is_proving && !probe.control.should_stop() || share.is_some() && !is_guessed {
                needs.push(need(estimate.remedies(excess, limit, offer)?, Demand::More));
            }
        }
        Ok(needs)
    }

    /// A need that nothing can meet, if a bus is over the limit with all that can be bought.
    fn hopeless(&self) -> Result<Option<Need>, EstimationError> {
        let estimate = self.at_best()?;
        let Some(&excess) = self.over(&estimate, Scope::Whole)?.first() else { return Ok(None) };
        let is_forbidden =
            |&site: &usize| self.model.sites.state(BusIndex::new(site)) == Site::Forbidden;
        let purchase_of = |channel: Channel| Some(channel.site.get()).filter(is_forbidden);
        let offer = Offer { purchase_of: &purchase_of, repeatable: self.uses_twins() };
        let channels = estimate.remedies(excess, self.limit, offer)?;
        Ok(Some(Need { channels, demand: Demand::One, bus: excess.bus, case: 0 }))
    }
}

impl Requirement for Accuracy<'_> {
    fn check(&self, pmus: &[Pmu], check: &mut Check) {
        let model = self.model;
        let found = model.estimated(pmus).and_then(|Estimated { estimate, mut unbounded }| {
            unbounded.extend(self.over(&estimate, Scope::Whole)?.iter().map(|excess| excess.bus));
            Ok(unbounded)
        });
        // No bus passes on the strength of a calculation that failed.
        check.inaccurate = found.unwrap_or_else(|_| model.network().buses().collect());
        check.inaccurate.retain(|&node| model.is_required(node));
        check.inaccurate.sort_unstable();
    }

    /// If the calculation fails there are none, and the checker then refuses the placement.
    fn violated(&mut self, probe: Probe) -> Vec<Need> {
        self.needs(probe).unwrap_or_default()
    }

    fn obstacle(&self, need: &Need) -> String {
        let least = self.at_best().and_then(|estimate| estimate.errors()).ok();
        let least = least.and_then(|errors| errors[need.bus.get()]);
        let least =
            least.map(|least| format!(": the least that it can have is {}", per_cent(least)));
        let (id, limit) = (self.model.id(need.bus), self.limit);
        format!(
            "the error at bus {id} cannot be brought within {limit}%{}",
            least.unwrap_or_default()
        )
    }

    fn first_needs(&self, _: &Control, sink: Sink) -> Result<(), Infeasible> {
        self.hopeless().ok().flatten().map_or(Ok(()), |need| sink(&need))
    }

    fn uses_twins(&self) -> bool {
        self.model.asked.channels.is_some()
    }

    fn guesses(&self) -> bool {
        true
    }
}
