//! An exact solver that uses the structure of a grid, and a counter of optima.
//!
//! After presolve, most grids fall into small independent components. Each is solved by dynamic
//! programming on a tree decomposition. A component whose treewidth is too large for that is called
//! *wide*. It gets a local search for a first incumbent, and then a core-guided search with a SAT
//! solver, which improves the incumbent and the lower bound until they meet. Where the linear relaxation
//! gives the better bound, a general solver such as HiGHS finishes the proof.
//!
//! Each step is limited by work and not by time, as [`Settings`] says. So a solve that ends before its
//! time limit gives the same solution on every run, and on any number of threads.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod cores;
mod decomposition;
mod dominance;
mod dynamic_program;
mod elimination;
mod graph;
mod lagrangian;
mod local_search;
mod optima;
mod priority_queue;
mod settings;
mod solution_sets;
mod threads;
mod wide;

use std::sync::Arc;

use pmuplace_cover::{
    Column, Control, ControlExt, Cover, Effort, Presolve, Solution, SolveError, Solver,
};
use pmuplace_presolve::{Component, components};

use dynamic_program::Reach;

pub use cores::{Aim, CoreSearch, Row, Separator, Violated};
pub use lagrangian::bound as lagrangian_bound;
pub use num_bigint::BigUint;
pub use optima::{MEMORY_LIMIT_MIB, Optima};
pub use priority_queue::PriorityQueue;
pub use settings::Settings;

/// A smaller component is solved again as fast as it is looked up.
const ROWS_TO_REMEMBER: usize = 20;

/// The exact solver.
#[derive(Clone, Default)]
pub struct Exact {
    prover: Option<Arc<dyn Solver>>,
    settings: Settings,
}

impl Exact {
    /// Its name as a solver.
    pub const NAME: &str = "exact";

    /// The solver on its own.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hands this solver the wide components that suit branch and bound, with a solution to start from.
    #[must_use]
    pub fn with_prover(self, prover: impl Solver + 'static) -> Self {
        Self { prover: Some(Arc::new(prover)), ..self }
    }
}

impl Solver for Exact {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn presolve(&self) -> Presolve {
        Presolve::Full
    }

    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError> {
        let mut parts = components(cover);
        parts.sort_by_key(|part| std::cmp::Reverse(part.cover.row_count()));
        let reach = if control.effort() == Effort::Quick { Reach::QUICK } else { Reach::FULL };
        let optima = threads::map(&parts, threads::worth_starting(&parts, control), |part| {
            optimum(&part.cover, reach, control)
        });

        let mut columns = Vec::new();
        let mut wide_parts = Vec::new();
        for (part, optimum) in parts.iter().zip(optima) {
            match optimum {
                Some(optimum) => columns.extend(part.restore(&optimum)),
                None => wide_parts.push(part),
            }
        }
        let narrow_cost = cover.cost_of(&columns);
        let mut bound = narrow_cost;
        if !wide_parts.is_empty() {
            let wide = Component::union(cover, &wide_parts);
            let start = wide.project(control.start().unwrap_or_default());
            let inner = control.clone().with_offset(narrow_cost).with_start(&start);
            let solution = wide::solve(&wide.cover, self.prover.as_deref(), self.settings, &inner);
            columns.extend(wide.restore(&solution.columns));
            bound += solution.lower_bound.unwrap_or(0);
        }
        Ok(Solution::new(cover, columns).with_bound(bound))
    }
}

/// An optimum of a component, from an earlier solve or by dynamic programming, unless it is wide.
fn optimum(cover: &Cover, reach: Reach, control: &Control) -> Option<Vec<Column>> {
    let memory = if cover.row_count() >= ROWS_TO_REMEMBER { control.memory() } else { None };
    if let Some(known) = memory.and_then(|memory| memory.recall(cover)) {
        return Some(known.columns);
    }
    let columns = dynamic_program::optimum(cover, reach, control)?;
    if let Some(memory) = memory {
        memory.store(cover, Solution::new(cover, columns.clone()));
    }
    Some(columns)
}
