//! Distinct optima of a study that is too wide to count.
//!
//! Most come from swapping one column for another of the same cost. When the swaps run out, a
//! solve with rows that forbid all those found gives the next.

use std::collections::HashSet;

use pmuplace_cover::{Column, Control, Cost, Cover, CoverExt, Lists};
use pmuplace_observability::{Model, Rows};

use crate::Study;

pub(crate) struct Walk<'a> {
    study: &'a Study<'a>,
    model: &'a Model<'a>,
    cover: &'a Cover,
    columns: Lists,
    control: &'a Control,
    cost: Cost,
    found: Vec<Vec<Column>>,
    seen: HashSet<Vec<Column>>,
    /// How many of `found` were given out, and how many have had their swaps listed.
    given: usize,
    expanded: usize,
    /// The swaps, as a column out and a column in, that are left for the last of those.
    swaps: Vec<(Column, Column)>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(
        study: &'a Study,
        model: &'a Model,
        cover: &'a Cover,
        first: &[Column],
        control: &'a Control,
    ) -> Self {
        Self {
            study,
            model,
            cover,
            columns: cover.columns(),
            control,
            cost: cover.cost_of(first),
            found: vec![first.to_vec()],
            seen: HashSet::from([first.to_vec()]),
            given: 0,
            expanded: 0,
            swaps: Vec::new(),
        }
    }

    /// The swaps that keep every known row met.
    fn list_swaps(&self, solution: &[Column]) -> Vec<(Column, Column)> {
        let (cover, chosen) = (self.cover, self.cover.mask(solution));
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
            let stand_ins = needed.next().unwrap_or_default().iter().filter(|&other| {
                !chosen[*other as usize]
                    && cover.costs()[*other as usize] == cover.costs()[out as usize]
                    && needed.clone().all(|row| row.binary_search(other).is_ok())
            });
            swaps.extend(stand_ins.map(|&other| (out, other)));
        }
        swaps
    }

    fn solve_for_another(&self) -> Option<Vec<Column>> {
        let mut rows =
            Rows::new(self.model, Cover::new(self.cover.costs().to_vec()).ok()?, self.control)
                .ok()?;
        self.found.iter().all(|found| rows.exclude(found)).then_some(())?;
        let solution = self.study.rounds(self.control).run(&mut rows).ok()?.solution;
        (solution.cost == self.cost && !self.seen.contains(&solution.columns))
            .then_some(solution.columns)
    }
}

impl Iterator for Walk<'_> {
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
            if self.seen.insert(candidate.clone())
                && self.study.verified(self.model, &candidate).is_ok()
            {
                self.found.push(candidate);
            }
        }
        self.given += 1;
        Some(self.found[self.given - 1].clone())
    }
}
