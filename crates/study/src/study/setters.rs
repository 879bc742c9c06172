//! The library's way to set a study's options. Each method changes the field that defines its option,
//! as the command line does. Those that take buses add to earlier calls.

use pmuplace_observability::options::List;
use pmuplace_observability::{Contingency, Meter, Rule};
use pmuplace_topology::{BusIndex, Network, Outage};

use super::Study;
use crate::{BusTable, Device};

impl<'a> Study<'a> {
    /// Gives each of these buses, and each star point, a zero-injection equation.
    #[must_use]
    pub fn zero_injection(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.spec.equations.zib.push(List::of(buses));
        self
    }

    /// Does so for every bus with no injection in service. The network's file must say which.
    #[must_use]
    pub fn detect_zero_injection(mut self) -> Self {
        self.spec.equations.detect_zero_injection = true;
        self
    }

    /// Does so too, but not at a bus whose generator, storage or converter is only out of service.
    #[must_use]
    pub fn strict_zero_injection(mut self) -> Self {
        self.spec.equations.idle_units_inject = true;
        self.detect_zero_injection()
    }

    /// Sets how equations are used. The default is [`Rule::Sequential`].
    #[must_use]
    pub fn rule(mut self, rule: Rule) -> Self {
        self.spec.equations.rule = rule;
        self
    }

    /// Adds existing meters.
    #[must_use]
    pub fn meters(mut self, meters: impl IntoIterator<Item = Meter>) -> Self {
        self.spec.equations.meters.push(List::of(meters));
        self
    }

    /// Makes [`check`](Self::check) and [`explain`](Self::explain) count an equation only as far as
    /// the rank of the system bears it out. The network must give every impedance. A solve makes
    /// this test unasked, wherever it can.
    #[must_use]
    pub fn numerical(self) -> Self {
        Self { numerical: true, ..self }
    }

    /// Requires only these buses to be observed. The others may still take PMUs and carry equations.
    #[must_use]
    pub fn observe(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.spec.target.observe.push(List::of(buses));
        self
    }

    /// Lets a connected group of unobserved buses hold up to this many required ones. The default
    /// is 0.
    #[must_use]
    pub fn depth(mut self, depth: usize) -> Self {
        self.spec.target.depth = depth;
        self
    }

    /// Has the current between each of these pairs of buses measured, in the intact network.
    #[must_use]
    pub fn monitor(mut self, pairs: impl IntoIterator<Item = [BusIndex; 2]>) -> Self {
        self.spec.monitor.monitor.push(List::of(pairs));
        self
    }

    /// Has it measured at both ends.
    #[must_use]
    pub fn both_ends(mut self) -> Self {
        self.spec.monitor.both_ends = true;
        self
    }

    /// Keeps the error of each required bus's estimated voltage within this many per cent, in the
    /// intact network. The network must give every impedance.
    #[must_use]
    pub fn max_error(mut self, per_cent: f64) -> Self {
        self.spec.accuracy.max_error = Some(per_cent);
        self
    }

    /// Sets the root-mean-square error of each phasor that a PMU measures. The default is 0.1.
    #[must_use]
    pub fn pmu_error(mut self, per_cent: f64) -> Self {
        self.spec.accuracy.pmu_error = Some(per_cent);
        self
    }

    /// Sets the root-mean-square error of each meter. The default is 1.
    #[must_use]
    pub fn meter_error(mut self, per_cent: f64) -> Self {
        self.spec.accuracy.meter_error = Some(per_cent);
        self
    }

    /// Takes those two errors in per cent of each phasor's own size. The network's file, or the bus
    /// table, must give the voltages of a power flow.
    #[must_use]
    pub fn relative_errors(mut self) -> Self {
        self.spec.accuracy.relative_errors = true;
        self
    }

    /// Sets the root-mean-square error of each branch's series admittance. It needs those voltages too.
    #[must_use]
    pub fn impedance_error(mut self, per_cent: f64) -> Self {
        self.spec.accuracy.impedance_error = Some(per_cent);
        self
    }

    /// Keeps the required buses observed through any one event of this kind.
    #[must_use]
    pub fn survive(mut self, contingency: Contingency) -> Self {
        self.spec.contingencies.survive.push(contingency);
        self
    }

