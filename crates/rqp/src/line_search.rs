//! Armijo backtracking on the ℓ1 merit function, Σ wⱼxⱼ² + Σ μᵢhᵢ(x).

use crate::model::Point;
use crate::subproblem::Linearised;

const BACKTRACK: f64 = 0.7;
const SUFFICIENT: f64 = 1e-4;
const MAX_TRIALS: usize = 30;

/// A step length, 0 if none was good enough, and the evaluations spent on finding it.
pub(crate) struct Accepted {
    pub(crate) length: f64,
    pub(crate) evaluations: usize,
}

/// Finds how far to go along `step`, and leaves that point in `trial`.
pub(crate) fn armijo(
    from: Linearised,
    step: &[f64],
    predicted: f64,
    trial: &mut Point,
) -> Accepted {
    let Linearised { model, point, penalty, .. } = from;
    let mut length = 1.0;
    for evaluations in 1..=MAX_TRIALS {
        // Summed as differences, so that small terms are not lost beside large unchanged ones.
        let mut change = 0.0;
        for (((new, x), d), w) in trial.x.iter_mut().zip(&point.x).zip(step).zip(&model.weights) {
            *new = (x + length * d).clamp(0.0, 1.0);
            change += w * (*new - x) * (*new + x);
        }
        model.evaluate(trial);
        let rows = penalty.iter().zip(&trial.h).zip(&point.h);
        change += rows.map(|((mu, new), old)| mu * (new - old)).sum::<f64>();
        if change <= SUFFICIENT * length * predicted.min(0.0) {
            return Accepted { length, evaluations };
        }
        length *= BACKTRACK;
    }
    trial.x.copy_from_slice(&point.x);
    trial.h.copy_from_slice(&point.h);
    Accepted { length: 0.0, evaluations: MAX_TRIALS }
}
