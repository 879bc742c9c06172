//! A row, before it is known what can be bought.

use pmuplace_topology::BusIndex;

use crate::Channel;

/// Channels, of which some must be measured.
#[derive(Clone, Debug)]
pub struct Need {
    /// Each would do. Those at sites that cannot take a PMU are listed too.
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
    /// Two have, and are not lost together.
    Two,
    /// One of the channels is measured more often than by the PMUs that were probed.
    More,
    /// The same, but as a guess: a valid placement may do without.
    Likely,
}
