//! A PMU with its wiring, as users see it.

use pmuplace_observability::{InvalidRequirement, Model, Pmu, Wire, invalid};
use pmuplace_topology::{BusIndex, Network};

/// One PMU with a limited number of channels or inputs.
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
    /// If inputs are limited: the id of the circuit to each of those far ends, as an outage names it. Where
    /// an id is empty or missing, the input takes the first circuit that the device does not measure yet.
    pub circuits: Vec<String>,
}

/// The id of the one circuit that a wire measures, if it measures only one.
fn circuit_id<'a>(model: &'a Model, bus: BusIndex, wire: Wire) -> Option<&'a str> {
    wire.circuit?;
    Some(&model.circuits_of(bus, wire).first()?.circuit)
}

impl Device {
    /// A device at `bus` that measures the currents to these neighbours.
    pub fn new(bus: BusIndex, measures: Vec<BusIndex>) -> Self {
        Self { bus, installed: false, measures, elsewhere: Vec::new(), circuits: Vec::new() }
    }

    /// A device for each of these PMUs that has a wiring.
    pub(crate) fn all(model: &Model, pmus: &[Pmu]) -> Vec<Self> {
        let mut devices = Vec::new();
        for pmu in pmus {
            let Some(wires) = &pmu.wires else { continue };
            // The main network's nodes come first.
            let main_count =
                wires.partition_point(|wire| wire.far.get() < model.network().node_count());
            let (in_main, foreign) = wires.split_at(main_count);
            let circuits = wires.iter().filter_map(|&wire| circuit_id(model, pmu.bus, wire));
            devices.push(Self {
                bus: pmu.bus,
                installed: pmu.installed,
                measures: in_main.iter().map(|wire| wire.far).collect(),
                elsewhere: foreign.iter().map(|wire| model.id(wire.far).into()).collect(),
                circuits: circuits.map(String::from).collect(),
            });
        }
        devices
    }

    /// Whether it is at the same bus as another device, and has all its wires.
    pub(crate) fn includes(&self, other: &Self) -> bool {
        let wires = |device: &Self| -> Vec<_> {
            let circuit = |at| device.circuits.get(at).cloned().unwrap_or_default();
            device.measures.iter().enumerate().map(|(at, &far)| (far, circuit(at))).collect()
        };
        self.bus == other.bus
            && wires(other).iter().all(|wire| wires(self).contains(wire))
            && other.elsewhere.iter().all(|far| self.elsewhere.contains(far))
    }

    /// The ids of all its far ends.
    pub(crate) fn far_ids<'a>(&'a self, network: &'a Network) -> Vec<&'a str> {
        let own = self.measures.iter().map(|&far| network.id(far));
        own.chain(self.elsewhere.iter().map(String::as_str)).collect()
    }

    /// These devices as the checker takes them. An installed PMU that is not among them is added.
    pub(crate) fn pmus(model: &Model, devices: &[Self]) -> Result<Vec<Pmu>, InvalidRequirement> {
        let mut pmus =
            devices.iter().map(|device| device.pmu(model)).collect::<Result<Vec<_>, _>>()?;
        pmus.sort_by_key(|pmu| pmu.bus);
        // A known device is the first that has its wires. The fullest choose first, since they fit the fewest.
        let mut known = model.wired_already().to_vec();
        known.sort_by_key(|device| {
            std::cmp::Reverse(device.wires.as_ref().map(|wires| wires.len()))
        });
        let mut unlisted = Vec::new();
        for device in known {
            let first = pmus.partition_point(|pmu| pmu.bus < device.bus);
            let mut at_bus = pmus[first..].iter_mut().take_while(|pmu| pmu.bus == device.bus);
            match at_bus.find(|pmu| !pmu.installed && pmu.includes(&device)) {
                Some(pmu) => pmu.installed = true,
                None => unlisted.push(device),
            }
        }
        for &bus in model.sites().installed() {
            if Pmu::at(&pmus, bus).is_empty() && Pmu::at(model.wired_already(), bus).is_empty() {
                unlisted.push(fully_wired(model, bus)?);
            }
        }
        pmus.extend(unlisted);
        model.sites().sort_and_mark_installed(&mut pmus);
        Ok(pmus)
    }

