//! What `--monitor` names.

use pmuplace_topology::{BusIndex, Network};

use super::Inputs;
use crate::{Fault, tables};

/// The pairs of buses that `all`, `ties`, a filter or `@FILE` stands for.
pub(super) fn pairs(
    network: &Network,
    what: &str,
    inputs: &mut Inputs,
) -> Result<Vec<[BusIndex; 2]>, Fault> {
    if let Some(path) = what.strip_prefix('@') {
        let pairs = tables::read_pairs(inputs.note(path.as_ref()), network)?;
        if pairs.is_empty() {
            inputs.warnings.push(format!("{path} lists no branch, so --monitor asks for nothing"));
        }
        return Ok(pairs);
    }
    let (mut pairs, name) = (joined(network), network.name());
    if what.trim().eq_ignore_ascii_case("ties") {
        let area = |bus| network.bus(bus).area.as_ref();
        if let Some(bus) = network.buses().find(|&bus| area(bus).is_none()) {
            return Err(format!(
                "--monitor ties: {name} gives no area for bus {}",
                network.id(bus)
            )
            .into());
        }
        pairs.retain(|&[a, b]| area(a) != area(b));
    } else {
        let mut matches = vec![false; network.bus_count()];
        inputs.buses(network, "--monitor", what)?.iter().for_each(|bus| matches[bus.get()] = true);
        pairs.retain(|ends| ends.iter().all(|end| matches[end.get()]));
    }
    if pairs.is_empty() {
        inputs
            .warnings
            .push(format!("--monitor {what}: no branch of {name} matches, so it asks for nothing"));
    }
    Ok(pairs)
}

/// The pairs that a branch or a three-winding transformer joins.
fn joined(network: &Network) -> Vec<[BusIndex; 2]> {
    let mut pairs = Vec::new();
    for bus in network.buses() {
        for near in network.neighbours(bus) {
            let far = if network.is_star_point(*near) {
                network.neighbours(*near)
            } else {
                std::slice::from_ref(near)
            };
            pairs.extend(far.iter().filter(|&&far| bus < far).map(|&far| [bus, far]));
        }
    }
    pairs
}
