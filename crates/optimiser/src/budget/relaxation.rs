//! A bound and a good roll-out from the linear relaxation, on networks where HiGHS cannot finish even
//! that. Chambolle and Pock's primal-dual steps need only products with the rows, and any
//! multipliers that they reach prove a bound.

use pmuplace_cover::{Column, Control, Cost, Lists, lazy_greedy};

use super::Rollout;
use super::claims::Claims;
use crate::catalogue::{Basket, Catalogue};

const STEPS: usize = 300;
/// The bound is worked out after this many steps.
const BOUND_PERIOD: usize = 20;
/// In rounding, what a column's gain counts for when the relaxation does not take it at all.
const DOUBT: f64 = 0.1;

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
    weight: f64,
    /// By column, in units of the mean `price`.
    prices: Vec<f64>,
    price: f64,
}

struct Bus {
    /// In units of the mean weight.
    weight: f64,
    rows: f64,
}

/// The variables and multipliers of one stage.
#[derive(Clone, Default)]
pub(super) struct Stage {
    bought: Vec<f64>,
    missed: Vec<f64>,
    rows: Vec<f64>,
    budget: f64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(claims: &Claims<'a>, budgets: &'a [Cost]) -> Self {
        let mean = |amounts: &[Cost]| {
            (amounts.iter().sum::<Cost>() as f64 / amounts.len() as f64).max(1.0)
        };
        let (catalogue, weight) = (claims.catalogue, mean(claims.weights));
        let bus = |&own: &Cost| Bus { weight: own as f64 / weight, rows: 0.0 };
        let mut buses: Vec<_> = claims.weights.iter().map(bus).collect();
        let (mut rows, mut owners, mut shares) = (Lists::default(), Vec::new(), Vec::new());
        for claim in claims.iter() {
            rows.push(claim.columns.iter().copied());
            owners.push(claim.bus.get());
            shares.push(1.0 / f64::from(claim.demand));
            buses[claim.bus.get()].rows += 1.0;
        }
        let price = mean(catalogue.costs());
        let prices = least_prices(catalogue).into_iter().map(|own| own / price).collect();
        let columns = rows.transpose(catalogue.costs().len());
        Self { catalogue, budgets, rows, columns, owners, shares, buses, weight, prices, price }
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
        for step in (1..=STEPS).take_while(|_| !control.should_stop()) {
            self.step(stages);
            if step % BOUND_PERIOD == 0 {
                bound = bound.max(self.bound(stages));
            }
        }
        (self.round(first, stages), bound)
    }

    /// What a column costs in a stage, less what its rows pay for it.
    fn reduced_cost(&self, stage: &Stage, column: usize) -> f64 {
        stage.budget * self.prices[column]
            - self.columns[column]
                .iter()
                .map(|&row| stage.rows[row as usize] * self.shares[row as usize])
                .sum::<f64>()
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
        let mut ahead = vec![vec![0.0; self.prices.len()]; stages.len()];
        let mut pools: Vec<(f64, usize)> = Vec::new();
        for column in 0..self.prices.len() {
            let rate = 1.0 / (self.columns[column].len() as f64 + self.prices[column]).max(1.0);
            // Pooling neighbours that are out of order gives the nearest values that never fall.
            for stage in &*stages {
                let (mut sum, mut count) =
                    (stage.bought[column] - rate * self.reduced_cost(stage, column), 1);
                while let Some((more, others)) =
                    pools.pop_if(|&mut (more, others)| more * count as f64 > sum * others as f64)
                {
                    (sum, count) = (sum + more, count + others);
                }
                pools.push((sum, count));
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
            for ((claim, old), &Bus { weight, rows }) in
                missed.iter_mut().zip(&mut stage.missed).zip(&self.buses)
            {
                let new = (*old + (*claim - weight) / rows.max(1.0)).clamp(0.0, 1.0);
                *claim = 2.0 * new - std::mem::replace(old, new);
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
                .map(|(claim, bus)| claim.min(bus.weight))
                .sum::<f64>();
            lost += stage.budget * budget as f64 / self.price;
        }
        for column in 0..self.prices.len() {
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
    fn round(&self, first: &[Column], stages: &[Stage]) -> Rollout {
        let worth = self.owners.iter().map(|&bus| self.buses[bus].weight / self.buses[bus].rows);
        let (worth, lacking) = (worth.collect::<Vec<_>>(), vec![1.0; self.rows.len()]);
        let mut state = (lacking, Basket::new(self.catalogue, &[]));
        let buy = |column: Column, (lacking, basket): &mut (Vec<f64>, Basket)| {
            self.columns[column as usize]
                .iter()
                .for_each(|&r| lacking[r as usize] -= self.shares[r as usize]);
            basket.add(column);
        };
        first.iter().for_each(|&column| buy(column, &mut state));
        let mut rollout = Rollout { order: first.to_vec(), ends: Vec::new() };
        for (stage, &budget) in stages.iter().zip(self.budgets) {
            let merit = |column: Column, (lacking, basket): &(Vec<f64>, Basket)| {
                let rows = self.columns[column as usize].iter().map(|&row| row as usize);
                let gain: f64 =
                    rows.filter(|&r| lacking[r] > 0.0).map(|r| worth[r] * self.shares[r]).sum();
                let price = basket.price(column);
                let open = !basket.has(column) && self.catalogue.is_free_choice(column);
                (open && basket.cost() + price <= budget && gain > 0.0)
                    .then(|| gain * (DOUBT + stage.bought[column as usize]) / price as f64)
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
/// and a bank's devices are paid for by the channel, with one more for the voltage.
fn least_prices(catalogue: &Catalogue) -> Vec<f64> {
    let mut sharing = vec![0.0; catalogue.charges().len()];
    catalogue.columns().filter_map(|c| catalogue.charge_of(c)).for_each(|at| sharing[at] += 1.0);
    let price = |column: Column| {
        let charge =
            catalogue.charge_of(column).map(|at| catalogue.charges()[at] as f64 / sharing[at]);
        let own = match catalogue.bank_of(column).map(|at| &catalogue.banks()[at]) {
            Some(bank) => {
                catalogue.costs()[bank.devices.start as usize] as f64 / (bank.channels + 1) as f64
            }
            None => catalogue.costs()[column as usize] as f64,
        };
        own + charge.unwrap_or(0.0)
    };
    catalogue.columns().map(price).collect()
}
