//! A bound and a good roll-out from the linear relaxation, on networks where HiGHS cannot finish even
//! that. Chambolle and Pock's primal-dual steps need only products with the rows, and any
//! multipliers that they reach prove a bound.

use pmuplace_cover::{Column, Control, Cost, Lists, lazy_greedy};

use super::bus_rows::BusRows;
use super::{Rollout, greedy};
use crate::catalogue::{Basket, Catalogue};

const STEPS: usize = 300;
/// The bound is worked out after this many steps.
const BOUND_PERIOD: usize = 20;
/// In rounding, the weight of a column's gain if the relaxation does not take the column at all.
const LEAST_ROUNDING_WEIGHT: f64 = 0.1;

/// A bus pays its weight at each stage in which one of its rows is short.
pub(super) struct Relaxation<'a> {
    catalogue: &'a Catalogue<'a>,
    budgets: &'a [Cost],
    rows: Lists,
    columns: Lists,
    /// Each row's bus, and the share of its demand that one column meets.
    owners: Vec<usize>,
    shares: Vec<f64>,
    buses: Vec<Bus>,
    mean_weight: f64,
    /// By column, in units of the mean price.
    prices: Vec<f64>,
    mean_price: f64,
}

struct Bus {
    /// In units of the mean weight.
    weight: f64,
    /// The number of its rows.
    rows: f64,
}

/// The variables and multipliers of one stage.
#[derive(Clone, Default)]
pub(super) struct Stage {
    /// By column, the fraction that is bought.
    bought: Vec<f64>,
    /// By bus, the fraction that does not count.
    missed: Vec<f64>,
    /// The multipliers of the rows, and that of the budget.
    rows: Vec<f64>,
    budget: f64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(bus_rows: &BusRows<'a>, budgets: &'a [Cost]) -> Self {
        let mean = |amounts: &[Cost]| {
            (amounts.iter().sum::<Cost>() as f64 / amounts.len() as f64).max(1.0)
        };
        let catalogue = bus_rows.catalogue;
        let mean_weight = mean(bus_rows.weights);
        let bus = |&own: &Cost| Bus { weight: own as f64 / mean_weight, rows: 0.0 };
        let mut buses: Vec<_> = bus_rows.weights.iter().map(bus).collect();
        let mut rows = Lists::default();
        let mut owners = Vec::new();
        let mut shares = Vec::new();
        for row in bus_rows.iter() {
            rows.push(row.columns.iter().copied());
            owners.push(row.bus.get());
            shares.push(1.0 / f64::from(row.demand));
            buses[row.bus.get()].rows += 1.0;
        }
        let mean_price = mean(catalogue.costs());
        let prices = least_prices(catalogue).into_iter().map(|own| own / mean_price).collect();
        let columns = rows.transpose(catalogue.costs().len());
        Self {
            catalogue,
            budgets,
            rows,
            columns,
            owners,
            shares,
            buses,
            mean_weight,
            prices,
            mean_price,
        }
    }

    /// A roll-out within the budgets that begins with `first`, and a loss that none goes below.
    /// It goes on from `stages`, which an earlier solve with fewer rows may have left.
    pub(super) fn solve(
        &self,
        first: &[Column],
        stages: &mut Vec<Stage>,
        control: &Control,
    ) -> (Rollout, Cost) {
        stages.resize(self.budgets.len(), Stage::default());
        for stage in &mut *stages {
            stage.bought.resize(self.prices.len(), 0.0);
            stage.missed.resize(self.buses.len(), 0.0);
            stage.rows.resize(self.owners.len(), 0.0);
        }
        let mut bound = 0;
        for step in 1..=STEPS {
            if control.should_stop() {
                break;
            }
            self.step(stages);
            if step % BOUND_PERIOD == 0 {
                bound = bound.max(self.bound(stages));
            }
        }
        (self.round(first, stages, |_| true), bound)
    }

    /// A roll-out that ends in this placement, which the last budget affords.
    pub(super) fn round_towards(&self, placement: &[Column], stages: &[Stage]) -> Rollout {
        let basket = Basket::new(self.catalogue, placement);
        let first = greedy::compulsory_among(self.catalogue, &basket);
        let early = self.round(&first, &stages[..stages.len() - 1], |column| basket.has(column));
        Rollout::of(early.stages().chain([placement]).map(<[_]>::to_vec))
    }

    /// A column's price times the budget's multiplier, less the multipliers of its rows.
    fn reduced_cost(&self, stage: &Stage, column: usize) -> f64 {
        stage.budget * self.prices[column]
            - self.columns[column]
                .iter()
                .map(|&row| stage.rows[row as usize] * self.shares[row as usize])
                .sum::<f64>()
    }

    /// For each bus, the sum of the multipliers of its rows.
    fn multipliers_by_bus(&self, stage: &Stage) -> Vec<f64> {
        let mut sums = vec![0.0; self.buses.len()];
        for (&bus, multiplier) in self.owners.iter().zip(&stage.rows) {
            sums[bus] += multiplier;
        }
        sums
    }

