//! The answer to a budget.

use std::time::Duration;

use pmuplace_topology::BusIndex;

use crate::{Device, Error, Status};

/// Plans come from HiGHS, so a plan or a bound that the checker rejects is a fault on that side.
pub(crate) const REFUSED: Error = Error::Refused("bilp");

/// A staged roll-out that the checker has scored.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// Whether its score is proved to be the highest.
    pub status: Status,
    /// The sum of each stage's observed weight.
    pub score: f64,
    /// No roll-out within the budgets scores more.
    pub upper_bound: f64,
    /// One for each budget.
    pub stages: Vec<Stage>,
    /// The buses that had a PMU already, in file order.
    pub installed: Vec<BusIndex>,
    /// The weight of all required buses.
    pub total_weight: f64,
    /// Whether it rests on equations whose rank could not be tested, for want of impedances.
    pub topological_only: bool,
    /// The time from the network in memory to the checked plan.
    pub elapsed: Duration,
    /// The cost of a placement that meets every requirement, if the search found one.
    pub(crate) complete_cost: Option<f64>,
}

impl Plan {
    /// The share of the bound that the score falls short by.
    pub fn gap(&self) -> f64 {
        if self.upper_bound > 0.0 { 1.0 - self.score / self.upper_bound } else { 0.0 }
    }

    /// A sentence that says so, if the last budget could have met every requirement and the plan does not.
    pub(crate) fn missed_completion(&self, required: usize) -> Option<String> {
        let last = self.stages.last().filter(|last| last.observed < required)?;
        let cost = self.complete_cost.filter(|&cost| cost <= last.budget)?;
        Some(format!(
            "the last budget could observe every required bus, for {}; add --complete to require that",
            pmuplace_output::grouped(cost)
        ))
    }

    /// As a point of a curve, takes over any stage of `other` that it can afford and that observes more.
    pub(crate) fn improve_by(&mut self, other: &Self) -> Result<(), Error> {
        for stage in &other.stages {
            let budget = self.stages[0].budget;
            if stage.cost <= budget && stage.weight > self.score {
                let added = stage.pmus.clone();
                self.stages[0] =
                    Stage { budget, added, worst_error: None, worst_bus: None, ..stage.clone() };
                self.score = stage.weight;
            }
        }
        self.update_status()
    }

    /// Follows a change of the score or the bound. It fails if the score shows the bound to be false.
    pub(crate) fn update_status(&mut self) -> Result<(), Error> {
        if self.score > self.upper_bound {
            return Err(REFUSED);
        }
        self.status =
            if self.score == self.upper_bound { Status::Optimal } else { Status::Feasible };
        Ok(())
    }
}

/// The state of a roll-out once one budget is spent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// All the money so far.
    pub budget: f64,
    /// The buses that have a new PMU by now, in file order.
    pub pmus: Vec<BusIndex>,
    /// Those of them that this stage adds.
    pub added: Vec<BusIndex>,
    /// The substations that are equipped by now, if whole substations are bought.
    pub substations: Vec<String>,
    /// What all of that costs.
    pub cost: f64,
    /// The number of required buses that are observed, and stay so through every event.
    pub observed: usize,
    /// Their weight.
    pub weight: f64,
    /// The largest error of an observed bus that is required, in per cent, if errors were computed.
    pub worst_error: Option<f64>,
    /// The bus that has it.
    pub worst_bus: Option<BusIndex>,
    /// Each device so far and what it measures, if channels are limited.
    pub devices: Vec<Device>,
}
