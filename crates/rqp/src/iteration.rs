//! One start, from a random point to convergence: the loop of the paper's Figure 1.

use pmuplace_cover::{Column, Control, SolveError};
use pmuplace_nlp::{Derivatives, Iteration, Model, Point, armijo, has_converged};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::bfgs::Bfgs;
use crate::diagonal::Diagonal;
use crate::penalty::Penalty;
use crate::subproblem::{Linearised, Subproblem};
use crate::{Hessian, Rqp};

const MAX_ITERATIONS: usize = 1000;
/// How near to 0 or 1 every variable must end.
const BINARY_TOLERANCE: f64 = 1e-6;

/// The working memory of a start.
pub(crate) struct Run<'a> {
    model: &'a Model,
    settings: &'a Rqp,
    point: Point,
    trial: Point,
    derivatives: Derivatives,
    lagrangian: Vec<f64>,
    diagonal: Diagonal,
    penalty: Penalty,
    subproblem: Subproblem,
    bfgs: Option<Bfgs>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(model: &'a Model, settings: &'a Rqp) -> Result<Self, SolveError> {
        let size = model.weights.len();
        Ok(Self {
            model,
            settings,
            point: model.point(),
            trial: model.point(),
            derivatives: model.derivatives(),
            lagrangian: vec![0.0; size],
            diagonal: Diagonal::new(size),
            penalty: Penalty::new(model, settings.penalty),
            subproblem: Subproblem::new(model),
            bfgs: (settings.hessian == Hessian::Bfgs).then(|| Bfgs::new(size)).transpose()?,
        })
    }

    /// Runs a start. `None` if it does not end binary and feasible.
    pub(crate) fn start(
        mut self,
        seed: u64,
        control: &Control,
        mut observe: impl FnMut(Iteration),
    ) -> Result<Option<Vec<Column>>, SolveError> {
        self.initialise(seed);
        let mut state = Iteration::default();
        state.evaluations = 1;
        let outcome = loop {
            match self.linearise(control) {
                Ok(evaluations) => state.evaluations += evaluations,
                Err(stopped) => break Err(stopped),
            }
            self.model.measure(&self.point, &self.lagrangian, &mut state);
            observe(state);
            if has_converged(&state) {
                break Ok(self.point.binary_columns(BINARY_TOLERANCE));
            } else if state.number == MAX_ITERATIONS {
                break Ok(None);
            } else if control.should_stop() {
                break Err(SolveError::Stopped);
            }
            self.update_hessian(&state);
            self.step(&mut state);
            self.penalty.raise(&self.point.h, state.number);
        };
        control.count_iterations(state.number as u64);
        control.count_evaluations(state.evaluations as u64);
        outcome
    }

    /// Draws the starting point, the first penalty weights and the perturbations from this seed.
    fn initialise(&mut self, seed: u64) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        self.point.x.fill_with(|| random.random());
        self.model.evaluate(&mut self.point);
        self.penalty.reset(self.model, &mut random);
        self.diagonal.reset(&mut random);
    }

    /// Computes the derivatives, and returns the number of evaluations that took.
    fn linearise(&mut self, control: &Control) -> Result<usize, SolveError> {
        let Self { model, settings, point, trial, derivatives, .. } = self;
        let evaluations =
            model.linearise(settings.gradients, point, trial, derivatives, control)?;
        model.lagrangian(derivatives, &self.subproblem.multipliers, &mut self.lagrangian);
        Ok(evaluations)
    }

    fn update_hessian(&mut self, state: &Iteration) {
        match &mut self.bfgs {
            Some(bfgs) if state.step_length == 0.0 => bfgs.reset(self.model),
            Some(bfgs) => bfgs.update(self.model, &self.lagrangian),
            None => self.diagonal.update(
                self.model,
                &self.point,
                &self.derivatives.slopes,
                &self.subproblem.multipliers,
            ),
        }
    }

    /// Solves the subproblem for a search direction, and does the line search along it.
    fn step(&mut self, state: &mut Iteration) {
        let Derivatives { gradient, slopes } = &self.derivatives;
        let at = Linearised {
            model: self.model,
            point: &self.point,
            slopes,
            penalty: &self.penalty.weights,
        };
        match &mut self.bfgs {
            Some(bfgs) => bfgs.solve(at, gradient, &mut self.subproblem),
            None => self.subproblem.solve(at, gradient, &self.diagonal.inverse),
        }
        let step = &self.subproblem.step;
        let predicted = at.predicted(gradient, step);
        let accepted =
            armijo(self.model, &self.point, at.penalty, step, predicted, &mut self.trial);
        std::mem::swap(&mut self.point, &mut self.trial);

        if let Some(bfgs) = &mut self.bfgs {
            bfgs.last_step.copy_from_slice(step);
            bfgs.last_step *= accepted.length;
            let multipliers = &self.subproblem.multipliers;
            self.model.lagrangian(
                &self.derivatives,
                multipliers,
                bfgs.last_gradient.as_mut_slice(),
            );
        }
        state.number += 1;
        state.evaluations += accepted.evaluations;
        state.step_length = accepted.length;
        state.step_norm = accepted.length * step.iter().map(|d| d * d).sum::<f64>().sqrt();
    }
}
