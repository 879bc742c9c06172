//! The least cost as a goal of the loop.

use std::time::Duration;

use pmuplace_cover::{
    Column, Control, ControlExt, Cost, Cover, Effort, Memory, Presolve, Solution, SolveError,
    Starts,
};
use pmuplace_presolve::Reduced;

use super::wiring_search::WiringSearch;
use super::{Charged, Keep, Method, Objective, Ties, crossing, hubs, site_presolve};
use crate::Error;
use crate::rounds::{Goal, Proposal, Standing, Valid, share_of};
use crate::rows::Rows;

/// The share of the time left that a search or an integer program gets while more has to follow.
const PROGRAM_SHARE: f64 = 1.0 / 3.0;

/// The steps of the wiring search for each row, in a quick round and in any other.
const QUICK_STEPS: usize = 10;
const STEPS: usize = 400;
/// Where presolve leaves little, the search is as short as if there were this many rows for each one left.
const ROWS_PER_KERNEL_ROW: usize = 4;

pub(super) struct LeastCost<'r, 'a> {
    pub(super) rows: &'r mut Rows<'a>,
    pub(super) objective: Objective,
    pub(super) method: Method<'r>,
    pub(super) memory: Memory,
    /// The last valid selection.
    pub(super) latest: Option<Vec<Column>>,
    /// The solver's last answer, from which it goes on.
    pub(super) explored: Option<Vec<Column>>,
    /// How much time is kept for a last bound.
    pub(super) closing: Option<Duration>,
    /// The best bound that rests on no guessed row.
    pub(super) sound_bound: Option<Cost>,
    pub(super) constraints: usize,
    /// The rounds so far.
    pub(super) rounds: u32,
    /// Whether the last round ran out of its share of the time for starts.
    pub(super) was_cut_short: bool,
}

pub(super) struct Selection {
    pub(super) columns: Vec<Column>,
    pub(super) starts: Option<Starts>,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// A solver that proves nothing. Its answer is shown as its own, so it is never repaired.
    Heuristic,
    /// A solver that proves a bound. Repairing its answers is part of the method.
    Prover,
    /// A greedy answer for a solver that was stopped, or the repair of a heuristic's invalid answer.
    StandIn,
}

impl LeastCost<'_, '_> {
    /// Solves the rows so far, and gives a bound if the solver proves one.
    fn round(
        &mut self,
        standing: &Standing<Selection>,
        control: &Control,
    ) -> Result<(Selection, Option<Cost>), Error> {
        let (catalogue, on_demand) = (self.rows.catalogue, self.rows.are_on_demand());
        let (start, rows) = (self.start(control), &self.rows.cover);
        let shrinks = !catalogue.charges().is_empty()
            && catalogue.banks().is_empty()
            && self.method.presolve == Presolve::Full
            && self.objective.ties != Ties::Redundant;
        let shrunk = shrinks.then(|| site_presolve::reduce(catalogue, &self.objective, rows));
        let (shrunk, keep) =
            (shrunk.transpose()?, if shrinks { Keep::OneOptimum } else { Keep::Every });
        let charged =
            Charged::new(catalogue, &self.objective, shrunk.as_ref().unwrap_or(rows), keep)?;
        let (outer, offset) = (control.clone(), charged.offset);
        let (best, known) = (standing.progress(), standing.bound);
        let lower = move |value: Option<Cost>| value.map(|value| value.saturating_sub(offset));
        let round = control.clone().with_observer(move |at| {
            // While rows may be missing, only a solver's bounds count as progress.
            outer.report(if on_demand { best } else { lower(at.best) }, lower(at.bound).max(known));
        });
        let round = start.iter().fold(round, |round, start| round.with_start(&charged.lift(start)));

        let (solution, origin, constraints) = self.solve(&charged.cover, &round)?;
        if on_demand && !charged.cover.is_covered_by(&solution.columns) {
            return Err(Error::Refused(self.method.solver.name()));
        }
        let (columns, mut starts) = (charged.lower(solution.columns), solution.starts);
        for (columns, _) in starts.iter_mut().flat_map(|starts| &mut starts.best) {
            *columns = charged.lower(std::mem::take(columns));
        }
        self.constraints = constraints;
        Ok((Selection { columns, starts, origin }, lower(solution.lower_bound)))
    }

