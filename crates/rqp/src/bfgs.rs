//! The paper's dense curvature: BFGS updates with Powell's damping.

use pmuplace_cover::SolveError;

use crate::dense::{Matrix, dot};
use crate::model::Model;
use crate::subproblem::{Linearised, Subproblem};

const MAX_VARIABLES: usize = 3000;
const MAX_PASSES: usize = 20;
/// The passes end once the step moves by no more than this share of itself, both squared.
const SETTLED: f64 = 1e-3;
/// Powell's least share of the predicted curvature that an update must keep.
const DAMPING: f64 = 0.2;
/// The matrix begins again when a diagonal entry leaves this range, relative to the objective's.
const SOUND: std::ops::Range<f64> = 1e-3..10.0;

pub(crate) struct Bfgs {
    matrix: Matrix,
    /// The last step, and the change in the Lagrangian's gradient over it.
    pub(crate) moved: Vec<f64>,
    pub(crate) turned: Vec<f64>,
    product: Vec<f64>,
    step: Vec<f64>,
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
        let vector = || vec![0.0; size];
        Ok(Self {
            matrix: Matrix { columns: vec![vector(); size] },
            moved: vector(),
            turned: vector(),
            product: vector(),
            step: vector(),
            gradient: vector(),
            inverse: vector(),
        })
    }

    /// Begins again from the Hessian of the objective.
    pub(crate) fn reset(&mut self, model: &Model) {
        for (j, weight) in model.weights.iter().enumerate() {
            self.matrix.columns[j].fill(0.0);
            self.matrix.columns[j][j] = 2.0 * weight;
        }
    }

    /// Learns from `moved` and `turned`. The Lagrangian is not convex, so `turned` is blended with
    /// what the matrix predicts, as far as it takes to stay positive definite.
    pub(crate) fn update(&mut self, model: &Model) {
        self.matrix.multiply(&self.moved, &mut self.product);
        let expected = dot(&self.moved, &self.product);
        if expected <= f64::MIN_POSITIVE.sqrt() {
            return;
        }
        let found = dot(&self.moved, &self.turned);
        if found < DAMPING * expected {
            let blend = (1.0 - DAMPING) * expected / (expected - found);
            for (turned, product) in self.turned.iter_mut().zip(&self.product) {
                *turned = (1.0 - blend) * product + blend * *turned;
            }
        }
        self.matrix.add_outer(1.0 / dot(&self.moved, &self.turned), &self.turned);
        self.matrix.add_outer(-1.0 / expected, &self.product);
        let sound =
            |(j, w): (usize, &f64)| SOUND.contains(&(self.matrix.columns[j][j] / (2.0 * w)));
        if !model.weights.iter().enumerate().all(sound) {
            self.reset(model);
        }
    }

    /// Solves the subproblem for the dense matrix, as a series of diagonal ones that bound it from
    /// above. Unlike an interior-point method, this puts variables exactly on their bounds.
    pub(crate) fn solve(&mut self, at: Linearised, gradient: &[f64], subproblem: &mut Subproblem) {
        for (inverse, column) in self.inverse.iter_mut().zip(&self.matrix.columns) {
            *inverse = 1.0 / column.iter().map(|entry| entry.abs()).sum::<f64>();
        }
        self.step.fill(0.0);
        self.gradient.copy_from_slice(gradient);
        for _ in 0..MAX_PASSES {
            subproblem.solve(at, &self.gradient, &self.inverse);
            let change: f64 =
                self.step.iter().zip(&subproblem.step).map(|(a, b)| (a - b).powi(2)).sum();
            self.step.copy_from_slice(&subproblem.step);
            if change <= SETTLED * dot(&self.step, &self.step) {
                break;
            }
            self.matrix.multiply(&self.step, &mut self.product);
            for (j, shifted) in self.gradient.iter_mut().enumerate() {
                *shifted = gradient[j] + self.product[j] - self.step[j] / self.inverse[j];
            }
        }
    }
}
