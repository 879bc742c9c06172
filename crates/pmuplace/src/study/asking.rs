//! The methods of a study that set its requirements. Those that take buses add to earlier calls.

use pmuplace_observability::{Contingency, Meter, Rule};
use pmuplace_topology::BusIndex;

use super::Study;

impl Study<'_> {
    /// Gives each of these buses, and each star point, a zero-injection equation.
    #[must_use]
    pub fn zero_injection(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.requirements.zero_injection.get_or_insert_default().extend(buses);
        self
    }

    /// Does so for every bus with no injection in service. The network's file must say which.
    #[must_use]
    pub fn detect_zero_injection(self) -> Self {
        Self { detect_zero_injection: true, ..self }
    }

    /// Sets how equations are used. The default is [`Rule::Sequential`].
    #[must_use]
    pub fn rule(mut self, rule: Rule) -> Self {
        self.requirements.rule = rule;
        self
    }

    /// Adds existing meters.
    #[must_use]
    pub fn meters(mut self, meters: impl IntoIterator<Item = Meter>) -> Self {
        self.requirements.meters.extend(meters);
        self
    }

    /// Keeps every bus observed through any one event of this kind.
    #[must_use]
    pub fn survive(mut self, contingency: Contingency) -> Self {
        self.requirements.survive.push(contingency);
        self
    }

    /// Asks, among the cheapest placements, for one with the highest SORI.
    #[must_use]
    pub fn maximize_redundancy(self) -> Self {
        Self { maximize_redundancy: true, ..self }
    }
}
