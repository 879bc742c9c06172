//! Distinct optima of a study whose treewidth is too large for counting.
//!
//! Most come from swapping one column for another of the same cost. When the swaps run out, a
//! solve with no-good cuts, which forbid all those found, gives the next.

use std::collections::HashSet;

use pmuplace_cover::{Column, Control, Cost, CoverExt, Lists};
use pmuplace_observability::Scope;

use super::Optima;
use crate::rows::Rows;
use crate::{Method, least_cost};

pub(super) struct SwapSearch<'a> {
    optima: &'a Optima<'a>,
    method: Method<'a>,
    columns: Lists,
    control: &'a Control,
    value: Cost,
    found: Vec<Vec<Column>>,
    seen: HashSet<Vec<Column>>,
    /// How many of `found` were given out, and how many have had their swaps listed.
    given: usize,
    expanded: usize,
    /// The swaps, as a column out and a column in, that are left for the last of those.
    swaps: Vec<(Column, Column)>,
}

impl<'a> SwapSearch<'a> {
    pub(super) fn new(optima: &'a Optima, method: Method<'a>, control: &'a Control) -> Self {
        let first = &optima.first;
        Self {
            optima,
            method: Method { keeps_every_column: true, ..method },
            columns: optima.cover.columns(),
            control,
            value: optima.objective.value(&optima.catalogue, first),
            found: vec![first.to_vec()],
            seen: HashSet::from([first.to_vec()]),
            given: 0,
            expanded: 0,
            swaps: Vec::new(),
        }
    }

    /// The swaps that keep every known row met.
    fn list_swaps(&self, solution: &[Column]) -> Vec<(Column, Column)> {
        let cover = &self.optima.cover;
        let chosen = cover.mask(solution);
        let held = |row: &[Column]| row.iter().filter(|&&column| chosen[column as usize]).count();
        let tight: Vec<bool> = cover
            .rows()
            .iter()
            .zip(cover.demands())
            .map(|(row, &demand)| held(row) == usize::from(demand))
            .collect();
        let mut swaps = Vec::new();
        for &out in solution.iter().rev() {
            let mut needed = self.columns[out as usize]
                .iter()
                .filter(|&&row| tight[row as usize])
                .map(|&row| &cover.rows()[row as usize]);
            let replacements = needed.next().unwrap_or_default().iter().filter(|&other| {
                !chosen[*other as usize]
                    && cover.costs()[*other as usize] == cover.costs()[out as usize]
                    && needed.clone().all(|row| row.binary_search(other).is_ok())
            });
            swaps.extend(replacements.map(|&other| (out, other)));
        }
        swaps
    }

    fn solve_for_another(&self) -> Option<Vec<Column>> {
        let Optima { catalogue, objective, .. } = self.optima;
        let empty = objective.empty_cover(catalogue).ok()?;
        let mut rows = Rows::new(catalogue, empty, Scope::Whole, self.control).ok()?;
        for found in &self.found {
            let is_other =
                |&c: &Column| found.binary_search(&c).is_err() && catalogue.is_standalone(c);
            rows.cover.add_row(&Vec::from_iter(catalogue.columns().filter(is_other)), 1).ok()?;
        }
        let next =
            least_cost::solve(&mut rows, *objective, self.method, None, self.control).ok()?;
        (next.value == self.value && !self.seen.contains(&next.columns)).then_some(next.columns)
    }

    fn is_optimum(&self, columns: &[Column]) -> bool {
        let Optima { catalogue, objective, .. } = self.optima;
        objective.value(catalogue, columns) == self.value
            && catalogue.model().check(&catalogue.pmus(columns)).holds()
    }
}

impl Iterator for SwapSearch<'_> {
    type Item = Vec<Column>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.given == self.found.len() {
            if self.control.should_stop() {
                return None;
            }
            let candidate = if let Some((out, other)) = self.swaps.pop() {
                let base = self.found[self.expanded - 1].iter();
                let mut swapped: Vec<Column> =
                    base.map(|&column| if column == out { other } else { column }).collect();
                swapped.sort();
                swapped
            } else if let Some(base) = self.found.get(self.expanded) {
                self.swaps = self.list_swaps(base);
                self.expanded += 1;
                continue;
            } else {
                self.solve_for_another()?
            };
            if self.seen.insert(candidate.clone()) && self.is_optimum(&candidate) {
                self.found.push(candidate);
            }
        }
        self.given += 1;
        Some(self.found[self.given - 1].clone())
    }
}
