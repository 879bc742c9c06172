//! A local search for roll-outs: simulated annealing on what the intact main network observes.
//!
//! A move takes a PMU a few steps or to a well-connected place, swaps the stages of two, or brings
//! one forward or puts it off. It is deterministic for a seed and a number of steps.

use std::time::{Duration, Instant};

use pmuplace_cover::{Column, Cost, Lists};
use pmuplace_observability::{ObservedWeight, Site};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::Rollout;
use crate::catalogue::{Basket, Catalogue};

/// The first and the last temperature, in units of the mean weight of a bus.
const FIRST_TEMPERATURE: f64 = 2.0;
const LAST_TEMPERATURE: f64 = 0.15;
/// The steps between looks at the clock.
const BATCH: usize = 2048;
/// How much more the last stage counts if it has to be complete.
const COMPLETE_STAGE_IMPORTANCE: i64 = 100;

#[derive(Clone, Copy)]
pub(super) enum Length {
    Steps(usize),
    Time(Duration),
}

struct Stage<'a> {
    basket: Basket<'a>,
    tracker: ObservedWeight,
    budget: Cost,
    importance: i64,
}

/// A column, and the first stage that has it. The stage after the last means never bought.
#[derive(Clone, Copy)]
struct Timing {
    column: Column,
    stage: usize,
}

/// The new timings of a column that is brought forward, of one that is put off, or of both.
struct Move {
    earlier: Option<Timing>,
    later: Option<Timing>,
}

pub(super) struct Annealing<'a> {
    catalogue: &'a Catalogue<'a>,
    seen: &'a Lists,
    /// By node, the standalone columns that measure it.
    columns_at: Lists,
    stages: Vec<Stage<'a>>,
    /// By column.
    stage_of: Vec<u32>,
    /// The columns that some stage has, and each one's place in that list.
    bought: Vec<Column>,
    places: Vec<u32>,
    mean_weight: f64,
    random: Xoshiro256PlusPlus,
}

impl<'a> Annealing<'a> {
    pub(super) fn new(
        catalogue: &'a Catalogue<'a>,
        weights: &[Cost],
        budgets: &[Cost],
        complete: bool,
        start: &Rollout,
        seed: u64,
    ) -> Self {
        let model = catalogue.model();
        let seen = catalogue.measured_nodes();
        let mut tracker = ObservedWeight::new(model, weights);
        for pmu in catalogue.pmus(&[]) {
            let nodes = [&pmu.bus].into_iter().chain(model.network().neighbours(pmu.bus));
            tracker.add_measurements(&Vec::from_iter(nodes.map(|node| node.get() as u32)));
        }
        let stages = budgets.iter().enumerate().map(|(at, &budget)| {
            let importance =
                if complete && at + 1 == budgets.len() { COMPLETE_STAGE_IMPORTANCE } else { 1 };
            Stage {
                basket: Basket::new(catalogue, &[]),
                tracker: tracker.clone(),
                budget,
                importance,
            }
        });
        let mut standalone = Lists::default();
        for column in catalogue.columns() {
            let nodes = if catalogue.is_standalone(column) { &seen[column as usize] } else { &[] };
            standalone.push(nodes.iter().copied());
        }
        let weighted = weights.iter().filter(|&&weight| weight > 0).count().max(1);
        let mut search = Self {
            catalogue,
            seen,
            columns_at: standalone.transpose(model.network().node_count()),
            stages: stages.collect(),
            stage_of: vec![budgets.len() as u32; seen.len()],
            bought: Vec::new(),
            places: vec![0; seen.len()],
            mean_weight: weights.iter().sum::<Cost>() as f64 / weighted as f64,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
        };
        for (stage, column) in start.timings() {
            let old = search.timing(column);
            let new = Timing { column, stage };
            search.move_cost(old, new);
            search.move_measurements(old, new);
            search.record(new);
        }
        search
    }

