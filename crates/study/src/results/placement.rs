//! The answer to a study.

use std::fmt;
use std::time::Duration;

use pmuplace_topology::BusIndex;

use super::Device;

/// How good an answer is known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It is proved that nothing is better.
    Optimal,
    /// It is valid, but something better may exist.
    Feasible,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Optimal { "optimal" } else { "feasible" })
    }
}

/// A placement that the checker has accepted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Whether it is proved optimal.
    pub status: Status,
    /// The buses that get a new PMU, in file order. With limited channels, a bus is listed once for
    /// each new device.
    pub pmus: Vec<BusIndex>,
    /// The buses that had a PMU already, in file order.
    pub installed: Vec<BusIndex>,
    /// The number of things to buy.
    pub count: usize,
    /// What they cost.
    pub cost: f64,
    /// No valid placement costs less, if the solver proves a bound.
    pub lower_bound: Option<f64>,
    /// The sum, over all PMUs, of the buses that each observes directly.
    pub sori: usize,
    /// The largest error of an observed bus that is required, in per cent, if errors were computed.
    pub worst_error: Option<f64>,
    /// The bus that has it.
    pub worst_bus: Option<BusIndex>,
    /// The solver's name.
    pub solver: &'static str,
    /// The number of rows that presolve left.
    pub constraints: usize,
    /// The time from the network in memory to the checked placement.
    pub elapsed: Duration,
    /// How the starts fared, if the solver makes several.
    pub starts: Option<Starts>,
    /// Whether the solver had no valid answer of its own in time, so that a greedy placement stands in.
    pub fallback: bool,
    /// Whether it rests on equations whose rank could not be tested, for want of impedances.
    pub topological_only: bool,
    /// The names of the substations to equip, if whole substations are bought.
    pub substations: Vec<String>,
    /// Each device and what it measures, if channels are limited.
    pub devices: Vec<Device>,
}

impl Placement {
    /// The share of the cost that the bound leaves unproved.
    pub fn gap(&self) -> Option<f64> {
        self.lower_bound.map(|bound| if self.cost > 0.0 { 1.0 - bound / self.cost } else { 0.0 })
    }
}

/// The outcome of a solver's random starts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Starts {
    /// The starts that ran to their end.
    pub total: usize,
    /// Those that did not end in a placement.
    pub failed: usize,
    /// Those that ended in a valid placement at the best cost.
    pub best: usize,
    /// The distinct placements that they ended in.
    pub alternatives: Vec<Vec<BusIndex>>,
}
