//! The errors for requirements that are invalid, and for those that no placement can meet.

use pmuplace_network::BusIndex;

/// Requirements that make no sense, whatever the placement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidRequirement(String);

/// An [`InvalidRequirement`] with this message.
pub fn invalid(reason: impl Into<String>) -> InvalidRequirement {
    InvalidRequirement(reason.into())
}

/// Why no placement meets the requirements.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Infeasible {
    /// A bus whose requirement cannot be met. It has no meaning if the only cause is a budget.
    pub bus: BusIndex,
    /// The forbidden buses at which a PMU would help it.
    pub forbidden: Vec<BusIndex>,
    reason: String,
    by_budget: bool,
}

/// Infeasibility because the requirement at a bus cannot be met.
pub fn infeasible_at(bus: BusIndex, forbidden: Vec<BusIndex>, reason: String) -> Infeasible {
    Infeasible { bus, forbidden, reason, by_budget: false }
}

/// Infeasibility because the budget is too small.
pub fn over_budget(reason: String) -> Infeasible {
    Infeasible { bus: BusIndex::new(0), forbidden: Vec::new(), reason, by_budget: true }
}

/// The bus that causes the infeasibility, or `None` if the cause is a budget.
pub fn infeasible_bus(infeasible: &Infeasible) -> Option<BusIndex> {
    if infeasible.by_budget { None } else { Some(infeasible.bus) }
}