    /// One primal-dual step: first the purchases and the missed buses, and then the multipliers.
    fn step(&self, stages: &mut [Stage]) {
        // Each is twice the new value less the old one.
        let mut extrapolated = vec![vec![0.0; self.prices.len()]; stages.len()];
        let mut blocks: Vec<(f64, usize)> = Vec::new();
        for column in 0..self.prices.len() {
            let rate = 1.0 / (self.columns[column].len() as f64 + self.prices[column]).max(1.0);
            // Purchases never fall from stage to stage. Pool-adjacent-violators projects onto that.
            for stage in &*stages {
                let mut sum = stage.bought[column] - rate * self.reduced_cost(stage, column);
                let mut count = 1;
                while let Some((more, others)) =
                    blocks.pop_if(|&mut (more, others)| more * count as f64 > sum * others as f64)
                {
                    sum += more;
                    count += others;
                }
                blocks.push((sum, count));
            }
            let values = blocks.drain(..).flat_map(|(sum, count)| {
                std::iter::repeat_n((sum / count as f64).clamp(0.0, 1.0), count)
            });
            for ((stage, extrapolated), value) in
                stages.iter_mut().zip(&mut extrapolated).zip(values)
            {
                extrapolated[column] = 2.0 * value - stage.bought[column];
                stage.bought[column] = value;
            }
        }
        let all_prices = self.prices.iter().sum::<f64>().max(1.0);
        for ((stage, bought), &budget) in stages.iter_mut().zip(extrapolated).zip(self.budgets) {
            let mut missed = self.multipliers_by_bus(stage);
            // Each sum of multipliers is replaced by the bus's extrapolated value.
            for ((entry, old), bus) in missed.iter_mut().zip(&mut stage.missed).zip(&self.buses) {
                let new = (*old + (*entry - bus.weight) / bus.rows.max(1.0)).clamp(0.0, 1.0);
                *entry = 2.0 * new - *old;
                *old = new;
            }
            for ((multiplier, row), (&bus, share)) in stage
                .rows
                .iter_mut()
                .zip(self.rows.iter())
                .zip(self.owners.iter().zip(&self.shares))
            {
                let short = 1.0
                    - missed[bus]
                    - share * row.iter().map(|&column| bought[column as usize]).sum::<f64>();
                *multiplier = (*multiplier + short / (row.len() + 1) as f64).max(0.0);
            }
            let spent: f64 =
                bought.iter().zip(&self.prices).map(|(share, price)| share * price).sum();
            stage.budget =
                (stage.budget + (spent - budget as f64 / self.mean_price) / all_prices).max(0.0);
        }
    }

    /// The least value of the Lagrangian, less a margin for rounding errors.
    fn bound(&self, stages: &[Stage]) -> Cost {
        let mut gained = 0.0;
        let mut lost = 0.0;
        for (stage, &budget) in stages.iter().zip(self.budgets) {
            gained += self
                .multipliers_by_bus(stage)
                .iter()
                .zip(&self.buses)
                .map(|(sum, bus)| sum.min(bus.weight))
                .sum::<f64>();
            lost += stage.budget * budget as f64 / self.mean_price;
        }
        for column in 0..self.prices.len() {
            // A column is bought in its best stage, or never.
            let mut from_here_on = 0.0;
            let mut least = 0.0_f64;
            for stage in stages.iter().rev() {
                from_here_on += self.reduced_cost(stage, column);
                least = least.min(from_here_on);
            }
            lost -= least;
        }
        ((gained - lost - 1e-7 * (gained + lost) - 1e-9) * self.mean_weight).ceil() as Cost
    }

    /// Buys greedily, with each column's gain weighted by how far the relaxation takes it.
    fn round(
        &self,
        first: &[Column],
        stages: &[Stage],
        may_buy: impl Fn(Column) -> bool,
    ) -> Rollout {
        let row_weights: Vec<_> =
            self.owners.iter().map(|&bus| self.buses[bus].weight / self.buses[bus].rows).collect();
        let lacking = vec![1.0; self.rows.len()];
        let mut state = (lacking, Basket::new(self.catalogue, &[]));
        let buy = |column: Column, (lacking, basket): &mut (Vec<f64>, Basket)| {
            for &row in &self.columns[column as usize] {
                lacking[row as usize] -= self.shares[row as usize];
            }
            basket.add(column);
        };
        for &column in first {
            buy(column, &mut state);
        }
        let mut rollout = Rollout { order: first.to_vec(), ends: Vec::new() };
        for (stage, &budget) in stages.iter().zip(self.budgets) {
            let merit = |column: Column, (lacking, basket): &(Vec<f64>, Basket)| {
                let rows = self.columns[column as usize].iter().map(|&row| row as usize);
                let gain: f64 = rows
                    .filter(|&r| lacking[r] > 0.0)
                    .map(|r| row_weights[r] * self.shares[r])
                    .sum();
                let price = basket.price(column);
                let open =
                    may_buy(column) && !basket.has(column) && self.catalogue.is_standalone(column);
                (open && basket.cost() + price <= budget && gain > 0.0).then(|| {
                    gain * (LEAST_ROUNDING_WEIGHT + stage.bought[column as usize]) / price as f64
                })
            };
            lazy_greedy(self.prices.len(), &mut state, merit, |column, state| {
                buy(column, state);
                rollout.order.push(column);
            });
            rollout.ends.push(rollout.order.len());
        }
        rollout
    }
}

/// Prices that no selection's cost is below: a site cost is spread over the columns that incur it,
/// and a pool's devices are paid for by the channel, with one more for the voltage.
fn least_prices(catalogue: &Catalogue) -> Vec<f64> {
    let mut sharing = vec![0.0; catalogue.charges().len()];
    for at in catalogue.columns().filter_map(|column| catalogue.charge_of(column)) {
        sharing[at] += 1.0;
    }
    let price = |column: Column| {
        let charge =
            catalogue.charge_of(column).map(|at| catalogue.charges()[at] as f64 / sharing[at]);
        let own = match catalogue.pool_of(column).map(|at| &catalogue.pools()[at]) {
            Some(pool) => {
                catalogue.costs()[pool.devices.start as usize] as f64 / (pool.channels + 1) as f64
            }
            None => catalogue.costs()[column as usize] as f64,
        };
        own + charge.unwrap_or(0.0)
    };
    catalogue.columns().map(price).collect()
}
