//! A PMU with its wiring, as users see it.

use pmuplace_observability::{InvalidRequirement, Model, Pmu, Site, invalid};
use pmuplace_topology::{BusIndex, Network};

/// One PMU with a limited number of channels.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// Where it is. A bus may hold several.
    pub bus: BusIndex,
    /// Whether it was there already.
    pub installed: bool,
    /// The far ends of the branches whose currents it measures. One may be a star point.
    pub measures: Vec<BusIndex>,
    /// The ids of further far ends, which only the study's other networks have.
    pub elsewhere: Vec<String>,
}

impl Device {
    /// A device at `bus` that measures the currents to these neighbours.
    pub fn new(bus: BusIndex, measures: Vec<BusIndex>) -> Self {
        Self { bus, installed: false, measures, elsewhere: Vec::new() }
    }

    /// A device for each of these PMUs that has a wiring.
    pub(crate) fn all(model: &Model, pmus: &[Pmu]) -> Vec<Self> {
        let mut devices = Vec::new();
        for pmu in pmus {
            let Some(wires) = &pmu.wires else { continue };
            // The main network's nodes come first.
            let main_count = wires.partition_point(|far| far.get() < model.network().node_count());
            let (in_main, foreign) = wires.split_at(main_count);
            devices.push(Self {
                bus: pmu.bus,
                installed: pmu.installed,
                measures: in_main.into(),
                elsewhere: foreign.iter().map(|&far| model.id(far).into()).collect(),
            });
        }
        devices
    }

    /// The ids of all its far ends.
    pub(crate) fn far_ids<'a>(&'a self, network: &'a Network) -> Vec<&'a str> {
        let own = self.measures.iter().map(|&far| network.id(far));
        own.chain(self.elsewhere.iter().map(String::as_str)).collect()
    }

    /// These devices as the checker takes them. An installed PMU that is not among them is added.
    pub(crate) fn pmus(model: &Model, devices: &[Self]) -> Result<Vec<Pmu>, InvalidRequirement> {
        model.validate_buses(&Vec::from_iter(devices.iter().map(|device| device.bus)))?;
        let mut pmus =
            devices.iter().map(|device| device.pmu(model)).collect::<Result<Vec<_>, _>>()?;
        pmus.sort_by_key(|pmu| pmu.bus);
        let unlisted =
            model.sites().installed().iter().filter(|&&bus| Pmu::at(&pmus, bus).is_empty());
        let unlisted =
            unlisted.map(|&bus| fully_wired(model, bus)).collect::<Result<Vec<_>, _>>()?;
        pmus.extend(unlisted);
        pmus.sort_by_key(|pmu| pmu.bus);
        for same_bus in pmus.chunk_by_mut(|a, b| a.bus == b.bus) {
            same_bus[0].installed = model.sites().state(same_bus[0].bus) == Site::Installed;
        }
        Ok(pmus)
    }

    /// A device that measures every branch at its bus, if it has the channels for that.
    pub(crate) fn unwired(model: &Model, bus: BusIndex) -> Result<Self, InvalidRequirement> {
        Ok(Self::all(model, &[fully_wired(model, bus)?]).swap_remove(0))
    }

    /// This device as the checker takes it. It fails if the wiring is impossible.
    pub(crate) fn pmu(&self, model: &Model) -> Result<Pmu, InvalidRequirement> {
        let id = model.id(self.bus);
        let neighbours = model.far_ends(self.bus);
        let not_adjacent = |far: &str| {
            invalid(format!(
                "the PMU at {id} is wired to {far}, but no branch in service joins them"
            ))
        };
        let mut wires = self.measures.clone();
        if let Some(&far) = wires.iter().find(|far| neighbours.binary_search(far).is_err()) {
            let far_id =
                if far.get() < model.node_count() { model.id(far) } else { "an unknown node" };
            return Err(not_adjacent(far_id));
        }
        for far in &self.elsewhere {
            match neighbours.iter().find(|&&node| model.id(node) == far) {
                Some(&node) => wires.push(node),
                None => return Err(not_adjacent(far)),
            }
        }
        wires.sort_unstable();
        wires.dedup();
        match model.spec().sites.channels {
            Some(channels) if wires.len() > channels.get() => Err(invalid(format!(
                "a PMU at {id} is wired to {} neighbours, which is more than --channels {channels}",
                wires.len()
            ))),
            _ => Ok(Pmu { bus: self.bus, installed: false, wires: Some(wires.into()) }),
        }
    }
}

fn fully_wired(model: &Model, bus: BusIndex) -> Result<Pmu, InvalidRequirement> {
    let wires = model.far_ends(bus);
    match model.spec().sites.channels {
        Some(channels) if wires.len() > channels.get() => Err(invalid(format!(
            "with --channels {channels}, the PMU at {} needs its wiring, since that bus has {} neighbours; give --pmus a stored result, or a table with the columns bus, to and device",
            model.id(bus),
            wires.len()
        ))),
        _ => Ok(Pmu { bus, installed: false, wires: Some(wires.into()) }),
    }
}
