//! The master problem, which is the cover of the rows so far, and the steps that every least-cost
//! algorithm takes on it: solve, cross over, and repair.

use pmuplace_cover::{
    Column, Control, Cost, Cover, CoverExt, Effort, Solution, SolveError, Starts,
};
use pmuplace_observability::Pmu;
use pmuplace_presolve::Reduced;

use super::strategy::{Formulation, Strategy};
use super::wiring_search::WiringSearch;
use super::{FixedChargeCover, Keep, Method, Objective, hubs, site_presolve};
use crate::Error;
use crate::rounds::{SearchState, ValidSolution};
use crate::rows::Rows;

/// A long wiring search counts at most this many rows for each one that presolve left.
const ROWS_PER_KERNEL_ROW: usize = 4;

pub(super) struct Master<'r, 'a> {
    pub(super) rows: &'r mut Rows<'a>,
    pub(super) objective: Objective,
    pub(super) method: Method<'r>,
    pub(super) strategy: Strategy,
    /// The last selection that met every requirement.
    pub(super) last_valid: Option<Vec<Column>>,
    /// The solver's last solution before crossover, from which its next solve starts.
    pub(super) last_solved: Option<Vec<Column>>,
    /// The rows that presolve left in the last solve.
    pub(super) kernel_rows: usize,
}

/// Columns of the catalogue, and where they came from.
pub(super) struct Selection {
    pub(super) columns: Vec<Column>,
    pub(super) starts: Option<Starts>,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// A solver that proves no bound. Its answer is shown as its own, so it is never repaired.
    Heuristic,
    /// A solver that proves a bound. Repairing its candidates is part of the method.
    Prover,
    /// A greedy answer for a solver that was stopped, or the repair of a heuristic's invalid answer.
    Fallback,
}

impl Master<'_, '_> {
    /// Solves the rows so far, and gives a lower bound if the solver proves one.
    pub(super) fn solve(
        &mut self,
        state: &SearchState<Selection>,
        control: &Control,
    ) -> Result<(Selection, Option<Cost>), Error> {
        let catalogue = self.rows.catalogue;
        let start = self.warm_start(control);
        let presolved;
        let (cover, keep) = if self.strategy.formulation == Formulation::PresolvedSiteCosts {
            presolved = site_presolve::reduce(catalogue, &self.objective, &self.rows.cover)?;
            (&presolved, Keep::OneOptimum)
        } else {
            (&self.rows.cover, Keep::Every)
        };
        let charged = FixedChargeCover::new(catalogue, &self.objective, cover, keep)?;

        let mut round = self.reporting(state, charged.offset, control);
        if let Some(start) = start {
            round = round.with_start(&charged.with_auxiliary(&start));
        }
        let (solution, origin, kernel_rows) = self.call_solver(&charged.cover, &round)?;
        // A repair would hide the fault of a solver that ignores its rows.
        if self.rows.are_lazy() && !charged.cover.is_covered_by(&solution.columns) {
            return Err(Error::Refused(self.method.solver.name()));
        }
        self.kernel_rows = kernel_rows;

        let mut starts = solution.starts;
        if let Some(starts) = &mut starts {
            for (columns, _) in &mut starts.best {
                *columns = charged.without_auxiliary(std::mem::take(columns));
            }
        }
        let selection =
            Selection { columns: charged.without_auxiliary(solution.columns), starts, origin };
        Ok((selection, without_offset(solution.lower_bound, charged.offset)))
    }

    /// A control that passes the solver's progress on, as values of the objective.
    fn reporting(
        &self,
        state: &SearchState<Selection>,
        offset: Cost,
        control: &Control,
    ) -> Control {
        let outer = control.clone();
        let rows_may_be_missing = self.rows.are_lazy();
        let incumbent_value = state.reported_value();
        let known_bound = state.bound;
        control.clone().with_observer(move |progress| {
            // While rows may be missing, the solver's best solution may not be valid.
            let best = if rows_may_be_missing {
                incumbent_value
            } else {
                without_offset(progress.best, offset)
            };
            outer.report(best, without_offset(progress.bound, offset).max(known_bound));
        })
    }

    /// One solve of a cover, and the number of rows that presolve left of it.
    fn call_solver(
        &self,
        cover: &Cover,
        control: &Control,
    ) -> Result<(Solution, Origin, usize), Error> {
        let Method { solver, presolve, settings, .. } = self.method;
        if self.strategy.formulation == Formulation::Hubs {
            let pools = self.rows.catalogue.pools();
            let (solution, kernel_rows) =
                hubs::solve(cover, pools, solver, settings.hub_nodes, control)?;
            return Ok((solution, Origin::Prover, kernel_rows));
        }
        let reduced = Reduced::new(cover, presolve);
        let (solution, origin) = match reduced.solve(solver, control) {
            Ok(solution) if solution.lower_bound.is_some() => (solution, Origin::Prover),
            Ok(solution) => (solution, Origin::Heuristic),
            Err(SolveError::Stopped) => {
                let greedy = cover.complete(control.start().unwrap_or_default());
                (Solution::new(cover, greedy), Origin::Fallback)
            }
            Err(error) => return Err(error.into()),
        };
        Ok((solution, origin, reduced.kernel().row_count()))
    }

    fn warm_start(&self, control: &Control) -> Option<Vec<Column>> {
        match self.strategy.wiring_search {
            Some(channels) => Some(self.search_wirings(channels, control)),
            None => self.last_solved.clone().or_else(|| self.last_valid.clone()),
        }
    }

