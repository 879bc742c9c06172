//! `--max-error`: no required bus has an error above a limit, in the intact main network.
//!
//! It applies only to observed buses. Dark buses are reported by the observability requirement.

mod limit;

use clap::Args;
use pmuplace_estimation::{EstimationError, FieldErrors, Noise, OperatingPoint, exceeds};
use pmuplace_network::{BusIndex, Network, ReadError};
use pmuplace_output::{brief, per_cent};

use super::Requirement;
use crate::options::{OptionGroup, Relaxation, values};
use crate::{InvalidRequirement, Model, Specification, WorstError, invalid};
use limit::Accuracy;

const HEADING: &str = "How accurately";
const DEFAULT_NOISE: Noise = Noise { pmu: 0.1, meter: 1.0 };
/// Without a limit, an error above this many per cent gets a warning. It is the total vector error
/// that IEEE C37.118.1 allows a PMU itself.
const WARNING_ERROR: f64 = 1.0;
/// In per cent. The model is linear in the error, which is poor long before this.
const MOST_IMPEDANCE_ERROR: f64 = 100.0;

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
            Some(limit) => vec![Box::new(Accuracy::new(model, limit))],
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
