//! The worst error of a result, the warning about it, and the measurement set.

use pmuplace_estimation::{EstimationError, Measurement, Quantity, exceeds};
use pmuplace_observability::{Model, Pmu, WARNING_ERROR};
use pmuplace_output::{Sheet, blank, per_cent, row};
use pmuplace_topology::{BusIndex, Network};
use serde_json::Value;

use super::Summary;
use crate::Study;

/// The `worst_bus` and `worst_error` of a result.
#[derive(Clone, Copy)]
pub(crate) struct Worst {
    pub(crate) bus: Option<BusIndex>,
    pub(crate) error: Option<f64>,
}

impl Worst {
    /// Such as "3.21% at bus 9".
    fn describe(self, network: &Network) -> Option<String> {
        Some(format!("{} at bus {}", per_cent(self.error?), network.id(self.bus?)))
    }

    pub(super) fn summarise(self, network: &Network, summary: &mut Summary) {
        self.describe(network).map(|worst| summary.line("Worst error", worst));
    }

    pub(super) fn extend(self, network: &Network, json: &mut Value) {
        json["worst_error"] = self.error.into();
        json["worst_bus"] = self.bus.map(|bus| network.id(bus)).into();
    }

    /// What the user should hear of, unless they have set a limit themselves.
    pub(crate) fn warning(self, study: &Study) -> Option<String> {
        let Some((bus, error)) = self.bus.zip(self.error) else { return why_unknown(study) };
        let id = study.network.id(bus);
        let problem = match error {
            _ if study.asked.max_error.is_some() || !exceeds(error, WARNING_ERROR) => return None,
            f64::INFINITY => "is unbounded, since its equations are dependent".into(),
            _ => format!("is {}", per_cent(error)),
        };
        Some(format!(
            "the error of the voltage estimated at bus {id} {problem}; \
             --max-error {WARNING_ERROR} requires every bus to be within {WARNING_ERROR}%"
        ))
    }
}

/// Why errors were wanted and not computed. Missing impedances are no news unless errors were named.
fn why_unknown(study: &Study) -> Option<String> {
    let asked = &study.asked;
    let is_named = asked.pmu_error.or(asked.meter_error).is_some();
    let is_zero = asked.zero_injection.is_some() || asked.detect_zero_injection;
    let may_want = is_named
        || is_zero
        || !asked.zero_injection_overrides.is_empty()
        || !asked.meters.is_empty();
    match may_want.then(|| study.model(false).ok())??.errors(&[]).err()? {
        EstimationError::MissingImpedances(_) if !is_named => None,
        cause => Some(format!("errors are not computed, because {cause}")),
    }
}

/// One row for each phasor, meter and equation.
pub(crate) fn measurements(model: &Model, pmus: &[Pmu]) -> Sheet {
    let network = model.network();
    let line = |Measurement { at, quantity, channel, deviation }| {
        let (kind, branch, to) = match quantity {
            Quantity::Voltage if channel.is_some() => ("pmu-voltage", None, None),
            Quantity::Voltage => ("voltage", None, None),
            Quantity::Current(branch) => ("pmu-current", Some(branch), channel.map(|it| it.node)),
            Quantity::Flow(to) => ("flow", None, Some(to)),
            Quantity::Injection if deviation == 0.0 => ("zero-injection", None, None),
            Quantity::Injection => ("injection", None, None),
        };
        let end =
            branch.map(|branch| if network.branches()[branch].from == at { "from" } else { "to" });
        let (branch, to) = (branch.map(|branch| branch + 1), to.map(|to| network.id(to)));
        row![kind, network.id(at), blank(branch), blank(end), deviation, blank(to)]
    };
    let columns = ["kind", "bus", "branch", "end", "standard_deviation", "to"];
    Sheet::new(columns, model.measurements(pmus).into_iter().map(line))
}
