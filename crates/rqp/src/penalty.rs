//! The weights μᵢ of the constraints in the ℓ1 merit function.
//!
//! Every placement with no redundant PMU is a local minimum, so the path decides the answer. Each
//! weight begins low and grows with its own constraint's violation, as a multiplier would. The
//! rows that are hardest to meet are then the first to fix their variables.

use pmuplace_nlp::Model;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

/// Each start draws a *level*: the initial weight of a row, relative to the row's cheapest column.
/// This is the lowest level.
const LOWEST_LEVEL: f64 = 0.3;
/// The level is drawn from a range of `RANGE_SCALE / √rows`, but no more than `WIDEST_RANGE`.
const RANGE_SCALE: f64 = 5.0;
const WIDEST_RANGE: f64 = 1.5;
/// The most that a row's first weight exceeds its start's level, relative to that level.
const WIDEST_SPREAD: f64 = 2.0;
/// The growth of a weight in one iteration, for each unit of violation.
const VIOLATION_GROWTH: f64 = 0.2;
/// All weights also grow by this much times the iteration's number, which ends slow convergence.
const ACCELERATION: f64 = 2e-4;
const MAX_WEIGHT: f64 = 1e6;
/// The weight of every row under [`Schedule::Fixed`]. `sqp` penalises a violation by the same.
const FIXED_WEIGHT: f64 = 100.0;

/// How the weights change during a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Schedule {
    Rising,
    /// One high weight throughout, as in a textbook. It shows how much `Rising` contributes.
    Fixed,
}

impl Schedule {
    pub(crate) const ALL: &[Self] = &[Self::Rising, Self::Fixed];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rising => "rising",
            Self::Fixed => "fixed",
        }
    }
}

pub(crate) struct Penalty {
    schedule: Schedule,
    pub(crate) weights: Vec<f64>,
}

impl Penalty {
    pub(crate) fn new(model: &Model, schedule: Schedule) -> Self {
        Self { schedule, weights: vec![FIXED_WEIGHT; model.rows.len()] }
    }

    /// Draws the initial weights of a start.
    ///
    /// Low weights give the best placements, but the result then hardly depends on the starting
    /// point. A small model would always end at the same optimum, so its weights range higher.
    pub(crate) fn reset(&mut self, model: &Model, random: &mut Xoshiro256PlusPlus) {
        if self.schedule == Schedule::Fixed {
            return;
        }
        let range = (RANGE_SCALE / (model.rows.len() as f64).sqrt()).min(WIDEST_RANGE);
        let level = LOWEST_LEVEL + range * random.random::<f64>();
        let spread = WIDEST_SPREAD * random.random::<f64>().powi(2);
        for (weight, row) in self.weights.iter_mut().zip(model.rows.iter()) {
            let cheapest = row.iter().map(|&j| model.weights[j as usize]).fold(1.0, f64::min);
            *weight = cheapest * level * (1.0 + spread * random.random::<f64>());
        }
    }

    pub(crate) fn raise(&mut self, violations: &[f64], iteration: usize) {
        if self.schedule == Schedule::Fixed {
            return;
        }
        let growth = 1.0 + ACCELERATION * iteration as f64;
        for (weight, violation) in self.weights.iter_mut().zip(violations) {
            *weight = (*weight * (growth + VIOLATION_GROWTH * violation)).min(MAX_WEIGHT);
        }
    }
}
