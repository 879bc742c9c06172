//! What is asked of a placement.

use std::num::NonZeroUsize;

use pmuplace_topology::{BusIndex, Network, Outage};

/// When an equation makes a bus observed. Papers differ, so the rule is named.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// When the bus is the equation's only unobserved one, repeatedly.
    #[default]
    Sequential,
    /// When the equations, solved together, fix it.
    Joint,
    /// As `Sequential`, but a bus's own equation never observes that bus.
    PowerDomination,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::Sequential, Self::Joint, Self::PowerDomination];

    /// Its name on the command line and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sequential => "sequential",
            Self::Joint => "joint",
            Self::PowerDomination => "power-domination",
        }
    }
}

/// A kind of event that the required buses must stay observed through, one event at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contingency {
    /// The loss of any one PMU, new or installed.
    PmuLoss,
    /// The loss of any one branch. A parallel circuit keeps the connection.
    LineOutage,
    /// A named outage. It is asked for by listing the outages.
    Outage,
    /// Another topology. It is asked for by giving the network.
    Network,
}

impl Contingency {
    /// The kinds that can be asked for by name.
    pub const ALL: &[Self] = &[Self::PmuLoss, Self::LineOutage];

    /// Its name on the command line and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::PmuLoss => "pmu-loss",
            Self::LineOutage => "line-outage",
            Self::Outage => "outage",
            Self::Network => "network",
        }
    }
}

/// A conventional meter that is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Meter {
    /// The injection at a bus: one equation over it and its neighbours.
    Injection(BusIndex),
    /// The flow from the first bus to the second: one equation over the two.
    Flow(BusIndex, BusIndex),
    /// The voltage phasor at a bus, with no currents. It is never lost.
    Voltage(BusIndex),
}

/// Everything that a study asks of a placement. The default is the paper's model.
#[derive(Clone, Debug, Default)]
pub struct Specification<'a> {
    /// How equations are used.
    pub rule: Rule,
    /// The listed zero-injection buses. With `Some`, even of none, star points have equations too.
    pub zero_injection: Option<Vec<BusIndex>>,
    /// Whether each bus with no injection in service is one too.
    pub detect_zero_injection: bool,
    /// Buses that have, or have not, zero injection whatever else says.
    pub zero_injection_overrides: Vec<(BusIndex, bool)>,
    /// The existing meters.
    pub meters: Vec<Meter>,

    /// The buses that are required to be observed, if not all are.
    pub observe: Option<Vec<BusIndex>>,
    /// Buses that are, or are not, required whatever `observe` says.
    pub observe_overrides: Vec<(BusIndex, bool)>,
    /// The most required buses that a connected group of dark ones may hold.
    pub depth: usize,
    /// The buses that must stay observed without any one PMU.
    pub critical: Vec<BusIndex>,
    /// The pairs of buses between which the current must be measured.
    pub monitor: Option<Vec<[BusIndex; 2]>>,
    /// Whether it must be measured at both ends.
    pub both_ends: bool,
    /// The largest error that a required bus may have, in per cent.
    pub max_error: Option<f64>,
    /// The error of a PMU's phasors, if it is not the default.
    pub pmu_error: Option<f64>,
    /// The same for the meters.
    pub meter_error: Option<f64>,

    /// What the required buses must stay observed through.
    pub survive: Vec<Contingency>,
    /// Whether line outages that split an island are left out.
    pub skip_radial: bool,
    /// Named outages of the main network.
    pub outages: Vec<Outage>,
    /// Other topologies that the same PMUs must serve.
    pub also: Vec<&'a Network>,

    /// The buses that have a PMU already.
    pub installed: Vec<BusIndex>,
    /// The buses that must get one.
    pub required: Vec<BusIndex>,
    /// The buses that cannot take one.
    pub forbidden: Vec<BusIndex>,
    /// The costs that are not 1.
    pub costs: Vec<(BusIndex, f64)>,
    /// What it costs to give a substation its first PMU.
    pub site_cost: Option<f64>,
    /// The same for the substations of these buses.
    pub site_costs: Vec<(BusIndex, f64)>,
    /// The weights, for a budget, that are not 1.
    pub weights: Vec<(BusIndex, f64)>,
    /// Substation names that override the network's.
    pub substations: Vec<(BusIndex, String)>,
    /// Whether whole substations are bought.
    pub per_substation: bool,
    /// The most currents that one PMU measures.
    pub channels: Option<NonZeroUsize>,
}

impl Specification<'_> {
    /// Whether opening a substation may cost anything.
    pub fn has_site_costs(&self) -> bool {
        self.site_cost.is_some() || !self.site_costs.is_empty()
    }

    /// Every bus that it names.
    pub(crate) fn buses(&self) -> impl Iterator<Item = BusIndex> {
        let lists = [&self.critical, &self.installed, &self.required, &self.forbidden];
        let listed = lists.into_iter().chain(&self.zero_injection).chain(&self.observe).flatten();
        let valued = self.costs.iter().chain(&self.weights).chain(&self.site_costs);
        let flagged = self.zero_injection_overrides.iter().chain(&self.observe_overrides);
        let metered = self.meters.iter().flat_map(|&meter| match meter {
            Meter::Injection(at) | Meter::Voltage(at) => [at, at],
            Meter::Flow(at, to) => [at, to],
        });
        (listed.chain(self.monitor.iter().flatten().flatten()).copied())
            .chain(valued.map(|&(bus, _)| bus))
            .chain(flagged.map(|&(bus, _)| bus))
            .chain(self.substations.iter().map(|&(bus, _)| bus))
            .chain(metered)
    }
}
