//! A covering constraint in terms of measurements. The optimiser turns it into a row over purchases.

use pmuplace_network::BusIndex;

use crate::Channel;

/// Channels, of which some must be measured.
#[derive(Clone, Debug)]
pub struct Need {
    /// The candidates. Those at sites that cannot take a PMU are listed too.
    pub channels: Vec<Channel>,
    /// How many are needed.
    pub demand: Demand,
    /// The bus that fails without them.
    pub bus: BusIndex,
    /// Tells the requirement which of its cases this is, such as which outage.
    pub case: usize,
}

/// How a need is met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// A PMU has one of the channels.
    One,
    /// Two PMUs that cannot be lost together each have one of the channels.
    Two,
    /// Two of the channels are measured, by one PMU or by two. A channel is listed once for each circuit.
    TwoMeasurements,
    /// One of the channels is measured more often than in the placement that violated the need.
    OneMore,
    /// Like `OneMore`, but a heuristic cut: it may exclude valid placements, so no bound may rest on it.
    Heuristic,
}
