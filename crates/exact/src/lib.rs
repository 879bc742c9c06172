//! An exact solver that uses the structure of a grid, and a counter of optima.
//!
//! After presolve, most grids fall into small independent components. Each is solved by dynamic
//! programming on a tree decomposition. A component whose treewidth is too large for that is called
//! *wide*. It gets a local search for the incumbent and a Lagrangian relaxation for the lower
//! bound. If a gap remains, a general solver such as HiGHS starts from the incumbent and finishes
//! the proof.
//!
//! A proof fixes the cost, but not always the placement. For a given cover, the choice among
//! equally cheap solutions does not depend on the number of threads, unless a time limit cuts a
//! step short. But a study may build its cover in steps that are limited by time, as a limit on error
//! does, and two runs can then prove different placements optimal.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod decomposition;
mod dominance;
mod dynamic_program;
mod elimination;
mod graph;
mod incumbents;
mod lagrangian;
mod local_search;
mod narrow_relaxation;
mod neighbourhood;
mod optima;
mod priority_queue;
mod solution_sets;
mod threads;
mod wide;

use std::sync::Arc;

use pmuplace_cover::{
    Control, ControlExt, Cost, Cover, Effort, Presolve, Solution, SolveError, Solver,
};
use pmuplace_presolve::{Component, components};

use dynamic_program::Reach;
use wide::Wide;

pub use num_bigint::BigUint;
pub use optima::{MEMORY_LIMIT_MIB, Optima};
pub use priority_queue::PriorityQueue;

/// A smaller component is solved again as fast as it is looked up.
const ROWS_TO_REMEMBER: usize = 20;
/// With no general solver to fall back on, dynamic programming gets this much more work.
const LONE_PATIENCE: f64 = 20.0;

/// The exact solver. Every solve that ends in a proof gives the same cost.
#[derive(Clone, Default)]
pub struct Exact {
    prover: Option<Arc<dyn Solver>>,
}

impl Exact {
    /// The solver on its own. It may leave wide components unproved.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hands wide components to this solver, with the local search's answer as its start.
    #[must_use]
    pub fn with_prover(self, prover: impl Solver + 'static) -> Self {
        Self { prover: Some(Arc::new(prover)) }
    }
}

impl Solver for Exact {
    fn name(&self) -> &'static str {
        "exact"
    }

    fn presolve(&self) -> Presolve {
        Presolve::Full
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        let mut parts = components(cover);
        parts.sort_by_key(|part| std::cmp::Reverse(part.cover.row_count()));
        let quick = control.effort() == Effort::Quick;
        let reach = match &self.prover {
            _ if quick => Reach::QUICK,
            Some(_) => Reach::FULL,
            None => Reach { patience: LONE_PATIENCE, ..Reach::FULL },
        };
        let memory = |part: &Component| {
            control.memory().filter(|_| part.cover.row_count() >= ROWS_TO_REMEMBER)
        };
        let mut solutions =
            threads::map(&parts, threads::worth_starting(&parts, control), |part| {
                memory(part).and_then(|memory| memory.recall(&part.cover)).or_else(|| {
                    let solution = Solution::new(
                        &part.cover,
                        dynamic_program::optimum(&part.cover, reach, control)?,
                    );
                    let cost = solution.cost;
                    Some(solution.with_bound(cost))
                })
            });

        let is_open = |known: &Option<Solution>| {
            known.as_ref().is_none_or(|known| !known.is_optimal() && !quick)
        };
        let open: Vec<usize> = (0..parts.len()).filter(|&at| is_open(&solutions[at])).collect();
        if !open.is_empty() {
            let wide: Vec<_> = open
                .iter()
                .map(|&at| Wide { part: &parts[at], known: solutions[at].take() })
                .collect();
            let settled = solutions.iter().flatten();
            let cost: Cost = settled.clone().map(|known| known.cost).sum();
            let bound: Cost = settled.filter_map(|known| known.lower_bound).sum();
            let outer = control.clone();
            let inner = control.clone().with_observer(move |at| {
                outer.report(at.best.map(|best| best + cost), at.bound.map(|own| own + bound))
            });
            for (&at, solution) in
                open.iter().zip(wide::solve(&wide, self.prover.as_deref(), &inner))
            {
                solutions[at] = Some(solution);
            }
        }

        let (mut columns, mut bound) = (Vec::new(), 0);
        for (part, solution) in parts.iter().zip(solutions.into_iter().flatten()) {
            columns.extend(part.restore(&solution.columns));
            bound += solution.lower_bound.unwrap_or(0);
            memory(part).inspect(|memory| memory.store(&part.cover, solution));
        }
        Ok(Solution::new(cover, columns).with_bound(bound))
    }
}
