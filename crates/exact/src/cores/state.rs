//! All that a search knows: the rows, the rewritten objective and the incumbent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pmuplace_cover::{Column, Cost, Cover, CoverExt, marked};
use rustc_hash::FxHashSet;

use super::objective::{Objective, Term};
use super::rows::{Aim, Row, Separator};

/// All that is known. Windows only read it, and their findings are added in a fixed order.
pub(crate) struct State {
    pub(crate) costs: Vec<Cost>,
    pub(crate) rows: Vec<Row>,
    /// By column.
    pub(crate) rows_of: Vec<Vec<usize>>,
    known_rows: FxHashSet<Row>,
    pub(crate) objective: Objective,
    /// By counter: those that have one of its terms as an input.
    pub(crate) parents: Vec<Vec<usize>>,
    pub(crate) incumbent: Vec<bool>,
    /// By counter: its count in the incumbent.
    pub(crate) counts: Vec<usize>,
}

impl State {
    /// Begins with the bound from a greedy packing of the rows.
    pub(super) fn new(cover: &Cover, incumbent: &[Column]) -> Self {
        let mut state = State {
            costs: cover.costs().to_vec(),
            rows: Vec::new(),
            rows_of: vec![Vec::new(); cover.column_count()],
            known_rows: FxHashSet::default(),
            objective: Objective::new(cover.costs().iter().copied()),
            parents: vec![Vec::new(); cover.column_count()],
            incumbent: cover.mask(incumbent),
            counts: Vec::new(),
        };
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            state.add_row(Row { columns: row.to_vec(), demand });
        }
        state.pack_rows();
        state.counts = state.objective.counts(&state.incumbent);
        state
    }

    pub(super) fn cost_of(&self, chosen: &[bool]) -> Cost {
        self.costs
            .iter()
            .zip(chosen)
            .filter(|&(_, &is_chosen)| is_chosen)
            .map(|(cost, _)| cost)
            .sum()
    }

    fn add_row(&mut self, row: Row) {
        if self.known_rows.insert(row.clone()) {
            for &column in &row.columns {
                self.rows_of[column as usize].push(self.rows.len());
            }
            self.rows.push(row);
        }
    }

    fn relax(&mut self, core: &[Term], demand: usize) -> Option<usize> {
        let counter = self.objective.relax(core, demand)?;
        self.parents.push(Vec::new());
        for term in core {
            self.parents[term.counter].push(counter);
        }
        Some(counter)
    }

    /// Takes rows as cores: the dearest first, then the shortest, then those that block fewest others.
    fn pack_rows(&mut self) {
        let mut order = Vec::from_iter(0..self.rows.len());
        order.sort_by_cached_key(|&row| {
            let columns = self.rows[row].columns.iter().map(|&column| column as usize);
            let cheapest = columns.clone().map(|column| self.costs[column]).min();
            let blocked: usize = columns.clone().map(|column| self.rows_of[column].len()).sum();
            (
                Reverse(cheapest.and_then(Cost::checked_ilog2)),
                columns.len() - usize::from(self.rows[row].demand),
                blocked,
            )
        });
        for row in order {
            let Row { columns, demand } = &self.rows[row];
            let core = Vec::from_iter(columns.iter().map(|&column| Term::column(column as usize)));
            self.relax(&core, usize::from(*demand));
        }
    }

    pub(super) fn add_rows(&mut self, rows: Vec<Row>) {
        for row in rows {
            self.add_row(row);
        }
    }

    /// Adds a window's cores, given the numbers here of the counters that it began with. A core is
    /// left out if another window has used up one of its terms, and so are those that build on it.
    pub(super) fn add_cores(&mut self, mut originals: Vec<Option<usize>>, cores: &[Vec<Term>]) {
        for core in cores {
            let original = |term: &Term| Some(Term { counter: originals[term.counter]?, ..*term });
            let core: Option<Vec<Term>> = core.iter().map(original).collect();
            originals.push(core.and_then(|core| self.relax(&core, 1)));
        }
    }

    /// Makes a valid solution the incumbent, if it costs less.
    pub(super) fn offer(&mut self, columns: &[Column]) {
        let cost: Cost = columns.iter().map(|&column| self.costs[column as usize]).sum();
        if cost < self.cost_of(&self.incumbent) {
            self.incumbent.fill(false);
            for &column in columns {
                self.incumbent[column as usize] = true;
            }
        }
    }

    /// Gives some of the incumbent's columns new values, if that is valid and saves something.
    pub(super) fn try_changes(
        &mut self,
        changes: &[(Column, bool)],
        separator: Option<Separator>,
    ) -> bool {
        let mut changed = self.incumbent.clone();
        for &(column, value) in changes {
            changed[column as usize] = value;
        }
        let is_met = |&row: &usize| {
            let Row { columns, demand } = &self.rows[row];
            columns.iter().filter(|&&column| changed[column as usize]).count() >= (*demand).into()
        };
        let mut touched = changes.iter().flat_map(|&(column, _)| &self.rows_of[column as usize]);
        if !touched.all(is_met) || self.cost_of(&changed) >= self.cost_of(&self.incumbent) {
            return false;
        }
        if let Some(separator) = separator {
            let Some(violated) = separator(&marked(&changed), Aim::Solution) else { return false };
            if !violated.is_empty() {
                self.add_rows(violated.rows);
                return false;
            }
        }
        self.incumbent = changed;
        true
    }

    /// For each counter that the incumbent is charged for, the largest first: the columns beneath it.
    pub(super) fn columns_beneath_charges(&self) -> Vec<Vec<Column>> {
        let Self { objective, counts, .. } = self;
        let is_charged = |&at: &usize| objective.last_charge(at, counts[at]).is_some();
        let mut charged = Vec::from_iter((0..counts.len()).filter(is_charged));
        charged.sort_by_key(|&counter| Reverse(objective.counters[counter].size));
        charged.into_iter().map(|counter| self.columns_beneath(counter)).collect()
    }

    fn columns_beneath(&self, counter: usize) -> Vec<Column> {
        let mut columns = Vec::new();
        let mut seen = FxHashSet::default();
        let mut waiting = vec![counter];
        while let Some(counter) = waiting.pop() {
            if counter < self.costs.len() {
                columns.push(counter as Column);
            }
            let inputs = self.objective.counters[counter].inputs.iter().map(|term| term.counter);
            waiting.extend(inputs.filter(|&input| seen.insert(input)));
        }
        columns
    }

    /// The centre and the columns nearest to it, up to `size` in all.
    /// A step along a row is as long as the row, since a long row ties its columns only loosely.
    pub(super) fn columns_near(&self, centre: &[Column], size: usize) -> Vec<Column> {
        let mut columns = Vec::new();
        let mut has_column = FxHashSet::default();
        let mut has_row = FxHashSet::default();
        let mut waiting = BinaryHeap::new();
        let mut distance = 0;
        let mut reached = centre;
        loop {
            for &column in reached {
                if !has_column.insert(column) {
                    continue;
                }
                columns.push(column);
                for &row in self.rows_of[column as usize].iter().filter(|&&row| has_row.insert(row))
                {
                    waiting.push(Reverse((distance + self.rows[row].columns.len(), row)));
                }
            }
            match waiting.pop() {
                Some(Reverse((next, row))) if columns.len() < size => {
                    distance = next;
                    reached = &self.rows[row].columns;
                }
                _ => return columns,
            }
        }
    }
}
