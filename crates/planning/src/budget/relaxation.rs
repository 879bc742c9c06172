//! A bound and a good roll-out from the linear relaxation, on networks where HiGHS cannot finish even
//! that. Chambolle and Pock's primal-dual steps need only products with the rows, and any
//! multipliers that they reach prove a bound.

use pmuplace_cover::{Column, Control, Cost, Lists};

use crate::greedy::best_first;

const STEPS: usize = 600;
/// In rounding, what a column's gain counts for when the relaxation does not take it at all.
const DOUBT: f64 = 0.1;

/// A bus pays its weight at each stage in which one of its rows has no column.
pub(super) struct Relaxation<'a> {
    costs: &'a [Cost],
    budgets: &'a [Cost],
    rows: Lists,
    columns: Lists,
    /// Each row's bus.
    owners: Vec<usize>,
    /// By bus, in units of the mean `weight`, and the number of rows.
    buses: Vec<(f64, f64)>,
    weight: f64,
    /// By column, in units of the mean `price`.
    prices: Vec<f64>,
    price: f64,
}

/// The variables and multipliers of one stage.
#[derive(Clone)]
struct Stage {
    bought: Vec<f64>,
    missed: Vec<f64>,
    rows: Vec<f64>,
    budget: f64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new<'r>(
        costs: &'a [Cost],
        weights: &[Cost],
        budgets: &'a [Cost],
        given: impl Iterator<Item = (usize, &'r [Column])>,
    ) -> Self {
        let mean = |amounts: &[Cost]| {
            (amounts.iter().sum::<Cost>() as f64 / amounts.len() as f64).max(1.0)
        };
        let (weight, price) = (mean(weights), mean(costs));
        let mut buses: Vec<_> = weights.iter().map(|&own| (own as f64 / weight, 0.0)).collect();
        let (mut rows, mut owners) = (Lists::default(), Vec::new());
        for (bus, columns) in given {
            rows.push(columns.iter().copied());
            owners.push(bus);
            buses[bus].1 += 1.0;
        }
        let prices = costs.iter().map(|&cost| cost as f64 / price).collect();
        Self {
            costs,
            budgets,
            columns: rows.transpose(costs.len()),
            rows,
            owners,
            buses,
            weight,
            prices,
            price,
        }
    }

    /// A roll-out within the budgets, and a loss that none goes below.
    pub(super) fn solve(&self, control: &Control) -> (Vec<Vec<Column>>, Cost) {
        let zeros = |count| vec![0.0; count];
        let blank = Stage {
            bought: zeros(self.costs.len()),
            missed: zeros(self.buses.len()),
            rows: zeros(self.owners.len()),
            budget: 0.0,
        };
        let (mut stages, mut bound) = (vec![blank; self.budgets.len()], 0);
        for step in (1..=STEPS).take_while(|_| !control.should_stop()) {
            self.step(&mut stages);
            if step % 20 == 0 {
                bound = bound.max(self.bound(&stages));
            }
        }
        (self.round(&stages), bound)
    }

    /// What a column costs in a stage, less what its rows pay for it.
    fn reduced_cost(&self, stage: &Stage, column: usize) -> f64 {
        stage.budget * self.prices[column]
            - self.columns[column].iter().map(|&row| stage.rows[row as usize]).sum::<f64>()
    }

    /// What each bus's rows pay for missing it.
    fn claims(&self, stage: &Stage) -> Vec<f64> {
        let mut claims = vec![0.0; self.buses.len()];
        self.owners
            .iter()
            .zip(&stage.rows)
            .for_each(|(&bus, multiplier)| claims[bus] += multiplier);
        claims
    }

