//! Requirements that make no sense, and requirements that nothing can meet.

use pmuplace_topology::BusIndex;

/// Requirements that make no sense, whatever the placement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidRequirement(String);

/// A refusal for this reason.
pub fn invalid(reason: impl Into<String>) -> InvalidRequirement {
    InvalidRequirement(reason.into())
}

/// Why no placement meets the requirements.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Infeasible {
    /// A bus that cannot be served. It means nothing if only a budget stands in the way.
    pub bus: BusIndex,
    /// The forbidden buses at which a PMU would help it.
    pub forbidden: Vec<BusIndex>,
    reason: String,
    by_budget: bool,
}

/// A conflict at a bus.
pub fn conflict(bus: BusIndex, forbidden: Vec<BusIndex>, reason: String) -> Infeasible {
    Infeasible { bus, forbidden, reason, by_budget: false }
}

/// A conflict that more money would settle.
pub fn beyond_budget(reason: String) -> Infeasible {
    Infeasible { bus: BusIndex::new(0), forbidden: Vec::new(), reason, by_budget: true }
}

/// The bus of a conflict, if it has one.
pub fn blamed(infeasible: &Infeasible) -> Option<BusIndex> {
    (!infeasible.by_budget).then_some(infeasible.bus)
}
