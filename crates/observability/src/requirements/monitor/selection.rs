//! Which branches the words of `--monitor` name.

use std::path::Path;

use pmuplace_input::{ReadError, Table};
use pmuplace_network::{BusIndex, Network, bus_in, select_buses};

use super::Pair;
use crate::options::{Fault, Inputs};

/// The terms that are about a branch. Any other is about both its ends.
const KINDS: [&str; 3] = ["ties", "lines", "transformers"];

/// The connections from one bus to another: their own, and the two windings through a star point.
pub(super) fn between(network: &Network, [a, b]: Pair) -> Vec<Pair> {
    let mut connections = Vec::new();
    if network.circuits(a, b) > 0 {
        connections.push([a.min(b), a.max(b)]);
    }
    for &star in network.neighbours(a) {
        if network.is_star_point(star) && a != b && network.circuits(star, b) > 0 {
            connections.extend([[a, star], [b, star]]);
        }
    }
    connections
}

/// The pairs of buses that a filter or `@FILE` stands for.
pub(super) fn pairs_named(
    what: &str,
    network: &Network,
    inputs: &mut Inputs,
) -> Result<Vec<Pair>, Fault> {
    if let Some(path) = what.strip_prefix('@') {
        let pairs = read_pairs(inputs.add_table(path.as_ref()), network)?;
        if pairs.is_empty() {
            inputs.warnings.push(format!("{path} lists no branch, so --monitor asks for nothing"));
        }
        return Ok(pairs);
    }
    let name = network.name();
    let names_kind =
        |term: &&str| term.split('&').any(|condition| kind(condition, network).is_some());
    let (by_kind, by_ends): (Vec<_>, Vec<_>) = what.split(',').partition(names_kind);
    let mut pairs = Vec::new();
    if !by_ends.is_empty() {
        pairs = joined_pairs(network);
        keep_by_ends(&mut pairs, &by_ends.join(","), network, inputs)?;
    }
    for term in by_kind {
        let mut kept = joined_pairs(network);
        let mut filters = Vec::new();
        for condition in term.split('&') {
            match kind(condition, network) {
                Some((kind, is_wanted)) => keep_by_kind(&mut kept, kind, is_wanted, network)?,
                None => filters.push(condition),
            }
        }
        if !filters.is_empty() {
            keep_by_ends(&mut kept, &filters.join("&"), network, inputs)?;
        }
        pairs.append(&mut kept);
    }
    if pairs.is_empty() {
        inputs
            .warnings
            .push(format!("--monitor {what}: no branch of {name} matches, so it asks for nothing"));
    }
    Ok(pairs)
}

/// The kind of branch that a condition names, and false if `!` stands before it. A bus's id wins, except
/// over `ties`, which has always been a word.
fn kind(condition: &str, network: &Network) -> Option<(&'static str, bool)> {
    let condition = condition.trim();
    let word = condition.strip_prefix('!').map_or(condition, str::trim_start);
    let kind = KINDS.into_iter().find(|kind| kind.eq_ignore_ascii_case(word))?;
    (kind == "ties" || network.find(condition).is_none()).then_some((kind, word == condition))
}

fn keep_by_kind(
    pairs: &mut Vec<Pair>,
    kind: &str,
    is_wanted: bool,
    network: &Network,
) -> Result<(), Fault> {
    let area = |bus| network.bus(bus).area.as_ref();
    if kind == "ties"
        && let Some(bus) = network.buses().find(|&bus| area(bus).is_none())
    {
        let (name, id) = (network.name(), network.id(bus));
        return Err(format!("--monitor ties: {name} gives no area for bus {id}").into());
    }
    let has = |pair: Pair, transformer: bool| {
        let mut circuits =
            between(network, pair).into_iter().flat_map(|[a, b]| network.parallels(a, b));
        circuits.any(|circuit| network.branches()[circuit.branch].transformer == transformer)
    };
    pairs.retain(|&[a, b]| match kind {
        "ties" => (area(a) != area(b)) == is_wanted,
        _ => has([a, b], (kind == "transformers") == is_wanted),
    });
    Ok(())
}

fn keep_by_ends(
    pairs: &mut Vec<Pair>,
    list: &str,
    network: &Network,
    inputs: &mut Inputs,
) -> Result<(), Fault> {
    let buses = inputs.buses(network, "--monitor", list);
    let mut matches = vec![false; network.bus_count()];
    for bus in buses.map_err(|fault| with_advice(fault, list, network))? {
        matches[bus.get()] = true;
    }
    pairs.retain(|ends| ends.iter().all(|end: &BusIndex| matches[end.get()]));
    Ok(())
}

/// Says what `--monitor` takes, if a faulty list seems to name a branch or a kind of branch.
fn with_advice(fault: Fault, list: &str, network: &Network) -> Fault {
    if let Some(branch) = list.split(',').map(str::trim).find(|term| is_branch(term, network)) {
        let advice = "give @FILE with the columns from and to";
        format!("--monitor: to name a branch such as {branch}, {advice}").into()
    } else if list.split([',', '&']).any(|condition| is_unknown_word(condition, network)) {
        format!("{fault}\n--monitor also takes ties, lines and transformers").into()
    } else {
        fault
    }
}

/// Whether a term is two buses with a hyphen between them, such as `8-9`.
fn is_branch(term: &str, network: &Network) -> bool {
    let is_bus = |id: &str| network.find(id.trim()).is_some();
    !is_bus(term) && term.split_once('-').is_some_and(|(a, b)| is_bus(a) && is_bus(b))
}

fn is_unknown_word(condition: &str, network: &Network) -> bool {
    let word = condition.trim().trim_start_matches('!').trim_start();
    let is_word = word.chars().all(|c| c.is_alphabetic() || "-_ ".contains(c));
    is_word && select_buses(network, word).is_err()
}

/// The pairs that a branch or a three-winding transformer joins.
fn joined_pairs(network: &Network) -> Vec<Pair> {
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

/// Reads a table with the columns `from` and `to`.
fn read_pairs(path: &Path, network: &Network) -> Result<Vec<Pair>, ReadError> {
    let table = Table::read(path, &["from", "to"])?;
    let columns = table.columns(&["from", "to"])?;
    if !columns.has("to") {
        return Err(columns.error("there is no 'to' column"));
    }
    let mut pairs = Vec::new();
    for record in columns.records() {
        let pair = [bus_in(&record, "from", network)?, bus_in(&record, "to", network)?];
        if between(network, pair).is_empty() {
            let ends = network.ids(&pair).join(" and ");
            return Err(record.error(format!("no branch in service joins {ends}")));
        }
        pairs.push(pair);
    }
    Ok(pairs)
}
