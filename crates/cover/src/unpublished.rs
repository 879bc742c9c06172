//! Methods for the other crates of this workspace. They are in traits that `pmuplace` does not
//! re-export, so they are free to change.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::{Cancel, Column, Control, Cost, Cover, Effort, Lists, Memory, Work};

/// The columns that are true in a [mask](CoverExt::mask), in order.
pub fn marked(mask: &[bool]) -> Vec<Column> {
    // Every column is written, and overwritten if it is not chosen. That avoids a branch which the
    // processor could not predict.
    let mut columns = vec![0; mask.iter().filter(|&&chosen| chosen).count() + 1];
    let mut count = 0;
    for (&chosen, column) in mask.iter().zip(0..) {
        columns[count] = column;
        count += usize::from(chosen);
    }
    columns.truncate(count);
    columns
}

/// The unpublished methods of [`Cover`].
pub trait CoverExt {
    /// For each column, whether it is one of these.
    fn mask(&self, columns: &[Column]) -> Vec<bool>;

    /// A cover made from part of this one. `columns` lists the columns kept, in order, and each
    /// row gives its columns by their positions in that list, in order, with its demand.
    ///
    /// # Panics
    /// If a row has fewer columns than its demand.
    fn part<R: IntoIterator<Item = Column>>(
        &self,
        columns: &[Column],
        rows: impl IntoIterator<Item = (R, u8)>,
    ) -> Cover;

    /// Improves the solution `base` with the parts of `other` that are valid and cheaper.
    ///
    /// The columns in which two selections differ fall into clusters that can each be taken from
    /// either selection, independently of the others. On a large grid, one selection is often
    /// better in some regions and worse in others.
    fn blend(&self, base: &[Column], other: &[Column]) -> Vec<Column>;

    /// [`blend`](Self::blend) in place, given [`Cover::columns`]. With `ties`, clusters of equal
    /// cost are taken too.
    fn blend_masks(&self, columns: &Lists, best: &mut [bool], other: &[bool], ties: bool);
}

impl CoverExt for Cover {
    fn mask(&self, columns: &[Column]) -> Vec<bool> {
        let mut chosen = vec![false; self.column_count()];
        for &column in columns {
            chosen[column as usize] = true;
        }
        chosen
    }

    fn part<R: IntoIterator<Item = Column>>(
        &self,
        columns: &[Column],
        rows: impl IntoIterator<Item = (R, u8)>,
    ) -> Self {
        let costs = columns.iter().map(|&column| self.costs[column as usize]).collect();
        let mut part = Self { costs, ..Self::default() };
        for (row, demand) in rows {
            part.rows.push(row);
            assert!(part.rows[part.demands.len()].len() >= demand.into(), "a row is too short");
            part.demands.push(demand);
        }
        part
    }

    fn blend(&self, base: &[Column], other: &[Column]) -> Vec<Column> {
        let mut best = self.mask(base);
        self.blend_masks(&self.columns(), &mut best, &self.mask(other), false);
        marked(&best)
    }

    fn blend_masks(&self, columns: &Lists, best: &mut [bool], other: &[bool], ties: bool) {
        crate::blend::blend(self, columns, best, other, ties);
    }
}

/// The unpublished methods of [`Control`].
pub trait ControlExt {
    /// Adds the cost of columns that were fixed outside this solve to the progress that it reports.
    #[must_use]
    fn with_offset(self, cost: Cost) -> Self;

    /// Stops when this flag is set, as well as for any earlier reason.
    #[must_use]
    fn with_further_cancel(self, cancel: Cancel) -> Self;

    /// Gives the solver a cache that lasts from one solve to the next.
    #[must_use]
    fn with_memory(self, memory: Memory) -> Self;

    /// Sets how much work the solve deserves.
    #[must_use]
    fn with_effort(self, effort: Effort) -> Self;

    /// Adds the work that the solver reports to these totals.
    #[must_use]
    fn with_work(self, work: Work) -> Self;

    /// Lets a randomised solver begin new starts for only this long. Unlike the time limit, it
    /// interrupts no start, and it applies only once a start has succeeded.
    #[must_use]
    fn with_time_for_starts(self, time: Duration) -> Self;

    /// A copy for many starts that each report their own progress. It passes on every bound, but a
    /// cost only if it is the best of all starts so far.
    fn reporting_only_improvements(&self) -> Control;

    /// Whether the solve was cancelled, as opposed to being out of time.
    fn is_cancelled(&self) -> bool;

    /// The cache of solutions, if there is one.
    fn memory(&self) -> Option<&Memory>;

    /// The time that is left for beginning starts, if there is a limit.
    fn time_for_starts(&self) -> Option<Duration>;
}

impl ControlExt for Control {
    fn with_offset(mut self, cost: Cost) -> Self {
        self.offset += cost;
        self
    }

    fn with_further_cancel(mut self, cancel: Cancel) -> Self {
        self.further_cancels.push(cancel);
        self
    }

    fn with_memory(mut self, memory: Memory) -> Self {
        self.memory = Some(memory);
        self
    }

    fn with_effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    fn with_work(mut self, work: Work) -> Self {
        self.work = Some(work);
        self
    }

    fn with_time_for_starts(mut self, time: Duration) -> Self {
        self.last_start = Instant::now().checked_add(time);
        self
    }

    fn reporting_only_improvements(&self) -> Control {
        let outer = self.clone();
        let least = AtomicU64::new(Cost::MAX);
        self.clone().with_observer(move |progress| {
            let mut best = None;
            if let Some(cost) = progress.best {
                let previous = least.fetch_min(cost, Ordering::Relaxed);
                if cost < previous {
                    best = Some(cost);
                }
            }
            if best.is_some() || progress.bound.is_some() {
                outer.report(best, progress.bound);
            }
        })
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.iter().chain(&self.further_cancels).any(Cancel::is_cancelled)
    }

    fn memory(&self) -> Option<&Memory> {
        self.memory.as_ref()
    }

    fn time_for_starts(&self) -> Option<Duration> {
        let for_starts = self.last_start.map(|last| last.saturating_duration_since(Instant::now()));
        match (for_starts, self.remaining()) {
            (Some(for_starts), Some(overall)) => Some(for_starts.min(overall)),
            (for_starts, overall) => for_starts.or(overall),
        }
    }
}
