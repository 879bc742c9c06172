//! One run: a whole solve on one thread, or as many as fit in a time budget.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pmuplace::cover::Control;
use pmuplace::{BusIndex, Cancel, Error, Placement, Solver, Status};
use pmuplace_cover::{Work, no_start_succeeded, seed_of_start};
use pmuplace_study::with_work_counter;

use super::Series;
use crate::Result;

/// The time limit of a run where there is no budget. It is that of `pmuplace solve`.
pub(super) const DEFAULT_LIMIT: Duration = Duration::from_secs(60);

pub(crate) struct Run {
    pub(crate) seed: u64,
    /// The checked placement, or why there is none.
    pub(crate) outcome: std::result::Result<Found, String>,
    pub(crate) seconds: f64,
    pub(crate) iterations: Option<u64>,
    pub(crate) evaluations: Option<u64>,
    /// Each fall in cost, down to that of the placement. A failed run has none.
    pub(crate) curve: Vec<Improvement>,
}

/// What a run keeps of its placement.
pub(crate) struct Found {
    pub(crate) cost: f64,
    /// Whether the competitor itself proved it optimal.
    pub(crate) is_proved: bool,
    pub(crate) count: usize,
    pub(crate) sori: usize,
    pub(crate) pmus: Vec<BusIndex>,
}

#[derive(Clone, Copy)]
pub(crate) struct Improvement {
    pub(crate) seconds: f64,
    pub(crate) evaluations: Option<u64>,
    pub(crate) cost: f64,
}

impl Run {
    pub(crate) fn cost(&self) -> Option<f64> {
        self.outcome.as_ref().ok().map(|found| found.cost)
    }

    /// When it first had its final cost.
    pub(crate) fn seconds_to_best(&self) -> Option<f64> {
        self.curve.last().map(|last| last.seconds)
    }

    /// With a `budget`, a randomised solver starts again until that is spent or it has reached the
    /// optimum. The solver is never told the optimum: it is only stopped.
    pub(super) fn make(series: &Series, seed: u64, budget: Option<Duration>) -> Result<Self> {
        let Series { problem, competitor, .. } = series;
        let limit = budget.unwrap_or(DEFAULT_LIMIT);
        let restarts = budget.is_some() && competitor.is_randomised;
        let mut solver = competitor.solver_for(seed)?;
        let warmed_up = solver.warm_up(&Control::new().with_time_limit(limit));
        let monitor = Arc::new(Monitor::new(if restarts { problem.optimum } else { None }));
        if let Err(error) = warmed_up {
            return Ok(monitor.finish(seed, Err(error.to_string())));
        }

        let mut best = Err("it had no placement of its own within the time limit".to_owned());
        for restart in 1.. {
            let left = limit.saturating_sub(monitor.began.elapsed());
            let kept = monitor.curve().len();
            match solve_once(series, solver, left, &monitor) {
                Attempt::Placed(placement) => {
                    let reached = monitor.settle(placement.cost, kept);
                    // Only a first answer may come late, or a slow solver would get a longer budget.
                    let counts = match (&best, reached) {
                        (Err(_), _) => true,
                        (Ok(_), Some(seconds)) => seconds <= limit.as_secs_f64(),
                        (Ok(_), None) => false,
                    };
                    if counts {
                        best = Ok(Found::from(*placement));
                    } else {
                        monitor.curve().truncate(kept);
                    }
                }
                Attempt::OutOfTime => monitor.curve().truncate(kept),
                Attempt::NotConverged if best.is_ok() => monitor.curve().truncate(kept),
                Attempt::NotConverged => {
                    monitor.curve().clear();
                    best = Err("it did not converge to a placement".into());
                }
                Attempt::Faulty(cause) => return Ok(monitor.finish(seed, Err(cause))),
            }
            if !restarts || monitor.stop.is_cancelled() || monitor.began.elapsed() >= limit {
                break;
            }
            solver = competitor.solver_for(seed_of_start(seed, restart))?;
        }

        let run = monitor.finish(seed, best);
        if let Some((cost, optimum)) =
            run.cost().zip(problem.optimum).filter(|(cost, optimum)| cost < optimum)
        {
            let (competitor, problem) = (competitor.label(), problem.label());
            return Err(format!(
                "{competitor} found a valid placement of cost {cost} on {problem}, where exact \
                 proved {optimum}; this is a fault in pmuplace"
            )
            .into());
        }
        Ok(run)
    }
}

