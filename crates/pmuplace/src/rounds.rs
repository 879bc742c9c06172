//! Rows on demand: solve, check, add the rows that the answer fails, and repeat.
//!
//! Each round's bound holds for the whole problem, and repairing its answer gives a valid
//! placement. The rounds end when the two meet.

use pmuplace_cover::{
    Column, Control, ControlExt, Cost, CoverExt, Effort, Memory, Presolve, Solution, SolveError,
    Solver,
};
use pmuplace_observability::Rows;
use pmuplace_presolve::Reduced;

use crate::Error;

pub(crate) struct Outcome {
    /// The best valid solution, with the best bound of any round.
    pub(crate) solution: Solution,
    /// The rows that presolve left in the last round.
    pub(crate) constraints: usize,
    /// Whether the solver never gave a usable answer, so that a greedy one stands in.
    pub(crate) fallback: bool,
}

pub(crate) struct Rounds<'a> {
    pub(crate) solver: &'a dyn Solver,
    pub(crate) presolve: Presolve,
    pub(crate) control: &'a Control,
}

impl Rounds<'_> {
    pub(crate) fn run(&self, rows: &mut Rows) -> Result<Outcome, Error> {
        if !rows.are_on_demand() {
            return self.once(rows, self.control);
        }
        let memory = Memory::new();
        let (mut best, mut bound): (Option<Solution>, Option<Cost>) = (None, None);
        let mut latest: Option<Vec<Column>> = None;
        // Proofs are dear, and wasted on a cover that is about to grow.
        let (mut effort, mut round) = (Effort::Quick, 0);
        loop {
            let mut control =
                self.inner(best.as_ref(), bound).with_memory(memory.clone()).with_effort(effort);
            if let Some(latest) = &latest {
                control = control.with_start(latest);
            }
            let Outcome { solution, constraints, fallback } = self.once(rows, &control)?;
            bound = bound.max(solution.lower_bound);
            let known_rows = rows.cover().row_count();
            if solution.lower_bound.is_none()
                && let Some(solution) = self.own_valid(rows, &solution)?
            {
                return Ok(Outcome { solution, constraints, fallback });
            }
            // Changing only what is worth changing leaves the valid regions valid.
            let candidate = match &latest {
                Some(latest) => rows.cover().blend(latest, &solution.columns),
                None => solution.columns.clone(),
            };
            let repaired = rows.repair(&candidate, self.control)?;

            let repaired = Solution::new(rows.cover(), repaired);
            latest = Some(repaired.columns.clone());
            let mut leader =
                best.take().filter(|best| best.cost <= repaired.cost).unwrap_or(repaired);
            leader.lower_bound = bound;
            self.control.report(Some(leader.cost), bound);

            let bounded = solution.lower_bound.is_some();
            let stalled = rows.cover().row_count() == known_rows;
            if leader.is_optimal()
                || self.control.should_stop()
                || stalled && (effort == Effort::Proof || !bounded)
            {
                return Ok(Outcome { solution: leader, constraints, fallback: bound.is_none() });
            }
            round += 1;
            effort = match effort {
                Effort::Quick if stalled || round % 25 == 5 => Effort::Bound,
                _ if stalled => Effort::Proof,
                _ => Effort::Quick,
            };
            best = Some(leader);
        }
    }

    /// One solve of the rows as they stand.
    fn once(&self, rows: &Rows, control: &Control) -> Result<Outcome, Error> {
        let cover = rows.cover();
        let reduced = Reduced::new(cover, self.presolve);
        let (solution, fallback) = match reduced.solve(self.solver, control) {
            Err(SolveError::Stopped) => {
                (Solution::new(cover, cover.complete(control.start().unwrap_or_default())), true)
            }
            solution => (solution?, false),
        };
        if rows.are_on_demand() && !cover.is_covered_by(&solution.columns) {
            return Err(Error::Refused(self.solver.name()));
        }
        Ok(Outcome { solution, constraints: reduced.kernel().row_count(), fallback })
    }

    /// The terms of one round. Its answers may not be valid, so only its bounds count as progress.
    fn inner(&self, best: Option<&Solution>, known: Option<Cost>) -> Control {
        let (outer, best) = (self.control.clone(), best.map(|best| best.cost));
        self.control
            .clone()
            .with_observer(move |progress| outer.report(best, progress.bound.max(known)))
    }

    /// For a solver that proves nothing, the answer is its own and is never repaired: this keeps
    /// those of its alternatives that are valid, and learns rows from the others.
    fn own_valid(&self, rows: &mut Rows, solution: &Solution) -> Result<Option<Solution>, Error> {
        let mut valid = Vec::new();
        let lone = [(solution.columns.clone(), 1)];
        for alternative in solution.starts.as_ref().map_or(&lone[..], |starts| &starts.best) {
            if rows.repair(&alternative.0, self.control)? == alternative.0 {
                valid.push(alternative.clone());
            }
        }
        Ok(valid.first().cloned().map(|(columns, _)| {
            let mut solution = solution.clone();
            solution.columns = columns;
            if let Some(starts) = &mut solution.starts {
                starts.best = valid;
            }
            solution
        }))
    }
}
