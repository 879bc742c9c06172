//! The measurement set, as a table for a state estimator.

use pmuplace_estimation::{Measurement, Quantity};
use pmuplace_observability::{Model, Pmu};
use pmuplace_output::{Sheet, blank, row};

/// One row for each phasor, meter and equation.
pub(crate) fn measurement_set(model: &Model, pmus: &[Pmu]) -> Sheet {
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
        let circuit = branch.map(|branch| network.parallel(branch));
        let (id, element) = (circuit.map(|it| &it.circuit), circuit.map(|it| &it.element));
        let number = branch.map(|branch| branch + 1);
        let to = to.map(|to| network.id(to));
        row![
            kind,
            network.id(at),
            blank(number),
            blank(end),
            deviation,
            blank(to),
            blank(id),
            blank(element)
        ]
    };
    let columns =
        ["kind", "bus", "branch", "end", "standard_deviation", "to", "circuit", "element"];
    Sheet::new(columns, model.measurements(pmus).into_iter().map(line))
}
