//! What each requirement costs, and what losing each site would. Each answer is one more solve.

use std::time::{Duration, Instant};

use pmuplace_observability::Site;
use pmuplace_topology::BusIndex;

use super::Study;
use crate::{Error, Placement, Status};

/// A solve may take this many times as long as the study's own, even if that leaves no time for the last.
const PATIENCE: u32 = 3;

/// The least costs of the variations on a study.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prices {
    /// Without each option that adds a requirement, by its long name.
    pub requirements: Vec<(&'static str, Price)>,
    /// With each chosen bus forbidden.
    pub sites: Vec<(BusIndex, Price)>,
}

/// The least cost of one variation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Price {
    /// It is proved.
    Optimal(f64),
    /// A placement has this cost, but a cheaper one may exist.
    Feasible(f64),
    /// No placement meets the requirements.
    Infeasible,
    /// There was no time to find one.
    Unknown,
}

impl Prices {
    pub(crate) fn all(&self) -> impl Iterator<Item = Price> {
        self.requirements.iter().map(|it| it.1).chain(self.sites.iter().map(|it| it.1))
    }
}

impl Price {
    pub(crate) fn is_proved(self) -> bool {
        matches!(self, Self::Optimal(_) | Self::Infeasible)
    }
}

/// Shares a time limit among some solves.
struct Clock {
    began: Instant,
    limit: Duration,
    solves_left: u32,
    least_share: Duration,
    /// The most that a solve has taken beyond its share.
    overrun: Duration,
}

impl Clock {
    /// Solves a variation unless its price is proved, and keeps the better answer.
    fn improve<'a>(
        &mut self,
        price: &mut Price,
        study: impl FnOnce() -> Study<'a>,
    ) -> Result<(), Error> {
        if !price.is_proved() && !self.time_left().is_zero() {
            *price = match (*price, self.solve(study())?) {
                (Price::Feasible(old), Price::Feasible(new)) => Price::Feasible(old.min(new)),
                (old, Price::Unknown) => old,
                (_, new) => new,
            };
        }
        Ok(())
    }

    fn time_left(&self) -> Duration {
        self.limit.saturating_sub(self.began.elapsed() + self.overrun)
    }

    fn solve(&mut self, study: Study) -> Result<Price, Error> {
        let left = self.time_left();
        let share = (left / self.solves_left.max(1)).max(self.least_share).min(left);
        self.solves_left = self.solves_left.saturating_sub(1);
        if left.is_zero() || study.control.should_stop() {
            return Ok(Price::Unknown);
        }
        let began = Instant::now();
        let outcome =
            Study { observer: None, maximize_redundancy: false, ..study }.time_limit(share).solve();
        self.overrun = self.overrun.max(began.elapsed().saturating_sub(share));
        match outcome {
            Ok(found) if found.status == Status::Optimal => Ok(Price::Optimal(found.cost)),
            Ok(found) => Ok(Price::Feasible(found.cost)),
            Err(Error::Infeasible(_)) => Ok(Price::Infeasible),
            Err(Error::Solver(_) | Error::OutOfTime(_)) => Ok(Price::Unknown),
            Err(error) => Err(error),
        }
    }
}

impl Study<'_> {
    /// Solves the variations on this study, for a placement that it gave. They share one time limit.
    pub fn prices(&self, placement: &Placement) -> Result<Prices, Error> {
        let began = Instant::now();
        let relaxations = self.spec.relaxations().into_iter();
        let mut relaxed: Vec<_> =
            relaxations.map(|it| (it.without, Study { spec: it.spec, ..self.clone() })).collect();
        if !self.others.is_empty() {
            relaxed.push(("also", self.without_other_networks()?));
        }
        let mut buses = placement.pmus.clone();
        buses.dedup();
        let mut clock = Clock {
            began,
            limit: self.time_limit,
            solves_left: 0,
            least_share: placement.elapsed.saturating_mul(PATIENCE).min(self.time_limit / 8),
            overrun: Duration::ZERO,
        };

        let model = self.model(false)?;
        let known = |bus| match model.sites().state(bus) {
            Site::Required => Price::Infeasible,
            _ => Price::Unknown,
        };
        let mut prices = Prices {
            requirements: relaxed.iter().map(|&(name, _)| (name, Price::Unknown)).collect(),
            sites: buses.into_iter().map(|bus| (bus, known(bus))).collect(),
        };
        // A second pass gives the time that is left to the unproved prices, if the solver can prove any.
        let passes = if placement.lower_bound.is_some() { 2 } else { 1 };
        for _ in 0..passes {
            clock.solves_left = prices.all().filter(|price| !price.is_proved()).count() as u32;
            for ((_, price), (_, study)) in prices.requirements.iter_mut().zip(&relaxed) {
                clock.improve(price, || study.clone())?;
                // The placement itself meets the requirements that are left.
                if let Price::Feasible(cost) = price {
                    *cost = cost.min(placement.cost);
                }
            }
            for (bus, price) in &mut prices.sites {
                clock.improve(price, || self.clone().forbid([*bus]))?;
            }
        }
        Ok(prices)
    }

    /// The study on its main network alone. Installed devices lose the wires that only the others have.
    fn without_other_networks(&self) -> Result<Self, Error> {
        let alone = Study { others: Vec::new(), wired_already: Vec::new(), ..self.clone() };
        let model = alone.model(false)?;
        let mut wired_already = self.wired_already.clone();
        for device in &mut wired_already {
            device.remove_dead_wires(&model);
        }
        Ok(Study { wired_already, ..alone.clone() })
    }
}

#[cfg(test)]
mod tests {
    use pmuplace_topology::Network;

    use super::*;

    #[test]
    fn only_a_price_that_is_not_proved_is_solved_again() {
        let network = Network::built_in("ieee14").unwrap();
        let mut clock = Clock {
            began: Instant::now(),
            limit: Duration::from_secs(600),
            solves_left: 2,
            least_share: Duration::ZERO,
            overrun: Duration::ZERO,
        };
        let mut prices = [Price::Feasible(5.0), Price::Unknown, Price::Optimal(9.0)];
        for price in &mut prices {
            clock.improve(price, || Study::new(&network)).unwrap();
        }
        assert_eq!(prices, [Price::Optimal(4.0), Price::Optimal(4.0), Price::Optimal(9.0)]);
    }
}
