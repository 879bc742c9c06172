//! UCTE-DEF.

use pmuplace_input::Fault;
use rustc_hash::FxHashSet;

use super::bridge;
use super::grid::Grid;
use crate::{BuildError, NetworkBuilder};

pub(super) fn is_ucte(head: &str) -> bool {
    let dated = head.starts_with("##C 20") && head.as_bytes().get(8) == Some(&b'.');
    dated || (head.starts_with("##") && head.lines().any(|line| line.starts_with("##Z")))
}

pub(super) fn read(text: &str) -> Result<NetworkBuilder, Fault> {
    let ends_early = check(text)?;
    let network = bridge::text("ucte", text)?;
    let mut grid = Grid::new(&network)?;
    for (node, source) in grid.nodes.iter_mut().zip(network.buses()) {
        node.bus.id = source.name.as_deref().unwrap_or("").trim_end().into();
        let name = source.extras.get("ucte_geographical_name");
        node.bus.name = name.and_then(|name| name.as_str()).map(str::to_owned);
        let area = network.areas().iter().find(|area| area.number == source.area);
        node.bus.area = area.and_then(|area| area.name.clone());
        // A node code begins with the country and the place.
        node.bus.substation = Some(node.bus.id.chars().take(6).collect());
        node.boundary = node.bus.id.starts_with('X');
    }
    let loads = network.loads().iter().map(|load| load.bus);
    for bus in loads.chain(network.generators().iter().map(|generator| generator.bus)) {
        grid.device(grid.at(bus)?, true);
    }
    for switch in network.switches().iter().filter(|switch| switch.closed) {
        grid.closed_switches.push([grid.at(switch.from)?, grid.at(switch.to)?]);
    }
    let mut builder = grid.describe()?;
    if ends_early {
        builder.notes.warn("the file ends without a ##T block, so it may be cut short");
    }
    Ok(builder)
}

/// Finds repeated and unknown nodes, and the signs of a cut, since the format has no end mark.
/// Tells whether the transformer block is missing.
fn check(text: &str) -> Result<bool, Fault> {
    let code = |line: &str, from| -> String {
        line.chars().skip(from).take(8).collect::<String>().trim_end().into()
    };
    let (mut block, mut nodes) = ("", FxHashSet::default());
    let (mut lines, mut transformers, mut last) = (false, false, 1);
    for (record, number) in text.split_inclusive('\n').zip(1..) {
        let line = record.trim_end();
        if line.is_empty() {
            continue;
        }
        last = number;
        if let Some(key) = line.strip_prefix("##") {
            block =
                ["TT", "T", "L", "N", "Z"].into_iter().find(|&b| key.starts_with(b)).unwrap_or("");
            lines |= block == "L";
            transformers |= block == "T";
            continue;
        }
        // A whole record reaches at least into the field of its current limit.
        let least = match block {
            "N" | "Z" if nodes.insert(code(line, 0)) => continue,
            "N" | "Z" => return Err(Fault::at(number, BuildError::RepeatedBus(code(line, 0)))),
            "L" => 46,
            "T" => 71,
            _ => continue,
        };
        if !record.ends_with('\n') && record.chars().count() < least {
            return Err(Fault::at(number, "the file is cut short in the middle of a record"));
        }
        if let Some(end) = [0, 9].map(|at| code(line, at)).into_iter().find(|c| !nodes.contains(c))
        {
            return Err(Fault::at(number, BuildError::UnknownBus(end)));
        }
    }
    if !lines && !transformers {
        return Err(Fault::at(last, "the file is cut short: it has no ##L or ##T block"));
    }
    Ok(!transformers)
}
