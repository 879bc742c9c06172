//! Lazy constraint generation: solve the rows so far, check the solution, and add the rows that it
//! violates.
//!
//! Each round's lower bound holds for the whole problem, and its solution is repaired into a valid
//! one where that is possible. The rounds end when the bound reaches the incumbent.

use pmuplace_cover::{Control, Cost, Effort};

use crate::Error;

/// Optimality proofs are skipped while rows are still being added. A bound is worked out in this
/// round, and then once in each period, so that a search that is cut short has a good one.
const FIRST_BOUND: usize = 20;
const BOUND_PERIOD: usize = 25;

/// A question for the loop, put as a value to minimise.
pub(crate) trait Goal {
    type Candidate;

    /// Solves the rows so far.
    fn propose(
        &mut self,
        state: &SearchState<Self::Candidate>,
        effort: Effort,
        control: &Control,
    ) -> Result<Proposal<Self::Candidate>, Error>;

    /// Adds the rows that a candidate violates, and makes a valid solution of it if it can.
    fn add_violated_rows(
        &mut self,
        candidate: Self::Candidate,
        control: &Control,
    ) -> Result<Option<ValidSolution<Self::Candidate>>, Error>;

    /// The number of rows so far.
    fn row_count(&self) -> usize;
}

/// What one solve of the rows so far gave.
pub(crate) struct Proposal<A> {
    /// Solutions of the rows so far, which may violate others.
    pub(crate) candidates: Vec<A>,
    pub(crate) bound: Option<Cost>,
    /// Whether more effort on the same rows would give nothing more.
    pub(crate) exhaustive: bool,
}

/// A solution that meets every requirement.
pub(crate) struct ValidSolution<A> {
    pub(crate) answer: A,
    pub(crate) value: Cost,
    /// Whether it ends the search, whatever the incumbent and the bound are.
    pub(crate) is_final: bool,
    /// Whether it is kept only in case the solver never gives an answer of its own. Such a solution
    /// is not reported as progress.
    pub(crate) is_fallback: bool,
}

/// The best valid solution and the best lower bound so far.
pub(crate) struct SearchState<A> {
    pub(crate) incumbent: Option<ValidSolution<A>>,
    pub(crate) bound: Option<Cost>,
}

impl<A> SearchState<A> {
    pub(crate) fn new() -> Self {
        Self { incumbent: None, bound: None }
    }

    pub(crate) fn value(&self) -> Option<Cost> {
        self.incumbent.as_ref().map(|best| best.value)
    }

    /// The value to report as progress.
    pub(crate) fn reported_value(&self) -> Option<Cost> {
        self.incumbent.as_ref().filter(|best| !best.is_fallback).map(|best| best.value)
    }

    /// Makes a solution the incumbent if it is better, or final.
    pub(crate) fn offer(&mut self, valid: Option<ValidSolution<A>>) {
        if let Some(new) = valid
            && (new.is_final || self.value().is_none_or(|old| new.value < old))
        {
            self.incumbent = Some(new);
        }
    }

    /// Whether the incumbent is final, or the bound has reached it.
    pub(crate) fn is_finished(&self) -> bool {
        self.incumbent.as_ref().is_some_and(|best| best.is_final || Some(best.value) <= self.bound)
    }
}

/// How a round ended.
pub(crate) struct Round {
    /// Whether it found no new row.
    pub(crate) stalled: bool,
    /// Whether the search is finished, can get no further, or has to stop.
    pub(crate) was_last: bool,
}

/// Solves the rows so far, and adds those that the solutions violate.
pub(crate) fn run_one<G: Goal>(
    goal: &mut G,
    state: &mut SearchState<G::Candidate>,
    effort: Effort,
    control: &Control,
) -> Result<Round, Error> {
    let proposal = goal.propose(state, effort, control)?;
    state.bound = state.bound.max(proposal.bound);
    let known_rows = goal.row_count();
    for candidate in proposal.candidates {
        state.offer(goal.add_violated_rows(candidate, control)?);
    }
    control.report(state.reported_value(), state.bound);

    let stalled = goal.row_count() == known_rows;
    let was_last = state.is_finished() || (stalled && proposal.exhaustive) || control.should_stop();
    Ok(Round { stalled, was_last })
}

/// Runs rounds until the search is finished, can get no further, or has to stop.
pub(crate) fn run<G: Goal>(
    goal: &mut G,
    state: &mut SearchState<G::Candidate>,
    control: &Control,
) -> Result<(), Error> {
    let mut effort = Effort::Quick;
    for round in 1.. {
        let Round { stalled, was_last } = run_one(goal, state, effort, control)?;
        if was_last {
            break;
        }
        effort = match effort {
            Effort::Quick if stalled || round % BOUND_PERIOD == FIRST_BOUND => Effort::Bound,
            _ if stalled => Effort::Proof,
            _ => Effort::Quick,
        };
    }
    Ok(())
}

/// The same control, with only this share of the time that is left.
pub(crate) fn time_share(control: &Control, share: f64) -> Control {
    match control.remaining() {
        Some(left) => control.clone().with_time_limit(left.mul_f64(share)),
        None => control.clone(),
    }
}
