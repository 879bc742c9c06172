//! The verdict on a placement.

use pmuplace_topology::{BusIndex, Network};

use crate::equations::Outage;
use crate::resolver::Resolver;
use crate::sight::{Scenario, Sight};
use crate::{Contingency, Model, Rule};

/// The verdict on a placement.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The buses that are not observed in the intact network, in file order.
    pub unobserved: Vec<BusIndex>,
    /// If the rank was tested: the buses that all the equations together leave undetermined.
    pub undetermined: Option<Vec<BusIndex>>,
    /// Each event that loses a bus which has to survive it.
    pub failures: Vec<Failure>,
    /// The required buses that have no PMU.
    pub missing: Vec<BusIndex>,
    /// The forbidden buses that have a new one.
    pub misplaced: Vec<BusIndex>,
    /// The sum, over all PMUs, of the buses that each observes directly.
    pub sori: usize,
    /// Whether it rests on equations whose rank was not tested.
    pub topological_only: bool,
}

impl Check {
    /// Whether every requirement holds.
    pub fn is_observable(&self) -> bool {
        self.unobserved.is_empty()
            && self.failures.is_empty()
            && self.missing.is_empty()
            && self.misplaced.is_empty()
    }
}

/// An event, and the buses that go dark in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// What happens.
    pub event: Event,
    /// The buses that were observed and no longer are, in file order.
    pub lost: Vec<BusIndex>,
}

/// One contingency.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The PMUs at these buses are lost: one, or those of a substation.
    PmuLoss(Vec<BusIndex>),
    /// The branch between these nodes is out.
    LineOutage([BusIndex; 2]),
}

impl Event {
    /// Its kind.
    pub fn kind(&self) -> Contingency {
        match self {
            Self::PmuLoss(_) => Contingency::PmuLoss,
            Self::LineOutage(_) => Contingency::LineOutage,
        }
    }

    /// The buses of the lost PMUs, or the ends of the branch.
    pub fn buses(&self) -> &[BusIndex] {
        match self {
            Self::PmuLoss(buses) => buses,
            Self::LineOutage(ends) => ends,
        }
    }

    /// What is lost, such as "the PMU at 2" or "branch 7-8".
    pub fn describe(&self, network: &Network) -> String {
        let ids = network.ids(self.buses());
        match self {
            Self::PmuLoss(_) => {
                format!("the PMU{} at {}", if ids.len() == 1 { "" } else { "s" }, ids.join(", "))
            }
            Self::LineOutage(_) => format!("branch {}", ids.join("-")),
        }
    }
}

impl Model<'_> {
    /// Tests PMUs at these buses, with the installed ones, against every requirement.
    pub fn check(&self, pmus: &[BusIndex]) -> Check {
        let mut sight = Sight::new(self, pmus);
        let buses = |mut nodes: Vec<BusIndex>| {
            nodes.retain(|&node| self.is_bus(node));
            nodes
        };
        let unobserved = buses(sight.dark(Scenario::Intact));
        let undetermined = (self.numerical && !self.is_topological_only()).then(|| {
            let mut set = if unobserved.is_empty() { Vec::new() } else { sight.unseen() };
            Resolver::new(self.network, &self.equations, Rule::Joint, true)
                .resolve(&mut set, Outage::NONE);
            buses(set)
        });
        let events = sight.events().into_iter();
        let failures = events.filter_map(|event| {
            self.failure(&mut sight, event, &unobserved, |bus| self.must_observe(bus, event))
        });
        let failures = failures.collect();
        let mut misplaced: Vec<_> = pmus
            .iter()
            .copied()
            .filter(|bus| self.sites.states[bus.get()] == crate::sites::Site::Forbidden)
            .collect();
        misplaced.sort_unstable();
        misplaced.dedup();
        Check {
            unobserved,
            undetermined,
            failures,
            missing: self.sites.required().into_iter().filter(|&bus| !sight.has_pmu(bus)).collect(),
            misplaced,
            sori: sight.sori(),
            topological_only: self.is_topological_only(),
        }
    }

    /// What an event loses among the buses that `count`, beyond those that are dark already.
    pub(crate) fn failure(
        &self,
        sight: &mut Sight,
        scenario: Scenario,
        unobserved: &[BusIndex],
        count: impl Fn(BusIndex) -> bool,
    ) -> Option<Failure> {
        let mut lost = sight.dark(scenario);
        lost.retain(|&node| count(node) && unobserved.binary_search(&node).is_err());
        lost.sort_unstable();
        let event = match scenario {
            _ if lost.is_empty() => return None,
            Scenario::Intact => return None,
            Scenario::Without(column) => {
                Event::PmuLoss(self.sites.buses(column).filter(|&bus| sight.has_pmu(bus)).collect())
            }
            Scenario::Out(ends) => Event::LineOutage(ends),
        };
        Some(Failure { event, lost })
    }
}
