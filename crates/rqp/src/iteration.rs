//! One start, from a random point to convergence: the loop of the paper's Figure 1.

use pmuplace_cover::{Column, Control, SolveError};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::bfgs::Bfgs;
use crate::diagonal::Diagonal;
use crate::line_search::armijo;
use crate::model::{Derivatives, Model, Point};
use crate::penalty::Penalty;
use crate::subproblem::{Linearised, Subproblem};
use crate::{Gradients, Hessian, Rqp};

const MAX_ITERATIONS: usize = 1000;
const FEASIBILITY_TOLERANCE: f64 = 1e-9;
const OPTIMALITY_TOLERANCE: f64 = 1e-7;
const STEP_TOLERANCE: f64 = 1e-10;
/// How near to 0 or 1 every variable must end.
const BINARY_TOLERANCE: f64 = 1e-6;

/// One line of a convergence table.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Iteration {
    /// Its number. The starting point is 0.
    pub number: usize,
    /// The evaluations of the model so far.
    pub evaluations: usize,
    /// Σ wⱼxⱼ²
    pub objective: f64,
    /// The largest constraint value.
    pub feasibility: f64,
    /// The share of the subproblem's step that the line search took.
    pub step_length: f64,
    /// The Euclidean length of the step taken.
    pub step_norm: f64,
    /// The largest entry of the Lagrangian's gradient, each scaled by its weight and projected on
    /// the box: the KKT residual.
    pub optimality: f64,
}

impl Iteration {
    fn has_converged(&self) -> bool {
        let stalled = self.step_length > 0.0 && self.step_norm <= STEP_TOLERANCE;
        self.feasibility <= FEASIBILITY_TOLERANCE
            && (self.optimality <= OPTIMALITY_TOLERANCE || stalled)
    }
}

/// The working memory of a start. The iterations allocate nothing.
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
            penalty: Penalty::new(model),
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
        self.scatter(seed);
        let mut state = Iteration { evaluations: 1, ..Iteration::default() };
        loop {
            state.evaluations += self.linearise(control)?;
            self.measure(&mut state);
            observe(state);
            if state.has_converged() || state.number == MAX_ITERATIONS {
                return Ok(self.columns().filter(|_| state.has_converged()));
            }
            if control.should_stop() {
                return Err(SolveError::Stopped);
            }
            self.update_curvature(&state);
            self.step(&mut state);
            self.penalty.raise(&self.point.h, state.number);
        }
    }

    /// Moves to the random point of this seed.
    fn scatter(&mut self, seed: u64) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        self.point.x.fill_with(|| random.random());
        self.model.evaluate(&mut self.point);
        self.penalty.reset(self.model, &mut random);
        self.diagonal.reset(&mut random);
    }

    /// Finds the derivatives, and gives the number of evaluations that took.
    fn linearise(&mut self, control: &Control) -> Result<usize, SolveError> {
        let evaluations = if self.settings.gradients == Gradients::Finite {
            self.model.difference(&self.point, &mut self.trial, &mut self.derivatives, control)?;
            self.point.x.len()
        } else {
            self.model.differentiate(&self.point.x, &mut self.derivatives);
            0
        };
        self.model.lagrangian(
            &self.derivatives,
            &self.subproblem.multipliers,
            &mut self.lagrangian,
        );
        Ok(evaluations)
    }

    fn measure(&self, state: &mut Iteration) {
        state.objective = self.model.objective(&self.point.x) * self.model.scale;
        state.feasibility = self.point.h.iter().copied().fold(0.0, f64::max);
        let entries = self.point.x.iter().zip(&self.lagrangian).zip(&self.model.weights);
        let projected = entries.map(|((x, slope), w)| (x - (x - slope / w).clamp(0.0, 1.0)).abs());
        state.optimality = projected.fold(0.0, f64::max);
    }

    fn update_curvature(&mut self, state: &Iteration) {
        match &mut self.bfgs {
            Some(bfgs) if state.step_length == 0.0 => bfgs.reset(self.model),
            Some(bfgs) => {
                bfgs.turned
                    .iter_mut()
                    .zip(&self.lagrangian)
                    .for_each(|(old, new)| *old = new - *old);
                bfgs.update(self.model);
            }
            None => self.diagonal.update(
                self.model,
                &self.point,
                &self.derivatives.slopes,
                &self.subproblem.multipliers,
            ),
        }
    }

    /// Solves the subproblem and moves along its answer.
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
        let accepted = armijo(at, step, at.predicted(gradient, step), &mut self.trial);
        std::mem::swap(&mut self.point, &mut self.trial);

        if let Some(bfgs) = &mut self.bfgs {
            bfgs.moved.iter_mut().zip(step).for_each(|(moved, d)| *moved = accepted.length * d);
            self.model.lagrangian(
                &self.derivatives,
                &self.subproblem.multipliers,
                bfgs.turned.as_mut_slice(),
            );
        }
        state.number += 1;
        state.evaluations += accepted.evaluations;
        state.step_length = accepted.length;
        state.step_norm = accepted.length * step.iter().map(|d| d * d).sum::<f64>().sqrt();
    }

    /// The variables at 1, if all are at 0 or 1.
    fn columns(&self) -> Option<Vec<Column>> {
        let x = &self.point.x;
        let binary = x.iter().all(|x| x.min(1.0 - x) <= BINARY_TOLERANCE);
        binary.then(|| (0..x.len() as Column).filter(|&j| x[j as usize] > 0.5).collect())
    }
}
