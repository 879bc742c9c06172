//! The verdict on a placement.

use pmuplace_topology::{BusIndex, Network};

use super::Coverage;
use crate::equations::{Cuts, Inference};
use crate::{Contingency, Model, Pmu, Rule};

/// The verdict on a placement.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The buses that are not observed in the intact network, required or not, in file order.
    pub unobserved: Vec<BusIndex>,
    /// Those of them that break the requirements.
    pub unobserved_required: Vec<BusIndex>,
    /// If the rank was tested: the buses that all the equations together leave undetermined.
    pub undetermined: Option<Vec<BusIndex>>,
    /// Each event that loses a bus which has to survive it.
    pub failures: Vec<Failure>,
    /// The connections whose current is not measured as it has to be.
    pub unmonitored: Vec<[BusIndex; 2]>,
    /// The required buses that are observed, but with an error above the limit, in file order.
    pub inaccurate: Vec<BusIndex>,
    /// The largest error of an observed bus that is required, in per cent, if errors were computed.
    /// It is infinite if only dependent equations observe the bus.
    pub worst_error: Option<f64>,
    /// The bus that has it.
    pub worst_bus: Option<BusIndex>,
    /// The required buses that have no PMU.
    pub missing: Vec<BusIndex>,
    /// The forbidden buses that have a new one.
    pub misplaced: Vec<BusIndex>,
    /// The sum, over all PMUs, of the buses that each observes directly.
    pub sori: usize,
    /// Whether it rests on equations whose rank was not tested.
    pub topological_only: bool,
    /// The number of things that the placement buys. Installed PMUs are not among them.
    pub count: usize,
    /// What they cost.
    pub cost: f64,
}

impl Check {
    /// Whether every requirement holds.
    pub fn is_observable(&self) -> bool {
        failing(self).next().is_none()
            && self.unmonitored.is_empty()
            && self.missing.is_empty()
            && self.misplaced.is_empty()
    }
}

/// The required buses that some requirement fails for, with repeats. A plan does not count them.
pub fn failing(check: &Check) -> impl Iterator<Item = BusIndex> {
    let lost = check.failures.iter().flat_map(|failure| &failure.lost);
    check.unobserved_required.iter().chain(lost).chain(&check.inaccurate).copied()
}

/// An event, and the buses that go dark in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// What happens.
    pub event: Event,
    /// The buses that met the requirements and no longer do, in file order.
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
    /// A named set of branches is out.
    #[non_exhaustive]
    Outage {
        /// Its name.
        name: String,
        /// The ends of its branches, two by two.
        ends: Vec<BusIndex>,
    },
    /// The grid has another topology.
    #[non_exhaustive]
    Network {
        /// That network's name.
        name: String,
        /// What is lost in it, such as "branch 7-8", unless it fails when intact.
        without: Option<String>,
        /// The buses of that loss that the main network has.
        at: Vec<BusIndex>,
    },
}

impl Event {
    /// Its kind.
    pub fn kind(&self) -> Contingency {
        match self {
            Self::PmuLoss(_) => Contingency::PmuLoss,
            Self::LineOutage(_) => Contingency::LineOutage,
            Self::Outage { .. } => Contingency::Outage,
            Self::Network { .. } => Contingency::Network,
        }
    }

    /// The buses of the lost PMUs, or the ends of the branches.
    pub fn buses(&self) -> &[BusIndex] {
        match self {
            Self::PmuLoss(at) | Self::Outage { ends: at, .. } | Self::Network { at, .. } => at,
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
            Self::Outage { name, .. } => {
                let branches: Vec<_> = ids.chunks(2).map(|ends| ends.join("-")).collect();
                format!("'{name}' ({})", branches.join(", "))
            }
            Self::Network { name, without: Some(lost), .. } => format!("{lost} in {name}"),
            Self::Network { name, .. } => format!("the branches that {name} lacks"),
        }
    }
}

impl Model<'_> {
    /// Tests PMUs against every requirement. They are in the order of their buses, and include the
    /// installed ones.
    pub fn check(&self, pmus: &[Pmu]) -> Check {
        let mut check = Check { topological_only: self.is_topological_only(), ..Check::default() };
        let required = self.sites.required().iter();
        check.missing.extend(required.filter(|&&bus| Pmu::at(pmus, bus).is_empty()));
        let new = pmus.iter().filter(|pmu| !pmu.installed).map(|pmu| pmu.bus);
        check.misplaced.extend(new.filter(|&bus| self.sites.is_closed(bus)));
        check.misplaced.dedup();
        self.requirements().iter().for_each(|requirement| requirement.check(pmus, &mut check));
        check
    }

    /// If the rank can be tested: the buses that all the equations together leave undetermined.
    pub fn undetermined(&self, pmus: &[Pmu]) -> Option<Vec<BusIndex>> {
        let grid = self.main();
        (grid.numerical && !self.is_topological_only()).then(|| {
            let coverage = Coverage::new(grid, pmus);
            let all_lit = coverage.dark.iter().all(|&node| grid.network.is_star_point(node));
            let mut set = if all_lit { Vec::new() } else { coverage.unseen() };
            Inference::new(grid.network, &grid.equations, Rule::Joint, true)
                .resolve(&mut set, Cuts::NONE);
            set.retain(|&node| !grid.network.is_star_point(node));
            set
        })
    }
}