    /// The best roll-out that it meets.
    pub(super) fn run(mut self, length: Length, should_stop: impl Fn() -> bool) -> Rollout {
        let began = Instant::now();
        let mut steps = 0;
        let mut score = self.score();
        let mut best = score;
        let mut timings = self.timings();
        while !should_stop() && !self.columns_at.items().is_empty() {
            let done = match length {
                Length::Steps(all) => steps as f64 / all as f64,
                Length::Time(all) => began.elapsed().div_duration_f64(all),
            };
            if done >= 1.0 {
                break;
            }
            let temperature = self.mean_weight
                * FIRST_TEMPERATURE
                * (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(done);
            for _ in 0..BATCH {
                score = self.step(score, temperature);
            }
            steps += BATCH;
            if score > best {
                best = score;
                timings = self.timings();
            }
        }
        let has = |stage| {
            timings.iter().filter(move |at| at.stage <= stage).map(|at| at.column).collect()
        };
        Rollout::of((0..self.stages.len()).map(has))
    }

    fn timing(&self, column: Column) -> Timing {
        Timing { column, stage: self.stage_of[column as usize] as usize }
    }

    fn timings(&self) -> Vec<Timing> {
        self.bought.iter().map(|&column| self.timing(column)).collect()
    }

    #[inline]
    fn score(&mut self) -> i128 {
        let each =
            |stage: &mut Stage| i128::from(stage.tracker.weight()) * i128::from(stage.importance);
        self.stages.iter_mut().map(each).sum()
    }

    /// Tries one move, and gives the score after it.
    fn step(&mut self, score: i128, temperature: f64) -> i128 {
        let Some(Move { earlier, later }) = self.draw().filter(|step| self.is_allowed(step)) else {
            return score;
        };
        // What is gained comes first, so that less goes dark in between.
        let changes = [earlier, later].map(|new| new.map(|new| (self.timing(new.column), new)));

        for &(old, new) in changes.iter().flatten() {
            self.move_cost(old, new);
        }
        if self.stages.iter().all(|stage| stage.basket.cost() <= stage.budget) {
            for &(old, new) in changes.iter().flatten() {
                self.move_measurements(old, new);
            }
            let after = self.score();
            if after >= score || ((after - score) as f64 / temperature).exp() > self.random.random()
            {
                for &(_, new) in changes.iter().flatten() {
                    self.record(new);
                }
                return after;
            }
            for &(old, new) in changes.iter().rev().flatten() {
                self.move_measurements(new, old);
            }
        }
        for &(old, new) in changes.iter().flatten() {
            self.move_cost(new, old);
        }
        score
    }

    /// A random move, unless the draw gives none.
    fn draw(&mut self) -> Option<Move> {
        let own = pick(&mut self.random, &self.bought);
        // The ranges are shares in per cent.
        let other = match self.random.random_range(0..100) {
            0..45 => self.near(own?)?,
            45..70 => self.near(own?).and_then(|via| self.near(via))?,
            70..86 => pick(&mut self.random, self.columns_at.items())?,
            86..96 => pick(&mut self.random, &self.bought)?,
            96..98 => {
                let column = pick(&mut self.random, self.columns_at.items())?;
                let stage = self.timing(column).stage.checked_sub(1)?;
                return Some(Move { earlier: Some(Timing { column, stage }), later: None });
            }
            _ => {
                let later = Timing { column: own?, stage: self.timing(own?).stage + 1 };
                return Some(Move { earlier: None, later: Some(later) });
            }
        };
        let mut pair = [self.timing(own?), self.timing(other)];
        pair.sort_by_key(|timing| timing.stage);
        let [first, second] = pair;
        (first.stage < second.stage).then_some(Move {
            earlier: Some(Timing { stage: first.stage, ..second }),
            later: Some(Timing { stage: second.stage, ..first }),
        })
    }

    /// Pools stay as they are, and a fixed site keeps a device, which may only be wired anew.
    fn is_allowed(&self, &Move { earlier, later }: &Move) -> bool {
        let catalogue = self.catalogue;
        let site = |timing: Option<Timing>| catalogue.site(timing?.column);
        let is_fixed = |site| catalogue.model().sites().state(site) != Site::Open;
        earlier.iter().chain(&later).all(|timing| catalogue.pool_of(timing.column).is_none())
            && (!site(later).is_some_and(is_fixed) || site(later) == site(earlier))
    }

    /// A column that sees a node which this one sees.
    fn near(&mut self, column: Column) -> Option<Column> {
        let node = pick(&mut self.random, &self.seen[column as usize])?;
        pick(&mut self.random, &self.columns_at[node as usize])
    }

    #[inline]
    fn move_cost(&mut self, old: Timing, new: Timing) {
        for stage in &mut self.stages[new.stage.min(old.stage)..old.stage] {
            stage.basket.add(new.column);
        }
        for stage in &mut self.stages[old.stage.min(new.stage)..new.stage] {
            stage.basket.remove(new.column);
        }
    }

    #[inline]
    fn move_measurements(&mut self, old: Timing, new: Timing) {
        let nodes = &self.seen[new.column as usize];
        for stage in &mut self.stages[new.stage.min(old.stage)..old.stage] {
            stage.tracker.add_measurements(nodes);
        }
        for stage in &mut self.stages[old.stage.min(new.stage)..new.stage] {
            stage.tracker.remove_measurements(nodes);
        }
    }

    fn record(&mut self, Timing { column, stage }: Timing) {
        let never = self.stages.len();
        let before = std::mem::replace(&mut self.stage_of[column as usize], stage as u32) as usize;
        if before == never && stage < never {
            self.places[column as usize] = self.bought.len() as u32;
            self.bought.push(column);
        } else if before < never && stage == never {
            let place = self.places[column as usize];
            self.bought.swap_remove(place as usize);
            if let Some(&moved) = self.bought.get(place as usize) {
                self.places[moved as usize] = place;
            }
        }
    }
}

#[inline]
fn pick(random: &mut Xoshiro256PlusPlus, items: &[u32]) -> Option<u32> {
    (!items.is_empty()).then(|| items[random.random_range(..items.len())])
}
