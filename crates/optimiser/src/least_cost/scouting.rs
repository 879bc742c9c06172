//! Good placements sooner, from rows that are only guessed.
//!
//! Some true rows are long, and most of their columns would help only with many others. A solver
//! meets them without mending anything, and they make the cover hard to bound. So the loop takes
//! turns: on short guessed rows for a placement, and on the shorter true rows for a bound.

use pmuplace_cover::{Control, Memory};

use super::goal::{LeastCost, Selection};
use crate::Error;
use crate::rounds::{self, Standing, share_of};

/// One turn of each kind.
struct Turn {
    /// How narrow the guesses are. Wider ones take longer, and cut off fewer optima.
    guess: f64,
    /// The most columns in a true row that is kept.
    longest: usize,
}

const TURNS: [Turn; 3] = [
    Turn { guess: 0.5, longest: 25 },
    Turn { guess: 0.25, longest: 50 },
    Turn { guess: 0.1, longest: 100 },
];
/// The shares of the time left for a turn on guesses, and for one on true rows.
const GUESSING_SHARE: f64 = 0.4;
const PROVING_SHARE: f64 = 0.3;
/// The share that is kept for a last bound, should the rows still be growing by then.
const CLOSING_SHARE: f64 = 0.25;

impl LeastCost<'_, '_> {
    /// Runs the loop, with turns on guesses first if a requirement makes any.
    pub(super) fn run(&mut self, control: &Control) -> Result<Standing<Selection>, Error> {
        let mut standing = Standing::new();
        for turn in if self.rows.can_guess() { &TURNS[..] } else { &[] } {
            standing = self.guess(turn.guess, standing, control)?;
            if !standing.is_settled() && !control.should_stop() {
                self.rows.longest = turn.longest;
                standing = rounds::run(self, standing, &share_of(control, PROVING_SHARE))?;
                self.rows.longest = usize::MAX;
            }
            if standing.is_settled() || control.should_stop() {
                return Ok(standing);
            }
        }
        self.closing = control.remaining().map(|left| left.mul_f64(CLOSING_SHARE));
        rounds::run(self, standing, control)
    }

    /// Runs the loop on guessed rows. Its placement is valid, but its bound is worth nothing.
    fn guess(
        &mut self,
        share: f64,
        mut standing: Standing<Selection>,
        control: &Control,
    ) -> Result<Standing<Selection>, Error> {
        let (outer, best, bound) = (control.clone(), standing.progress(), standing.bound);
        let turn = share_of(control, GUESSING_SHARE)
            .with_observer(move |at| outer.report(at.best.into_iter().chain(best).min(), bound));
        self.rows.start_guessing(share);
        let found = rounds::run(self, Standing::new(), &turn);
        self.rows.stop_guessing();
        // The solver may remember bounds that the guessed rows gave.
        (self.memory, self.explored) = (Memory::new(), None);
        standing.offer(found?.best);
        standing.bound = standing.bound.max(self.sound_bound);
        self.latest = standing.best.as_ref().map(|best| best.answer.columns.clone());
        Ok(standing)
    }
}