    /// Leaves out of [`Contingency::LineOutage`] the outages that split an island.
    #[must_use]
    pub fn skip_radial(mut self) -> Self {
        self.spec.line_outage.skip_radial = true;
        self
    }

    /// Keeps the required buses observed through each of these outages.
    #[must_use]
    pub fn outages(mut self, outages: impl IntoIterator<Item = Outage>) -> Self {
        self.spec.named_outages.outages.push(List::of(outages));
        self
    }

    /// Has the same PMUs serve another topology too. Buses match by id. One that only the other
    /// network has takes no PMU, and is not required.
    #[must_use]
    pub fn also(mut self, network: &'a Network) -> Self {
        self.others.push(network);
        self
    }

    /// Keeps these buses observed without any one PMU.
    #[must_use]
    pub fn critical(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.spec.target.critical.extend(buses);
        self
    }

    /// Says that these buses have a PMU already. They cost nothing, and are not counted.
    #[must_use]
    pub fn installed(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.spec.sites.installed.push(List::of(buses));
        self
    }

    /// Demands a PMU at each of these buses.
    #[must_use]
    pub fn require(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.spec.sites.require.push(List::of(buses));
        self
    }

    /// Allows no new PMU at these buses.
    #[must_use]
    pub fn forbid(mut self, buses: impl IntoIterator<Item = BusIndex>) -> Self {
        self.spec.sites.forbid.push(List::of(buses));
        self
    }

    /// Sets what a PMU costs at these buses. The default is 1. Costs are exact to 13 significant
    /// digits of the largest.
    #[must_use]
    pub fn costs(mut self, costs: impl IntoIterator<Item = (BusIndex, f64)>) -> Self {
        self.spec.sites.costs.extend(costs);
        self
    }

    /// Sets what it costs to give a substation its first PMU, on top of the devices.
    #[must_use]
    pub fn site_cost(mut self, cost: f64) -> Self {
        self.spec.sites.site_cost = Some(cost);
        self
    }

    /// Sets what observing these buses is worth to a [`plan`](Self::plan). The default is 1.
    #[must_use]
    pub fn weights(mut self, weights: impl IntoIterator<Item = (BusIndex, f64)>) -> Self {
        self.spec.target.weights.extend(weights);
        self
    }

    /// Puts these buses in these substations, whatever the network says.
    #[must_use]
    pub fn substations(mut self, names: impl IntoIterator<Item = (BusIndex, String)>) -> Self {
        self.spec.sites.substations.extend(names);
        self
    }

    /// Buys whole substations. Each puts a PMU on all its buses that are not forbidden, costs as
    /// much as the dearest of those, and is lost as a whole.
    #[must_use]
    pub fn per_substation(mut self) -> Self {
        self.spec.sites.per_substation = true;
        self
    }

    /// Lets each PMU measure the currents to at most this many neighbours.
    #[must_use]
    pub fn channels(mut self, channels: std::num::NonZeroUsize) -> Self {
        self.spec.sites.channels = Some(channels);
        self
    }

    /// Gives each PMU this many current inputs, each of which measures one circuit. It excludes
    /// [`channels`](Self::channels).
    #[must_use]
    pub fn inputs(mut self, inputs: std::num::NonZeroUsize) -> Self {
        self.spec.sites.inputs = Some(inputs);
        self
    }

    /// Says that these devices are there already. With limited channels or inputs, each keeps its wiring,
    /// and its unused inputs may be wired.
    #[must_use]
    pub fn installed_devices(mut self, devices: &[Device]) -> Self {
        self.wired_already.extend_from_slice(devices);
        self.installed(devices.iter().map(|device| device.bus))
    }

    /// Applies all that a table says about the buses.
    #[must_use]
    pub fn bus_table(mut self, table: &BusTable) -> Self {
        self.spec.apply(table);
        self
    }

    /// Makes the last stage of a [`plan`](Self::plan) meet every requirement.
    #[must_use]
    pub fn complete(self) -> Self {
        Self { complete: true, ..self }
    }

    /// Asks, among the cheapest placements, for one with the highest SORI.
    #[must_use]
    pub fn maximize_redundancy(self) -> Self {
        Self { maximize_redundancy: true, ..self }
    }
}
