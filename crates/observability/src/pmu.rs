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
    /// What its current inputs are wired to, in order. `None` if it measures every branch at its bus.
    pub wires: Option<Box<[Wire]>>,
}

/// What one current input of a device measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Wire {
    /// The far end.
    pub far: BusIndex,
    /// With `--inputs`, the number of the one circuit. With `--channels`, a wire takes them all.
    pub circuit: Option<u32>,
}

impl Wire {
    /// What it measures from this site.
    #[inline]
    pub fn at(self, site: BusIndex) -> Channel {
        Channel { site, node: self.far, circuit: self.circuit }
    }
}

impl Pmu {
    /// Whether it measures some of this channel, given that a branch joins the channel's ends.
    pub fn has(&self, channel: Channel) -> bool {
        let is_wired =
            |wires: &[Wire]| wires.iter().any(|wire| wire.at(self.bus).overlaps(channel));
        channel.site == self.bus
            && (channel.node == self.bus || self.wires.as_deref().is_none_or(is_wired))
    }

    /// Whether it is at the same bus as another PMU, and has all its wires.
    pub fn includes(&self, other: &Self) -> bool {
        let mut wires = other.wires.iter().flatten();
        self.bus == other.bus && wires.all(|wire| self.has(wire.at(self.bus)))
    }

    /// The PMUs at one bus. `pmus` must be sorted by bus.
    pub fn at(pmus: &[Self], bus: BusIndex) -> &[Self] {
        let rest = &pmus[pmus.partition_point(|pmu| pmu.bus < bus)..];
        let count = rest.iter().take_while(|pmu| pmu.bus == bus).count();
        &rest[..count]
    }
}
