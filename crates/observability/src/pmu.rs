//! A PMU, and the things that it measures.

use pmuplace_estimation::Channel;
use pmuplace_network::BusIndex;

/// One device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pmu {
    /// Where it is.
    pub bus: BusIndex,
    /// Whether it was there already.
    pub installed: bool,
    /// The far ends that it is wired to, in order. `None` if it measures every branch at its bus.
    pub wires: Option<Box<[BusIndex]>>,
}

impl Pmu {
    /// Whether it has this channel, given that a branch joins the channel's ends.
    pub fn has(&self, Channel { site, node }: Channel) -> bool {
        site == self.bus
            && (node == site || self.wires.as_ref().is_none_or(|wires| wires.contains(&node)))
    }

    /// The PMUs at one bus. `pmus` must be sorted by bus.
    pub fn at(pmus: &[Self], bus: BusIndex) -> &[Self] {
        let rest = &pmus[pmus.partition_point(|pmu| pmu.bus < bus)..];
        let count = rest.iter().take_while(|pmu| pmu.bus == bus).count();
        &rest[..count]
    }
}
