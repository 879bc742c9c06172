//! `--max-error`: no required bus has an error above a limit, in the intact main network.
//!
//! It applies only to observed buses. Dark buses are reported by the observability requirement.

use std::cell::{OnceCell, RefCell};

use clap::Args;
use pmuplace_cover::{Control, threads};
use pmuplace_estimation::{
    Estimate, EstimationError, Excess, FieldErrors, Noise, Offer, OperatingPoint, exceeds,
};
use pmuplace_network::{BusIndex, Network, ReadError};
use pmuplace_output::{brief, per_cent};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Demand, Need, NeedRequest, NeedSink, Purpose, Requirement, Scope};
use crate::equations::OutOfService;
use crate::estimating::Estimated;
use crate::options::{OptionGroup, Relaxation, values};
use crate::{
    Channel, CheckedPmus, Consequence, Infeasible, InvalidRequirement, Model, Places, Pmu, Site,
    Specification, Violation, ViolationKind, WorstError, invalid,
};

const HEADING: &str = "How accurately";
const DEFAULT_NOISE: Noise = Noise { pmu: 0.1, meter: 1.0 };
/// Without a limit, an error above this many per cent gets a warning. It is the total vector error
/// that IEEE C37.118.1 allows a PMU itself.
const WARNING_ERROR: f64 = 1.0;
/// In per cent. The model is linear in the error, which is poor long before this.
const MOST_IMPEDANCE_ERROR: f64 = 100.0;
/// A repair considers the purchases whose gain is at least this fraction of the best one's.
const REPAIR_FRACTION: f64 = 0.8;

const INACCURATE: ViolationKind = ViolationKind {
    name: "inaccurate",
    label: "Inaccurate",
    one: "bus is over the limit on the error",
    many: "buses are over the limit on the error",
    consequence: Consequence::BusesFail,
};

/// The errors of the measurements, and the limit on the errors of the estimated voltages.
#[derive(Args, Clone, Debug, Default)]
pub struct AccuracyOptions {
    /// No required bus's estimated voltage may have an error above P per cent
    #[arg(long, value_name = "P", help_heading = HEADING, allow_negative_numbers = true, value_parser = values::per_cent)]
    pub max_error: Option<f64>,
    /// The error of each phasor that a PMU measures, in per cent [default: 0.1]
    #[arg(long, value_name = "P", help_heading = HEADING, allow_negative_numbers = true, value_parser = values::per_cent)]
    pub pmu_error: Option<f64>,
    /// The error of each existing meter, in per cent [default: 1]
    #[arg(long, value_name = "P", help_heading = HEADING, allow_negative_numbers = true, value_parser = values::per_cent)]
    pub meter_error: Option<f64>,
    /// Those two errors are in per cent of each phasor's own size, as a TVE is, and not of 1 per unit
    #[arg(long, help_heading = HEADING)]
    pub relative_errors: bool,
    /// The error of each branch's impedance, in per cent [default: none]
    #[arg(long, value_name = "P", help_heading = HEADING, allow_negative_numbers = true, value_parser = values::per_cent_or_zero)]
    pub impedance_error: Option<f64>,

    /// From the bus table: the size and the angle of voltages, in place of the file's.
    #[arg(skip)]
    pub(crate) voltages: Vec<(BusIndex, Result<[f64; 2], ReadError>)>,
}

impl AccuracyOptions {
    /// The error, in per cent, above which a bus is highlighted.
    pub fn threshold(&self) -> f64 {
        self.max_error.unwrap_or(WARNING_ERROR)
    }

    pub(crate) fn noise(&self) -> Noise {
        let Noise { pmu, meter } = DEFAULT_NOISE;
        Noise { pmu: self.pmu_error.unwrap_or(pmu), meter: self.meter_error.unwrap_or(meter) }
    }

    /// Whether any of these options is given.
    pub(crate) fn mentions_errors(&self) -> bool {
        self.max_error.is_some() || self.sets_noise()
    }

    fn sets_noise(&self) -> bool {
        self.pmu_error.is_some()
            || self.meter_error.is_some()
            || self.option_needing_voltages().is_some()
    }

    fn option_needing_voltages(&self) -> Option<&'static str> {
        if self.relative_errors {
            Some("--relative-errors")
        } else {
            self.impedance_error.filter(|&error| error > 0.0).map(|_| "--impedance-error")
        }
    }

    /// The errors that depend on the operating point, if any are asked for.
    pub(crate) fn field_errors(
        &self,
        network: &Network,
    ) -> Result<Option<FieldErrors>, EstimationError> {
        if self.option_needing_voltages().is_none() {
            return Ok(None);
        }
        let mut voltages: Vec<_> = network.buses().map(|bus| network.bus(bus).voltage).collect();
        // A flat start must not fill the gaps of a table.
        if !self.voltages.is_empty() && !is_solved(network) {
            voltages.fill(None);
        }
        for (bus, voltage) in &self.voltages {
            let faulty = |error: ReadError| EstimationError::FaultyVoltage(error.to_string());
            if let Some(stored) = voltages.get_mut(bus.get()) {
                *stored = Some(voltage.clone().map_err(faulty)?);
            }
        }
        Ok(Some(FieldErrors {
            operating_point: OperatingPoint::new(network, &voltages)?,
            is_relative: self.relative_errors,
            impedance: self.impedance_error.unwrap_or(0.0),
        }))
    }
}

/// Whether the angles that the file stores differ.
fn is_solved(network: &Network) -> bool {
    let mut angles = network.buses().filter_map(|bus| Some(network.bus(bus).voltage?[1]));
    angles.next().is_some_and(|first| angles.any(|angle| angle != first))
}

