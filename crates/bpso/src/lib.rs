//! Kennedy and Eberhart's binary particle swarm, as the worked example of a randomised solver.
//!
//! A particle has a bit and a velocity for each column. Each iteration pulls the velocity toward
//! the particle's own best position and the swarm's, and draws the bit anew: it is 1 with the
//! probability that the logistic function gives for the velocity. The position is then repaired,
//! so that it is always a solution. The method is not tuned, and proves no bound.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod repair;

use pmuplace_cover::{Column, Control, Cost, Cover, Parameter, Randomised, SolveError};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use repair::Repair;

/// The most that each of the two best positions adds to a velocity in one iteration.
const PULL: f32 = 2.0;
/// At this speed a bit still takes the less likely value about once in 55 draws.
const MAX_SPEED: f32 = 4.0;

/// The binary particle swarm. One start is one swarm.
#[derive(Clone, Copy, Debug)]
pub struct Bpso {
    particles: usize,
    iterations: usize,
}

impl Default for Bpso {
    /// A small swarm and few iterations, since there are many starts.
    fn default() -> Self {
        Self { particles: 20, iterations: 25 }
    }
}

#[derive(Clone)]
struct Position {
    chosen: Vec<bool>,
    cost: Cost,
}

#[derive(Clone)]
struct Particle {
    velocity: Vec<f32>,
    now: Position,
    best: Position,
}

impl Randomised for Bpso {
    fn name(&self) -> &'static str {
        "bpso"
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        vec![
            Parameter::number("particles", &mut self.particles, 1..=10_000),
            Parameter::number("iterations", &mut self.iterations, 1..=1_000_000_000),
        ]
    }

    fn start(
        &self,
        cover: &Cover,
        seed: u64,
        control: &Control,
    ) -> Result<Option<Vec<Column>>, SolveError> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let size = cover.column_count();
        let mut repair = Repair::new(cover);
        // In the first iteration all positions are equal and all velocities stay 0, so it scatters
        // the particles uniformly.
        let mut leader = Position { chosen: vec![false; size], cost: Cost::MAX };
        let particle =
            Particle { velocity: vec![0.0; size], now: leader.clone(), best: leader.clone() };
        let mut swarm = vec![particle; self.particles];
        for _ in 0..self.iterations {
            for particle in &mut swarm {
                particle.fly(&leader, &mut random);
                particle.now.cost = repair.apply(&mut particle.now.chosen);
                particle.best.improve(&particle.now);
            }
            for particle in &swarm {
                leader.improve(&particle.best);
            }
            control.count_iterations(1);
            control.count_evaluations(self.particles as u64);
            control.report(Some(leader.cost), None);
            if control.should_stop() {
                break;
            }
        }
        Ok(Some((0..size as Column).filter(|&column| leader.chosen[column as usize]).collect()))
    }
}

impl Particle {
    fn fly(&mut self, leader: &Position, random: &mut Xoshiro256PlusPlus) {
        for (column, velocity) in self.velocity.iter_mut().enumerate() {
            let now = f32::from(self.now.chosen[column]);
            for best in [&self.best, leader] {
                *velocity += PULL * random.random::<f32>() * (f32::from(best.chosen[column]) - now);
            }
            *velocity = velocity.clamp(-MAX_SPEED, MAX_SPEED);
            self.now.chosen[column] = random.random::<f32>() < 1.0 / (1.0 + (-*velocity).exp());
        }
    }
}

impl Position {
    /// Moves to the other position, unless that costs more.
    fn improve(&mut self, other: &Self) {
        if other.cost <= self.cost {
            self.chosen.copy_from_slice(&other.chosen);
            self.cost = other.cost;
        }
    }
}
