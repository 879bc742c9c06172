//! A bound and a near-solution from a cover that is made narrow by dropping rows.
//!
//! Much of a grid's width comes from rows that hardly bind. Without them the dynamic program solves
//! the rest exactly. That is often a far better bound than the linear relaxation's, and its
//! solution misses only a few rows.

use std::cmp::Ordering;

use pmuplace_cover::{Column, Control, Cost, Cover, CoverExt, Lists, Presolve, marked};
use pmuplace_presolve::{Reduced, components};

use crate::decomposition::bottlenecks;
use crate::dynamic_program::{self, Reach};
use crate::lagrangian::Lagrangian;

/// What a unit of slack in the linear relaxation takes from a row's worth, for up to two units.
const SLACK_WEIGHT: f64 = 0.3;
/// A row whose worth is below this is dropped from the outset.
const LEAST_WORTH: f64 = -0.02;
/// What being missed adds to a row's worth. It shrinks with each pass, since most rows that are
/// missed once could have been met at no cost, and keeping them all would crowd out the others.
const FIRST_SHIFT: f64 = 0.3;
const SHRINKING: f64 = 0.7;
const LEAST_SHIFT: f64 = 0.04;
/// What a row loses when it is met with columns to spare.
const SPARE_LOSS: f64 = 0.002;
/// The width grows by one after a pass that gains nothing, and falls after one that takes too long.
const FIRST_WIDTH: u32 = 20;
const WIDTHS: std::ops::RangeInclusive<u32> = 4..=30;
const RETREAT: u32 = 3;
/// A pass that gives up is wasted, so it is given longer than a whole cover is.
const REACH: Reach = Reach { patience: 4.0, ..Reach::FULL };
/// After each this many attempts at narrowing, one more row goes at each bottleneck.
const GENTLE_ATTEMPTS: usize = 3;

pub(crate) struct Relaxation<'a> {
    cover: &'a Cover,
    columns: Lists,
    /// A guess at what dropping each row would lose, relative to its cheapest column.
    worth: Vec<f64>,
    scales: Vec<f64>,
    width: u32,
    shift: f64,
    /// The best bound so far.
    pub(crate) bound: Cost,
    /// The greatest optimum of any pass, and the number of passes since then.
    record: Cost,
    pub(crate) fruitless: usize,
}

impl<'a> Relaxation<'a> {
    pub(crate) fn new(cover: &'a Cover, linear: Lagrangian) -> Self {
        let Lagrangian { multipliers, slacks, scales, bound } = linear;
        let worth = (0..scales.len())
            .map(|row| multipliers[row] / scales[row] - SLACK_WEIGHT * slacks[row].min(2.0));
        let (columns, worth) = (cover.columns(), worth.collect());
        let (width, shift) = (FIRST_WIDTH, FIRST_SHIFT);
        Self { cover, columns, worth, scales, width, shift, bound, record: 0, fruitless: 0 }
    }

    /// Solves one more narrow cover, and gives its optimum unless that was out of reach.
    pub(crate) fn pass(&mut self, control: &Control) -> Option<Vec<Column>> {
        self.fruitless += 1;
        let Some(columns) = self.narrow(control).and_then(|narrow| optimum(&narrow, control))
        else {
            self.width = self.width.saturating_sub(RETREAT).max(*WIDTHS.start());
            return None;
        };
        let cost = self.cover.cost_of(&columns);

        if cost > self.record {
            (self.record, self.bound, self.fruitless) = (cost, self.bound.max(cost), 0);
        } else {
            self.width = (self.width + 1).min(*WIDTHS.end());
        }
        self.revalue(&columns);
        Some(columns)
    }

    /// Drops rows at the bottlenecks until what presolve leaves is within the width.
    fn narrow(&self, control: &Control) -> Option<Cover> {
        let (rows, demands) = (self.cover.rows(), self.cover.demands());
        let row = |row: u32| (rows[row as usize].iter().copied(), demands[row as usize]);
        let every = Vec::from_iter(0..self.cover.column_count() as Column);
        let mut kept: Vec<bool> = self.worth.iter().map(|&worth| worth > LEAST_WORTH).collect();
        for attempt in (0..).take_while(|_| !control.should_stop()) {
            let narrow = self.cover.part(&every, marked(&kept).into_iter().map(row));
            let reduced = Reduced::new(&narrow, Presolve::Full);
            let loss =
                |&column: &Column| self.weakest(column, &kept).map_or(0.0, |row| self.loss(row));
            let losses: Vec<f64> = reduced.kept().iter().map(loss).collect();
            let stuck = bottlenecks(reduced.kernel(), &losses, self.width, control)?;
            if stuck.is_empty() {
                return Some(narrow);
            }
            for column in stuck.into_iter().map(|column| reduced.kept()[column as usize]) {
                for _ in 0..=attempt / GENTLE_ATTEMPTS {
                    self.weakest(column, &kept).inspect(|&row| kept[row] = false);
                }
            }
        }
        None
    }

    fn loss(&self, row: usize) -> f64 {
        self.worth[row] * self.scales[row]
    }

    /// Of a column's rows that are kept, the one that dropping would lose least.
    fn weakest(&self, column: Column, kept: &[bool]) -> Option<usize> {
        let rows = self.columns[column as usize].iter().map(|&row| row as usize);
        rows.filter(|&row| kept[row]).min_by(|&a, &b| self.loss(a).total_cmp(&self.loss(b)))
    }

    /// Learns from the rows that an optimum missed, and those that it met with columns to spare.
    fn revalue(&mut self, columns: &[Column]) {
        let (chosen, cover) = (self.cover.mask(columns), self.cover);
        for ((row, &demand), worth) in cover.rows().iter().zip(cover.demands()).zip(&mut self.worth)
        {
            match row.iter().filter(|&&column| chosen[column as usize]).count().cmp(&demand.into())
            {
                Ordering::Less => *worth += self.shift,
                Ordering::Greater => *worth -= SPARE_LOSS,
                Ordering::Equal => {}
            }
        }
        self.shift = (self.shift * SHRINKING).max(LEAST_SHIFT);
    }
}

fn optimum(narrow: &Cover, control: &Control) -> Option<Vec<Column>> {
    let reduced = Reduced::new(narrow, Presolve::Full);
    let mut chosen = Vec::new();
    for part in components(reduced.kernel()) {
        chosen.extend(part.restore(&dynamic_program::optimum(&part.cover, REACH, control)?));
    }
    Some(reduced.restore(&chosen))
}

#[cfg(test)]
mod tests {
    use pmuplace_testkit::{covers, optima, seeded};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn no_pass_at_any_width_proves_more_than_is_true(cover in covers(), width in 2_u32..6) {
            let (control, least) = (Control::new(), optima(&cover).0);
            let linear = crate::lagrangian::bound(&cover, Cost::MAX, &control);
            let mut relaxation = Relaxation { width, ..Relaxation::new(&cover, linear) };
            for _ in 0..5 {
                let columns = relaxation.pass(&control).unwrap();
                prop_assert!((cover.cost_of(&columns)..=least).contains(&relaxation.bound));
            }
        }
    }
}
