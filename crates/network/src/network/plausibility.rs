//! Signs that a network, though it was read without a fault, is not the grid that was meant.

use super::{Network, Notes, Sets};

/// A smaller network is an example, which may look like anything.
const FEWEST_BUSES: usize = 8;
/// An island is tiny if it has at most this many buses.
const TINY_ISLAND: usize = 3;
/// Loops are many if there are at least this many, and one for every `BRANCHES_PER_LOOP` kept branches.
const FEWEST_LOOPS: usize = 3;
const BRANCHES_PER_LOOP: usize = 4;

/// Warns of each sign. `loops` counts the branches that were dropped because both ends are one bus.
pub(super) fn warn(network: &Network, loops: usize, notes: &mut Notes) {
    let buses = network.bus_count();
    let branches = network.branches().len();
    if loops >= FEWEST_LOOPS && loops * BRANCHES_PER_LOOP >= branches {
        notes.warn(&format!(
            "{loops} of {} branches have both ends at one bus, which is unlike a grid; the file \
             may join buses that are apart",
            loops + branches
        ));
    }
    if buses < FEWEST_BUSES || branches == 0 {
        return;
    }
    let scattered = buses_in_tiny_islands(network);
    if 2 * scattered > buses {
        notes.warn(&format!(
            "{scattered} of {buses} buses are in islands of {TINY_ISLAND} or fewer, which is \
             unlike a grid; its switches, transformers or some lines may be missing"
        ));
    }
    let draws =
        |bus| network.bus(bus).load || network.bus(bus).injects && !network.bus(bus).generation;
    if network.injections_known
        && network.buses().any(|bus| network.bus(bus).generation)
        && !network.buses().any(draws)
    {
        notes.warn("no bus has a load, so do not rely on its zero-injection buses");
    }
}

fn buses_in_tiny_islands(network: &Network) -> usize {
    let mut islands = Sets::new(network.node_count());
    for branch in network.branches() {
        islands.join(branch.from.get(), branch.to.get());
    }
    let mut sizes = vec![0; network.node_count()];
    for bus in network.buses() {
        sizes[islands.root(bus.get())] += 1;
    }
    sizes.into_iter().filter(|&size| size <= TINY_ISLAND).sum()
}
