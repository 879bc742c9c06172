//! The methods of a study that set its requirements. Those that take buses add to earlier calls.

use pmuplace_observability::{Contingency, Meter, Rule};
use pmuplace_topology::BusIndex;

use super::Study;
use crate::BusTable;
use crate::bus_table::Pmu;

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

    /// Makes [`check`](Self::check) and [`explain`](Self::explain) count an equation only as far as
    /// the rank of the system bears it out. The network must give every impedance. A solve makes
    /// this test unasked, wherever it can.
    #[must_use]
    pub fn numerical(self) -> Self {
        Self { numerical: true, ..self }
    }

    /// Keeps every bus observed through any one event of this kind.
    #[must_use]
    pub fn survive(mut self, contingency: Contingency) -> Self {
        self.requirements.survive.push(contingency);
        self
    }

    /// Keeps these buses observed without any one PMU.
    #[must_use]
    pub fn critical(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.requirements.critical.extend(buses);
        self
    }

    /// Says that these buses have a PMU already. They cost nothing, and are not counted.
    #[must_use]
    pub fn installed(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.requirements.installed.extend(buses);
        self
    }

    /// Demands a PMU at each of these buses.
    #[must_use]
    pub fn require(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.requirements.required.extend(buses);
        self
    }

    /// Allows no new PMU at these buses.
    #[must_use]
    pub fn forbid(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.requirements.forbidden.extend(buses);
        self
    }

    /// Sets what a PMU costs at these buses. The default is 1. Costs are exact to 13 significant
    /// digits of the largest.
    #[must_use]
    pub fn costs(mut self, costs: impl IntoIterator<Item = (BusIndex, f64)>) -> Self {
        self.requirements.costs.extend(costs);
        self
    }

    /// Sets what observing these buses is worth to a [`plan`](Self::plan). The default is 1.
    #[must_use]
    pub fn weights(mut self, weights: impl IntoIterator<Item = (BusIndex, f64)>) -> Self {
        self.requirements.weights.extend(weights);
        self
    }

    /// Puts these buses in these substations, whatever the network says.
    #[must_use]
    pub fn substations(mut self, names: impl IntoIterator<Item = (BusIndex, String)>) -> Self {
        self.requirements.substations.extend(names);
        self
    }

    /// Buys whole substations. Each puts a PMU on all its buses that are not forbidden, costs as
    /// much as the dearest of those, and is lost as a whole.
    #[must_use]
    pub fn per_substation(mut self) -> Self {
        self.requirements.per_substation = true;
        self
    }

    /// Lets each PMU measure the currents to at most this many neighbours.
    #[must_use]
    pub fn channels(self, channels: std::num::NonZeroUsize) -> Self {
        Self { channels: Some(channels), ..self }
    }

    /// Applies all that a table says about the buses.
    #[must_use]
    pub fn bus_table(mut self, table: &BusTable) -> Self {
        let asked = &mut self.requirements;
        for (&bus, entry) in &table.entries {
            asked.costs.extend(entry.cost.map(|cost| (bus, cost)));
            asked.weights.extend(entry.weight.map(|weight| (bus, weight)));
            asked.substations.extend(entry.substation.clone().map(|name| (bus, name)));
            asked.critical.extend((entry.critical == Some(true)).then_some(bus));
            self.zero_injection_overrides.extend(entry.zib.map(|zero| (bus, zero)));
            match entry.pmu {
                Some(Pmu::Installed) => asked.installed.push(bus),
                Some(Pmu::Required) => asked.required.push(bus),
                Some(Pmu::Forbidden) => asked.forbidden.push(bus),
                None => {}
            }
        }
        self
    }

    /// Asks, among the cheapest placements, for one with the highest SORI.
    #[must_use]
    pub fn maximize_redundancy(self) -> Self {
        Self { maximize_redundancy: true, ..self }
    }
}