    /// A device that measures every branch at its bus, if it has the channels for that.
    pub(crate) fn unwired(model: &Model, bus: BusIndex) -> Result<Self, InvalidRequirement> {
        Ok(Self::all(model, &[fully_wired(model, bus)?]).swap_remove(0))
    }

    /// This device as the checker takes it. It fails if the wiring is impossible.
    pub(crate) fn pmu(&self, model: &Model) -> Result<Pmu, InvalidRequirement> {
        model.validate_buses(&[self.bus])?;
        let mut wires = Vec::new();
        for at in 0..self.input_count() {
            let (far, circuit) = self.input(model, at);
            let named = wires_named(model, self.bus, far, circuit)?;
            let unused = named.into_iter().find(|wire| !wires.contains(wire));
            wires.extend(unused);
        }
        wires.sort_unstable();
        match too_many(model, wires.len()) {
            Some((count, option)) => Err(invalid(format!(
                "a PMU at {} is wired to {count}, which is more than {option}",
                model.id(self.bus)
            ))),
            None => Ok(Pmu { bus: self.bus, installed: false, wires: Some(wires.into()) }),
        }
    }

    /// Removes the wires that have no circuit in service, and gives their names.
    pub(crate) fn remove_dead_wires(&mut self, model: &Model) -> Vec<String> {
        let mut removed = Vec::new();
        for at in (0..self.input_count()).rev() {
            let (far, circuit) = self.input(model, at);
            if wires_named(model, self.bus, far, circuit).is_ok() {
                continue;
            }
            let separator = if circuit.is_empty() { "" } else { " ckt " };
            removed.insert(0, format!("{} to {far}{separator}{circuit}", model.id(self.bus)));
            if at < self.circuits.len() {
                self.circuits.remove(at);
            }
            if at < self.measures.len() {
                self.measures.remove(at);
            } else {
                self.elsewhere.remove(at - self.measures.len());
            }
        }
        removed
    }

    fn input_count(&self) -> usize {
        self.measures.len() + self.elsewhere.len()
    }

    /// The ids of one input's far end and of its circuit, which may be empty.
    fn input<'a>(&'a self, model: &'a Model, at: usize) -> (&'a str, &'a str) {
        let far = match self.measures.get(at) {
            Some(&far) if far.get() < model.node_count() => model.id(far),
            Some(_) => "an unknown node",
            None => &self.elsewhere[at - self.measures.len()],
        };
        (far, self.circuits.get(at).map_or("", |circuit| circuit.trim()))
    }
}

/// The wires from a bus that a far end and a circuit may mean. It fails if none is in service.
fn wires_named(
    model: &Model,
    bus: BusIndex,
    far: &str,
    circuit: &str,
) -> Result<Vec<Wire>, InvalidRequirement> {
    let id = model.id(bus);
    let mut wires = model.wires(bus);
    wires.retain(|wire| model.id(wire.far) == far);
    if wires.is_empty() {
        return Err(invalid(format!(
            "the PMU at {id} is wired to {far}, but no branch in service joins them"
        )));
    }
    if !circuit.is_empty() {
        wires.retain(|&wire| {
            circuit_id(model, bus, wire).is_none_or(|own| own.eq_ignore_ascii_case(circuit))
        });
    }
    if wires.is_empty() {
        return Err(invalid(format!(
            "the PMU at {id} is wired to circuit '{circuit}' to {far}, which is not in service"
        )));
    }
    Ok(wires)
}

/// If a device cannot have this many wires: their number in words, and the option that forbids it.
fn too_many(model: &Model, wires: usize) -> Option<(String, String)> {
    let sites = &model.spec().sites;
    let most = sites.most_wires().filter(|&most| wires > most)?;
    let what = if sites.inputs.is_some() { "circuits" } else { "neighbours" };
    Some((format!("{wires} {what}"), format!("{} {most}", sites.wire_option())))
}

fn fully_wired(model: &Model, bus: BusIndex) -> Result<Pmu, InvalidRequirement> {
    let wires = model.wires(bus);
    match too_many(model, wires.len()) {
        Some((count, option)) => Err(invalid(format!(
            "with {option}, the PMU at {} needs its wiring, since that bus has {count}; give --pmus a stored result, or a table with the columns bus, to and device",
            model.id(bus)
        ))),
        None => Ok(Pmu { bus, installed: false, wires: Some(wires.into()) }),
    }
}
