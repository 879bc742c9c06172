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
    fn solve(&mut self, study: Study) -> Result<Price, Error> {
        let left = self.limit.saturating_sub(self.began.elapsed() + self.overrun);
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
            relaxed.push((
                "also",
                Study { others: Vec::new(), wired_already: self.wired_in_main(), ..self.clone() },
            ));
        }
        let mut buses = placement.pmus.clone();
        buses.dedup();
        let mut clock = Clock {
            began,
            limit: self.time_limit,
            solves_left: (relaxed.len() + buses.len()) as u32,
            least_share: placement.elapsed.saturating_mul(PATIENCE).min(self.time_limit / 8),
            overrun: Duration::ZERO,
        };

        let mut prices = Prices { requirements: Vec::new(), sites: Vec::new() };
        for (name, study) in relaxed {
            // The placement itself meets the requirements that are left.
            let price = match clock.solve(study)? {
                Price::Feasible(cost) => Price::Feasible(cost.min(placement.cost)),
                price => price,
            };
            prices.requirements.push((name, price));
        }
        let model = self.model(false)?;
        for bus in buses {
            let price = match model.sites().state(bus) {
                Site::Required => Price::Infeasible,
                _ => clock.solve(self.clone().forbid([bus]))?,
            };
            prices.sites.push((bus, price));
        }
        Ok(prices)
    }

    /// The installed devices, without the wires that only other networks have.
    fn wired_in_main(&self) -> Vec<crate::Device> {
        let mut devices = self.wired_already.clone();
        for device in &mut devices {
            device.elsewhere.clear();
        }
        devices
    }
}
