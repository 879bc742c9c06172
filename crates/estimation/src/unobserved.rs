//! Keeps the unobserved nodes out of the way of the rest.
//!
//! Their huge errors would magnify rounding in any unknown that is eliminated before them.

use crate::Estimator;

/// The most unobserved nodes in a group that is eliminated first. That ties all its observed
/// neighbours together, which would fill the factor if there were thousands.
const LARGEST_GROUP: usize = 200;

/// The measured rows that can tell about observed nodes, and an order in which to eliminate nodes.
pub(crate) fn arrange(
    estimator: &Estimator,
    weights: &[f64],
    observed: &[bool],
) -> [Vec<usize>; 2] {
    let Estimator { rows, rows_of_node, order, .. } = estimator;
    let dark_in = |row: usize| {
        rows[row].iter().map(|term| term.column as usize).filter(|&node| !observed[node])
    };
    let dark = (0..observed.len()).filter(|&node| !observed[node]);
    let mut is_kept: Vec<bool> = weights.iter().map(|&weight| weight > 0.0).collect();

    // An unobserved voltage that appears in one row can fit any reading, so that row tells nothing.
    let mut doubtful: Vec<usize> = dark.clone().collect();
    while let Some(node) = doubtful.pop() {
        let mut kept = rows_of_node[node].iter().filter(|&&row| is_kept[row]);
        if let (Some(&only), None) = (kept.next(), kept.next()) {
            is_kept[only] = false;
            doubtful.extend(dark_in(only));
        }
    }

    let (mut is_reached, mut is_early) = (vec![false; observed.len()], vec![false; observed.len()]);
    for first in dark {
        let mut reach = |&node: &usize| !std::mem::replace(&mut is_reached[node], true);
        let (mut group, mut next) = (Vec::from_iter(Some(first).filter(&mut reach)), 0);
        while let Some(&node) = group.get(next) {
            next += 1;
            let kept = rows_of_node[node].iter().filter(|&&row| is_kept[row]);
            group.extend(kept.flat_map(|&row| dark_in(row)).filter(&mut reach));
        }
        group.iter().for_each(|&node| is_early[node] = group.len() <= LARGEST_GROUP);
    }
    let (early, late): (Vec<usize>, _) = order.iter().partition(|&&node| is_early[node]);
    [(0..rows.len()).filter(|&row| is_kept[row]).collect(), [early, late].concat()]
}
