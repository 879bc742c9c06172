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
    let mut order = Vec::new();
    let merit = |column: Column, worth: &Vec<Cost>| {
        let weight: f64 = seen(column).map(|node| worth[node.get()] as f64).sum();
        (weight > 0.0).then(|| weight / sites.costs()[column as usize] as f64)
    };
    best_first(sites.costs().len(), &mut worth, merit, |column, worth| {
        seen(column).for_each(|node| worth[node.get()] = 0);
        order.push(column);
    });
    order
}

/// Takes the column of the highest merit, the first on a tie, until none has any. A merit is
/// positive, and may only fall as columns are taken, so stale entries can wait.
pub(crate) fn best_first<S>(
    columns: usize,
    state: &mut S,
    merit: impl Fn(Column, &S) -> Option<f64>,
    mut take: impl FnMut(Column, &mut S),
) {
    // Positive floats order as their bits do.
    let entry = |column, state: &S| Some((merit(column, state)?.to_bits(), Reverse(column)));
    let mut queue: BinaryHeap<_> =
        (0..columns as Column).filter_map(|column| entry(column, state)).collect();
    while let Some(queued @ (_, Reverse(column))) = queue.pop() {
        match entry(column, state) {
            Some(now) if now == queued => take(column, state),
            now => queue.extend(now),
        }
    }
}
