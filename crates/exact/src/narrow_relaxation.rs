//! A bound and a near-solution from a cover that is made narrow by dropping rows.
//!
//! Much of a grid's width comes from rows that hardly bind. Without them the dynamic program solves
//! the rest exactly. That is often a far better bound than the linear relaxation's, and its
//! solution misses only a few rows.

use pmuplace_cover::{Column, Control, Cost, Cover, CoverExt, Presolve};
use pmuplace_presolve::{Reduced, components};

use crate::lagrangian::Lagrangian;
use crate::{decomposition, dynamic_program};

const FIRST_WIDTH: u32 = 20;
/// What a unit of slack takes from a row's worth, and what being missed adds, in columns.
const SHIFT: f64 = 0.3;
/// A row whose worth is below this is dropped from the outset.
const SLACK: f64 = -0.02;

pub(crate) struct Relaxation<'a> {
    cover: &'a Cover,
    /// A guess at what dropping each row would lose, relative to its cheapest column.
    worth: Vec<f64>,
    scales: Vec<f64>,
    width: u32,
}

impl<'a> Relaxation<'a> {
    pub(crate) fn new(cover: &'a Cover, linear: Lagrangian) -> Self {
        let Lagrangian { multipliers, slacks, scales, .. } = linear;
        let worth = (0..scales.len())
            .map(|row| multipliers[row] / scales[row] - SHIFT * slacks[row].min(2.0));
        Self { cover, worth: worth.collect(), scales, width: FIRST_WIDTH }
    }

    fn only(&self, rows: impl Iterator<Item = usize>) -> Cover {
        let every: Vec<Column> = (0..self.cover.column_count() as Column).collect();
        self.cover.part(
            &every,
            rows.map(|row| (self.cover.rows()[row].iter().copied(), self.cover.demands()[row])),
        )
    }

    /// The optimum of a narrow relaxation. Each call keeps more of the rows that earlier answers
    /// missed, and allows a greater width while that is affordable.
    pub(crate) fn solve(&mut self, control: &Control) -> Option<(Vec<Column>, Cost)> {
        let cover = self.cover;
        let binding: Vec<usize> =
            (0..cover.row_count()).filter(|&row| self.worth[row] > SLACK).collect();
        let losses: Vec<f64> =
            binding.iter().map(|&row| self.worth[row] * self.scales[row]).collect();
        let kept = decomposition::narrow_rows(
            &self.only(binding.iter().copied()),
            &losses,
            self.width,
            control,
        )?;
        let narrow = self.only(kept.iter().map(|&at| binding[at]));
        let reduced = Reduced::new(&narrow, Presolve::Full);
        let mut chosen = Vec::new();
        for part in components(reduced.kernel()) {
            let Some(columns) = dynamic_program::optimum(&part.cover, 1, control) else {
                self.width = self.width.saturating_sub(3).max(4);
                return None;
            };
            chosen.extend(part.restore(&columns));
        }
        self.width = (self.width + 1).min(dynamic_program::WIDTH - 4);

        let columns = reduced.restore(&chosen);
        let mask = cover.mask(&columns);
        for (row, members) in cover.rows().iter().enumerate() {
            if members.iter().filter(|&&column| mask[column as usize]).count()
                < cover.demands()[row].into()
            {
                self.worth[row] += SHIFT;
            }
        }
        let cost = cover.cost_of(&columns);
        Some((columns, cost))
    }
}
