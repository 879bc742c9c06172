//! The quadratic subproblem, which Clarabel solves:
//!
//! minimise g·d + ½dᵀBd + ρ Σ |hᵢ + ∇hᵢ·d|, with x + d in the box.
//!
//! The linearised equalities hᵢ + ∇hᵢ·d = 0 often contradict each other, so they are *elastic*: a
//! violation is allowed, at the high price ρ. Each has two variables, 0 or more, for its violation
//! on either side.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus,
    ZeroConeT,
};
use nalgebra::{DMatrix, DVector};
use pmuplace_cover::{Control, SolveError};
use pmuplace_nlp::{Derivatives, Model, Point};

/// ρ, beside weights of at most 1.
const ELASTIC_PRICE: f64 = 100.0;
/// A row with no slope above this cannot be changed by any step, and is left out.
const FLAT: f64 = 1e-9;
/// The step is never measured in a smaller unit than this.
const SMALLEST_UNIT: f64 = 1e-6;

/// The model as it is linearised at one point.
pub(crate) struct Subproblem<'a> {
    pub(crate) model: &'a Model,
    pub(crate) point: &'a Point,
    pub(crate) derivatives: &'a Derivatives,
    pub(crate) hessian: &'a DMatrix<f64>,
}

/// The answer to a subproblem.
pub(crate) struct Direction {
    pub(crate) step: DVector<f64>,
    pub(crate) multipliers: Vec<f64>,
}

impl Subproblem<'_> {
    /// The step and the rows' multipliers, unless the subproblem is too ill-conditioned to solve.
    ///
    /// Clarabel's tolerances are absolute, and would swamp the short steps near a solution. So it
    /// solves for the step in units of `expected_norm`, the length that the step is likely to have.
    pub(crate) fn solve(
        &self,
        expected_norm: f64,
        control: &Control,
    ) -> Result<Option<Direction>, SolveError> {
        let unit = expected_norm.clamp(SMALLEST_UNIT, 1.0);
        let in_units = |values: Vec<f64>| Vec::from_iter(values.iter().map(|value| value / unit));
        let slopes_of = |i: usize| self.model.slopes_of(i, &self.derivatives.slopes);
        let mut rows = Vec::from_iter(0..self.point.h.len());
        rows.retain(|&i| slopes_of(i).any(|(_, slope)| slope > FLAT));

        // The variables are the step, and then the two violations of each row.
        let size = self.point.x.len();
        let variables = size + 2 * rows.len();
        let mut quadratic = Entries::default();
        for column in 0..size {
            for row in 0..=column {
                quadratic.push(row, column, self.hessian[(row, column)]);
            }
        }
        let mut linear = self.derivatives.gradient.clone();
        linear.resize(variables, ELASTIC_PRICE);

        // Clarabel takes equalities Az = b first, and then inequalities Az ≤ b.
        let mut matrix = Entries::default();
        let mut right = Vec::new();
        for (at, &i) in rows.iter().enumerate() {
            for (j, slope) in slopes_of(i) {
                matrix.push(at, j, -slope);
            }
            matrix.push(at, size + 2 * at, 1.0);
            matrix.push(at, size + 2 * at + 1, -1.0);
            right.push(-self.point.h[i]);
        }
        for (j, &x) in self.point.x.iter().enumerate() {
            matrix.push(right.len(), j, -1.0);
            right.push(x);
            matrix.push(right.len(), j, 1.0);
            right.push(1.0 - x);
        }
        for violation in size..variables {
            matrix.push(right.len(), violation, -1.0);
            right.push(0.0);
        }

        let cones = [ZeroConeT(rows.len()), NonnegativeConeT(right.len() - rows.len())];
        let mut solver = DefaultSolver::new(
            &quadratic.into_matrix(variables, variables),
            &in_units(linear),
            &matrix.into_matrix(right.len(), variables),
            &in_units(right),
            &cones,
            DefaultSettings { verbose: false, ..DefaultSettings::default() },
        )
        .map_err(|error| SolveError::Failed(format!("Clarabel failed: {error}")))?;
        let watched = control.clone();
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| watched.should_stop());
        solver.solve();

        let solution = solver.solution;
        match solution.status {
            SolverStatus::CallbackTerminated => return Err(SolveError::Stopped),
            // An inexact answer is safe to try, since the line search tests it.
            SolverStatus::Solved
            | SolverStatus::AlmostSolved
            | SolverStatus::InsufficientProgress => {}
            _ => return Ok(None),
        }
        let mut multipliers = vec![0.0; self.point.h.len()];
        for (&i, multiplier) in rows.iter().zip(&solution.z) {
            multipliers[i] = multiplier * unit;
        }
        let step = DVector::from_column_slice(&solution.x[..size]) * unit;
        Ok(Some(Direction { step, multipliers }))
    }

    /// The change in the merit function that its linear model predicts for a step.
    pub(crate) fn predicted_change(&self, step: &[f64], penalty: f64) -> f64 {
        let gradient = &self.derivatives.gradient;
        let mut change: f64 = gradient.iter().zip(step).map(|(g, d)| g * d).sum();
        for (i, h) in self.point.h.iter().enumerate() {
            let residual = self.model.residual(i, self.point, &self.derivatives.slopes, step);
            change += penalty * (residual.abs() - h);
        }
        change
    }
}

/// A sparse matrix, entry by entry.
#[derive(Default)]
struct Entries {
    rows: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
}

impl Entries {
    fn push(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            self.rows.push(row);
            self.columns.push(column);
            self.values.push(value);
        }
    }

    fn into_matrix(self, rows: usize, columns: usize) -> CscMatrix {
        CscMatrix::new_from_triplets(rows, columns, self.rows, self.columns, self.values)
    }
}
