//! Local search with row weights.
//!
//! The selection is kept just cheaper than the best solution, so some rows are always short. Each
//! step adds a column for one of them, drops the columns that are missed least, and raises the
//! weight of the rows that are still short. Its random choices have a fixed seed.

use pmuplace_cover::{Column, Control, Cost, Cover, CoverExt, Lists, marked};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::priority_queue::PriorityQueue;

/// A dropped column stays out for up to this many steps.
const TENURE: u32 = 3;
/// What a free column counts as, so that a score can be divided by its cost.
const LEAST_COST: f32 = 1e-3;
/// The best solution takes in the current one after a step for each column, but no more often than this.
const SHORTEST_PERIOD: usize = 200;

#[derive(Clone, Copy)]
struct Row {
    weight: i64,
    /// Chosen columns less demand.
    surplus: i32,
    /// Its place in the list of short rows, while it is short.
    place: u32,
}

#[derive(Clone, Copy)]
struct Site {
    /// The weight that dropping it would lose, or that adding it would gain.
    score: i64,
    inverse_cost: f32,
    /// The step at which it last changed.
    moved: u32,
}

pub(crate) struct LocalSearch<'a> {
    cover: &'a Cover,
    columns: Lists,
    rows: Vec<Row>,
    sites: Vec<Site>,
    chosen: Vec<bool>,
    cost: Cost,
    short: Vec<u32>,
    droppable: PriorityQueue,
    best: Vec<bool>,
    best_cost: Cost,
    step: u32,
    random: Xoshiro256PlusPlus,
}

impl<'a> LocalSearch<'a> {
    /// Begins at a solution.
    pub(crate) fn new(cover: &'a Cover, start: &[Column]) -> Self {
        let columns = cover.columns();
        let rows = cover.demands().iter().zip(0..).map(|(&demand, place)| Row {
            weight: 1,
            surplus: -i32::from(demand),
            place,
        });
        let sites = columns.iter().zip(cover.costs()).map(|(rows, &cost)| Site {
            score: rows.len() as i64,
            inverse_cost: 1.0 / (cost as f32).max(LEAST_COST),
            moved: 0,
        });
        let mut search = Self {
            cover,
            rows: rows.collect(),
            sites: sites.collect(),
            columns,
            chosen: vec![false; cover.column_count()],
            cost: 0,
            short: (0..cover.row_count() as u32).collect(),
            droppable: PriorityQueue::new(cover.column_count()),
            best: cover.mask(start),
            best_cost: cover.cost_of(start),
            step: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(0),
        };
        for &column in start.iter() {
            search.flip(column as usize);
        }
        search
    }

    /// Takes in whatever is better in a solution from elsewhere.
    pub(crate) fn adopt(&mut self, solution: &[bool]) {
        self.cover.blend_masks(&self.columns, &mut self.best, solution, false);
        self.best_cost = self.cover.cost_of(&marked(&self.best));
    }

    /// The best solution after this many further steps. It ends early if that reaches `bound`.
    pub(crate) fn run(&mut self, steps: usize, bound: Cost, control: &Control) -> Vec<Column> {
        let period = self.sites.len().max(SHORTEST_PERIOD);
        for step in 1..=steps {
            if self.best_cost <= bound || (step % SHORTEST_PERIOD == 0 && control.should_stop()) {
                break;
            }
            self.advance();
            if step % period == 0 || step == steps {
                self.cover.blend_masks(&self.columns, &mut self.best, &self.chosen, true);
                self.best_cost = self.cover.cost_of(&marked(&self.best));
            }
        }
        marked(&self.best)
    }

    fn advance(&mut self) {
        self.step = self.step.wrapping_add(1);
        let added = (!self.short.is_empty()).then(|| self.best_addition());
        if let Some(added) = added {
            self.flip(added);
            self.droppable.set(added, PriorityQueue::ABSENT);
        }
        loop {
            if self.short.is_empty() && self.cost < self.best_cost {
                self.best.copy_from_slice(&self.chosen);
                self.best_cost = self.cost;
            }
            if self.cost < self.best_cost {
                break;
            }
            match self.droppable.least() {
                Some(column) => self.flip(column),
                None => break,
            }
        }
        added.inspect(|&added| self.rank(added));
        for &row in &self.short {
            self.rows[row as usize].weight += 1;
            for &column in &self.cover.rows()[row as usize] {
                self.sites[column as usize].score += 1;
                if self.chosen[column as usize] {
                    self.droppable.set(column as usize, self.sites[column as usize].key());
                }
            }
        }
    }

    /// The column that gains most for a random short row, unless it was only just dropped.
    fn best_addition(&mut self) -> usize {
        let row = self.short[self.random.random_range(..self.short.len())];
        let tenure = self.random.random_range(1..=TENURE);
        let open = self.cover.rows()[row as usize].iter().map(|&column| column as usize);
        let merit = |&column: &usize| {
            let site = &self.sites[column];
            (self.step.wrapping_sub(site.moved) > tenure, site.key() ^ u64::from(u32::MAX))
        };
        open.filter(|&column| !self.chosen[column])
            .max_by_key(merit)
            .expect("a short row has a column left")
    }

    #[inline]
    fn rank(&mut self, column: usize) {
        self.droppable.set(
            column,
            if self.chosen[column] { self.sites[column].key() } else { PriorityQueue::ABSENT },
        );
    }

    /// Adds or drops a column. Its own score is the same either way.
    fn flip(&mut self, column: usize) {
        let adding = !self.chosen[column];
        let cost = self.cover.costs()[column];
        self.cost = if adding { self.cost + cost } else { self.cost - cost };
        self.chosen[column] = adding;
        self.sites[column].moved = self.step;
        self.rank(column);
        for &at in &self.columns[column] {
            let row = &mut self.rows[at as usize];
            // The surplus with this column: at 0 it matters to the open ones, at 1 to the chosen.
            let surplus = row.surplus + i32::from(adding);
            row.surplus += if adding { 1 } else { -1 };
            if !(0..=1).contains(&surplus) {
                continue;
            }
            let change = if adding { -row.weight } else { row.weight };
            if surplus == 0 && adding {
                let place = row.place;
                self.short.swap_remove(place as usize);
                if let Some(&moved) = self.short.get(place as usize) {
                    self.rows[moved as usize].place = place;
                }
            } else if surplus == 0 {
                row.place = self.short.len() as u32;
                self.short.push(at);
            }
            for other in self.cover.rows()[at as usize].iter().map(|&other| other as usize) {
                if other != column && self.chosen[other] == (surplus == 1) {
                    self.sites[other].score += change;
                    if surplus == 1 {
                        self.droppable.set(other, self.sites[other].key());
                    }
                }
            }
        }
    }
}

impl Site {
    /// Orders by score for the cost, and then by age.
    #[inline]
    fn key(&self) -> u64 {
        u64::from((self.score as f32 * self.inverse_cost).to_bits()) << 32 | u64::from(self.moved)
    }
}
