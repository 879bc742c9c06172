//! The paper's method as a textbook has it: sequential quadratic programming on the nonlinear model.
//!
//! From a random point, each iteration solves a dense quadratic subproblem, searches along its
//! answer with an ℓ1 merit function, and updates a BFGS matrix that began as the identity. There is
//! one penalty for all rows, which is kept above the largest multiplier. Nothing is tuned to PMU
//! placement, and nothing is rounded or repaired. It is here to test the paper's claims.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod subproblem;

use nalgebra::{DMatrix, DVector};
use pmuplace_cover::{Column, Control, Cover, Parameter, Randomised, SolveError};
use pmuplace_nlp::{
    Derivatives, Gradients, Iteration, Model, Trace, armijo, damped_bfgs_update, has_converged,
    is_feasible, trace_of,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use subproblem::Subproblem;

/// The time of an iteration grows with the cube of this.
const MAX_VARIABLES: usize = 1000;
const MAX_ITERATIONS: usize = 400;
/// How near to 0 or 1 every variable must end. Clarabel leaves none exactly on its bound.
const BINARY_TOLERANCE: f64 = 1e-4;
/// The penalty is kept at this multiple of the largest multiplier, or above.
const PENALTY_MARGIN: f64 = 1.1;

/// The textbook method. One start is one random point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sqp {
    gradients: Gradients,
}

impl Randomised for Sqp {
    fn name(&self) -> &'static str {
        "sqp"
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        vec![Parameter::choice("gradients", &mut self.gradients, Gradients::ALL, Gradients::name)]
    }

    fn start(
        &self,
        cover: &Cover,
        seed: u64,
        control: &Control,
    ) -> Result<Option<Vec<Column>>, SolveError> {
        self.iterate(cover, seed, control, &mut |_| {})
    }
}

impl Sqp {
    /// Makes the same start as [`Randomised::start`], and records its iterations.
    pub fn trace(&self, cover: &Cover, seed: u64) -> Result<Trace, SolveError> {
        trace_of(|observe| self.iterate(cover, seed, &Control::new(), observe))
    }

    /// The loop of the paper's Figure 1. `None` if it does not end binary and feasible.
    fn iterate(
        &self,
        cover: &Cover,
        seed: u64,
        control: &Control,
        observe: &mut dyn FnMut(Iteration),
    ) -> Result<Option<Vec<Column>>, SolveError> {
        let size = cover.column_count();
        if size > MAX_VARIABLES {
            return Err(SolveError::Failed(format!(
                "sqp is dense, so it takes at most {MAX_VARIABLES} variables, not {size}; use rqp"
            )));
        }
        let model = &Model::new(cover)?;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut point = model.point();
        point.x.fill_with(|| random.random());
        model.evaluate(&mut point);

        let mut trial = model.point();
        let mut derivatives = model.derivatives();
        let mut hessian = DMatrix::identity(size, size);
        let mut multipliers = vec![0.0; model.rows.len()];
        let mut penalty: f64 = 0.0;
        let mut state = Iteration::default();
        state.evaluations =
            1 + model.linearise(self.gradients, &point, &mut trial, &mut derivatives, control)?;
        control.count_evaluations(state.evaluations as u64);
        loop {
            let lagrangian = lagrangian_gradient(model, &derivatives, &multipliers);
            model.measure(&point, lagrangian.as_slice(), &mut state);
            observe(state);
            if has_converged(&state) {
                return Ok(point.binary_columns(BINARY_TOLERANCE));
            }
            if state.number == MAX_ITERATIONS {
                return Ok(None);
            }

            let subproblem =
                Subproblem { model, point: &point, derivatives: &derivatives, hessian: &hessian };
            let expected_norm = if state.number == 0 { 1.0 } else { state.step_norm };
            let Some(direction) = subproblem.solve(expected_norm, control)? else {
                return Ok(None);
            };
            multipliers = direction.multipliers;
            for multiplier in &multipliers {
                penalty = penalty.max(PENALTY_MARGIN * multiplier.abs());
            }

            let step = direction.step;
            let predicted = subproblem.predicted_change(step.as_slice(), penalty);
            let penalties = vec![penalty; model.rows.len()];
            let accepted =
                armijo(model, &point, &penalties, step.as_slice(), predicted, &mut trial);
            if accepted.length == 0.0 {
                // Very near a solution, rounding errors hide any further fall in the merit.
                control.count_evaluations(accepted.evaluations as u64);
                return Ok(if is_feasible(&state) {
                    point.binary_columns(BINARY_TOLERANCE)
                } else {
                    None
                });
            }
            std::mem::swap(&mut point, &mut trial);
            let taken = step * accepted.length;

            let before = lagrangian_gradient(model, &derivatives, &multipliers);
            let evaluations = accepted.evaluations
                + model.linearise(self.gradients, &point, &mut trial, &mut derivatives, control)?;
            let after = lagrangian_gradient(model, &derivatives, &multipliers);
            damped_bfgs_update(&mut hessian, &taken, &(after - before));

            state.number += 1;
            state.evaluations += evaluations;
            state.step_length = accepted.length;
            state.step_norm = taken.norm();
            control.count_iterations(1);
            control.count_evaluations(evaluations as u64);
        }
    }
}

fn lagrangian_gradient(model: &Model, at: &Derivatives, multipliers: &[f64]) -> DVector<f64> {
    let mut gradient = DVector::zeros(model.weights.len());
    model.lagrangian(at, multipliers, gradient.as_mut_slice());
    gradient
}
