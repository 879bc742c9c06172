//! A PMU, and the things that it measures.

use pmuplace_estimation::Channel;
use pmuplace_topology::BusIndex;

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

    /// Those at one bus, from a list in the order of their buses.
    pub fn at(pmus: &[Self], bus: BusIndex) -> &[Self] {
        let rest = &pmus[pmus.partition_point(|pmu| pmu.bus < bus)..];
        &rest[..rest.iter().take_while(|pmu| pmu.bus == bus).count()]
    }
}
