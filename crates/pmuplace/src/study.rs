//! A question about a network, and how to answer it.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pmuplace_cover::{Cancel, Column, Control, Cover, Presolve, Solution, SolveError, Solver};
use pmuplace_observability::Check;
use pmuplace_presolve::Reduced;
use pmuplace_topology::{BusIndex, Network};

use crate::{Error, Placement, SolverOptions, Starts, Status, solvers};

/// How far a solve has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best placement so far.
    pub best: Option<f64>,
    /// The best proved bound so far.
    pub bound: Option<f64>,
}

/// A network, what is required of a placement on it, and how to solve for one.
#[derive(Clone)]
pub struct Study<'a> {
    network: &'a Network,
    solver: Arc<dyn Solver>,
    presolve: Option<Presolve>,
    time_limit: Duration,
    control: Control,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl<'a> Study<'a> {
    /// Asks for every bus to be observed, by the default solver, within 60 seconds.
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            solver: solvers(&SolverOptions::default()).swap_remove(0).into(),
            presolve: None,
            time_limit: Duration::from_secs(60),
            control: Control::new(),
            observer: None,
        }
    }

    /// Uses this solver: one from [`solvers`], or your own.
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

    /// Returns the best answer so far when this switch is thrown.
    #[must_use]
    pub fn cancel_on(self, cancel: Cancel) -> Self {
        Self { control: self.control.with_cancel(cancel), ..self }
    }

    /// Sends progress here, from any thread.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// The covering problem that the solver is first given, before presolve.
    pub fn cover(&self) -> Result<Cover, Error> {
        Ok(pmuplace_observability::cover(self.network)?)
    }

    /// Finds out whether PMUs at these buses meet the requirements.
    pub fn check(&self, pmus: &[BusIndex]) -> Result<Check, Error> {
        let mut pmus = pmus.to_vec();
        pmus.sort_unstable();
        pmus.dedup();
        Ok(pmuplace_observability::check(self.network, &pmus))
    }

    /// Finds the cheapest placement that meets the requirements.
    pub fn solve(&self) -> Result<Placement, Error> {
        let began = Instant::now();
        let mut control = self.control.clone().with_time_limit(self.time_limit);
        if let Some(observer) = self.observer.clone() {
            control = control.with_observer(move |at| {
                observer(Progress {
                    best: at.best.map(|c| c as f64),
                    bound: at.bound.map(|c| c as f64),
                });
            });
        }
        let cover = self.cover()?;
        let reduced = Reduced::new(&cover, self.presolve.unwrap_or(self.solver.presolve()));
        let (solution, fallback) = match reduced.solve(&*self.solver, &control) {
            Err(SolveError::Stopped) => (Solution::new(&cover, cover.complete(&[])), true),
            solution => (solution?, false),
        };
        let verified = |columns: &[Column]| {
            let pmus: Vec<_> =
                columns.iter().map(|&column| BusIndex::new(column as usize)).collect();
            let check = self.check(&pmus)?;
            check.is_observable().then_some((pmus, check)).ok_or(Error::Refused(self.solver.name()))
        };
        let (pmus, check) = verified(&solution.columns)?;
        let starts = match &solution.starts {
            Some(starts) => Some(Starts {
                total: starts.total,
                failed: starts.failed,
                best: starts.best.iter().map(|best| best.1).sum(),
                alternatives: starts
                    .best
                    .iter()
                    .map(|best| Ok(verified(&best.0)?.0))
                    .collect::<Result<_, Error>>()?,
            }),
            None => None,
        };
        Ok(Placement {
            status: if solution.is_optimal() { Status::Optimal } else { Status::Feasible },
            count: pmus.len(),
            pmus,
            installed: Vec::new(),
            cost: solution.cost as f64,
            lower_bound: solution.lower_bound.map(|bound| bound as f64),
            sori: check.sori,
            solver: self.solver.name(),
            constraints: reduced.kernel().row_count(),
            elapsed: began.elapsed(),
            starts,
            fallback,
        })
    }
}
