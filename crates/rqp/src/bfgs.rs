//! The paper's dense Hessian approximation: BFGS updates with Powell's damping.

use nalgebra::{DMatrix, DVector};
use pmuplace_cover::SolveError;
use pmuplace_nlp::{Model, damped_bfgs_update};

use crate::subproblem::{Linearised, Subproblem};

const MAX_VARIABLES: usize = 3000;
const MAX_PASSES: usize = 20;
/// The passes end once the squared change in the step is at most this fraction of its squared
/// length.
const STEP_TOLERANCE: f64 = 1e-3;
/// The matrix is reset when a diagonal entry leaves this range, relative to the objective's
/// Hessian.
const DIAGONAL_RANGE: std::ops::Range<f64> = 1e-3..10.0;

pub(crate) struct Bfgs {
    matrix: DMatrix<f64>,
    pub(crate) last_step: DVector<f64>,
    /// The Lagrangian's gradient before that step.
    pub(crate) last_gradient: DVector<f64>,
    product: DVector<f64>,
    step: DVector<f64>,
    gradient: Vec<f64>,
    inverse: Vec<f64>,
}

impl Bfgs {
    pub(crate) fn new(size: usize) -> Result<Self, SolveError> {
        if size > MAX_VARIABLES {
            return Err(SolveError::Failed(format!(
                "the BFGS matrix is dense, so it takes at most {MAX_VARIABLES} variables, not \
                 {size}; use the sparse Hessian"
            )));
        }
        Ok(Self {
            matrix: DMatrix::zeros(size, size),
            last_step: DVector::zeros(size),
            last_gradient: DVector::zeros(size),
            product: DVector::zeros(size),
            step: DVector::zeros(size),
            gradient: vec![0.0; size],
            inverse: vec![0.0; size],
        })
    }

    /// Resets the matrix to the Hessian of the objective.
    pub(crate) fn reset(&mut self, model: &Model) {
        self.matrix.fill(0.0);
        for (j, weight) in model.weights.iter().enumerate() {
            self.matrix[(j, j)] = 2.0 * weight;
        }
    }

    /// Updates the matrix for the last step, given the Lagrangian's gradient after it.
    pub(crate) fn update(&mut self, model: &Model, gradient: &[f64]) {
        let change = DVector::from_column_slice(gradient) - &self.last_gradient;
        damped_bfgs_update(&mut self.matrix, &self.last_step, &change);
        let is_in_range =
            |(j, w): (usize, &f64)| DIAGONAL_RANGE.contains(&(self.matrix[(j, j)] / (2.0 * w)));
        if !model.weights.iter().enumerate().all(is_in_range) {
            self.reset(model);
        }
    }

    /// Solves the subproblem for the dense matrix, as a series of diagonal ones that bound it from
    /// above. Unlike an interior-point method, this puts variables exactly on their bounds.
    pub(crate) fn solve(&mut self, at: Linearised, gradient: &[f64], subproblem: &mut Subproblem) {
        for (inverse, column) in self.inverse.iter_mut().zip(self.matrix.column_iter()) {
            *inverse = 1.0 / column.as_slice().iter().map(|entry| entry.abs()).sum::<f64>();
        }
        self.step.fill(0.0);
        self.gradient.copy_from_slice(gradient);
        for _ in 0..MAX_PASSES {
            subproblem.solve(at, &self.gradient, &self.inverse);
            let change: f64 =
                self.step.iter().zip(&subproblem.step).map(|(a, b)| (a - b).powi(2)).sum();
            self.step.copy_from_slice(&subproblem.step);
            if change <= STEP_TOLERANCE * self.step.norm_squared() {
                break;
            }
            self.matrix.mul_to(&self.step, &mut self.product);
            for (j, shifted) in self.gradient.iter_mut().enumerate() {
                *shifted = gradient[j] + self.product[j] - self.step[j] / self.inverse[j];
            }
        }
    }
}
