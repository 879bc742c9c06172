//! Armijo backtracking on the ℓ1 merit function, Σ wⱼxⱼ² + Σ μᵢhᵢ(x).

use crate::{Model, Point};

/// The paper's Table A3 shows this factor.
const BACKTRACK: f64 = 0.7;
/// The merit must fall by this fraction of the predicted change.
const SUFFICIENT_DECREASE: f64 = 1e-4;
const MAX_TRIALS: usize = 30;

/// The outcome of a line search.
pub struct Accepted {
    /// The fraction of the step that was taken, or 0 if none was good enough.
    pub length: f64,
    /// The evaluations of the model that it took.
    pub evaluations: usize,
}

/// Finds how far to go from `point` along `step`, and leaves the new point in `trial`.
///
/// `penalty` has each row's μ, and `predicted` is the change in merit that the linearised model
/// predicts for the full step.
pub fn armijo(
    model: &Model,
    point: &Point,
    penalty: &[f64],
    step: &[f64],
    predicted: f64,
    trial: &mut Point,
) -> Accepted {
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
        if change <= SUFFICIENT_DECREASE * length * predicted.min(0.0) {
            return Accepted { length, evaluations };
        }
        length *= BACKTRACK;
    }
    trial.x.copy_from_slice(&point.x);
    trial.h.copy_from_slice(&point.h);
    Accepted { length: 0.0, evaluations: MAX_TRIALS }
}
