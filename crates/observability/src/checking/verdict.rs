//! The verdict on a placement: the violations of every requirement. It holds if there are none.

use pmuplace_network::BusIndex;

use super::{Consequence, Coverage, Violation};
use crate::equations::{Inference, OutOfService};
use crate::{Model, Pmu, Rule};

/// A placement, as it is shown to each requirement.
#[derive(Clone, Copy)]
pub struct CheckedPmus<'a> {
    /// The PMUs, in the order of their buses, with the installed ones.
    pub pmus: &'a [Pmu],
    /// The nodes that they leave dark in the intact main network, in order.
    pub dark: &'a [BusIndex],
}

/// What the checker finds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdict {
    /// Each way in which a requirement fails, in the order of the requirements.
    pub violations: Vec<Violation>,
    /// The buses that are not observed in the intact network, required or not, in file order.
    pub unobserved: Vec<BusIndex>,
    /// The sum, over all PMUs, of the buses that each observes directly.
    pub sori: usize,
}

impl Verdict {
    /// Whether every requirement holds.
    pub fn holds(&self) -> bool {
        self.violations.is_empty()
    }

    /// The violations that have this consequence.
    pub fn with(&self, consequence: Consequence) -> impl Iterator<Item = &Violation> {
        self.violations.iter().filter(move |violation| violation.kind.consequence == consequence)
    }

    /// The required buses that some requirement fails for, with repeats. A plan does not count them.
    pub fn failing_buses(&self) -> impl Iterator<Item = BusIndex> {
        self.with(Consequence::BusesFail).flat_map(Violation::buses).copied()
    }

    /// Why some requirement could not be tested, if one could not. It then counts as violated.
    pub fn untested(&self) -> Option<&str> {
        self.violations.iter().find_map(|violation| violation.untested_because.as_deref())
    }
}

impl Model<'_> {
    /// Tests PMUs against every requirement. They are in the order of their buses, and include the
    /// installed ones.
    pub fn check(&self, pmus: &[Pmu]) -> Verdict {
        let coverage = Coverage::new(self.main(), pmus);
        let mut violations = Vec::new();
        for requirement in self.requirements() {
            violations.extend(requirement.violations(CheckedPmus { pmus, dark: &coverage.dark }));
        }
        violations.extend(self.sites.violations(pmus));
        let sori = coverage.sori();
        let mut unobserved = coverage.dark;
        unobserved.retain(|&node| !self.network().is_star_point(node));
        Verdict { violations, unobserved, sori }
    }

    /// If the rank can be tested: the buses that all the equations together leave undetermined.
    pub fn undetermined(&self, pmus: &[Pmu]) -> Option<Vec<BusIndex>> {
        let grid = self.main();
        if !grid.numerical || self.is_topological_only() {
            return None;
        }
        let coverage = Coverage::new(grid, pmus);
        let all_observed = coverage.dark.iter().all(|&node| grid.network.is_star_point(node));
        let mut unknown = if all_observed { Vec::new() } else { coverage.unseen() };
        Inference::new(grid.network, &grid.equations, Rule::Joint, true)
            .remove_observed(&mut unknown, OutOfService::NONE);
        unknown.retain(|&node| !grid.network.is_star_point(node));
        Some(unknown)
    }
}
