//! The sparse Hessian approximation: a diagonal matrix in place of the Hessian of the Lagrangian.
//!
//! The objective gives 2W. The products give only off-diagonal terms, and a fraction of their row
//! sums is added to the diagonal, so that the full step rarely overshoots. Rows that are met add
//! nothing, so the last step of a start is an exact Newton step.

use pmuplace_nlp::{Model, Point};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

const COUPLING_FRACTION: f64 = 0.5;
/// Two columns with the same rows would stay equal for ever, at a saddle point. Perturbing the
/// entries at random by up to this fraction breaks the symmetry.
const MAX_PERTURBATION: f64 = 0.1;

pub(crate) struct Diagonal {
    pub(crate) inverse: Vec<f64>,
    perturbation: Vec<f64>,
}

impl Diagonal {
    pub(crate) fn new(size: usize) -> Self {
        Self { inverse: vec![0.0; size], perturbation: vec![0.0; size] }
    }

    pub(crate) fn reset(&mut self, random: &mut Xoshiro256PlusPlus) {
        self.perturbation.fill_with(|| 1.0 + MAX_PERTURBATION * random.random::<f64>());
    }

    pub(crate) fn update(
        &mut self,
        model: &Model,
        point: &Point,
        slopes: &[f64],
        multipliers: &[f64],
    ) {
        let coupling = &mut self.inverse;
        coupling.fill(0.0);
        for (i, &h) in point.h.iter().enumerate().filter(|(_, h)| **h > 0.0) {
            // ∂²h/∂xⱼ∂xₖ is the product of the two slopes over h.
            let slopes = &slopes[model.rows.range(i)];
            let total: f64 = slopes.iter().sum();
            for (&j, slope) in model.rows[i].iter().zip(slopes) {
                coupling[j as usize] += multipliers[i] * slope * (total - slope) / h;
            }
        }
        for ((entry, w), perturbation) in
            coupling.iter_mut().zip(&model.weights).zip(&self.perturbation)
        {
            *entry = 1.0 / (2.0 * w + COUPLING_FRACTION * perturbation * *entry);
        }
    }
}
