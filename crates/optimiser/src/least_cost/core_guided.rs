//! The least cost by core-guided search, which asks the requirements for rows as it needs them.

use std::num::NonZeroUsize;

use pmuplace_cover::{Column, Control, Effort, Presolve};
use pmuplace_exact::{Aim, CoreSearch, Row, Violated, lagrangian_bound};
use pmuplace_observability::{Demand, NeedRequest, Purpose, Scope};
use pmuplace_presolve::Reduced;

use super::dominance::Dominance;
use super::master::{Master, Origin, Selection};
use super::{FixedChargeCover, Keep};
use crate::Error;
use crate::catalogue::{Basket, Catalogue};
use crate::rounds::SearchState;
use crate::row_audit::{HoldsFor, RowAudit};
use crate::rows::Rows;

/// The work, in the search's units, of testing a requirement on one bus, and of finding one row. One
/// that needs heuristic cuts, such as an error limit, takes far more of both.
const WORK_PER_BUS: u64 = 1;
const WORK_PER_ROW: u64 = 1000;
const COSTLY_WORK_PER_BUS: u64 = 40;
const COSTLY_WORK_PER_ROW: u64 = 200_000;

/// Improves the incumbent and the bound until they meet, unless branch and bound suits the rows better.
pub(super) fn solve(
    master: &mut Master,
    state: &mut SearchState<Selection>,
    control: &Control,
) -> Result<(), Error> {
    let Some(incumbent) = &state.incumbent else { return Ok(()) };
    let catalogue = master.rows.catalogue;
    let settings = master.method.settings;
    let mut dominance = Dominance::none(catalogue);
    if !master.method.keeps_every_column && !master.rows.pins_columns {
        dominance = Dominance::find(catalogue, &master.objective, &master.rows.cover, control)?;
    }
    let undominated = dominance.restrict(&master.rows.cover)?;
    let reduced = Reduced::new(&undominated, Presolve::Rows);
    let charged =
        FixedChargeCover::new(catalogue, &master.objective, reduced.kernel(), Keep::ForMoreRows)?;
    let start = charged.with_auxiliary(&dominance.project(&incumbent.answer.columns));

    let Rows { ref audit, scope, is_relaxed, .. } = *master.rows;
    let view = RowsView { catalogue, audit, scope, is_relaxed };
    // With site costs, a dominated column can still be chosen, but no row counts on it.
    let purchases = |columns: &[Column]| {
        let mut columns = charged.without_auxiliary(columns.to_vec());
        columns.retain(|&column| !dominance.is_dominated(column));
        columns
    };
    // The windows have all the threads already.
    let in_window = control.clone().with_threads(NonZeroUsize::MIN);
    let separator = |columns: &[Column], aim| {
        let purpose = match aim {
            Aim::Bound => Purpose::LowerBound,
            Aim::Solution => Purpose::HeuristicCuts(settings.gain_fraction),
        };
        let mut violated = violated_rows(&view, &purchases(columns), purpose, &in_window)?;
        for row in &mut violated.rows {
            row.columns.retain(|&column| !dominance.is_dominated(column));
        }
        Some(violated)
    };
    let outer = control.clone();
    let offset = charged.offset;
    let known_bound = state.bound;
    let reporting = control.clone().with_observer(move |progress| {
        let bound = progress.bound.map(|bound| bound.saturating_sub(offset));
        outer.report(progress.best.map(|best| best - offset), bound.max(known_bound));
    });
    let linear_bound = lagrangian_bound(&charged.cover, charged.cover.cost_of(&start), control);
    let mut search =
        CoreSearch::new(&charged.cover, &start, linear_bound, Some(&separator), settings.search);
    search.know_bound(known_bound.unwrap_or(0) + offset);
    search.open(&reporting);
    if control.effort() == Effort::Proof && !search.suits_branch_and_bound() {
        search.finish(&reporting);
    }

    let found = purchases(&search.incumbent());
    state.bound = state.bound.max(Some(search.bound().saturating_sub(offset)));
    let new_rows = search.into_new_rows();
    if dominance.is_empty() {
        for row in new_rows {
            master.rows.add_sound(&row.columns, row.demand)?;
        }
    }
    state.offer(Some(master.accept(found, Origin::Prover)));
    Ok(())
}

/// What the search's threads share of the [`Rows`].
struct RowsView<'r, 'a> {
    catalogue: &'a Catalogue<'a>,
    audit: &'r RowAudit<'a>,
    scope: Scope<'a>,
    is_relaxed: bool,
}

/// The rows that these columns violate, of the first requirement that they fail.
fn violated_rows(
    rows: &RowsView,
    columns: &[Column],
    purpose: Purpose,
    control: &Control,
) -> Option<Violated> {
    let &RowsView { catalogue, audit, scope, is_relaxed } = rows;
    let pmus = catalogue.pmus(columns);
    let request = NeedRequest { pmus: &pmus, scope, purpose, pass: 0, control };
    let buses = catalogue.model().network().bus_count() as u64;
    let mut violated = Violated::default();
    for mut requirement in catalogue.model().requirements() {
        let is_costly = requirement.has_heuristic_cuts();
        if is_costly && is_relaxed {
            continue;
        }
        violated.work += buses * if is_costly { COSTLY_WORK_PER_BUS } else { WORK_PER_BUS };
        let needs = requirement.violated_needs(request);
        if needs.is_empty() {
            continue;
        }
        let basket = Basket::new(catalogue, columns);
        let mut scratch = Vec::new();
        for need in &needs {
            let (found, work) = match need.demand {
                Demand::Heuristic => (&mut violated.cuts, WORK_PER_ROW),
                Demand::OneMore => (&mut violated.rows, COSTLY_WORK_PER_ROW),
                Demand::One | Demand::Two | Demand::TwoMeasurements => {
                    (&mut violated.rows, WORK_PER_ROW)
                }
            };
            violated.work += work;
            let add = |columns: &[Column], demand| {
                if need.demand != Demand::Heuristic && !catalogue.reached_identical_pmu_limit() {
                    audit.test_row(columns, demand, HoldsFor::of(need, scope));
                }
                // The search may take any copy of a device. Most rows list only the first.
                let columns = match need.demand {
                    Demand::TwoMeasurements => columns.into(),
                    _ => catalogue.with_all_copies(columns),
                };
                found.push(Row { columns, demand });
                Ok::<_, ()>(())
            };
            catalogue.rows_for(need, Some(&basket), &mut scratch, add).ok()?;
        }
        break;
    }
    // A requirement that is told to stop may leave needs out.
    let is_complete = !control.should_stop() && !catalogue.reached_identical_pmu_limit();
    is_complete.then_some(violated)
}
