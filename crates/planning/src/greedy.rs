//! A first roll-out, for the integer program to start from.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pmuplace_cover::{Column, Cost};
use pmuplace_observability::Model;
use pmuplace_topology::BusIndex;

/// Columns in the order of the weight that each sees directly, and first, for its cost.
pub(crate) fn order(model: &Model, weights: &[Cost], dark: &[BusIndex]) -> Vec<Column> {
    let (network, sites) = (model.network(), model.sites());
    let mut worth = vec![0; network.node_count()];
    dark.iter().for_each(|node| worth[node.get()] = weights.get(node.get()).copied().unwrap_or(0));
    let seen = |column: Column| {
        sites
            .open_buses(column)
            .flat_map(|bus| network.neighbours(bus).iter().copied().chain([bus]))
    };
    // Positive floats order as their bits do. A gain only falls, so stale entries can wait.
    let gain = |column: Column, worth: &[Cost]| {
        let weight: f64 = seen(column).map(|node| worth[node.get()] as f64).sum();
        (weight > 0.0)
            .then(|| ((weight / sites.costs()[column as usize] as f64).to_bits(), Reverse(column)))
    };
    let mut queue: BinaryHeap<_> =
        (0..sites.costs().len() as Column).filter_map(|column| gain(column, &worth)).collect();
    let mut order = Vec::new();
    while let Some(queued @ (_, Reverse(column))) = queue.pop() {
        match gain(column, &worth) {
            Some(now) if now == queued => {
                seen(column).for_each(|node| worth[node.get()] = 0);
                order.push(column);
            }
            now => queue.extend(now),
        }
    }
    order
}