    /// If time is running out while the rows still grow, the rest of it goes to a bound. Nothing else of
    /// that solve is kept, so that a proof does not depend on the clock.
    fn closing_bound(
        &mut self,
        standing: &Standing<Selection>,
        effort: Effort,
        control: &Control,
    ) -> Result<Option<Cost>, Error> {
        // A bounding round would take much of that time, for a weaker bound.
        let lead = if effort == Effort::Bound { 1.5 } else { 1.0 };
        let is_due = |kept: &mut Duration| control.remaining() < Some(kept.mul_f64(lead));
        if effort == Effort::Proof
            || standing.bound.is_none()
            || self.closing.take_if(is_due).is_none()
        {
            return Ok(None);
        }
        Ok(self.round(standing, &control.clone().with_effort(Effort::Proof))?.1)
    }

    /// One solve of a cover as it stands, and the rows that presolve left of it.
    fn solve(&self, cover: &Cover, control: &Control) -> Result<(Solution, Origin, usize), Error> {
        let (Method { solver, presolve }, banks) = (self.method, self.rows.catalogue.banks());
        if !banks.is_empty() {
            let share = if control.effort() == Effort::Proof { 1.0 } else { PROGRAM_SHARE };
            let (solution, left) = hubs::solve(cover, banks, solver, &share_of(control, share))?;
            return Ok((solution, Origin::Prover, left));
        }
        let reduced = Reduced::new(cover, presolve);
        let left = reduced.kernel().row_count();
        let greedy = || Solution::new(cover, cover.complete(control.start().unwrap_or_default()));
        Ok(match reduced.solve(solver, control) {
            Err(SolveError::Stopped) => (greedy(), Origin::StandIn, left),
            Ok(solution) if solution.lower_bound.is_none() => (solution, Origin::Heuristic, left),
            solution => (solution?, Origin::Prover, left),
        })
    }

    /// Whether the solver is helped by a search that wires devices. The full presolve says that the
    /// best answer is wanted, and not the solver's own.
    fn searches_wirings(&self) -> bool {
        let catalogue = self.rows.catalogue;
        // With one channel there are few columns, and the solver's own search does as well.
        catalogue.model().spec().sites.channels.is_some_and(|channels| channels.get() > 1)
            && catalogue.charges().is_empty()
            && !self.rows.pins_columns
            && self.method.presolve == Presolve::Full
    }

    /// The last valid selection, or one that the search finds better for the rows so far.
    fn start(&self, control: &Control) -> Option<Vec<Column>> {
        let effort = control.effort();
        let (catalogue, model) = (self.rows.catalogue, self.rows.catalogue.model());
        // Without hubs, the first solve and the quick ones often need no help.
        let is_hard = effort != Effort::Quick && self.latest.is_some();
        let helps = self.searches_wirings() && (is_hard || !catalogue.banks().is_empty());
        let Some(channels) = model.spec().sites.channels.filter(|_| helps) else {
            return self.explored.clone().or_else(|| self.latest.clone());
        };
        let latest = self.latest.clone().unwrap_or_else(|| self.rows.greedy());
        let rows = &self.rows.by_channel;
        let hard_rows = rows.len().min(ROWS_PER_KERNEL_ROW * self.constraints);
        let steps =
            if effort == Effort::Quick { rows.len() * QUICK_STEPS } else { hard_rows * STEPS };
        let search = WiringSearch::new(model, channels.get(), rows, rows.len() as u64);
        let found = search.run(&catalogue.pmus(&latest), steps, &share_of(control, PROGRAM_SHARE));
        Some(catalogue.columns_of(&found))
    }

    /// Takes from these columns only what saves on the last valid selection.
    fn cross(&self, columns: Vec<Column>, control: &Control) -> Result<Vec<Column>, Error> {
        let catalogue = self.rows.catalogue;
        let Some(latest) = self.latest.as_ref().filter(|_| catalogue.banks().is_empty()) else {
            return Ok(columns);
        };
        let whole = Charged::new(catalogue, &self.objective, &self.rows.cover, Keep::Every)?;
        Ok(whole.lower(crossing::cross(
            &whole.cover,
            &whole.lift(latest),
            &whole.lift(&columns),
            control,
        )?))
    }

    /// A valid selection, in order, that has these columns or their twins.
    fn repair(&mut self, columns: &[Column], control: &Control) -> Result<Vec<Column>, Error> {
        let mut columns = self.rows.repair(columns, control)?;
        columns.sort_unstable();
        if !self.rows.pins_columns {
            self.rows.catalogue.order_twins(&mut columns);
        }
        Ok(columns)
    }

    fn valid(&self, answer: Selection, last: bool) -> Option<Valid<Selection>> {
        Some(Valid {
            value: self.objective.value(self.rows.catalogue, &answer.columns),
            is_stand_in: answer.origin == Origin::StandIn,
            answer,
            last,
        })
    }

