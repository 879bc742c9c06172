//! The cheapest columns that meet every requirement.
//!
//! `strategy` chooses one of three algorithms: `direct`, `wired` or `lazy`. Each is written in the
//! steps that `master` offers. `lazy` may hand over to `core_guided`, and the other modules are the aids that those steps use.

mod core_guided;
mod direct;
mod dominance;
mod export;
mod fixed_charges;
mod hubs;
mod lazy;
mod master;
mod objective;
mod site_presolve;
mod strategy;
mod wired;
mod wiring_search;

use pmuplace_cover::{Column, Control, Cost, Cover, Presolve, SolveError, Solver, Starts};
use pmuplace_observability::Scope;

pub use export::export;
pub(crate) use fixed_charges::{FixedChargeCover, Keep};
pub use objective::{Objective, Ties};

use crate::rounds::{SearchState, ValidSolution};
use crate::rows::Rows;
use crate::{Catalogue, Error, Settings};
use master::{Master, Origin};
use strategy::{Algorithm, Strategy};

/// How covers are solved.
#[derive(Clone, Copy)]
pub struct Method<'a> {
    /// The solver.
    pub solver: &'a dyn Solver,
    /// How far a cover is shrunk before the solver sees it.
    pub presolve: Presolve,
    /// Whether the rows that are found must prove the bound on their own, because they will be
    /// exported or their optima counted. No column may then be set aside as dominated.
    pub keeps_every_column: bool,
    /// The work that each step gets.
    pub settings: Settings,
}

/// The cheapest columns that were found. The checker has yet to see them.
pub struct Cheapest {
    /// The columns, in order.
    pub columns: Vec<Column>,
    /// Their value under the objective.
    pub value: Cost,
    /// No valid columns have a lower value, if the solver proves a bound.
    pub bound: Option<Cost>,
    /// Whether the bound proves them optimal.
    pub proved: bool,
    /// How the starts fared, if the solver makes several. Only valid alternatives are kept.
    pub starts: Option<Starts>,
    /// The rows that presolve left in the last round.
    pub constraints: usize,
    /// Whether the solver never gave a usable answer, so that a greedy one stands in.
    pub fallback: bool,
}

/// Finds the cheapest columns, and gives the rows that it took.
pub fn least_cost(
    catalogue: &Catalogue,
    objective: Objective,
    method: Method,
    control: &Control,
) -> Result<(Cheapest, Cover), Error> {
    let mut rows = Rows::new(catalogue, objective.empty_cover(catalogue)?, Scope::Whole, control)?;
    let cheapest = solve(&mut rows, objective, method, None, control)?;
    Ok((cheapest, rows.cover))
}

/// The cover that a solver is first given, before presolve.
pub fn first_cover(catalogue: &Catalogue) -> Result<Cover, Error> {
    let objective = Objective::new(catalogue, Ties::Any);
    let rows =
        Rows::new(catalogue, objective.empty_cover(catalogue)?, Scope::Whole, &Control::new())?;
    Ok(FixedChargeCover::new(catalogue, &objective, &rows.cover, Keep::Every)?.cover.into_owned())
}

/// Finds the cheapest valid columns, from these first rows. `start` is a valid selection, in order.
///
/// Unless `control` asks for a proof, it makes only a few rounds and the opening of a search.
pub(crate) fn solve(
    rows: &mut Rows,
    objective: Objective,
    method: Method,
    start: Option<Vec<Column>>,
    control: &Control,
) -> Result<Cheapest, Error> {
    let catalogue = rows.catalogue;
    let strategy = Strategy::choose(rows, &objective, method);
    let mut master = Master {
        rows,
        objective,
        method,
        strategy,
        last_valid: start,
        last_solved: None,
        kernel_rows: 0,
    };
    let SearchState { incumbent, bound } = match strategy.algorithm {
        Algorithm::Direct => direct::solve(&mut master, control)?,
        Algorithm::Wired => wired::solve(&mut master, control)?,
        Algorithm::Lazy { core_guided } => lazy::solve(&mut master, core_guided, control)?,
    };

    let ValidSolution { mut answer, value, .. } = incumbent.ok_or(SolveError::Stopped)?;
    if bound > Some(value) {
        return Err(Error::Refused(method.solver.name()));
    }
    catalogue.check_closed_buses(
        &answer.columns,
        objective.units(value),
        bound.map(|bound| objective.units(bound)),
    )?;
    if let Some(starts) = &mut answer.starts {
        for (columns, _) in &mut starts.best {
            *columns = objective.add_tie_breakers(catalogue, columns);
        }
    }
    Ok(Cheapest {
        columns: objective.add_tie_breakers(catalogue, &answer.columns),
        value,
        bound,
        proved: bound.is_some_and(|bound| objective.is_proved(value, bound)),
        starts: answer.starts,
        constraints: master.kernel_rows,
        fallback: answer.origin == Origin::Fallback && bound.is_none(),
    })
}