    /// Improves the last valid selection for the rows so far, by local search. An installed device
    /// whose wiring is known stays as it is in that selection.
    fn search_wirings(&self, channels: usize, control: &Control) -> Vec<Column> {
        let catalogue = self.rows.catalogue;
        let start = self.last_valid.clone().unwrap_or_else(|| self.rows.greedy());
        let is_kept = |pmu: &Pmu| {
            pmu.installed && !Pmu::at(catalogue.model().wired_already(), pmu.bus).is_empty()
        };
        let (mut pmus, movable): (Vec<_>, Vec<_>) =
            catalogue.pmus(&start).into_iter().partition(is_kept);
        let rows =
            &Vec::from_iter(self.rows.by_channel.iter().filter_map(|row| row.left_by(&pmus)));
        let settings = self.method.settings;
        let steps = match control.effort() {
            Effort::Quick => rows.len() * settings.quick_wiring_steps,
            _ => rows.len().min(ROWS_PER_KERNEL_ROW * self.kernel_rows) * settings.wiring_steps,
        };
        let seed = rows.len() as u64;
        let search = WiringSearch::new(catalogue.model(), channels, rows, seed);
        pmus.extend(search.run(&movable, steps, control));
        catalogue.columns_of(&pmus)
    }

    /// Crosses a new solution with the last valid selection, and keeps it as the next warm start.
    pub(super) fn cross_with_last_valid(&mut self, solution: &mut Selection) -> Result<(), Error> {
        if self.strategy.crossover && solution.origin != Origin::Heuristic {
            self.last_solved = Some(solution.columns.clone());
            solution.columns = self.cross(&solution.columns)?;
        }
        Ok(())
    }

    /// The last valid selection, with only those changes from these columns that save something.
    ///
    /// A new solution differs all over a large grid, mostly by ties, and each change may violate a row
    /// that is not yet known.
    fn cross(&self, columns: &[Column]) -> Result<Vec<Column>, Error> {
        let Some(last_valid) = &self.last_valid else { return Ok(columns.to_vec()) };
        let charged = FixedChargeCover::new(
            self.rows.catalogue,
            &self.objective,
            &self.rows.cover,
            Keep::Every,
        )?;
        let base = charged.with_auxiliary(last_valid);
        let other = charged.with_auxiliary(columns);
        if !charged.cover.is_covered_by(&base) {
            return Ok(columns.to_vec());
        }
        let crossed = charged.cover.blend(&base, &other);
        Ok(charged.without_auxiliary(crossed))
    }

    /// Adds the rows that a solution violates, and makes a valid selection of it.
    pub(super) fn repair(
        &mut self,
        solution: &Selection,
        control: &Control,
    ) -> Result<ValidSolution<Selection>, Error> {
        let mut columns = self.repair_columns(&solution.columns, control)?;
        // Where the repair cost more than the solution saved, crossover restores what was there.
        if self.strategy.crossover && columns != solution.columns && !control.should_stop() {
            let crossed = self.cross(&columns)?;
            if crossed != columns {
                columns = self.repair_columns(&crossed, control)?;
            }
        }
        let origin =
            if solution.origin == Origin::Prover { Origin::Prover } else { Origin::Fallback };
        Ok(self.accept(columns, origin))
    }

    /// Makes these valid columns, which are in order, the last valid selection.
    pub(super) fn accept(
        &mut self,
        mut columns: Vec<Column>,
        origin: Origin,
    ) -> ValidSolution<Selection> {
        if !self.rows.pins_columns {
            self.rows.catalogue.order_copies(&mut columns);
        }
        self.last_valid = Some(columns.clone());
        self.valid(Selection { columns, starts: None, origin })
    }

    /// A valid selection, in order, that has these columns or identical ones.
    fn repair_columns(
        &mut self,
        columns: &[Column],
        control: &Control,
    ) -> Result<Vec<Column>, Error> {
        let mut columns = self.rows.repair(columns, control)?;
        columns.sort_unstable();
        if !self.rows.pins_columns {
            self.rows.catalogue.order_copies(&mut columns);
        }
        Ok(columns)
    }

    /// Those of a heuristic's best solutions that are valid as they stand, if any are. The others
    /// give new rows. It is `None` for the solution of any other kind of solver.
    pub(super) fn valid_heuristic_solutions(
        &mut self,
        solution: &Selection,
        control: &Control,
    ) -> Result<Option<Selection>, Error> {
        if solution.origin != Origin::Heuristic {
            return Ok(None);
        }
        let alternatives = match &solution.starts {
            Some(starts) => starts.best.clone(),
            None => vec![(solution.columns.clone(), 1)],
        };
        let mut valid = Vec::new();
        for (columns, hits) in alternatives {
            if self.rows.repair(&columns, control)? == columns {
                valid.push((columns, hits));
            }
        }
        let Some((columns, _)) = valid.first().cloned() else { return Ok(None) };
        let mut starts = solution.starts.clone();
        if let Some(starts) = &mut starts {
            starts.best = valid;
        }
        Ok(Some(Selection { columns, starts, origin: Origin::Heuristic }))
    }

    pub(super) fn value(&self, selection: &Selection) -> Cost {
        self.objective.value(self.rows.catalogue, &selection.columns)
    }

    fn valid(&self, answer: Selection) -> ValidSolution<Selection> {
        let is_fallback = answer.origin == Origin::Fallback;
        ValidSolution { value: self.value(&answer), answer, is_final: false, is_fallback }
    }

    /// Marks a valid selection as the result, which ends the search.
    pub(super) fn final_answer(&self, answer: Selection) -> ValidSolution<Selection> {
        ValidSolution { is_final: true, ..self.valid(answer) }
    }
}

/// A cost in the cover that the solver sees, as a value of the objective.
fn without_offset(cost: Option<Cost>, offset: Cost) -> Option<Cost> {
    cost.map(|cost| cost.saturating_sub(offset))
}
