//! A first roll-out, for the other methods to start from.

use pmuplace_cover::{Column, Cost, lazy_greedy};

use super::Rollout;
use crate::catalogue::{Basket, Catalogue};

/// Columns in greedy order, by the new weight that each measures directly for its cost. `weights` is
/// by bus. The compulsory columns come first, and their number is returned too.
pub(super) fn order(catalogue: &Catalogue, mut weights: Vec<Cost>) -> (Vec<Column>, usize) {
    weights.resize(catalogue.model().network().node_count(), 0);
    let nodes = |column: Column| {
        catalogue.measured_nodes()[column as usize].iter().map(|&node| node as usize)
    };
    let gain = |column, weights: &Vec<Cost>| nodes(column).map(|node| weights[node]).sum::<Cost>();
    let mut order = Vec::new();
    let mut take = |column: Column, weights: &mut Vec<Cost>| {
        for node in nodes(column) {
            weights[node] = 0;
        }
        order.push(column);
    };
    for row in catalogue.compulsory() {
        let choices = row.iter().copied().filter(|&column| catalogue.is_standalone(column));
        if let Some(best) = choices.max_by_key(|&column| gain(column, &weights)) {
            take(best, &mut weights);
        }
    }
    let merit = |column: Column, weights: &Vec<Cost>| {
        let gain = gain(column, weights);
        if gain == 0 || !catalogue.is_standalone(column) {
            return None;
        }
        Some(gain as f64 / catalogue.costs()[column as usize] as f64)
    };
    lazy_greedy(catalogue.costs().len(), &mut weights, merit, take);
    (order, catalogue.compulsory().len())
}

/// The devices of a placement that its fixed sites must have, and so come first in a roll-out towards it.
pub(super) fn compulsory_among(catalogue: &Catalogue, placement: &Basket) -> Vec<Column> {
    let rows = catalogue.compulsory().iter();
    rows.filter_map(|row| row.iter().copied().find(|&column| placement.has(column))).collect()
}

/// Follows an order as far as each budget goes.
pub(super) fn follow(catalogue: &Catalogue, order: &[Column], budgets: &[Cost]) -> Rollout {
    let mut waiting = order.to_vec();
    let mut basket = Basket::new(catalogue, &[]);
    let mut rollout = Rollout::default();
    for &budget in budgets {
        waiting.retain(|&column| {
            let fits = basket.cost() + basket.price(column) <= budget;
            if fits {
                basket.add(column);
                rollout.order.push(column);
            }
            !fits
        });
        rollout.ends.push(rollout.order.len());
    }
    rollout
}