impl OptionGroup for AccuracyOptions {
    fn describe(&self, _: &Model) -> Vec<String> {
        let phrases = [
            self.max_error.map(|limit| format!("no error is above {}%", brief(limit))),
            self.pmu_error.map(|error| format!("a PMU's error is {}%", brief(error))),
            self.meter_error.map(|error| format!("a meter's error is {}%", brief(error))),
            self.relative_errors.then(|| "errors are relative to each phasor".into()),
            self.impedance_error.map(|error| format!("impedances are {}% off", brief(error))),
        ];
        phrases.into_iter().flatten().collect()
    }

    fn warnings(&self, network: &Network) -> Vec<String> {
        let Ok(Some(field)) = self.field_errors(network) else { return Vec::new() };
        let mut warnings = Vec::new();
        if (1..network.bus_count()).contains(&self.voltages.len()) && is_solved(network) {
            warnings.push(format!(
                "the bus table gives {} of {} voltages, and the file the rest; they must be from one power flow",
                self.voltages.len(),
                network.bus_count()
            ));
        }
        if let Some(ends) = field.operating_point.ignored_phase_shift(network) {
            warnings.push(format!(
                "the stored angles leave out the phase shift of branch {}, so its current is overstated; \
                 store a power flow that has the shifts",
                network.ids(&ends).join("-")
            ));
        }
        warnings
    }

    fn buses(&self) -> Vec<BusIndex> {
        self.voltages.iter().map(|&(bus, _)| bus).collect()
    }

    fn validate(&self, spec: &Specification, network: &Network) -> Result<(), InvalidRequirement> {
        self.noise().validate().map_err(|error| invalid(error.to_string()))?;
        if self.impedance_error.is_some_and(|error| !(0.0..=MOST_IMPEDANCE_ERROR).contains(&error))
        {
            return Err(invalid(format!(
                "--impedance-error must be from 0 to {MOST_IMPEDANCE_ERROR}, in per cent"
            )));
        }
        if let Some(option) = self.option_needing_voltages()
            && let Err(error) = self.field_errors(network)
        {
            return Err(invalid(format!("{option}: in {}, {error}", network.name())));
        }
        let Some(limit) = self.max_error else { return Ok(()) };
        if !(limit.is_finite() && limit > 0.0) {
            return Err(invalid("--max-error must be a number above 0, in per cent"));
        } else if spec.target.depth > 0 {
            return Err(invalid("--depth cannot be combined with --max-error"));
        }
        Ok(())
    }

    fn relaxations(&self, spec: &Specification) -> Vec<Relaxation> {
        let relax = |_| Relaxation::new("max-error", spec, |spec| spec.accuracy.max_error = None);
        Vec::from_iter(self.max_error.map(relax))
    }

    fn validate_model(&self, model: &Model) -> Result<(), InvalidRequirement> {
        if self.max_error.is_none() {
            return Ok(());
        }
        match model.estimator() {
            Ok(_) => Ok(()),
            Err(error) => {
                Err(invalid(format!("--max-error: in {}, {error}", model.network().name())))
            }
        }
    }

    fn requirements<'a>(&'a self, model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
        match self.max_error {
            Some(limit) => vec![Box::new(Accuracy { model, limit, least_errors: OnceCell::new() })],
            None => Vec::new(),
        }
    }
}

impl Specification {
    /// What an error that is shown rests on, in a few words.
    pub fn error_assumptions(&self) -> String {
        let accuracy = &self.accuracy;
        let Noise { pmu, meter } = accuracy.noise();
        let base = if accuracy.relative_errors { "each phasor" } else { "1 per unit" };
        let impedances = match accuracy.impedance_error {
            Some(error) if error > 0.0 => format!("impedances {}% off", brief(error)),
            _ => "exact impedances".into(),
        };
        let meters = if self.equations.has_meters() {
            format!(" (meters {}%)", brief(meter))
        } else {
            String::new()
        };
        format!(
            "the intact network, {impedances}, and PMU errors of {}%{meters} of {base}",
            brief(pmu)
        )
    }

    /// A warning if a result's worst error is large, or if errors could not be computed.
    pub fn error_warning(&self, network: &Network, worst: Option<WorstError>) -> Option<String> {
        let Some(WorstError { bus, error }) = worst else { return self.why_no_errors(network) };
        if self.accuracy.max_error.is_some() || !exceeds(error, WARNING_ERROR) {
            return None;
        }
        let size = if error.is_finite() {
            per_cent(error)
        } else {
            "unbounded, since its equations are dependent".into()
        };
        Some(format!(
            "the error of the voltage estimated at bus {} is {size}; add --max-error {WARNING_ERROR} \
             to keep every bus within {WARNING_ERROR}% (this assumes {})",
            network.id(bus),
            self.error_assumptions()
        ))
    }

    /// Why errors were wanted and not computed. Missing impedances are only worth a warning if the
    /// user gave the errors of the measurements.
    fn why_no_errors(&self, network: &Network) -> Option<String> {
        let sets_noise = self.accuracy.sets_noise();
        if !sets_noise && !self.equations.uses_zero_injection() && !self.equations.has_meters() {
            return None;
        }
        let model = Model::new(network, &[], self, false).ok()?;
        match model.errors(&[]).err()? {
            EstimationError::MissingImpedances(_) if !sets_noise => None,
            cause => Some(format!("errors are not computed, because {cause}")),
        }
    }
}

struct Accuracy<'a> {
    model: &'a Model<'a>,
    limit: f64,
    /// Each bus's error with every allowed PMU, for messages.
    least_errors: OnceCell<Vec<Option<f64>>>,
}

impl<'a> Accuracy<'a> {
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
