//! The methods of a study that say how it is solved.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use pmuplace_cover::{Cancel, Control, ControlExt, Cost, Presolve, SolveError, Solver, Work};

use super::Study;

/// How far a solve has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best placement so far, or the score of the best plan.
    pub best: Option<f64>,
    /// The best proved bound on it so far.
    pub bound: Option<f64>,
}

/// The time per bus that is reserved from the search, to repair and check the incumbent and to compute
/// its errors.
const AFTER_SEARCH: Duration = Duration::from_micros(8);

/// The same study, with the work that its solver reports added to these totals.
pub fn with_work_counter(study: Study<'_>, work: Work) -> Study<'_> {
    Study { control: study.control.with_work(work), ..study }
}

impl Study<'_> {
    /// Uses this solver: one from [`solvers`](crate::solvers()), or your own.
    #[must_use]
    pub fn solver(self, solver: Box<dyn Solver>) -> Self {
        Self { solver: solver.into(), ..self }
    }

    /// Overrides the solver's own choice of presolve.
    #[must_use]
    pub fn presolve(self, level: Presolve) -> Self {
        Self { presolve: Some(level), ..self }
    }

    /// Returns the best answer so far after this long.
    #[must_use]
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Uses at most this many threads. The default is one for each core.
    #[must_use]
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { control: self.control.with_threads(threads), ..self }
    }

    /// Returns the best answer so far when `cancel` is triggered.
    #[must_use]
    pub fn cancel_on(self, cancel: Cancel) -> Self {
        Self { control: self.control.with_cancel(cancel), ..self }
    }

    /// Sends progress here, from any thread.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Lets the solver start up, which is not timed. A cancellation is left to the solve that follows.
    pub(crate) fn warm_up(&self) -> Result<(), SolveError> {
        match self.solver.warm_up(&self.control.clone().with_time_limit(self.time_limit)) {
            Err(SolveError::Stopped) => Ok(()),
            outcome => outcome,
        }
    }

    /// The deadline and other controls of a solve that begins now.
    pub(crate) fn start_clock(&self) -> Control {
        let reserved =
            AFTER_SEARCH.saturating_mul(self.network().bus_count() as u32).min(self.time_limit / 2);
        self.control.clone().with_time_limit(self.time_limit - reserved)
    }

    /// Passes progress to the user's observer. `convert` turns the solver's units into the user's.
    pub(crate) fn observed(
        &self,
        control: Control,
        convert: impl Fn(Cost) -> f64 + Send + Sync + 'static,
    ) -> Control {
        let Some(observer) = self.observer.clone() else { return control };
        control.with_observer(move |at| {
            observer(Progress { best: at.best.map(&convert), bound: at.bound.map(&convert) })
        })
    }
}
