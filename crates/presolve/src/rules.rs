//! The reduction rules, run to a fixed point.

use pmuplace_cover::{Column, Cost, Cover};

use crate::side::Side;

/// A longer row is not searched again for dominated columns when its demand falls.
const SHORT_ROW: u32 = 16;

/// Which solutions must survive presolve. That decides which rules may run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    EverySolution,
    EveryOptimum,
    OneOptimum,
}

pub(crate) struct Rules<'a> {
    keep: Keep,
    costs: &'a [Cost],
    spared: &'a [bool],
    pub(crate) rows: Side,
    pub(crate) columns: Side,
    pub(crate) demands: Vec<u8>,
    pub(crate) taken: Vec<Column>,
    /// The spared columns that are in every solution.
    pub(crate) forced_spared: Vec<Column>,
    /// Each dominated column with one that can replace it, in order of deletion.
    pub(crate) replaced: Vec<(Column, Column)>,
    scratch: Vec<u32>,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(cover: &'a Cover, keep: Keep, spared: &'a [bool]) -> Self {
        Self {
            keep,
            costs: cover.costs(),
            spared,
            rows: Side::new(cover.rows()),
            columns: Side::new(&cover.columns()),
            demands: cover.demands().to_vec(),
            taken: Vec::new(),
            forced_spared: Vec::new(),
            replaced: Vec::new(),
            scratch: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn is_spared(&self, column: Column) -> bool {
        self.spared.get(column as usize) == Some(&true)
    }

    pub(crate) fn run(&mut self) {
        if self.keep != Keep::EverySolution {
            self.reduce_leaves();
            self.columns.queue_all();
        }
        self.rows.queue_all();
        loop {
            if let Some(row) = self.rows.next_short() {
                self.visit_row(row);
            } else if let Some(column) = self.columns.next_short() {
                self.visit_column(column);
            } else if let Some(row) = self.rows.next_long() {
                self.visit_row(row);
            } else if let Some(column) = self.columns.next_long() {
                self.visit_column(column);
            } else {
                return;
            }
        }
    }

    /// A radial bus fixes a PMU at its neighbour, which removes much of a grid for little work. So
    /// columns that are in only one or two rows are examined before the rest.
    fn reduce_leaves(&mut self) {
        for column in 0..self.costs.len() as Column {
            let free = self.costs[column as usize] == 0 && !self.is_spared(column);
            if self.keep == Keep::OneOptimum && free {
                self.take(column);
            } else if (1..=2).contains(&self.columns.live(column)) {
                self.visit_column(column);
            }
        }
        for row in 0..self.demands.len() as u32 {
            self.force(row);
        }
    }

    /// Takes all of a row's columns if it has only as many as its demand. Returns whether it did.
    fn force(&mut self, row: u32) -> bool {
        let live = self.rows.live(row);
        let forced = live > 0 && live == self.demands[row as usize].into();
        if forced {
            for at in 0..self.rows.stored(row).len() {
                self.take(self.rows.stored(row)[at]);
            }
        }
        forced
    }

    fn take(&mut self, column: Column) {
        if self.columns.live(column) == 0 {
            return;
        }
        if self.is_spared(column) {
            self.forced_spared.push(column);
        } else {
            self.taken.push(column);
        }
        for at in 0..self.columns.stored(column).len() {
            let row = self.columns.stored(column)[at];
            if self.rows.live(row) > 0 {
                self.demands[row as usize] -= 1;
                if self.demands[row as usize] == 0 {
                    self.rows.delete(row, &mut self.columns);
                } else if self.rows.live(row) <= SHORT_ROW {
                    // With less demand on the row, one column may now dominate another.
                    for &other in self.rows.stored(row) {
                        self.columns.queue(other);
                    }
                }
            }
        }
        if self.columns.live(column) > 0 {
            self.columns.delete(column, &mut self.rows);
        }
    }

    /// Deletes the rows that this one implies.
    fn visit_row(&mut self, row: u32) {
        if self.keep != Keep::EverySolution && self.force(row) {
            return;
        }
        self.rows.compact(row, &self.columns);
        let own = self.rows.stored(row);
        let Some(&rarest) = own.iter().min_by_key(|&&column| self.columns.live(column)) else {
            return;
        };
        self.columns.compact(rarest, &self.rows);
        self.scratch.extend(self.columns.stored(rarest).iter().filter(|&&other| {
            other != row
                && self.rows.live(other) as usize >= own.len()
                && self.demands[other as usize] <= self.demands[row as usize]
                && self.rows.contains(other, own)
        }));
        while let Some(implied) = self.scratch.pop() {
            self.rows.delete(implied, &mut self.columns);
        }
    }

    /// Deletes this column if enough others dominate it.
    fn visit_column(&mut self, column: Column) {
        if self.keep == Keep::EverySolution || self.is_spared(column) {
            return;
        }
        self.columns.compact(column, &self.rows);
        let own = self.columns.stored(column);
        let Some(&shortest) = own.iter().min_by_key(|&&row| self.rows.live(row)) else { return };
        self.rows.compact(shortest, &self.columns);
        // A column of equal cost may replace this one only if a single optimum has to survive.
        let cost_limit = self.costs[column as usize] + Cost::from(self.keep == Keep::OneOptimum);
        let mut dominating = self.rows.stored(shortest).iter().filter(|&&other| {
            other != column
                && self.columns.live(other) as usize >= own.len()
                && self.costs[other as usize] < cost_limit
                && !self.is_spared(other)
                && self.columns.contains(other, own)
        });
        let Some(&substitute) = dominating.next() else { return };
        // A row with a demand of 2 needs a second dominating column.
        if own.iter().all(|&row| self.demands[row as usize] == 1) || dominating.next().is_some() {
            self.replaced.push((column, substitute));
            self.columns.delete(column, &mut self.rows);
        }
    }
}