/// How one whole solve ended.
enum Attempt {
    Placed(Box<Placement>),
    /// With only a greedy stand-in, which is not the competitor's answer.
    OutOfTime,
    /// A randomised start failed, as some do. Another may succeed.
    NotConverged,
    /// The solver refused, crashed or lied.
    Faulty(String),
}

fn solve_once(
    series: &Series,
    solver: Box<dyn Solver>,
    limit: Duration,
    monitor: &Arc<Monitor>,
) -> Attempt {
    let observer = Arc::clone(monitor);
    let study = with_work_counter(series.problem.study.clone(), monitor.work.clone())
        .solver(solver)
        .threads(NonZeroUsize::MIN)
        .time_limit(limit)
        .cancel_on(monitor.stop.clone())
        .on_progress(move |progress| {
            if let Some(cost) = progress.best {
                observer.note(cost);
            }
        });
    match catch_unwind(AssertUnwindSafe(|| study.solve())) {
        Ok(Ok(placement)) if placement.fallback => Attempt::OutOfTime,
        Ok(Ok(placement)) => match placement.lower_bound.zip(series.problem.valid_cost) {
            Some((bound, valid)) if bound > valid => Attempt::Faulty(format!(
                "{} gave a false bound: {bound} is above a valid cost of {valid}",
                placement.solver
            )),
            _ => Attempt::Placed(Box::new(placement)),
        },
        Ok(Err(Error::Solver(error))) if error == no_start_succeeded(1) => Attempt::NotConverged,
        Ok(Err(error)) => Attempt::Faulty(error.to_string()),
        Err(_) => Attempt::Faulty("the solver panicked".into()),
    }
}

impl From<Placement> for Found {
    fn from(placement: Placement) -> Self {
        Self {
            cost: placement.cost,
            is_proved: placement.status == Status::Optimal,
            count: placement.count,
            sori: placement.sori,
            pmus: placement.pmus,
        }
    }
}

/// The clock, the counters and the curve of a run.
struct Monitor {
    began: Instant,
    work: Work,
    curve: Mutex<Vec<Improvement>>,
    /// The cost at which `stop` is thrown.
    target: Option<f64>,
    stop: Cancel,
}

impl Monitor {
    fn new(target: Option<f64>) -> Self {
        let curve = Mutex::default();
        Self { work: Work::default(), curve, target, stop: Cancel::new(), began: Instant::now() }
    }

    /// Dividing whole nanoseconds gives a number that prints with at most nine decimals.
    fn seconds(&self) -> f64 {
        self.began.elapsed().as_nanos() as f64 / 1e9
    }

    fn curve(&self) -> std::sync::MutexGuard<'_, Vec<Improvement>> {
        self.curve.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes note of a cost that the solver has reached.
    fn note(&self, cost: f64) {
        let mut curve = self.curve();
        if curve.last().is_none_or(|last| cost < last.cost) {
            let seconds = self.seconds();
            curve.push(Improvement { seconds, evaluations: self.work.evaluations(), cost });
        }
        if self.target.is_some_and(|target| cost <= target) {
            self.stop.cancel();
        }
    }

    /// Ends a solve, before which the curve had `kept` points, at the cost that the checker
    /// confirmed. Gives the time at which that cost was reached, if it is an improvement.
    fn settle(&self, cost: f64, kept: usize) -> Option<f64> {
        // A solver may have reported a cost that it did not deliver.
        let mut curve = self.curve();
        while curve.len() > kept && curve.last().is_some_and(|last| last.cost < cost) {
            curve.pop();
        }
        drop(curve);
        self.note(cost);
        self.curve()[kept..].last().map(|last| last.seconds)
    }

    fn finish(&self, seed: u64, outcome: std::result::Result<Found, String>) -> Run {
        Run {
            seed,
            seconds: self.seconds(),
            iterations: self.work.iterations(),
            evaluations: self.work.evaluations(),
            curve: if outcome.is_ok() { self.curve().clone() } else { Vec::new() },
            outcome,
        }
    }
}
