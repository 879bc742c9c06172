//! A Lagrangian lower bound.
//!
//! Any multipliers y ≥ 0 on the rows prove that no solution costs less than
//! d·y + Σⱼ min(0, cⱼ − Σᵢ yᵢ). Good ones come from primal-dual gradient steps on the linear
//! relaxation (Chambolle and Pock's method, with their diagonal step sizes).

use pmuplace_cover::{Control, Cost, Cover, Lists};

/// The bound is worked out after this many steps.
const ROUND: usize = 50;
const MOST_ROUNDS: usize = 20;
/// It has stalled once this many rounds in a row raise the bound by less than this share.
const STALLED_ROUNDS: usize = 3;
const LEAST_GAIN: f64 = 2e-5;
/// What a free column counts as in the step sizes, which must not be 0.
const FREE_SCALE: f64 = 0.5;

/// A lower bound near that of the linear relaxation. It is raised until it reaches `target`, or stalls.
pub fn bound(cover: &Cover, target: Cost, control: &Control) -> Cost {
    let (rows, columns) = (cover.rows(), cover.columns());
    let costs: Vec<f64> = cover.costs().iter().map(|&cost| cost as f64).collect();
    let sum =
        |list: &[u32], values: &[f64]| list.iter().map(|&at| values[at as usize]).sum::<f64>();
    // Steps in proportion to costs, so that the scale of the costs does not matter.
    let cheapest = |row: &[u32]| {
        row.iter().map(|&j| costs[j as usize].max(FREE_SCALE)).fold(f64::MAX, f64::min)
    };
    let scales: Vec<f64> = rows.iter().map(cheapest).collect();
    let dual_steps: Vec<f64> =
        rows.iter().zip(&scales).map(|(row, scale)| scale / row.len() as f64).collect();
    let primal_steps: Vec<f64> = columns.iter().map(|column| 1.0 / sum(column, &scales)).collect();

    // After dominance, most columns may be in no row.
    let used = Vec::from_iter(columns.iter().enumerate().filter(|(_, column)| !column.is_empty()));

    let (mut x, mut ahead, mut y) =
        (vec![0.0; costs.len()], vec![0.0; costs.len()], vec![0.0; rows.len()]);
    let (mut best, mut stalled) = (0.0_f64, 0);
    for _ in 0..MOST_ROUNDS {
        let mut mean = vec![0.0; y.len()];
        for _ in 0..ROUND {
            for &(j, column) in &used {
                let next = (x[j] - primal_steps[j] * (costs[j] - sum(column, &y))).clamp(0.0, 1.0);
                (ahead[j], x[j]) = (2.0 * next - x[j], next);
            }
            for (i, row) in rows.iter().enumerate() {
                y[i] = (y[i] + dual_steps[i] * (f64::from(cover.demands()[i]) - sum(row, &ahead)))
                    .max(0.0);
                mean[i] += y[i] / ROUND as f64;
            }
        }
        let value = proved(cover, &columns, &y).max(proved(cover, &columns, &mean));
        stalled = if value > best * (1.0 + LEAST_GAIN) { 0 } else { stalled + 1 };
        best = best.max(value);
        if best.ceil() as Cost >= target || stalled == STALLED_ROUNDS || control.should_stop() {
            break;
        }
    }
    best.ceil() as Cost
}

/// What these multipliers prove, less the most that rounding could have added.
fn proved(cover: &Cover, columns: &Lists, y: &[f64]) -> f64 {
    let gained: f64 = y.iter().zip(cover.demands()).map(|(y, &demand)| y * f64::from(demand)).sum();
    let (mut lost, mut size) = (0.0, gained);
    for (column, &cost) in columns.iter().zip(cover.costs()) {
        let price: f64 = column.iter().map(|&row| y[row as usize]).sum();
        lost += (price - cost as f64).max(0.0);
        size += price;
    }
    gained - lost - size * f64::EPSILON * (y.len() + columns.len()) as f64
}
