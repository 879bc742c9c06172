//! The verdict on a placement, as the library's users see it.

use pmuplace_observability::{Failure, Model, Places, Pmu, Verdict, Violation};
use pmuplace_topology::BusIndex;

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
    /// The verdict rests on these alone. The lists above are views of some kinds of them.
    pub(crate) violations: Vec<Violation>,
    /// Whether some violation is of a kind that no list shows.
    fails_otherwise: bool,
}

impl Check {
    /// Whether every requirement holds.
    pub fn is_observable(&self) -> bool {
        // As released, this follows the public lists, which a caller may have edited.
        !self.fails_otherwise
            && self.unobserved_required.is_empty()
            && self.failures.is_empty()
            && self.unmonitored.is_empty()
            && self.inaccurate.is_empty()
            && self.missing.is_empty()
            && self.misplaced.is_empty()
    }

    /// The verdict that every view of a result shows.
    pub(crate) fn holds(&self) -> bool {
        self.violations.is_empty()
    }

    /// Checks PMUs, given each node's error if errors were computed.
    pub(crate) fn new(model: &Model, pmus: &[Pmu], errors: &[Option<f64>]) -> Self {
        let Verdict { violations, unobserved, sori } = model.check(pmus);
        let worst = model.worst(errors);
        let sites = model.sites();
        let mut check = Self {
            unobserved,
            undetermined: model.undetermined(pmus),
            worst_error: worst.map(|worst| worst.error),
            worst_bus: worst.map(|worst| worst.bus),
            sori,
            topological_only: model.is_topological_only(),
            count: sites.purchases(pmus).len(),
            cost: sites.scale().amount(sites.price(pmus)),
            ..Self::default()
        };
        for violation in &violations {
            check.add_to_view(violation);
        }
        Self { violations, ..check }
    }

    /// These lists were released, so they stay. A new kind of violation needs none.
    fn add_to_view(&mut self, violation: &Violation) {
        if let Some(failure) = violation.as_failure() {
            return self.failures.push(failure);
        }
        match (violation.kind.name, &violation.places) {
            ("unobserved", Places::Buses(buses)) => self.unobserved_required.extend(buses),
            ("inaccurate", Places::Buses(buses)) => self.inaccurate.extend(buses),
            ("missing", Places::Buses(buses)) => self.missing.extend(buses),
            ("misplaced", Places::Buses(buses)) => self.misplaced.extend(buses),
            ("unmonitored", Places::Branches(branches)) => self.unmonitored.extend(branches),
            _ => self.fails_otherwise = true,
        }
    }
}
