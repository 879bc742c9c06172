//! The nonlinear placement model of Theodorakatos, Lytras and Babu, *Energies* 2020, 13(7), 1724:
//! minimise Σ wⱼxⱼ² subject to hᵢ(x) = Π(1 − xⱼ) = 0 over each row, and 0 ≤ x ≤ 1.
//!
//! Two solvers work on it: `sqp`, which follows the textbook, and `rqp`, which is tuned. This crate
//! holds what they have in common, so that a comparison of them shows only where they differ: the
//! model and its derivatives, the BFGS update, the line search and the test for convergence.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod bfgs;
mod line_search;
mod model;
mod trace;

pub use bfgs::damped_bfgs_update;
pub use line_search::{Accepted, armijo};
pub use model::{Derivatives, Gradients, Model, Point};
pub use trace::{Iteration, Trace, has_converged, is_feasible, trace_of};
