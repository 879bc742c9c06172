//! Reads the networks of a question, and makes a study of them.

use std::path::Path;

use pmuplace_input::ReadError;
use pmuplace_observability::Specification;
use pmuplace_observability::options::{Inputs, items};
use pmuplace_topology::{BUILT_IN, Bus, BusIndex, Network, NetworkBuilder, Reader};

use crate::provenance::is_rereadable;
use crate::wiring::wiring_to_use;
use crate::{Device, Fault, Study};

/// The name of a network that was piped in.
pub(super) const STANDARD_INPUT: &str = "standard input";

/// Reads a file, a folder, standard input or a built-in system, and passes on its warnings.
pub fn read_network(path: &Path, reader: &Reader, inputs: &mut Inputs) -> Result<Network, Fault> {
    let network = if path == Path::new("-") {
        inputs.add_standard_input();
        reader.read_from(STANDARD_INPUT, std::io::stdin().lock())?
    } else if let Some(network) = path.to_str().and_then(Network::built_in) {
        network
    } else {
        let network = reader.read(path).map_err(|error| with_advice(path, error))?;
        inputs.add_network(path);
        network
    };
    let warnings = network.notes().iter().filter(|note| note.warning);
    inputs.warnings.extend(warnings.map(|note| format!("{}: {note}", network.name())));
    Ok(network)
}

/// Reads the networks of `--also`.
pub fn read_other_networks(
    spec: &Specification,
    inputs: &mut Inputs,
) -> Result<Vec<Network>, Fault> {
    spec.topologies.also.iter().map(|path| read_network(path, &Reader::new(), inputs)).collect()
}

/// The study that typed options ask for. `others` is from [`read_other_networks`].
pub fn study_of<'a>(
    spec: &Specification,
    network: &'a Network,
    others: &'a [Network],
    inputs: &mut Inputs,
) -> Result<Study<'a>, Fault> {
    let mut study = Study::new(network);
    study.spec = spec.clone();
    study.spec.resolve(network, inputs)?;
    for other in others {
        inputs.warnings.extend(spec.topologies.warnings(network, other));
        study = study.also(other);
    }
    with_installed_wiring(study, inputs)
}

/// Gives the installed devices the wiring that the files of `--installed` have.
fn with_installed_wiring<'a>(study: Study<'a>, inputs: &mut Inputs) -> Result<Study<'a>, Fault> {
    let is_wired = study.spec.sites.is_wired();
    let mut devices = Vec::new();
    let mut unwired = Vec::new();
    for list in &study.spec.sites.installed {
        let mut wired = Vec::new();
        match list.typed().and_then(|text| text.strip_prefix('@')).map(Path::new) {
            Some(path) if is_rereadable(path) => {
                wired = wiring_to_use(path, &study.model(false)?, &mut inputs.warnings)?;
            }
            Some(path) if is_wired => inputs.warnings.push(format!(
                "{} is a stream, so --installed takes only its buses; give a file to keep their wiring",
                path.display()
            )),
            _ => {}
        }
        if wired.is_empty() {
            unwired.extend(items(std::slice::from_ref(list)).copied());
        }
        merge(&mut devices, wired);
    }
    if !is_wired {
        return Ok(study);
    }
    unwired.sort_unstable();
    if unwired.windows(2).any(|pair| pair[0] == pair[1]) {
        let warning = "--installed names a bus more than once, but without its wiring each bus counts as one device";
        inputs.warnings.push(warning.into());
    }
    Ok(study.installed_devices(&devices))
}

/// Adds the devices of another file. One that both have is one device, as when this year's result repeats
/// last year's, perhaps with more of its inputs wired.
fn merge(devices: &mut Vec<Device>, more: Vec<Device>) {
    let mut earlier = std::mem::take(devices);
    for device in more {
        let is_same = |other: &Device| other.includes(&device) || device.includes(other);
        let same = earlier.iter().position(is_same).map(|at| earlier.remove(at));
        devices.push(same.filter(|same| same.includes(&device)).unwrap_or(device));
    }
    devices.append(&mut earlier);
}

/// The buses at the positions, counted from 1, that `2,6,7` or `@FILE` gives.
pub(crate) fn buses_at_positions(
    inputs: &mut Inputs,
    network: &Network,
    list: &str,
) -> Result<Vec<BusIndex>, Fault> {
    // Lists are read against a network, so this one has the positions as its ids.
    let count = network.bus_count();
    let mut numbered = NetworkBuilder::new();
    for position in 1..=count {
        numbered.bus(Bus::new(position.to_string()))?;
    }
    let numbered = numbered.build()?;
    let range = format!("--positions takes the numbers from 1 to {count}");
    match list.strip_prefix('@') {
        Some(path) => numbered.read_list(inputs.add_table(Path::new(path))).map_err(|error| {
            let message = error.to_string();
            match message.split_once("the network has no bus ") {
                Some((place, rest)) => {
                    let id = rest.split_once(" in service").map_or(rest, |(id, _)| id);
                    format!("{place}{range}, not {id}").into()
                }
                None => message.into(),
            }
        }),
        None => numbered
            .parse_list(list)
            .map_err(|unknown| format!("--pmus: {range}, not '{}'", unknown.id).into()),
    }
}

/// Why a network could not be read, with what the user may have meant.
fn with_advice(path: &Path, error: ReadError) -> Fault {
    if path.extension().is_some_and(|extension| extension == "toml") && path.is_file() {
        let path = path.display();
        return format!("{path}: this is no network; a study file goes after --study").into();
    }
    match built_in_names(path) {
        Some(names) => format!("{error}; {names}").into(),
        None => error.into(),
    }
}

/// The names to try, if a path that does not exist looks like the name of a test system.
fn built_in_names(path: &Path) -> Option<String> {
    let name = path.to_str()?.to_ascii_lowercase();
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    let is_like = name.starts_with("ieee") || name.starts_with("case");
    (is_bare && is_like && !path.exists()).then(|| {
        let built_in = BUILT_IN.join(", ");
        format!("the built-in systems are {built_in}, and any other needs its file, such as MATPOWER's case24_ieee_rts.m or case39.m")
    })
}
