//! A presolved cover, and the mapping back to the original.

use std::borrow::Cow;

use pmuplace_cover::{
    Column, Control, ControlExt, Cost, Cover, CoverExt, Presolve, Solution, SolveError, Solver,
    marked,
};

use crate::leaves::{Peeled, peel};
use crate::rules::{Keep, Rules};

/// What presolve leaves of a cover.
#[derive(Clone, Debug)]
pub struct Reduced<'a> {
    original: &'a Cover,
    kernel: Cow<'a, Cover>,
    /// The original column of each column in the kernel.
    kept: Vec<Column>,
    /// The original columns that presolve chose.
    taken: Vec<Column>,
    /// Each dominated column with one that can replace it, in order of deletion.
    replaced: Vec<(Column, Column)>,
}

impl<'a> Reduced<'a> {
    /// Shrinks a cover as far as `level` says.
    pub fn new(cover: &'a Cover, level: Presolve) -> Self {
        match level {
            Presolve::Rows => Self::by_rules(cover, Keep::EverySolution, &[]),
            Presolve::Full => Self::sparing(cover, &[]),
            _ => Self {
                original: cover,
                kernel: Cow::Borrowed(cover),
                kept: (0..cover.column_count() as Column).collect(),
                taken: Vec::new(),
                replaced: Vec::new(),
            },
        }
    }

    /// Shrinks a cover so that its optima and the kernel's match one to one.
    pub fn keeping_optima(cover: &'a Cover) -> Self {
        Self::by_rules(cover, Keep::EveryOptimum, &[])
    }

    /// Full presolve that decides nothing about the `spared` columns, so that the caller may put
    /// further costs or constraints on them. They are all in the kernel, even those in no row, and
    /// one that is forced has a row to itself there. Columns past the end of `spared` are not spared.
    pub fn sparing(cover: &'a Cover, spared: &[bool]) -> Self {
        let is_spared = |column: Column| spared.get(column as usize) == Some(&true);
        let Some(Peeled { mut taken, rest, kept }) = peel(cover, is_spared) else {
            return Self::by_rules(cover, Keep::OneOptimum, spared);
        };
        let spared: Vec<bool> = kept.iter().map(|&column| is_spared(column)).collect();
        let inner = Reduced::by_rules(&rest, Keep::OneOptimum, &spared);
        let original = |&column: &Column| kept[column as usize];
        taken.extend(inner.taken.iter().map(original));
        let replaced = inner
            .replaced
            .iter()
            .map(|(deleted, substitute)| (original(deleted), original(substitute)));
        Self {
            original: cover,
            kernel: Cow::Owned(inner.kernel.into_owned()),
            kept: inner.kept.iter().map(original).collect(),
            taken,
            replaced: replaced.collect(),
        }
    }

    fn by_rules(cover: &'a Cover, keep: Keep, spared: &[bool]) -> Self {
        let mut rules = Rules::new(cover, keep, spared);
        rules.run();
        let taken = if keep == Keep::EveryOptimum { cover.mask(&rules.taken) } else { Vec::new() };
        let stays = |&column: &Column| match keep {
            Keep::EverySolution => true,
            _ if rules.columns.live(column) > 0 => true,
            Keep::EveryOptimum => cover.costs()[column as usize] == 0 && !taken[column as usize],
            Keep::OneOptimum => rules.is_spared(column),
        };
        let kept: Vec<Column> = (0..cover.column_count() as Column).filter(stays).collect();
        let mut renumbered = vec![0; cover.column_count()];
        for (position, &column) in kept.iter().enumerate() {
            renumbered[column as usize] = position as Column;
        }
        let rows =
            (0..cover.row_count() as u32).filter(|&row| rules.rows.live(row) > 0).map(|row| {
                let live = rules.rows.stored(row).iter().filter(|&&c| rules.columns.live(c) > 0);
                (live.map(|&column| renumbered[column as usize]), rules.demands[row as usize])
            });
        let mut kernel = cover.part(&kept, rows);
        for &column in &rules.forced_spared {
            kernel.add_row(&[renumbered[column as usize]], 1).expect("a spared column is kept");
        }
        let Rules { taken, replaced, .. } = rules;
        Self { original: cover, kernel: Cow::Owned(kernel), kept, taken, replaced }
    }

    /// The cover that is left to solve.
    pub fn kernel(&self) -> &Cover {
        &self.kernel
    }

    /// The original columns that presolve chose.
    pub fn taken(&self) -> &[Column] {
        &self.taken
    }

    /// The original column of each column in the kernel.
    pub fn kept(&self) -> &[Column] {
        &self.kept
    }

    /// The solution of the original that these kernel columns stand for, in order.
    pub fn restore(&self, columns: &[Column]) -> Vec<Column> {
        let mut chosen = self.original.mask(&self.taken);
        for &column in columns {
            chosen[self.kept[column as usize] as usize] = true;
        }
        marked(&chosen)
    }

    /// Maps original columns to the kernel. A dominated column becomes the one that replaced it.
    pub fn project(&self, columns: &[Column]) -> Vec<Column> {
        let mut chosen = self.original.mask(columns);
        for &(deleted, substitute) in &self.replaced {
            chosen[substitute as usize] |= chosen[deleted as usize];
        }
        let kernel_columns = 0..self.kept.len() as Column;
        kernel_columns.filter(|&column| chosen[self.kept[column as usize] as usize]).collect()
    }

    /// Solves the kernel, and maps the solution back to the original cover.
    pub fn solve(&self, solver: &dyn Solver, control: &Control) -> Result<Solution, SolveError> {
        let fixed_cost: Cost = self.original.cost_of(&self.taken);
        let mut inner = control.clone().with_offset(fixed_cost);
        if let Some(start) = control.start() {
            inner = inner.with_start(&self.project(start));
        }
        let mut solution = solver.solve(&self.kernel, &inner)?;
        solution.columns = self.restore(&solution.columns);
        solution.cost += fixed_cost;
        solution.lower_bound = solution.lower_bound.map(|bound| bound + fixed_cost);
        if let Some(starts) = &mut solution.starts {
            for (columns, _) in &mut starts.best {
                *columns = self.restore(columns);
            }
        }
        Ok(solution)
    }
}
