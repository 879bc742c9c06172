//! The one loop: solve the rows so far, check the answer, learn the rows that it violates.
//!
//! Each round's bound holds for the whole problem, and the check makes a valid answer of its
//! proposal where it can. The rounds end when the two meet.

use pmuplace_cover::{Control, Cost, Effort};

use crate::Error;

/// Proofs are dear, and wasted on rows that are about to grow. So rounds are quick, but for one
/// early bound and then one now and again, so that a search that is cut short has a good one.
const FIRST_BOUND: usize = 20;
const BOUND_PERIOD: usize = 25;

/// What is asked. Every goal is put as something to minimise.
pub(crate) trait Goal {
    type Answer;

    /// Solves the rows so far.
    fn propose(
        &mut self,
        standing: &Standing<Self::Answer>,
        effort: Effort,
        control: &Control,
    ) -> Result<Proposal<Self::Answer>, Error>;

    /// Adds the rows that an answer violates, and gives a valid one if it can.
    fn learn(
        &mut self,
        answer: Self::Answer,
        control: &Control,
    ) -> Result<Option<Valid<Self::Answer>>, Error>;

    /// The rows so far.
    fn row_count(&self) -> usize;
}

pub(crate) struct Proposal<A> {
    /// They are good for the rows so far, but may not be valid.
    pub(crate) answers: Vec<A>,
    pub(crate) bound: Option<Cost>,
    /// Whether more effort on the same rows would give nothing more.
    pub(crate) exhaustive: bool,
}

/// An answer that meets every requirement.
pub(crate) struct Valid<A> {
    pub(crate) answer: A,
    pub(crate) value: Cost,
    /// Whether it is to be the result, whatever else is known.
    pub(crate) is_final: bool,
    /// Whether it is kept only in case the solver never gives an answer of its own. Such an answer
    /// is not reported as progress.
    pub(crate) is_stand_in: bool,
}

/// The best valid answer and the best bound so far.
pub(crate) struct Standing<A> {
    pub(crate) best: Option<Valid<A>>,
    pub(crate) bound: Option<Cost>,
}

impl<A> Standing<A> {
    pub(crate) fn new() -> Self {
        Self { best: None, bound: None }
    }

    pub(crate) fn value(&self) -> Option<Cost> {
        self.best.as_ref().map(|best| best.value)
    }

    /// The value to report as progress.
    pub(crate) fn progress(&self) -> Option<Cost> {
        self.best.as_ref().filter(|best| !best.is_stand_in).map(|best| best.value)
    }

    pub(crate) fn offer(&mut self, valid: Option<Valid<A>>) {
        let is_better =
            |new: &Valid<A>| new.is_final || self.value().is_none_or(|old| new.value < old);
        self.best = valid.filter(is_better).or(self.best.take());
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.is_final || Some(best.value) <= self.bound)
    }
}

pub(crate) fn run<G: Goal>(
    goal: &mut G,
    mut standing: Standing<G::Answer>,
    control: &Control,
) -> Result<Standing<G::Answer>, Error> {
    let (mut effort, mut round) = (Effort::Quick, 0);
    loop {
        let proposal = goal.propose(&standing, effort, control)?;
        standing.bound = standing.bound.max(proposal.bound);
        let known_rows = goal.row_count();
        for answer in proposal.answers {
            standing.offer(goal.learn(answer, control)?);
        }
        control.report(standing.progress(), standing.bound);

        let stalled = goal.row_count() == known_rows;
        if standing.is_settled() || stalled && proposal.exhaustive || control.should_stop() {
            return Ok(standing);
        }
        round += 1;
        effort = match effort {
            Effort::Quick if stalled || round % BOUND_PERIOD == FIRST_BOUND => Effort::Bound,
            _ if stalled => Effort::Proof,
            _ => Effort::Quick,
        };
    }
}

/// The same terms, with only this share of the time that is left.
pub(crate) fn share_of(control: &Control, share: f64) -> Control {
    let limit = control.remaining().map(|left| left.mul_f64(share));
    limit.into_iter().fold(control.clone(), Control::with_time_limit)
}
