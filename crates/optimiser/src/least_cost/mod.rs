//! The cheapest columns that meet every requirement.

mod export;
mod fixed_charges;
mod hubs;
mod objective;
mod scouting;
mod site_presolve;
mod wiring_search;

use pmuplace_cover::{
    Column, Control, ControlExt, Cost, Cover, CoverExt, Effort, Memory, Presolve, Solution,
    SolveError, Solver, Starts,
};
use pmuplace_observability::Scope;
use pmuplace_presolve::Reduced;

pub use export::export;
pub(crate) use fixed_charges::{Charged, Keep};
pub use objective::{Objective, Ties};

use crate::rounds::{Goal, Proposal, Standing, Valid, share_of};
use crate::rows::Rows;
use crate::{Catalogue, Error};
use wiring_search::WiringSearch;

/// The share of the time left that a search or an integer program gets while more has to follow.
const PROGRAM_SHARE: f64 = 1.0 / 3.0;

/// The steps of the wiring search for each row, in a quick round and in any other.
const QUICK_STEPS: usize = 10;
const STEPS: usize = 400;

/// How covers are solved.
#[derive(Clone, Copy)]
pub struct Method<'a> {
    /// The solver.
    pub solver: &'a dyn Solver,
    /// How far a cover is shrunk before the solver sees it.
    pub presolve: Presolve,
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
    let mut rows = Rows::new(catalogue, objective.blank(catalogue)?, Scope::Whole, control)?;
    Ok((solve(&mut rows, objective, method, None, control)?, rows.cover))
}

/// The cover that a solver is first given, before presolve.
pub fn first_cover(catalogue: &Catalogue) -> Result<Cover, Error> {
    let objective = Objective::new(catalogue, Ties::Any);
    let rows = Rows::new(catalogue, objective.blank(catalogue)?, Scope::Whole, &Control::new())?;
    Ok(Charged::new(catalogue, &objective, &rows.cover, Keep::Every)?.cover.into_owned())
}

/// Runs the loop on these rows. `start` is a valid selection, in order.
pub(crate) fn solve(
    rows: &mut Rows,
    objective: Objective,
    method: Method,
    start: Option<Vec<Column>>,
    control: &Control,
) -> Result<Cheapest, Error> {
    let (catalogue, memory) = (rows.catalogue, Memory::new());
    let mut goal = LeastCost {
        rows,
        objective,
        method,
        memory,
        latest: start,
        constraints: 0,
        sound_bound: None,
    };
    let Standing { best, bound } = goal.run(control)?;
    let Valid { mut answer, value, .. } = best.ok_or(SolveError::Stopped)?;
    if bound > Some(value) {
        return Err(Error::Refused(method.solver.name()));
    }
    for (columns, _) in answer.starts.iter_mut().flat_map(|starts| &mut starts.best) {
        *columns = objective.finish(catalogue, columns);
    }
    Ok(Cheapest {
        columns: objective.finish(catalogue, &answer.columns),
        value,
        bound,
        proved: bound.is_some_and(|bound| objective.is_proved(value, bound)),
        starts: answer.starts,
        constraints: goal.constraints,
        fallback: answer.origin != Origin::Heuristic && bound.is_none(),
    })
}

struct LeastCost<'r, 'a> {
    rows: &'r mut Rows<'a>,
    objective: Objective,
    method: Method<'r>,
    memory: Memory,
    /// The last valid selection.
    latest: Option<Vec<Column>>,
    /// The best bound that rests on no guessed row.
    sound_bound: Option<Cost>,
    constraints: usize,
}

struct Selection {
    columns: Vec<Column>,
    starts: Option<Starts>,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// A solver that proves nothing. Its answer is shown as its own, so it is never repaired.
    Heuristic,
    /// A solver with a bound, a repair, or a greedy stand-in.
    Other,
}

impl LeastCost<'_, '_> {
    /// One solve of a cover as it stands.
    fn solve(&mut self, cover: &Cover, control: &Control) -> Result<(Solution, Origin), Error> {
        let (Method { solver, presolve }, banks) = (self.method, self.rows.catalogue.banks());
        if !banks.is_empty() {
            let share = if control.effort() == Effort::Proof { 1.0 } else { PROGRAM_SHARE };
            let solution;
            (solution, self.constraints) =
                hubs::solve(cover, banks, solver, &share_of(control, share))?;
            return Ok((solution, Origin::Other));
        }
        let reduced = Reduced::new(cover, presolve);
        self.constraints = reduced.kernel().row_count();
        let greedy = || Solution::new(cover, cover.complete(control.start().unwrap_or_default()));
        Ok(match reduced.solve(solver, control) {
            Err(SolveError::Stopped) => (greedy(), Origin::Other),
            Ok(solution) if solution.lower_bound.is_none() => (solution, Origin::Heuristic),
            solution => (solution?, Origin::Other),
        })
    }

