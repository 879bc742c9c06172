//! The quadratic subproblem, for a diagonal matrix B:
//!
//! minimise g·d + ½dᵀBd + Σ μᵢ max(0, hᵢ + ∇hᵢ·d), with x + d in the box.
//!
//! The linearised equalities rarely agree with each other. But h is never negative in the box, so
//! h = 0 is the same as h ≤ 0, and that is linearised and made elastic. The result is always
//! feasible, and is the model of the ℓ1 merit function. It is solved by coordinate ascent on its
//! multipliers, each between 0 and μᵢ, which carry over from one iteration to the next.

use pmuplace_nlp::{Model, Point};

const MAX_SWEEPS: usize = 10;
/// The ascent ends when a sweep changes the step by this share of its squared length, or less.
const SETTLED: f64 = 0.05;
/// A row with less curvature than this has no slope left, and dividing by it would overflow.
const FLAT: f64 = 1e-200;

/// The constraints as the subproblem sees them.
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
    /// The step before it is cut to the box.
    free: Vec<f64>,
    /// The rows with a gradient, each with the inverse of its curvature in the dual.
    active: Vec<(usize, f64)>,
}

impl Subproblem {
    pub(crate) fn new(model: &Model) -> Self {
        Self {
            step: vec![0.0; model.weights.len()],
            multipliers: vec![0.0; model.rows.len()],
            free: vec![0.0; model.weights.len()],
            active: Vec::with_capacity(model.rows.len()),
        }
    }

    /// Finds the step for a gradient and the inverse of the diagonal of B.
    pub(crate) fn solve(&mut self, at: Linearised, gradient: &[f64], inverse: &[f64]) {
        let (rows, x) = (&at.model.rows, &at.point.x);
        let clip = |j: usize, free: f64| free.max(-x[j]).min(1.0 - x[j]);
        for ((free, g), inverse) in self.free.iter_mut().zip(gradient).zip(inverse) {
            *free = -g * inverse;
        }
        self.active.clear();
        for (i, multiplier) in self.multipliers.iter_mut().enumerate() {
            let mut curvature = 0.0;
            for (&j, slope) in rows[i].iter().zip(&at.slopes[rows.range(i)]) {
                let reach = slope * inverse[j as usize];
                self.free[j as usize] += *multiplier * reach;
                curvature += slope * reach;
            }
            if curvature > FLAT {
                self.active.push((i, 1.0 / curvature));
            } else {
                *multiplier = 0.0;
            }
        }
        for (j, step) in self.step.iter_mut().enumerate() {
            *step = clip(j, self.free[j]);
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
                    let (j, change) = (j as usize, (new - old) * slope * inverse[j as usize]);
                    self.free[j] += change;
                    self.step[j] = clip(j, self.free[j]);
                    moved += change * change;
                }
            }
            if moved <= SETTLED * self.step.iter().map(|d| d * d).sum::<f64>() {
                break;
            }
        }
    }
}
