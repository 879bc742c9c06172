//! A model's measurements, and the errors of the voltages that are estimated from them.

use pmuplace_estimation::{
    Estimate, EstimationError, Estimator, Known, Measurement, Quantity, measurement_set,
};
use pmuplace_network::BusIndex;

use crate::equations::{Inference, OutOfService};
use crate::{Channel, Meter, Model, Pmu, Rule, Wire};

/// The largest estimation error among the required buses that are observed.
#[derive(Clone, Copy, Debug)]
pub struct WorstError {
    /// The bus that has it.
    pub bus: BusIndex,
    /// In per cent. It is infinite if only dependent equations observe the bus.
    pub error: f64,
}

/// The state estimate from a set of PMUs.
pub(crate) struct Estimated<'a> {
    pub(crate) estimate: Estimate<'a>,
    /// The nodes that are observed topologically but fail the rank test. Their error is unbounded.
    pub(crate) unbounded: Vec<BusIndex>,
}

impl Model<'_> {
    /// The measurement set of the main network with these PMUs.
    pub fn measurements(&self, pmus: &[Pmu]) -> Vec<Measurement> {
        let accuracy = &self.spec.accuracy;
        // The model is made only if this succeeds.
        let field = accuracy.field_errors(self.network()).unwrap_or_default();
        let channels = self.channels(pmus);
        measurement_set(self.network(), channels, &self.known(), accuracy.noise(), field.as_ref())
    }

    /// Whether to compute errors. Without equations no error is far above a PMU's own, so they are
    /// then computed only if an accuracy option is given.
    fn wants_errors(&self) -> bool {
        self.spec.accuracy.mentions_errors()
            || self.spec.equations.has_meters()
            || !self.main().equations.is_empty()
    }

    /// Each node's error in per cent, or `None` if it is dark. It is empty if errors are not wanted.
    pub fn errors(&self, pmus: &[Pmu]) -> Result<Vec<Option<f64>>, EstimationError> {
        if !self.wants_errors() {
            return Ok(Vec::new());
        }
        let Estimated { estimate, unbounded } = self.estimated(pmus)?;
        let mut errors = estimate.errors()?;
        for node in unbounded {
            errors[node.get()] = Some(f64::INFINITY);
        }
        Ok(errors)
    }

    /// The required bus with the largest of these errors, and that error. The first wins a tie.
    pub fn worst(&self, errors: &[Option<f64>]) -> Option<WorstError> {
        let mut worst: Option<WorstError> = None;
        for (bus, &error) in self.network().buses().zip(errors) {
            if self.is_required(bus)
                && let Some(error) = error
                && worst.is_none_or(|worst| error.total_cmp(&worst.error).is_gt())
            {
                worst = Some(WorstError { bus, error });
            }
        }
        worst
    }

    /// The worst error with these PMUs, if errors are wanted and can be computed.
    pub fn worst_error_with(&self, pmus: &[Pmu]) -> Option<WorstError> {
        self.worst(&self.errors(pmus).unwrap_or_default())
    }

    pub(crate) fn estimator(&self) -> Result<&Estimator, EstimationError> {
        let accuracy = &self.spec.accuracy;
        let make = || {
            let field = accuracy.field_errors(self.network())?;
            Estimator::new(self.network(), &self.known(), accuracy.noise(), field.as_ref())
        };
        self.estimator.get_or_init(make).as_ref().map_err(Clone::clone)
    }

    pub(crate) fn estimated(&self, pmus: &[Pmu]) -> Result<Estimated<'_>, EstimationError> {
        let estimator = self.estimator()?;
        let grid = self.main();
        let channels = self.channels(pmus);
        let mut is_observed = vec![false; grid.network.node_count()];
        for node in channels.iter().map(|channel| &channel.node).chain(&grid.metered) {
            is_observed[node.get()] = true;
        }
        let dark = |rule: Rule, numerical: bool| {
            let mut set = grid.network.nodes().filter(|node| !is_observed[node.get()]).collect();
            Inference::new(grid.network, &grid.equations, rule, numerical)
                .remove_observed(&mut set, OutOfService::NONE);
            set
        };
        let mut unobserved = dark(grid.rule, grid.numerical);
        let mut unbounded = Vec::new();
        if !grid.numerical && dark(grid.rule, true).len() > unobserved.len() {
            unbounded = dark(Rule::Joint, true);
            unbounded.retain(|node| unobserved.binary_search(node).is_err());
            unobserved.extend(&unbounded);
        }
        is_observed.fill(true);
        for node in unobserved {
            is_observed[node.get()] = false;
        }
        Ok(Estimated {
            estimate: estimator.estimate(channels, |node| is_observed[node.get()]),
            unbounded,
        })
    }

    fn channels(&self, pmus: &[Pmu]) -> Vec<Channel> {
        let mut channels = Vec::new();
        for pmu in pmus {
            let Some(wires) = &pmu.wires else {
                channels.extend(Channel::all_at(self.network(), pmu.bus));
                continue;
            };
            let is_live =
                |wire: &&Wire| self.main().far_end(pmu.bus, **wire, OutOfService::NONE).is_some();
            channels.push(Channel::new(pmu.bus, pmu.bus));
            channels.extend(wires.iter().filter(is_live).map(|wire| wire.at(pmu.bus)));
        }
        channels
    }

    fn known(&self) -> Vec<Known> {
        let meters = self.spec.equations.all_meters().map(|meter| match meter {
            Meter::Injection(at) => Known::Meter(at, Quantity::Injection),
            Meter::Flow(at, to) => Known::Meter(at, Quantity::Flow(to)),
            Meter::Voltage(at) => Known::Meter(at, Quantity::Voltage),
        });
        let zero_injection = self.zero_injection().iter().copied();
        let connected = zero_injection.filter(|&node| !self.network().neighbours(node).is_empty());
        meters.chain(connected.map(Known::ZeroInjection)).collect()
    }
}
