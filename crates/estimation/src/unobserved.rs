//! Removes the rows that say nothing of observed nodes, and eliminates unobserved nodes first.
//!
//! The huge errors of those nodes would magnify rounding in any unknown eliminated before them.

use crate::Estimator;

/// The most unobserved nodes in a group that is eliminated first. That ties all its observed
/// neighbours together, which would fill the factor if there were thousands.
const LARGEST_GROUP: usize = 200;

/// The measured rows that carry information on observed nodes, and an elimination order of the
/// nodes.
pub(crate) fn arrange(
    estimator: &Estimator,
    weights: &[f64],
    observed: &[bool],
) -> [Vec<usize>; 2] {
    let Estimator { rows, rows_of_node, order, .. } = estimator;
    let unobserved_in = |row: usize| {
        rows[row].iter().map(|term| term.column as usize).filter(|&node| !observed[node])
    };
    let unobserved = (0..observed.len()).filter(|&node| !observed[node]);
    let mut is_kept: Vec<bool> = weights.iter().map(|&weight| weight > 0.0).collect();

    // An unobserved voltage that appears in one row can fit any reading, so that row tells nothing.
    let mut to_visit: Vec<usize> = unobserved.clone().collect();
    while let Some(node) = to_visit.pop() {
        let mut kept = rows_of_node[node].iter().filter(|&&row| is_kept[row]);
        if let (Some(&only), None) = (kept.next(), kept.next()) {
            is_kept[only] = false;
            to_visit.extend(unobserved_in(only));
        }
    }

    // A breadth-first search finds each group of unobserved nodes that the kept rows connect.
    let mut is_reached = vec![false; observed.len()];
    let mut is_early = vec![false; observed.len()];
    for first in unobserved {
        if is_reached[first] {
            continue;
        }
        is_reached[first] = true;
        let mut group = vec![first];
        let mut next = 0;
        while let Some(&node) = group.get(next) {
            next += 1;
            let kept = rows_of_node[node].iter().filter(|&&row| is_kept[row]);
            for other in kept.flat_map(|&row| unobserved_in(row)) {
                if !is_reached[other] {
                    is_reached[other] = true;
                    group.push(other);
                }
            }
        }
        for &node in &group {
            is_early[node] = group.len() <= LARGEST_GROUP;
        }
    }
    let kept_rows = (0..rows.len()).filter(|&row| is_kept[row]).collect();
    let (early, late): (Vec<usize>, _) = order.iter().partition(|&&node| is_early[node]);
    [kept_rows, [early, late].concat()]
}
