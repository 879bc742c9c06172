//! For a bus over a limit: a few purchases of which every placement within the limit makes one.
//!
//! More measurements never raise an error. So if the bus stays over the limit with everything
//! bought except some purchases, one of those is needed. To keep the work local, all voltages
//! outside a ball around the bus are taken as known, which too can only lower its error.

use rustc_hash::FxHashMap;

use crate::ball::Ball;
use crate::estimate::{TOLERANCE, UNLIMITED};
use crate::factor::Factor;
use crate::sparse::{Lists, Term};
use crate::{Channel, Estimate, EstimationError, Excess};

/// The nodes in the first ball. It doubles from there.
const FIRST_BALL: usize = 32;
/// A ball is large enough once it shows this share of the information that the bus lacks.
const FAITHFUL: f64 = 0.3;
/// In each pass, a purchase is made if it supplies less than this share of what the bus still
/// lacks. The least useful go in first, so that as many as possible fit.
const PASSES: [f64; 3] = [0.003, 0.05, 1.0];
/// For a guess, a ball must show this share of the error, or have this many nodes.
const GUESS_FAITHFUL: f64 = 0.7;
const GUESS_BALL: usize = 256;
/// In a ball, an unobserved voltage is taken as known to this many times the limit. That can only
/// lower an error, and it keeps rounding far below the tolerance.
const VAGUE: f64 = 1e5;

/// What can still be bought.
#[derive(Clone, Copy)]
pub struct Offer<'a> {
    /// The number of the purchase that would measure a channel once more, if there is one.
    pub purchase_of: &'a dyn Fn(Channel) -> Option<usize>,
    /// Whether a purchase can be made any number of times.
    pub repeatable: bool,
}

/// One purchase, by its rows in a ball.
#[derive(Default)]
struct Purchase {
    channels: Vec<Channel>,
    rows: Vec<usize>,
    /// The information on the bus that it added when it was last tried.
    gain: f64,
}

/// A ball in which purchases are tried.
struct Trial {
    factor: Factor,
    rows: Lists<Term>,
}

impl Trial {
    /// The inverse of the bus's variance.
    fn information(&self) -> f64 {
        self.factor.last_deviation().powi(-2)
    }

    fn add(&mut self, purchase: &mut Purchase, weight: f64) {
        let before = self.information();
        purchase.rows.iter().for_each(|&row| self.factor.add(&self.rows[row], weight));
        purchase.gain = self.information() - before;
    }
}

impl Estimate<'_> {
    /// Channels of which one must be measured more often than now, if the bus is to come within the
    /// limit. With none, nothing on offer can bring it within.
    pub fn remedies(
        &self,
        excess: Excess,
        limit: f64,
        offer: Offer,
    ) -> Result<Vec<Channel>, EstimationError> {
        // Halfway into the tolerance, rounding can neither hide an excess nor invent one.
        let enough = (limit * (1.0 + TOLERANCE / 2.0)).powi(-2);
        let most = enough - FAITHFUL * (enough - excess.error.powi(-2));
        let (mut trial, mut open) = self.trial(excess, limit, offer, most, usize::MAX)?;
        let weight = if offer.repeatable { UNLIMITED } else { 1.0 };
        let mut needed = Vec::new();
        for share in PASSES {
            for mut purchase in std::mem::take(&mut open) {
                let lack = enough - trial.information();
                trial.add(&mut purchase, weight);
                if lack > 0.0 && purchase.gain < share * lack {
                    trial.factor.keep();
                } else {
                    trial.factor.take_back();
                    if purchase.gain < lack { &mut open } else { &mut needed }.push(purchase);
                }
            }
            open.sort_by(|a, b| a.gain.total_cmp(&b.gain));
        }
        Ok(channels_of(needed))
    }

    /// The channels of the purchases that would do most for a bus on their own: at least `share`
    /// of what it lacks, or of what the best one does. It is a guess, and proves nothing.
    pub fn likely_remedies(
        &self,
        excess: Excess,
        limit: f64,
        offer: Offer,
        share: f64,
    ) -> Result<Vec<Channel>, EstimationError> {
        let most = (GUESS_FAITHFUL * excess.error).powi(-2);
        let (mut trial, mut purchases) = self.trial(excess, limit, offer, most, GUESS_BALL)?;
        for purchase in &mut purchases {
            trial.add(purchase, 1.0);
            trial.factor.take_back();
        }
        let lack = trial.information() * ((excess.error / limit).powi(2) - 1.0);
        let best = purchases.iter().map(|purchase| purchase.gain).fold(0.0, f64::max);
        purchases.retain(|purchase| purchase.gain > share * lack.min(best));
        Ok(channels_of(purchases))
    }

    /// Grows a ball until it leaves the bus at `most` this information, or is the `largest` allowed.
    /// Also gives the purchases that touch it, the farthest first.
    fn trial(
        &self,
        excess: Excess,
        limit: f64,
        offer: Offer,
        most: f64,
        largest: usize,
    ) -> Result<(Trial, Vec<Purchase>), EstimationError> {
        let mut ball = Ball::around(self, excess.bus)?;
        let trial = loop {
            ball.grow(FIRST_BALL.max(2 * ball.size()), offer);
            let (factor, rows) = ball.factor(VAGUE * limit.max(self.estimator.coarsest))?;
            let trial = Trial { factor, rows };
            if trial.information() <= most || ball.is_whole() || ball.size() >= largest {
                break trial;
            }
        };
        let (mut purchases, mut places) = (Vec::new(), FxHashMap::default());
        for (at, &row) in ball.rows.iter().enumerate() {
            let Some(channel) = self.estimator.measurements[row].channel else { continue };
            let Some(number) = (offer.purchase_of)(channel) else { continue };
            let place = *places.entry(number).or_insert_with(|| {
                purchases.push(Purchase::default());
                purchases.len() - 1
            });
            purchases[place].channels.push(channel);
            purchases[place].rows.push(at);
        }
        purchases.reverse();
        Ok((trial, purchases))
    }
}

fn channels_of(purchases: Vec<Purchase>) -> Vec<Channel> {
    let mut channels: Vec<_> = purchases.into_iter().flat_map(|one| one.channels).collect();
    channels.sort_unstable();
    channels.dedup();
    channels
}
