//! What is asked of a placement.

use std::fmt;

use pmuplace_topology::BusIndex;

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

/// A kind of event that every bus must stay observed through, one event at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contingency {
    /// The loss of any one PMU, new or installed.
    PmuLoss,
    /// The loss of any one branch. A parallel circuit keeps the connection.
    LineOutage,
}

impl Contingency {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::PmuLoss, Self::LineOutage];

    /// Its name on the command line and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::PmuLoss => "pmu-loss",
            Self::LineOutage => "line-outage",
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
}

/// Everything that a study asks of a placement. The default is the paper's model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Requirements {
    /// How equations are used.
    pub rule: Rule,
    /// The zero-injection buses. With `Some`, even of none, star points have their equations too.
    pub zero_injection: Option<Vec<BusIndex>>,
    /// The existing meters.
    pub meters: Vec<Meter>,
    /// What every bus must stay observed through.
    pub survive: Vec<Contingency>,
    /// The buses that must stay observed without any one PMU.
    pub critical: Vec<BusIndex>,
    /// The buses that have a PMU already.
    pub installed: Vec<BusIndex>,
    /// The buses that must get one.
    pub required: Vec<BusIndex>,
    /// The buses that cannot take one.
    pub forbidden: Vec<BusIndex>,
    /// The costs that are not 1.
    pub costs: Vec<(BusIndex, f64)>,
    /// The weights, for a budget, that are not 1.
    pub weights: Vec<(BusIndex, f64)>,
    /// Substation names that override the network's.
    pub substations: Vec<(BusIndex, String)>,
    /// Whether whole substations are bought.
    pub per_substation: bool,
}

/// Requirements that make no sense, whatever the placement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidRequirement(pub(crate) String);

impl InvalidRequirement {
    /// A refusal for this reason.
    #[doc(hidden)]
    pub fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }
}

/// Why no placement meets the requirements.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Infeasible {
    /// A bus that cannot be kept observed.
    pub bus: BusIndex,
    /// The forbidden buses at which a PMU would help it.
    pub forbidden: Vec<BusIndex>,
    pub(crate) reason: String,
}

impl fmt::Display for Infeasible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Infeasible {}
