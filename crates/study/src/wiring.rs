//! Reads what each device is wired to, from a stored JSON result or from a table.

use std::collections::BTreeMap;
use std::path::Path;

use pmuplace_input::{ReadError, Table, decode, load};
use pmuplace_network::{BusIndex, Network, bus_in};
use pmuplace_observability::Model;
use pmuplace_output::abridged;
use serde_json::Value;

use crate::Device;

/// What a file says of the devices.
#[derive(Default)]
struct Wiring {
    devices: Vec<Device>,
    /// The wires of a stored result whose branch is no longer in service. The devices do not have them.
    retired: Vec<String>,
}

/// The devices in a file, if the study wires its devices. It warns if they will measure more than the file says.
pub(crate) fn wiring_to_use(
    path: &Path,
    model: &Model,
    warnings: &mut Vec<String>,
) -> Result<Vec<Device>, ReadError> {
    let sites = &model.spec().sites;
    let Wiring { devices, retired } = match read_wiring(path, model) {
        Err(_) if !sites.is_wired() => Wiring::default(),
        wiring => wiring?,
    };
    let leaves_out_a_neighbour = |device: &Device| {
        let wires = device.pmu(model).ok().and_then(|pmu| pmu.wires);
        wires.is_some_and(|wires| wires.len() < model.wires(device.bus).len())
    };
    let leaves_out_a_circuit = |device: &Device| {
        let mut named = device.measures.iter().zip(&device.circuits).filter(|it| !it.1.is_empty());
        named.any(|(&far, _)| {
            let inputs = device.measures.iter().filter(|&&other| other == far).count();
            inputs < model.network().parallels(device.bus, far).len()
        })
    };
    let name = path.display();
    if sites.is_wired() && !retired.is_empty() {
        warnings.push(format!(
            "{name} wires devices to branches that are not in service, so those inputs are taken as unused: {}",
            abridged(&retired)
        ));
    }
    if !sites.is_wired() && devices.iter().any(leaves_out_a_neighbour) {
        warnings.push(format!(
            "{name} says how each device is wired, but without --channels or --inputs each measures every branch at its bus"
        ));
    } else if sites.inputs.is_none() && devices.iter().any(leaves_out_a_circuit) {
        warnings.push(format!(
            "{name} wires devices to single circuits, but without --inputs each measures the parallel ones too"
        ));
    }
    Ok(if sites.is_wired() { devices } else { Vec::new() })
}

/// The devices in a file. There are none if it gives no wiring, as in a plain list of buses.
fn read_wiring(path: &Path, model: &Model) -> Result<Wiring, ReadError> {
    let text = decode(load(path)?);
    if text.trim_start().starts_with('{') {
        from_stored_result(path, &text, model)
    } else {
        Ok(Wiring { devices: from_table(path, model)?, retired: Vec::new() })
    }
}

/// Wires a device to a far end. A star point or a bus of another network is kept by its id.
fn add_wire(device: &mut Device, far: &str, circuit: Option<&str>, network: &Network) {
    let circuit = circuit.unwrap_or_default().into();
    match network.find(far).or_else(|| network.lookup(far).ok()) {
        Some(bus) => {
            device.circuits.insert(device.measures.len(), circuit);
            device.measures.push(bus);
        }
        None => {
            device.circuits.push(circuit);
            device.elsewhere.push(far.into());
        }
    }
}

/// A wire with no branch means that the network has changed since. In a table, it may be a typing error.
fn from_stored_result(path: &Path, text: &str, model: &Model) -> Result<Wiring, ReadError> {
    let network = model.network();
    // This rejects malformed JSON, other versions and unknown buses.
    let listed = network.read_list(path)?;
    let error = |cause: String| ReadError::new(path.display().to_string(), None, cause);
    let json: Value = serde_json::from_str(text).map_err(|fault| error(fault.to_string()))?;
    let mut devices = Vec::new();
    let mut retired = Vec::new();
    for (entry, number) in json["channels"].as_array().into_iter().flatten().zip(1..) {
        let faulty = || {
            error(format!(
                "entry {number} of 'channels' needs a known 'bus', and a list of ids in 'to'"
            ))
        };
        let bus = entry["bus"].as_str().and_then(|id| network.find(id)).ok_or_else(faulty)?;
        let mut device = Device::new(bus, Vec::new());
        for (at, far) in entry["to"].as_array().ok_or_else(faulty)?.iter().enumerate() {
            let far = far.as_str().ok_or_else(faulty)?;
            let circuit = entry["circuits"][at].as_str();
            add_wire(&mut device, far, circuit, network);
        }
        retired.extend(device.remove_dead_wires(model));
        device.pmu(model).map_err(|fault| error(fault.to_string()))?;
        devices.push(device);
    }
    let sorted = |mut buses: Vec<BusIndex>| {
        buses.sort_unstable();
        buses
    };
    if !devices.is_empty()
        && sorted(devices.iter().map(|device| device.bus).collect()) != sorted(listed)
    {
        return Err(error(
            "its 'channels' are not the devices in its 'pmus' and 'installed'".into(),
        ));
    }
    Ok(Wiring { devices, retired })
}

/// Rows with one `bus` and `device` are one device. In the CSV of `solve`, each row is a device,
/// with its far ends in `measures` and their circuits in `circuits`.
fn from_table(path: &Path, model: &Model) -> Result<Vec<Device>, ReadError> {
    const COLUMNS: [&str; 6] = ["bus", "to", "device", "measures", "circuit", "circuits"];
    let network = model.network();
    let table = Table::read(path, &COLUMNS)?;
    if table.columns(&COLUMNS[..1]).is_err() {
        return Ok(Vec::new());
    }
    let columns = table.columns(&COLUMNS)?;
    let is_row_per_device = !columns.has("to");
    if is_row_per_device && !columns.has("measures") {
        return Ok(Vec::new());
    }
    let mut devices = BTreeMap::new();
    for record in columns.records() {
        let bus = bus_in(&record, "bus", network)?;
        // The line number in the key keeps rows from being merged into one device.
        let line = if is_row_per_device { Some(record.line()) } else { None };
        let key = (bus, line, record.text("device"));
        let device = devices.entry(key).or_insert_with(|| Device::new(bus, Vec::new()));
        if let Some(far) = record.text("to") {
            add_wire(device, far, record.text("circuit"), network);
        }
        if is_row_per_device && let Some(measures) = record.text("measures") {
            let far_ids: Vec<_> =
                model.wires(bus).into_iter().map(|wire| model.id(wire.far)).collect();
            let mut circuits = record.text("circuits").unwrap_or_default().split_whitespace();
            for far in split_ids(measures, &far_ids) {
                add_wire(device, far, circuits.next(), network);
            }
        }
        device.pmu(model).map_err(|fault| record.error(fault))?;
    }
    Ok(devices.into_values().collect())
}

/// Splits a list of ids at spaces. A `known` id may itself contain spaces, and the longest match wins.
fn split_ids<'a>(mut text: &'a str, known: &[&'a str]) -> Vec<&'a str> {
    let mut ids = Vec::new();
    while let Some(word) = text.split_whitespace().next() {
        text = text.trim_start();
        let is_next = |id: &&str| {
            text.strip_prefix(id.trim())
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
        };
        let id = known
            .iter()
            .copied()
            .filter(|id| !id.trim().is_empty())
            .filter(is_next)
            .max_by_key(|id| id.len())
            .unwrap_or(word);
        text = &text[id.trim().len()..];
        ids.push(id);
    }
    ids
}
