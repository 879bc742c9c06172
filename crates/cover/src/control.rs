//! What passes between a running solver and its caller: limits, cancelling and progress.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::{Column, ControlExt, Cost, Memory, Work};

/// A flag that stops a solve from another thread. Its clones share the same flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not yet set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the solve to stop, and to return its best solution so far.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a solve has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best solution so far.
    pub best: Option<Cost>,
    /// The best proved lower bound so far.
    pub bound: Option<Cost>,
}

/// How much work a solve deserves. Optimality proofs are skipped while rows are still being added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// A good solution, soon.
    Quick,
    /// A good solution and a good bound, in a limited time.
    Bound,
    /// A proof, however long it takes.
    #[default]
    Proof,
}

type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// The limits of one solve, and where its progress goes. The default has no time limit and uses
/// every core.
#[derive(Clone, Default)]
pub struct Control {
    deadline: Option<Instant>,
    /// Once a start has succeeded, no other begins after this.
    pub(crate) last_start: Option<Instant>,
    pub(crate) cancel: Option<Cancel>,
    /// Flags that stop only a part of the solve.
    pub(crate) further_cancels: Vec<Cancel>,
    threads: Option<NonZeroUsize>,
    observer: Option<Observer>,
    /// The cost of columns fixed outside this solve, which is added to the progress it reports.
    pub(crate) offset: Cost,
    start: Option<Arc<[Column]>>,
    pub(crate) memory: Option<Memory>,
    pub(crate) effort: Effort,
    pub(crate) work: Option<Work>,
}

impl Control {
    /// No limit, and every core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops this long from now, unless an earlier limit is set.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        // A limit too far away for the clock to represent is no limit.
        if let Some(new) = Instant::now().checked_add(limit) {
            self.deadline = Some(self.deadline.map_or(new, |old| old.min(new)));
        }
        self
    }

    /// Stops when this flag is set.
    #[must_use]
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Uses at most this many threads.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Sends progress here, and no longer to an earlier observer. Any thread may call it.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), offset: 0, ..self }
    }

    /// Suggests columns as a warm start. They need not meet every demand.
    #[must_use]
    pub fn with_start(self, columns: &[Column]) -> Self {
        Self { start: Some(columns.into()), ..self }
    }

    /// How much work this solve deserves. A solver is free to do more.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// Whether the time is up, or the solve was cancelled.
    pub fn should_stop(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The time that is left, if there is a limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The most threads to use.
    pub fn threads(&self) -> usize {
        // Cached, because asking the operating system takes longer than a small solve.
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        match self.threads {
            Some(threads) => threads.get(),
            None => *CORES.get_or_init(cores),
        }
    }

    /// The columns suggested as a warm start, which a solver is free to ignore.
    pub fn start(&self) -> Option<&[Column]> {
        self.start.as_deref()
    }

    /// Adds to the iterations that an experiment records for this run.
    pub fn count_iterations(&self, count: u64) {
        if let Some(work) = &self.work {
            work.iterations.fetch_add(count, Ordering::Relaxed);
        }
    }

    /// Adds to the evaluations of the objective that an experiment records for this run.
    pub fn count_evaluations(&self, count: u64) {
        if let Some(work) = &self.work {
            work.evaluations.fetch_add(count, Ordering::Relaxed);
        }
    }

    /// Tells the observer the best cost and bound so far.
    pub fn report(&self, best: Option<Cost>, bound: Option<Cost>) {
        if let Some(observer) = &self.observer {
            let shift = |cost: Option<Cost>| cost.map(|cost| cost.saturating_add(self.offset));
            observer(Progress { best: shift(best), bound: shift(bound) });
        }
    }
}
