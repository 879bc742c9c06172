//! Finds the constraint for a bus whose error is over a limit: a small set of purchases, of which
//! every placement within the limit must make at least one.
//!
//! More measurements never raise an error. So if the bus stays over the limit with everything
//! bought except some purchases, one of those is needed. To keep the work local, all voltages
//! outside a neighbourhood of the bus are taken as known, which too can only lower its error.
//!
//! The *information* on a bus is the inverse of its variance.

use pmuplace_cover::Lists;
use rustc_hash::FxHashMap;

use crate::estimate::{TOLERANCE, UNLIMITED_WEIGHT};
use crate::factor::Factor;
use crate::neighbourhood::Neighbourhood;
use crate::sparse::Term;
use crate::{Channel, Estimate, EstimationError, Excess};

/// The nodes in the first neighbourhood. It doubles from there.
const FIRST_SIZE: usize = 32;
/// A neighbourhood is large enough once the bus's shortfall of information within it is this
/// fraction of the true shortfall.
const SHORTFALL_FRACTION: f64 = 0.3;
/// In each pass, a purchase is added if its gain is less than this fraction of the remaining
/// shortfall. The least useful go in first, so that few are left for the constraint.
const PASSES: [f64; 3] = [0.003, 0.05, 1.0];
/// For a heuristic constraint, a neighbourhood is large enough once the bus's error within it is
/// this fraction of the true error, or once it has this many nodes.
const HEURISTIC_ERROR_FRACTION: f64 = 0.7;
const HEURISTIC_MAX_SIZE: usize = 256;
/// The prior standard deviation of an unobserved voltage in a neighbourhood, relative to the limit.
/// A prior can only lower an error, and this one keeps rounding far below the tolerance.
const LOCAL_PRIOR: f64 = 1e5;

/// What can still be bought.
#[derive(Clone, Copy)]
pub struct Offer<'a> {
    /// The number of the purchase that would measure a channel once more, if there is one.
    pub purchase_of: &'a dyn Fn(Channel) -> Option<usize>,
    /// Whether a purchase can be made any number of times.
    pub repeatable: bool,
}

/// One purchase, with its rows in a neighbourhood.
#[derive(Default)]
struct Purchase {
    channels: Vec<Channel>,
    rows: Vec<usize>,
    /// The information on the bus that it added when it was last tried.
    gain: f64,
}

/// The factor of a neighbourhood, to which purchases can be added on trial.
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
        for &row in &purchase.rows {
            self.factor.add(&self.rows[row], weight);
        }
        purchase.gain = self.information() - before;
    }
}

impl Estimate<'_> {
    /// Channels of which one must be measured more often than now, if the bus is to come within the
    /// limit. If the list is empty, nothing on offer can bring it within the limit.
    pub fn remedies(
        &self,
        excess: Excess,
        limit: f64,
        offer: Offer,
    ) -> Result<Vec<Channel>, EstimationError> {
        // Halfway into the tolerance, rounding can neither hide an excess nor invent one.
        let enough = (limit * (1.0 + TOLERANCE / 2.0)).powi(-2);
        let max_information = enough - SHORTFALL_FRACTION * (enough - excess.error.powi(-2));
        let (mut trial, mut undecided) =
            self.trial(excess, limit, offer, max_information, usize::MAX)?;
        let weight = if offer.repeatable { UNLIMITED_WEIGHT } else { 1.0 };
        let mut needed = Vec::new();
        for fraction in PASSES {
            for mut purchase in std::mem::take(&mut undecided) {
                let shortfall = enough - trial.information();
                trial.add(&mut purchase, weight);
                if shortfall > 0.0 && purchase.gain < fraction * shortfall {
                    trial.factor.keep();
                    continue;
                }
                trial.factor.undo();
                if purchase.gain < shortfall {
                    undecided.push(purchase);
                } else {
                    needed.push(purchase);
                }
            }
            undecided.sort_by(|a, b| a.gain.total_cmp(&b.gain));
        }
        Ok(channels_of(needed))
    }

    /// The channels of the purchases whose own gain is over this `fraction` of the bus's shortfall,
    /// or of the best gain. It is a heuristic: a valid placement need not have any of them.
    pub fn likely_remedies(
        &self,
        excess: Excess,
        limit: f64,
        offer: Offer,
        fraction: f64,
    ) -> Result<Vec<Channel>, EstimationError> {
        let max_information = (HEURISTIC_ERROR_FRACTION * excess.error).powi(-2);
        let (mut trial, mut purchases) =
            self.trial(excess, limit, offer, max_information, HEURISTIC_MAX_SIZE)?;
        for purchase in &mut purchases {
            trial.add(purchase, 1.0);
            trial.factor.undo();
        }
        let shortfall = trial.information() * ((excess.error / limit).powi(2) - 1.0);
        let best = purchases.iter().map(|purchase| purchase.gain).fold(0.0, f64::max);
        purchases.retain(|purchase| purchase.gain > fraction * shortfall.min(best));
        Ok(channels_of(purchases))
    }

    /// Grows a neighbourhood until the information on the bus falls to `max_information`, or it has
    /// `max_size` nodes. Also returns the purchases that touch it, the farthest first.
    fn trial(
        &self,
        excess: Excess,
        limit: f64,
        offer: Offer,
        max_information: f64,
        max_size: usize,
    ) -> Result<(Trial, Vec<Purchase>), EstimationError> {
        let mut neighbourhood = Neighbourhood::around(self, excess.bus)?;
        let trial = loop {
            neighbourhood.grow(FIRST_SIZE.max(2 * neighbourhood.size()), offer);
            let (factor, rows) =
                neighbourhood.factor(LOCAL_PRIOR * limit.max(self.estimator.coarsest))?;
            let trial = Trial { factor, rows };
            if trial.information() <= max_information
                || neighbourhood.is_complete()
                || neighbourhood.size() >= max_size
            {
                break trial;
            }
        };
        let mut purchases = Vec::new();
        let mut places = FxHashMap::default();
        for (at, &row) in neighbourhood.rows.iter().enumerate() {
            let Some(channel) = self.estimator.channel_of(row) else { continue };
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
