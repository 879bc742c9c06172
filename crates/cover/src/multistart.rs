//! Runs a randomised solver from many starts on several threads. The result does not depend on the
//! order in which the starts finish.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{
    Column, Control, ControlExt, Cost, Cover, Parameter, Presolve, Solution, SolveError, Solver,
    Starts, threads,
};

/// The number of starts, unless the user says otherwise.
pub const DEFAULT_STARTS: usize = 100;
/// The seed, unless the user says otherwise.
pub const DEFAULT_SEED: u64 = 1;

/// A method that makes one start from one seed. [`Multistart`] makes a [`Solver`] of it.
pub trait Randomised: Send + Sync {
    /// Its name on the command line and in tables.
    fn name(&self) -> &'static str;

    /// Runs one start. The same seed must always give the same columns. The start has failed if it
    /// returns `None`, or columns that miss a demand. An error ends the whole solve.
    ///
    /// Once [`Control::should_stop`] is true, it should soon return its best solution so far, or
    /// [`SolveError::Stopped`], in which case this start is not counted.
    fn start(
        &self,
        cover: &Cover,
        seed: u64,
        control: &Control,
    ) -> Result<Option<Vec<Column>>, SolveError>;

    /// How far to shrink a cover first, unless the user says otherwise.
    fn presolve(&self) -> Presolve {
        Presolve::Rows
    }

    /// The settings that a user may change by name.
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        Vec::new()
    }
}

/// Repeats a [`Randomised`] method on several threads, and tallies the [`Starts`].
#[derive(Clone, Copy, Debug)]
pub struct Multistart<R> {
    method: R,
    starts: usize,
    seed: u64,
}

impl<R: Randomised> Multistart<R> {
    /// 100 starts from seed 1.
    pub fn new(method: R) -> Self {
        Self { method, starts: DEFAULT_STARTS, seed: DEFAULT_SEED }
    }

    /// Sets the number of starts.
    #[must_use]
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// Sets the seed. A seed gives the same result on any number of threads.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// The seed of one start, counted from 0. Runs from neighbouring seeds share no starts.
pub fn seed_of_start(seed: u64, start: usize) -> u64 {
    Xoshiro256PlusPlus::seed_from_u64(seed).random::<u64>() ^ start as u64
}

impl<R: Randomised> Solver for Multistart<R> {
    fn name(&self) -> &'static str {
        self.method.name()
    }

    fn presolve(&self) -> Presolve {
        self.method.presolve()
    }

    fn is_randomised(&self) -> bool {
        true
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        self.method.parameters()
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        let control = &control.reporting_only_improvements();
        let next = AtomicUsize::new(0);
        let tally = Mutex::new(Tally::default());
        let lock_tally = || tally.lock().unwrap_or_else(PoisonError::into_inner);
        threads::each(control.threads().min(self.starts), || {
            loop {
                let start = next.fetch_add(1, Ordering::Relaxed);
                if start >= self.starts || lock_tally().is_out_of_time(control) {
                    return;
                }
                let outcome = self.method.start(cover, seed_of_start(self.seed, start), control);
                let mut tally = lock_tally();
                match outcome {
                    Ok(columns) => tally.record(cover, columns),
                    Err(SolveError::Stopped) => return,
                    Err(error) => tally.error = Some(error),
                }
                if tally.error.is_some() {
                    return;
                }
                control.report(tally.cost, None);
            }
        });
        tally.into_inner().unwrap_or_else(PoisonError::into_inner).finish(cover, self.starts)
    }
}

/// The error of a solver whose starts all failed.
pub fn no_start_succeeded(starts: usize) -> SolveError {
    SolveError::Failed(match starts {
        1 => "the start did not converge to a placement; try more starts or another seed".into(),
        _ => format!(
            "none of {starts} starts converged to a placement; try more starts or another seed"
        ),
    })
}

/// How the starts of one solve have ended so far.
#[derive(Default)]
pub struct Tally {
    starts: Starts,
    /// The least cost that any start has reached.
    cost: Option<Cost>,
    /// Each distinct solution at that cost, with the number of starts that reached it.
    best: BTreeMap<Vec<Column>, usize>,
    error: Option<SolveError>,
}

impl Tally {
    /// Adds a start that ended with these columns, or with none.
    pub fn record(&mut self, cover: &Cover, columns: Option<Vec<Column>>) {
        self.starts.total += 1;
        let Some(columns) = columns.filter(|columns| cover.is_covered_by(columns)) else {
            self.starts.failed += 1;
            return;
        };
        let Solution { columns, cost, .. } = Solution::new(cover, columns);
        if self.cost.is_none_or(|best| cost < best) {
            self.cost = Some(cost);
            self.best.clear();
        }
        if self.cost == Some(cost) {
            *self.best.entry(columns).or_default() += 1;
        }
    }

    /// Whether no further start should begin, for lack of time.
    pub fn is_out_of_time(&self, control: &Control) -> bool {
        let is_late = control.time_for_starts().is_some_and(|left| left.is_zero());
        control.should_stop() || (is_late && self.cost.is_some())
    }

    /// The best solution. `requested` is the number of starts that would run without a time limit.
    pub fn finish(self, cover: &Cover, requested: usize) -> Result<Solution, SolveError> {
        if let Some(error) = self.error {
            return Err(error);
        }
        let starts = Starts { best: self.best.into_iter().collect(), ..self.starts };
        match starts.best.first().cloned() {
            Some((columns, _)) => {
                Ok(Solution { starts: Some(starts), ..Solution::new(cover, columns) })
            }
            None if starts.total < requested => Err(SolveError::Stopped),
            None => Err(no_start_succeeded(requested)),
        }
    }
}
