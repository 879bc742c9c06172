//! What each device is wired to: from a stored result, or from a table.

use std::collections::BTreeMap;
use std::path::Path;

use pmuplace_input::{ReadError, Table, decode, load};
use pmuplace_observability::Model;
use pmuplace_topology::{BusIndex, Network, bus_in};
use serde_json::Value;

use crate::Device;

/// The devices in a file. There are none if it gives no wiring, and so may be a list of buses.
pub(crate) fn read_wiring(path: &Path, model: &Model) -> Result<Vec<Device>, ReadError> {
    let text = decode(load(path)?);
    if text.trim_start().starts_with('{') {
        stored(path, &text, model)
    } else {
        tabled(path, model)
    }
}

/// A far end may be a star point or a bus of another network, and those are known only by id.
fn wire(device: &mut Device, far: &str, network: &Network) {
    match network.find(far).or_else(|| network.lookup(far).ok()) {
        Some(bus) => device.measures.push(bus),
        None => device.elsewhere.push(far.into()),
    }
}

fn stored(path: &Path, text: &str, model: &Model) -> Result<Vec<Device>, ReadError> {
    // This refuses faulty JSON, other versions and unknown buses.
    let (network, listed) = (model.network(), model.network().read_list(path)?);
    let error = |cause: String| ReadError::new(path.display().to_string(), None, cause);
    let json: Value = serde_json::from_str(text).map_err(|fault| error(fault.to_string()))?;
    let mut devices = Vec::new();
    for (entry, number) in json["channels"].as_array().into_iter().flatten().zip(1..) {
        let faulty = || {
            error(format!(
                "entry {number} of 'channels' needs a known 'bus', and a list of ids in 'to'"
            ))
        };
        let bus = entry["bus"].as_str().and_then(|id| network.find(id)).ok_or_else(faulty)?;
        let mut device = Device::new(bus, Vec::new());
        for far in entry["to"].as_array().ok_or_else(faulty)? {
            wire(&mut device, far.as_str().ok_or_else(faulty)?, network);
        }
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
    Ok(devices)
}

/// Rows with one `bus` and `device` are one device. In the CSV of `solve`, each row is a device,
/// with its far ends in `measures`.
fn tabled(path: &Path, model: &Model) -> Result<Vec<Device>, ReadError> {
    const COLUMNS: [&str; 4] = ["bus", "to", "device", "measures"];
    let (network, table) = (model.network(), Table::read(path, &COLUMNS)?);
    if table.columns(&COLUMNS[..1]).is_err() {
        return Ok(Vec::new());
    }
    let columns = table.columns(&COLUMNS)?;
    let mut devices = BTreeMap::new();
    for record in columns.records().filter(|_| columns.has("to") || columns.has("measures")) {
        let bus = bus_in(&record, "bus", network)?;
        let own_row = (!columns.has("to")).then_some(record.line());
        let device = devices.entry((bus, own_row, record.text("device")));
        let device = device.or_insert_with(|| Device::new(bus, Vec::new()));
        let listed = record.text("measures").filter(|_| own_row.is_some()).unwrap_or_default();
        let listed = ids_in(
            listed,
            &Vec::from_iter(model.far_ends(bus).into_iter().map(|far| model.id(far))),
        );
        record.text("to").into_iter().chain(listed).for_each(|far| wire(device, far, network));
        device.pmu(model).map_err(|fault| record.error(fault))?;
    }
    Ok(devices.into_values().collect())
}

/// Ids between spaces. One of the `known` ones may hold spaces itself.
fn ids_in<'a>(mut text: &'a str, known: &[&'a str]) -> Vec<&'a str> {
    let mut ids = Vec::new();
    while let Some(word) = text.split_whitespace().next() {
        text = text.trim_start();
        let begins = |id: &&str| {
            text.strip_prefix(id.trim())
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
        };
        let id = known
            .iter()
            .copied()
            .filter(|id| !id.trim().is_empty())
            .filter(begins)
            .max_by_key(|id| id.len())
            .unwrap_or(word);
        text = &text[id.trim().len()..];
        ids.push(id);
    }
    ids
}
