//! A first roll-out, for the other methods to start from.

use pmuplace_cover::{Column, Cost, lazy_greedy};

use super::Rollout;
use crate::catalogue::{Basket, Catalogue};

/// Columns in the order of the weight that each sees directly, and first, for its cost. `worth` is by
/// bus. The compulsory columns lead, and their number comes with them.
pub(super) fn order(catalogue: &Catalogue, mut worth: Vec<Cost>) -> (Vec<Column>, usize) {
    worth.resize(catalogue.model().network().node_count(), 0);
    let seen = |column: Column| catalogue.seen()[column as usize].iter().map(|&node| node as usize);
    let gain = |column, worth: &Vec<Cost>| seen(column).map(|node| worth[node]).sum::<Cost>();
    let mut order = Vec::new();
    let mut take = |column: Column, worth: &mut Vec<Cost>| {
        seen(column).for_each(|node| worth[node] = 0);
        order.push(column);
    };
    for row in catalogue.compulsory() {
        let choices = row.iter().copied().filter(|&column| catalogue.is_free_choice(column));
        choices.max_by_key(|&column| gain(column, &worth)).inspect(|&c| take(c, &mut worth));
    }
    let merit = |column: Column, worth: &Vec<Cost>| {
        let gain =
            Some(gain(column, worth)).filter(|&gain| gain > 0 && catalogue.is_free_choice(column));
        Some(gain? as f64 / catalogue.costs()[column as usize] as f64)
    };
    lazy_greedy(catalogue.costs().len(), &mut worth, merit, take);
    (order, catalogue.compulsory().len())
}

/// Follows an order as far as each budget goes.
pub(super) fn follow(catalogue: &Catalogue, order: &[Column], budgets: &[Cost]) -> Rollout {
    let (mut waiting, mut basket) = (order.to_vec(), Basket::new(catalogue, &[]));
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