    fn step(&self, stages: &mut [Stage]) {
        // Each is twice the new value less the old one.
        let mut ahead = vec![vec![0.0; self.costs.len()]; stages.len()];
        let mut pools: Vec<(f64, usize)> = Vec::new();
        for column in 0..self.costs.len() {
            let rate = 1.0 / (self.columns[column].len() as f64 + self.prices[column]).max(1.0);
            // Pooling neighbours that are out of order gives the nearest values that never fall.
            for stage in &*stages {
                let mut pool = (stage.bought[column] - rate * self.reduced_cost(stage, column), 1);
                while let Some((sum, count)) =
                    pools.pop_if(|last| last.0 * pool.1 as f64 > pool.0 * last.1 as f64)
                {
                    pool = (pool.0 + sum, pool.1 + count);
                }
                pools.push(pool);
            }
            let values = pools.drain(..).flat_map(|(sum, count)| {
                std::iter::repeat_n((sum / count as f64).clamp(0.0, 1.0), count)
            });
            for ((stage, ahead), value) in stages.iter_mut().zip(&mut ahead).zip(values) {
                ahead[column] = 2.0 * value - std::mem::replace(&mut stage.bought[column], value);
            }
        }
        let all_prices = self.prices.iter().sum::<f64>().max(1.0);
        for ((stage, bought), &budget) in stages.iter_mut().zip(ahead).zip(self.budgets) {
            let mut missed = self.claims(stage);
            for ((claim, old), &(weight, rows)) in
                missed.iter_mut().zip(&mut stage.missed).zip(&self.buses)
            {
                let new = (*old + (*claim - weight) / rows.max(1.0)).clamp(0.0, 1.0);
                *claim = 2.0 * new - std::mem::replace(old, new);
            }
            for ((multiplier, row), &bus) in
                stage.rows.iter_mut().zip(self.rows.iter()).zip(&self.owners)
            {
                let short = 1.0
                    - missed[bus]
                    - row.iter().map(|&column| bought[column as usize]).sum::<f64>();
                *multiplier = (*multiplier + short / (row.len() + 1) as f64).max(0.0);
            }
            let spent: f64 =
                bought.iter().zip(&self.prices).map(|(share, price)| share * price).sum();
            stage.budget =
                (stage.budget + (spent - budget as f64 / self.price) / all_prices).max(0.0);
        }
    }

    /// The least value of the Lagrangian, less a margin for rounding errors.
    fn bound(&self, stages: &[Stage]) -> Cost {
        let (mut gained, mut lost) = (0.0, 0.0);
        for (stage, &budget) in stages.iter().zip(self.budgets) {
            gained += self
                .claims(stage)
                .iter()
                .zip(&self.buses)
                .map(|(claim, bus)| claim.min(bus.0))
                .sum::<f64>();
            lost += stage.budget * budget as f64 / self.price;
        }
        for column in 0..self.costs.len() {
            // A column is bought in its best stage, or never.
            let from = stages.iter().rev().scan(0.0, |sum, stage| {
                *sum += self.reduced_cost(stage, column);
                Some(*sum)
            });
            lost -= from.fold(0.0, f64::min);
        }
        ((gained - lost - 1e-7 * (gained + lost) - 1e-9) * self.weight).ceil() as Cost
    }

    /// Buys greedily, with each column's gain weighted by how far the relaxation takes it.
    fn round(&self, stages: &[Stage]) -> Vec<Vec<Column>> {
        let worth: Vec<f64> =
            self.owners.iter().map(|&bus| self.buses[bus].0 / self.buses[bus].1).collect();
        let (mut worth_and_spent, mut bought, mut rollout) = ((worth, 0), Vec::new(), Vec::new());
        for (stage, &budget) in stages.iter().zip(self.budgets) {
            let merit = |column: Column, (worth, spent): &(Vec<f64>, Cost)| {
                let column = column as usize;
                let gain: f64 = self.columns[column].iter().map(|&row| worth[row as usize]).sum();
                let fits = spent + self.costs[column] <= budget;
                (fits && gain > 0.0)
                    .then(|| gain * (DOUBT + stage.bought[column]) / self.prices[column])
            };
            best_first(self.costs.len(), &mut worth_and_spent, merit, |column, (worth, spent)| {
                self.columns[column as usize].iter().for_each(|&row| worth[row as usize] = 0.0);
                *spent += self.costs[column as usize];
                bought.push(column);
            });
            rollout.push(bought.clone());
        }
        rollout
    }
}