    /// Whether the solver is helped by a search that wires devices. The full presolve says that the
    /// best answer is wanted, and not the solver's own.
    fn searches_wirings(&self) -> bool {
        let catalogue = self.rows.catalogue;
        catalogue.model().asked().channels.is_some()
            && catalogue.charges().is_empty()
            && self.method.presolve == Presolve::Full
    }

    /// The last valid selection, or one that the search finds better for the rows so far.
    fn start(&self, effort: Effort, control: &Control) -> Option<Vec<Column>> {
        let (catalogue, model) = (self.rows.catalogue, self.rows.catalogue.model());
        // Without hubs, a quick solve often needs no help.
        let helps =
            self.searches_wirings() && (effort != Effort::Quick || !catalogue.banks().is_empty());
        let Some(channels) = model.asked().channels.filter(|_| helps) else {
            return self.latest.clone();
        };
        let latest = self.latest.clone().unwrap_or_else(|| self.rows.greedy());
        let rows = &self.rows.by_channel;
        let steps = rows.len() * if effort == Effort::Quick { QUICK_STEPS } else { STEPS };
        let search = WiringSearch::new(model, channels.get(), rows, rows.len() as u64);
        let found = search.run(&catalogue.pmus(&latest), steps, &share_of(control, PROGRAM_SHARE));
        Some(catalogue.columns_of(&found))
    }

    fn valid(&self, answer: Selection, last: bool) -> Option<Valid<Selection>> {
        Some(Valid {
            value: self.objective.value(self.rows.catalogue, &answer.columns),
            answer,
            last,
        })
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
        let (catalogue, on_demand) = (self.rows.catalogue, self.rows.are_on_demand());
        // Rows that will not grow get their proof at once, unless a quick solve may spare a search.
        let is_staged = on_demand
            || self.searches_wirings() && effort == Effort::Quick && standing.best.is_none();
        let effort = if is_staged { effort } else { Effort::Proof };
        let start = self.start(effort, control);
        let rows = std::mem::take(&mut self.rows.cover);
        let shrinks = !catalogue.charges().is_empty()
            && catalogue.banks().is_empty()
            && self.method.presolve == Presolve::Full
            && self.objective.ties != Ties::Redundant;
        let shrunk =
            shrinks.then(|| site_presolve::reduce(catalogue, self.objective.factor, &rows));
        let (shrunk, keep) =
            (shrunk.transpose()?, if shrinks { Keep::OneOptimum } else { Keep::Every });
        let charged =
            Charged::new(catalogue, &self.objective, shrunk.as_ref().unwrap_or(&rows), keep)?;
        let (outer, offset) = (control.clone(), charged.offset);
        let (best, known) = (standing.value(), standing.bound);
        let mut round = control.clone().with_observer(move |at| {
            let lower = |value: Option<Cost>| value.map(|value| value.saturating_sub(offset));
            // While rows may be missing, only a solver's bounds count as progress.
            outer.report(if on_demand { best } else { lower(at.best) }, lower(at.bound).max(known));
        });
        if is_staged {
            round = round.with_memory(self.memory.clone()).with_effort(effort);
        }
        round = start.iter().fold(round, |round, start| round.with_start(&charged.lift(start)));

        let (solution, origin) = self.solve(&charged.cover, &round)?;
        if on_demand && !charged.cover.is_covered_by(&solution.columns) {
            return Err(Error::Refused(self.method.solver.name()));
        }
        let (mut columns, mut starts) = (charged.lower(solution.columns), solution.starts);
        for (columns, _) in starts.iter_mut().flat_map(|starts| &mut starts.best) {
            *columns = charged.lower(std::mem::take(columns));
        }
        // Changing only what is worth changing leaves the valid regions valid.
        if let Some(latest) =
            self.latest.as_ref().filter(|_| origin == Origin::Other && catalogue.banks().is_empty())
        {
            let whole = Charged::new(catalogue, &self.objective, &rows, Keep::Every)?;
            columns = whole.lower(whole.cover.blend(&whole.lift(latest), &whole.lift(&columns)));
        }
        self.rows.cover = rows;
        let bound = solution.lower_bound.map(|bound| bound.saturating_sub(offset));
        self.sound_bound = self.sound_bound.max(bound.filter(|_| self.rows.are_sound()));
        let exhaustive = effort == Effort::Proof || bound.is_none();
        Ok(Proposal { answers: vec![Selection { columns, starts, origin }], bound, exhaustive })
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
            return Ok(self.valid(own, true));
        }
        let mut columns = self.rows.repair(&answer.columns, control)?;
        columns.sort_unstable();
        self.latest = Some(columns.clone());
        Ok(self.valid(Selection { columns, starts: None, origin: Origin::Other }, false))
    }

    fn row_count(&self) -> usize {
        self.rows.cover.row_count()
    }
}
