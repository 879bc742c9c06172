//! A model's measurements, and the errors of the voltages that are estimated from them.

use pmuplace_estimation::{
    Estimate, EstimationError, Estimator, Known, Measurement, Noise, Quantity, measurement_set,
};
use pmuplace_topology::BusIndex;

use crate::equations::{Cuts, Inference};
use crate::{Channel, Meter, Model, Pmu, Rule, Specification};

/// An error above this, in per cent, deserves a warning. It is the total vector error that IEEE
/// C37.118.1 allows a PMU itself.
pub const WARNING_ERROR: f64 = 1.0;
const DEFAULT_NOISE: Noise = Noise { pmu: 0.1, meter: 1.0 };

impl Specification<'_> {
    /// The errors of the PMUs and meters.
    pub fn noise(&self) -> Noise {
        let Noise { pmu, meter } = DEFAULT_NOISE;
        Noise { pmu: self.pmu_error.unwrap_or(pmu), meter: self.meter_error.unwrap_or(meter) }
    }
}

/// What some PMUs let one estimate.
pub(crate) struct Estimated<'a> {
    pub(crate) estimate: Estimate<'a>,
    /// The nodes that only dependent equations seem to observe. Their error has no bound.
    pub(crate) unbounded: Vec<BusIndex>,
}

impl Model<'_> {
    /// The measurement set of the main network with these PMUs.
    pub fn measurements(&self, pmus: &[Pmu]) -> Vec<Measurement> {
        measurement_set(self.network(), self.channels(pmus), &self.known(), self.asked.noise())
    }

    /// Whether errors are worth their time. Without equations none is far above a PMU's own, so they
    /// are then computed only if an option speaks of them.
    fn wants_errors(&self) -> bool {
        let Specification { max_error, pmu_error, meter_error, meters, .. } = &self.asked;
        max_error.or(*pmu_error).or(*meter_error).is_some()
            || !meters.is_empty()
            || !self.main().equations.is_empty()
    }

    /// Each node's error in per cent, or `None` if it is dark. It is empty if errors are not wanted.
    pub fn errors(&self, pmus: &[Pmu]) -> Result<Vec<Option<f64>>, EstimationError> {
        if !self.wants_errors() {
            return Ok(Vec::new());
        }
        let Estimated { estimate, unbounded } = self.estimated(pmus)?;
        let mut errors = estimate.errors()?;
        unbounded.iter().for_each(|node| errors[node.get()] = Some(f64::INFINITY));
        Ok(errors)
    }

    /// The required bus with the largest of these errors, and that error. Of equals, the first.
    pub fn worst(&self, errors: &[Option<f64>]) -> (Option<BusIndex>, Option<f64>) {
        let required = self.network().buses().zip(errors).filter(|&(bus, _)| self.is_required(bus));
        let known = required.filter_map(|(bus, error)| Some((bus, (*error)?)));
        known.min_by(|(_, a), (_, b)| b.total_cmp(a)).unzip()
    }

    /// The same for the errors that these PMUs leave, if those are wanted and can be computed.
    pub fn worst_with(&self, pmus: &[Pmu]) -> (Option<BusIndex>, Option<f64>) {
        self.worst(&self.errors(pmus).unwrap_or_default())
    }

    pub(crate) fn estimator(&self) -> Result<&Estimator, EstimationError> {
        let make = || Estimator::new(self.network(), &self.known(), self.asked.noise());
        self.estimator.get_or_init(make).as_ref().map_err(Clone::clone)
    }

    pub(crate) fn estimated(&self, pmus: &[Pmu]) -> Result<Estimated<'_>, EstimationError> {
        let (estimator, grid, channels) = (self.estimator()?, self.main(), self.channels(pmus));
        let mut is_observed = vec![false; grid.network.node_count()];
        let seen = channels.iter().map(|channel| &channel.node).chain(&grid.metered);
        seen.for_each(|node| is_observed[node.get()] = true);
        let dark = |rule: Rule, numerical: bool| {
            let mut set = grid.network.nodes().filter(|node| !is_observed[node.get()]).collect();
            Inference::new(grid.network, &grid.equations, rule, numerical)
                .resolve(&mut set, Cuts::NONE);
            set
        };
        let (mut unobserved, mut unbounded) = (dark(grid.rule, grid.numerical), Vec::new());
        if !grid.numerical && dark(grid.rule, true).len() > unobserved.len() {
            unbounded = dark(Rule::Joint, true);
            unbounded.retain(|node| unobserved.binary_search(node).is_err());
            unobserved.extend(&unbounded);
        }
        is_observed.fill(true);
        unobserved.iter().for_each(|node| is_observed[node.get()] = false);
        Ok(Estimated {
            estimate: estimator.estimate(channels, |node| is_observed[node.get()]),
            unbounded,
        })
    }

    fn channels(&self, pmus: &[Pmu]) -> Vec<Channel> {
        let mut channels = Vec::new();
        for pmu in pmus {
            self.main().each_seen(pmu, |node| channels.push(Channel { site: pmu.bus, node }));
        }
        channels
    }

    fn known(&self) -> Vec<Known> {
        let meters = self.asked.meters.iter().map(|&meter| match meter {
            Meter::Injection(at) => Known::Meter(at, Quantity::Injection),
            Meter::Flow(at, to) => Known::Meter(at, Quantity::Flow(to)),
            Meter::Voltage(at) => Known::Meter(at, Quantity::Voltage),
        });
        let zero = self.zero_injection().iter().copied();
        let joined = zero.filter(|&node| !self.network().neighbours(node).is_empty());
        meters.chain(joined.map(Known::ZeroInjection)).collect()
    }
}
