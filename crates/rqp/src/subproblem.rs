//! The quadratic subproblem, for a diagonal matrix B:
//!
//! minimise g·d + ½dᵀBd + Σ μᵢ max(0, hᵢ + ∇hᵢ·d), with x + d in the box.
//!
//! The linearised equalities are usually inconsistent. But h is never negative in the box, so
//! h = 0 is the same as h ≤ 0, and that is linearised and made elastic. The result is always
//! feasible, and is the model of the ℓ1 merit function. It is solved by coordinate ascent on its
//! multipliers, each between 0 and μᵢ, which carry over from one iteration to the next.

use pmuplace_nlp::{Model, Point};

const MAX_SWEEPS: usize = 10;
/// The ascent ends when a sweep changes the step by this fraction of its squared length, or less.
const STEP_TOLERANCE: f64 = 0.05;
/// A row with less curvature than this has no gradient left, and dividing by it would overflow.
const MIN_CURVATURE: f64 = 1e-200;

/// The constraints, linearised at a point, with their penalty weights.
#[derive(Clone, Copy)]
pub(crate) struct Linearised<'a> {
    pub(crate) model: &'a Model,
    pub(crate) point: &'a Point,
    pub(crate) slopes: &'a [f64],
    pub(crate) penalty: &'a [f64],
}

impl Linearised<'_> {
    /// hᵢ + ∇hᵢ·d
    #[inline]
    fn residual(&self, i: usize, step: &[f64]) -> f64 {
        self.model.residual(i, self.point, self.slopes, step)
    }

    /// The change in the merit function that its linear model predicts for a step.
    pub(crate) fn predicted(&self, gradient: &[f64], step: &[f64]) -> f64 {
        let rows = self.penalty.iter().zip(&self.point.h).enumerate();
        let penalty: f64 =
            rows.map(|(i, (mu, h))| mu * (self.residual(i, step).max(0.0) - h)).sum();
        penalty + gradient.iter().zip(step).map(|(g, d)| g * d).sum::<f64>()
    }
}

pub(crate) struct Subproblem {
    pub(crate) step: Vec<f64>,
    pub(crate) multipliers: Vec<f64>,
    /// The step before it is clipped to the box.
    unclipped: Vec<f64>,
    /// The rows with a gradient, each with the inverse of its curvature in the dual.
    active: Vec<(usize, f64)>,
}

impl Subproblem {
    pub(crate) fn new(model: &Model) -> Self {
        Self {
            step: vec![0.0; model.weights.len()],
            multipliers: vec![0.0; model.rows.len()],
            unclipped: vec![0.0; model.weights.len()],
            active: Vec::with_capacity(model.rows.len()),
        }
    }

    /// Finds the step for a gradient and the inverse of the diagonal of B.
    pub(crate) fn solve(&mut self, at: Linearised, gradient: &[f64], inverse: &[f64]) {
        let (rows, x) = (&at.model.rows, &at.point.x);
        let clip = |j: usize, unclipped: f64| unclipped.max(-x[j]).min(1.0 - x[j]);
        for ((unclipped, g), inverse) in self.unclipped.iter_mut().zip(gradient).zip(inverse) {
            *unclipped = -g * inverse;
        }
        self.active.clear();
        for (i, multiplier) in self.multipliers.iter_mut().enumerate() {
            let mut curvature = 0.0;
            for (&j, slope) in rows[i].iter().zip(&at.slopes[rows.range(i)]) {
                let scaled_slope = slope * inverse[j as usize];
                self.unclipped[j as usize] += *multiplier * scaled_slope;
                curvature += slope * scaled_slope;
            }
            if curvature > MIN_CURVATURE {
                self.active.push((i, 1.0 / curvature));
            } else {
                *multiplier = 0.0;
            }
        }
        for (j, step) in self.step.iter_mut().enumerate() {
            *step = clip(j, self.unclipped[j]);
        }

        for _ in 0..MAX_SWEEPS {
            let mut moved = 0.0;
            for &(i, gain) in &self.active {
                let old = self.multipliers[i];
                let new = (old + gain * at.residual(i, &self.step)).max(0.0).min(at.penalty[i]);
                if new == old {
                    continue;
                }
                self.multipliers[i] = new;
                for (&j, slope) in rows[i].iter().zip(&at.slopes[rows.range(i)]) {
                    let j = j as usize;
                    let change = (new - old) * slope * inverse[j];
                    self.unclipped[j] += change;
                    self.step[j] = clip(j, self.unclipped[j]);
                    moved += change * change;
                }
            }
            if moved <= STEP_TOLERANCE * self.step.iter().map(|d| d * d).sum::<f64>() {
                break;
            }
        }
    }
}