    /// If the round that gave this valid answer was cut short, repeats it with all the time left.
    fn with_remaining_starts(
        &mut self,
        own: Selection,
        control: &Control,
    ) -> Result<Selection, Error> {
        if !self.was_cut_short || control.should_stop() {
            return Ok(own);
        }
        let (again, _) = self.round(&Standing::new(), control)?;
        if again.origin != Origin::Heuristic {
            return Ok(own);
        }
        let (objective, catalogue) = (self.objective, self.rows.catalogue);
        let value = |selection: &Selection| objective.value(catalogue, &selection.columns);
        Ok(self.sift(&again, control)?.filter(|again| value(again) <= value(&own)).unwrap_or(own))
    }

    /// Keeps those of a heuristic's alternatives that are valid, and learns rows from the others.
    fn sift(&mut self, own: &Selection, control: &Control) -> Result<Option<Selection>, Error> {
        let lone = [(own.columns.clone(), 1)];
        let mut valid = Vec::new();
        for (columns, hits) in own.starts.as_ref().map_or(&lone[..], |starts| &starts.best) {
            if self.rows.repair(columns, control)? == *columns {
                valid.push((columns.clone(), *hits));
            }
        }
        let Some((columns, _)) = valid.first().cloned() else { return Ok(None) };
        let mut starts = own.starts.clone();
        starts.iter_mut().for_each(|starts| starts.best = valid.clone());
        Ok(Some(Selection { columns, starts, origin: Origin::Heuristic }))
    }
}

impl Goal for LeastCost<'_, '_> {
    type Answer = Selection;

    fn propose(
        &mut self,
        standing: &Standing<Selection>,
        effort: Effort,
        control: &Control,
    ) -> Result<Proposal<Selection>, Error> {
        // Rows that will not grow get their proof at once, unless a short solve may spare a search.
        let is_trial = self.searches_wirings() && standing.best.is_none();
        let effort = match (self.rows.are_on_demand(), is_trial) {
            (true, _) => effort,
            (false, true) if self.rows.catalogue.banks().is_empty() => Effort::Bound,
            (false, true) => Effort::Quick,
            (false, false) => Effort::Proof,
        };
        let is_staged = self.rows.are_on_demand() || is_trial;
        let closing_bound = self.closing_bound(standing, effort, control)?;
        let mut round = control.clone().with_effort(effort);
        if is_staged {
            round = round.with_memory(self.memory.clone());
        }
        self.rounds += 1;
        if self.rows.are_on_demand()
            && self.method.solver.is_randomised()
            && let Some(left) = control.remaining()
        {
            // The number of rounds is not known. Shares of 1/4, 1/5, 1/6 and so on leave time for many.
            round = round.with_time_for_starts(left / (self.rounds + 3));
        }
        let (mut answer, bound) = self.round(standing, &round)?;
        self.was_cut_short = round.time_for_starts().is_some_and(|left| left.is_zero())
            && answer.starts.as_ref().is_some_and(|starts| starts.total > 1);
        if answer.origin != Origin::Heuristic && is_staged && self.rows.catalogue.banks().is_empty()
        {
            self.explored = Some(answer.columns.clone());
            answer.columns = self.cross(answer.columns, control)?;
        }
        self.sound_bound = self.sound_bound.max(bound.filter(|_| self.rows.are_sound()));
        let exhaustive = effort == Effort::Proof || bound.is_none();
        Ok(Proposal { answers: vec![answer], bound: bound.max(closing_bound), exhaustive })
    }

    fn learn(
        &mut self,
        answer: Selection,
        control: &Control,
    ) -> Result<Option<Valid<Selection>>, Error> {
        if !self.rows.are_on_demand() && !self.searches_wirings() {
            return Ok(self.valid(answer, true));
        } else if answer.origin == Origin::Heuristic
            && let Some(own) = self.sift(&answer, control)?
        {
            let own = self.with_remaining_starts(own, control)?;
            return Ok(self.valid(own, true));
        }
        let mut columns = self.repair(&answer.columns, control)?;
        // Where mending cost more than was saved, the last valid selection stands.
        if columns != answer.columns && !control.should_stop() {
            let crossed = self.cross(columns.clone(), control)?;
            if crossed != columns {
                columns = self.repair(&crossed, control)?;
            }
        }
        self.latest = Some(columns.clone());
        let origin = if answer.origin == Origin::Prover { Origin::Prover } else { Origin::StandIn };
        Ok(self.valid(Selection { columns, starts: None, origin }, false))
    }

    fn row_count(&self) -> usize {
        self.rows.cover.row_count()
    }
}
