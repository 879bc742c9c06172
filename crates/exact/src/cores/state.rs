//! All that a search knows: the rows, the rewritten objective and the incumbent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pmuplace_cover::{Column, Cost, Cover, CoverExt, marked};
use rustc_hash::FxHashSet;

use super::objective::{Objective, Term};
use super::rows::{Aim, Row, Separator};

/// New values for some columns.
pub(crate) type Changes = Vec<(Column, bool)>;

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
    /// What the incumbent cost above the cores' bound at the last `recount`.
    pub(crate) gap: Cost,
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
            gap: 0,
        };
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            state.add_row(Row { columns: row.to_vec(), demand });
        }
        state.pack_rows();
        state.recount();
        state
    }

    /// Brings the counts and the gap up to date with the objective and the incumbent.
    pub(super) fn recount(&mut self) {
        self.counts = self.objective.counts(&self.incumbent);
        self.gap = self.current_gap();
    }

    fn current_gap(&self) -> Cost {
        self.cost_of(&self.incumbent).saturating_sub(self.objective.bound)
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
    ///
    /// The closing core is left out too if it no longer closes the gap. It is as wide as its window,
    /// and would slow down every later one.
    pub(super) fn add_cores(
        &mut self,
        mut originals: Vec<Option<usize>>,
        cores: &[Vec<Term>],
        closing_core: Option<&[Term]>,
    ) {
        for core in cores {
            let core = renumbered(core, &originals);
            originals.push(core.and_then(|core| self.relax(&core, 1)));
        }
        if let Some(core) = closing_core.and_then(|core| renumbered(core, &originals)) {
            let gap = self.current_gap();
            if core.iter().all(|&term| self.objective.weight(term) >= gap) {
                self.relax(&core, 1);
            }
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

    /// Takes the changes that the windows of a batch have found, as far as they go together.
    ///
    /// Each window tested its changes, but not with those of the others. A test covers the whole grid, and
    /// windows seldom clash, so all are tested at once. If that fails, each half is tried in turn.
    pub(super) fn take_improvements(
        &mut self,
        improvements: &[Changes],
        separator: Option<Separator>,
    ) {
        let Some((first, others)) = improvements.split_first() else { return };
        // The first was tested against this very incumbent.
        self.take_together(std::slice::from_ref(first), None);
        self.take_together(others, separator);
    }

    fn take_together(&mut self, improvements: &[Changes], separator: Option<Separator>) {
        let mut changed = self.incumbent.clone();
        for changes in improvements {
            self.apply_if_better(&mut changed, changes);
        }
        if let Some(separator) = separator.filter(|_| changed != self.incumbent) {
            let Some(violated) = separator(&marked(&changed), Aim::Solution) else { return };
            if !violated.is_empty() {
                self.add_rows(violated.rows);
                if improvements.len() > 1 {
                    let (first, second) = improvements.split_at(improvements.len() / 2);
                    self.take_together(first, Some(separator));
                    self.take_together(second, Some(separator));
                }
                return;
            }
        }
        self.incumbent = changed;
    }

    /// Gives some columns new values, if the known rows allow that and it saves something.
    fn apply_if_better(&self, chosen: &mut [bool], changes: &Changes) {
        let flips = changes.iter().filter(|&&(column, value)| chosen[column as usize] != value);
        let flips = Vec::from_iter(flips.map(|&(column, _)| column as usize));
        let cost = |chosen: &[bool]| -> Cost {
            flips.iter().filter(|&&column| chosen[column]).map(|&column| self.costs[column]).sum()
        };
        let flip = |chosen: &mut [bool]| flips.iter().for_each(|&column| chosen[column] ^= true);
        let before = cost(chosen);
        flip(chosen);
        let is_met = |&row: &usize| {
            let Row { columns, demand } = &self.rows[row];
            columns.iter().filter(|&&column| chosen[column as usize]).count() >= (*demand).into()
        };
        let mut touched = flips.iter().flat_map(|&column| &self.rows_of[column]);
        if cost(chosen) >= before || !touched.all(is_met) {
            flip(chosen);
        }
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

/// A window's core by the counters of the whole objective, unless one of them was left out.
fn renumbered(core: &[Term], originals: &[Option<usize>]) -> Option<Vec<Term>> {
    core.iter().map(|term| Some(Term { counter: originals[term.counter]?, ..*term })).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closing_core_counts_only_if_it_closes_the_gap() {
        let cover = Cover::new(vec![5, 3]).unwrap();
        let core = [Term::column(0), Term::column(1)];
        for (incumbent, bound) in [(0, 0), (1, 3)] {
            let mut state = State::new(&cover, &[incumbent]);
            state.add_cores(vec![Some(0), Some(1)], &[], Some(&core));
            assert_eq!(state.objective.bound, bound);
        }
    }
}
