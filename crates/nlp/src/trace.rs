//! The iteration history of a start, and the convergence test.

use pmuplace_cover::Column;

const FEASIBILITY_TOLERANCE: f64 = 1e-9;
const OPTIMALITY_TOLERANCE: f64 = 1e-7;
const STEP_TOLERANCE: f64 = 1e-10;

/// One line of a convergence table.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Iteration {
    /// Its number. The starting point is 0.
    pub number: usize,
    /// The evaluations of the model so far.
    pub evaluations: usize,
    /// Σ wⱼxⱼ²
    pub objective: f64,
    /// The largest constraint value.
    pub feasibility: f64,
    /// The fraction of the subproblem's step that the line search took.
    pub step_length: f64,
    /// The Euclidean length of the step taken.
    pub step_norm: f64,
    /// The largest entry of the Lagrangian's gradient, each scaled by its weight and projected on
    /// the box: the KKT residual.
    pub optimality: f64,
}

/// The iteration history of one start.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// The starting point and every iteration after it.
    pub iterations: Vec<Iteration>,
    /// The columns that it converged to, unless it failed.
    pub columns: Option<Vec<Column>>,
}

/// Runs a start, and records each iteration that it passes to its argument.
pub fn trace_of<E>(
    start: impl FnOnce(&mut dyn FnMut(Iteration)) -> Result<Option<Vec<Column>>, E>,
) -> Result<Trace, E> {
    let mut iterations = Vec::new();
    let columns = start(&mut |iteration| iterations.push(iteration))?;
    Ok(Trace { iterations, columns })
}

/// Whether the point meets every constraint.
pub fn is_feasible(at: &Iteration) -> bool {
    at.feasibility <= FEASIBILITY_TOLERANCE
}

/// Whether the point is feasible, and either meets the KKT conditions or has stopped moving.
pub fn has_converged(at: &Iteration) -> bool {
    let stalled = at.step_length > 0.0 && at.step_norm <= STEP_TOLERANCE;
    is_feasible(at) && (at.optimality <= OPTIMALITY_TOLERANCE || stalled)
}
