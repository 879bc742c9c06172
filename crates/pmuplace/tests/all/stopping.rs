//! Stops a solve or a plan at a chosen point, and holds its bounds against the true optimum.
//!
//! The point is a count of progress reports or solver calls, so that no clock decides it. The
//! property tests in `mixtures` and `hubs` supply the studies and their optima.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use pmuplace::cover::{Control, Cover, Solution, SolveError};
use pmuplace::{Cancel, Error, Placement, Presolve, Progress, Solver, Status, Study};
use proptest::prelude::*;
use proptest::sample::select;

use crate::all_solvers;

/// When a search is cancelled, and how it solves until then.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    /// The progress reports and solver calls up to the cancellation. With 0, it comes first.
    events: usize,
    solver: &'static str,
    presolve: Presolve,
}

pub(crate) fn stops() -> impl Strategy<Value = Stop> {
    let solvers: &[&str] = if cfg!(feature = "highs") { &["exact", "bilp"] } else { &["exact"] };
    let events = prop_oneof![0_usize..4, 0_usize..16];
    (events, select(solvers), select(Presolve::ALL)).prop_map(|(events, solver, presolve)| Stop {
        events,
        solver,
        presolve,
    })
}

struct Countdown {
    events_left: AtomicUsize,
    cancel: Cancel,
    reports: Mutex<Vec<Progress>>,
}

impl Countdown {
    fn count_event(&self) {
        if self.cancel.is_cancelled() || self.events_left.fetch_sub(1, Ordering::Relaxed) == 1 {
            self.cancel.cancel();
        }
    }

    fn reported_bounds(&self) -> Vec<f64> {
        self.reports.lock().unwrap().iter().filter_map(|report| report.bound).collect()
    }
}

struct CountedSolver {
    inner: Box<dyn Solver>,
    countdown: Arc<Countdown>,
}

impl Solver for CountedSolver {
    fn name(&self) -> &'static str {
        self.inner.name()
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        self.countdown.count_event();
        self.inner.solve(cover, control)
    }
}

impl Stop {
    fn applied_to<'a>(self, study: &Study<'a>) -> (Study<'a>, Arc<Countdown>) {
        let countdown = Arc::new(Countdown {
            events_left: AtomicUsize::new(self.events),
            cancel: Cancel::new(),
            reports: Mutex::default(),
        });
        if self.events == 0 {
            countdown.cancel.cancel();
        }
        let inner = all_solvers().into_iter().find(|solver| solver.name() == self.solver).unwrap();
        let observer = Arc::clone(&countdown);
        let study = study
            .clone()
            .solver(Box::new(CountedSolver { inner, countdown: Arc::clone(&countdown) }))
            .presolve(self.presolve)
            .threads(1.try_into().unwrap())
            .cancel_on(countdown.cancel.clone())
            .on_progress(move |report| {
                observer.reports.lock().unwrap().push(report);
                observer.count_event();
            });
        (study, countdown)
    }

    /// Solves, and asserts that no bound passes the least cost. That is `None` if nothing is valid.
    pub(crate) fn assert_solve(self, study: &Study, least: Option<f64>) -> Option<Placement> {
        let (study, countdown) = self.applied_to(study);
        let outcome = study.solve();
        let Some(least) = least else {
            assert!(matches!(outcome, Err(Error::Infeasible(_))), "{outcome:?}");
            return None;
        };
        let placement = outcome.unwrap();
        for bound in countdown.reported_bounds().into_iter().chain(placement.lower_bound) {
            assert!(bound <= least, "the lower bound {bound} is above the optimum {least}");
        }
        assert!(placement.cost >= least);
        if placement.status == Status::Optimal {
            assert_eq!(placement.cost, least);
        } else {
            assert!(countdown.cancel.is_cancelled(), "it gave up without being stopped");
        }
        Some(placement)
    }

    /// Plans, and asserts that no bound is below the best score. That is `None` if there is no plan.
    #[cfg(feature = "highs")]
    pub(crate) fn assert_plan(self, study: &Study, budgets: &[f64], best: Option<f64>) {
        let (study, countdown) = self.applied_to(study);
        let plan = match study.plan(budgets) {
            Err(Error::Infeasible(reason)) => return assert_eq!(best, None, "{reason}"),
            // A search for a complete plan can be stopped before it has one within the budget.
            Err(Error::OutOfTime(error)) => {
                return assert!(countdown.cancel.is_cancelled(), "{error}");
            }
            outcome => outcome.unwrap(),
        };
        let best = best.expect("a plan was given where none exists");
        for bound in countdown.reported_bounds().into_iter().chain([plan.upper_bound]) {
            assert!(bound >= best, "the upper bound {bound} is below the optimum {best}");
        }
        assert!(plan.score <= best);
        if plan.status == Status::Optimal {
            assert_eq!(plan.score, best);
        } else {
            assert!(countdown.cancel.is_cancelled(), "it gave up without being stopped");
        }
    }
}

/// Without this, the property tests could pass by never stopping anything.
#[cfg(feature = "highs")]
#[test]
fn an_early_stop_leaves_a_gap_and_a_late_one_does_not() {
    let network = crate::ieee(57);
    let study = Study::new(&network);
    let status_after = |events| {
        let stop = Stop { events, solver: "bilp", presolve: Presolve::None };
        stop.assert_solve(&study, Some(17.0)).unwrap().status
    };
    assert_eq!(status_after(1), Status::Feasible);
    assert_eq!(status_after(usize::MAX), Status::Optimal);
}
