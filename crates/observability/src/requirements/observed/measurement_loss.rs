//! The loss of any one measurement: a PMU's voltage, one of its currents, or a meter. A placement that
//! survives it has no critical measurement, so one gross error always shows in the residuals.
//!
//! A fort is observed by a voltage inside it, or by a current across its border. So it needs two of
//! those, which may belong to one PMU.

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;

use super::contingency::Survivable;
use super::intact::INTACT;
use super::{Case, Context, Fort, Scenarios};
use crate::checking::{Coverage, Scenario};
use crate::equations::OutOfService;
use crate::grid::Grid;
use crate::{
    Channel, Demand, Equation, Event, Failure, Infeasible, Meter, Model, Need, NeedSink, Pmu,
    Requirement, parts_of,
};

/// A bus with more neighbours than this gets its needs only lazily, when they are violated.
const MOST_NEIGHBOURS: usize = 32;

pub(super) const SURVIVABLE: Survivable =
    Survivable { phrase: "survive the loss of any one measurement", requirements };

fn requirements<'a>(model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
    let requirement = |intact: &'a Grid| {
        let grid = intact.for_measurement_loss.as_deref()?;
        Some(Context::new(model, grid).requirement(MeasurementLoss { model, intact, grid }))
    };
    model.grids.iter().filter_map(requirement).collect()
}

/// Each measurement without which a required bus of the intact main network goes dark.
pub(crate) fn critical_measurements(model: &Model, pmus: &[Pmu]) -> Vec<Failure> {
    let intact = model.main();
    let losses = MeasurementLoss { model, intact, grid: &intact.with_currents() };
    let target = losses.grid.target.without_depth();
    let mut coverage = Coverage::new(losses.grid, pmus);
    let mut critical = Vec::new();
    losses.each(pmus, &mut |case| {
        let lost = coverage.impact(case.scenario, &target).failing_buses;
        if !lost.is_empty() {
            critical.extend(losses.event(case, pmus).map(|event| Failure { event, lost }));
        }
    });
    critical
}

/// A case's key is the bus of the PMU, or else the model's number of nodes plus the meter's position.
struct MeasurementLoss<'a> {
    model: &'a Model<'a>,
    /// The grid as it is.
    intact: &'a Grid<'a>,
    /// The same, with an equation ready for each current.
    grid: &'a Grid<'a>,
}

impl MeasurementLoss<'_> {
    fn meter(&self, case: Case) -> Option<Meter> {
        Some(self.grid.meters[case.key.checked_sub(self.model.node_count())?])
    }

    /// Whether the need of some neighbour makes another PMU observe it, so that a PMU here can lose its
    /// voltage. A neighbour on parallel circuits may get both its measurements from here.
    fn has_strict_neighbour(&self, node: BusIndex) -> bool {
        let Grid { network, target, .. } = self.grid;
        let needs_another_pmu =
            |&far: &BusIndex| target.is_strict(far) && network.circuits(node, far) == 1;
        network.neighbours(node).is_empty()
            || network.neighbours(node).iter().any(needs_another_pmu)
    }

    /// Adds the channel at `site` to `far`, once for each circuit.
    fn add_currents(&self, site: BusIndex, far: BusIndex, channels: &mut Vec<Channel>) {
        let grid = self.grid;
        // A far end may stand for several merged buses. Only a wired device tells them apart.
        let far_ends = if self.model.spec.sites.is_wired() { usize::MAX } else { 1 };
        for near in grid.members(site) {
            for node in grid.members(far).take(far_ends) {
                // With --channels there is one channel for all the circuits, so it is repeated.
                let circuits = grid.circuits(site, far, OutOfService::NONE).into_iter().cycle();
                let circuits = circuits.take(grid.network.circuits(site, far));
                channels.extend(circuits.map(|circuit| Channel { site: near, node, circuit }));
            }
        }
    }

    /// The measurements that observe a fort. `without_voltage` is the PMU that it was found for, if any.
    fn measurements_of(&self, fort: &[BusIndex], without_voltage: Option<&Pmu>) -> Vec<Channel> {
        let grid = self.grid;
        let mut sorted = fort.to_vec();
        sorted.sort_unstable();
        let mut channels = Vec::new();
        for &node in fort {
            channels.extend(grid.members(node).map(|site| Channel::new(site, site)));
            for &far in grid.network.neighbours(node) {
                if sorted.binary_search(&far).is_err() {
                    self.add_currents(node, far, &mut channels);
                    self.add_currents(far, node, &mut channels);
                } else if self.intact.is_joint() {
                    // Solved together with other equations, a current inside the fort may observe it.
                    let first = channels.len();
                    self.add_currents(node, far, &mut channels);
                    let mut inside = channels.split_off(first);
                    inside.retain(|&channel| without_voltage.is_none_or(|pmu| !pmu.has(channel)));
                    channels.append(&mut inside);
                }
            }
        }
        channels
    }
}

impl Scenarios for MeasurementLoss<'_> {
    fn each(&self, pmus: &[Pmu], visit: &mut dyn FnMut(Case)) {
        let grid = self.grid;
        let mut far_ends = Vec::new();
        let mut currents = Vec::new();
        for (pmu, position) in pmus.iter().zip(0..) {
            let Some(at) = grid.node(pmu.bus) else { continue };
            let key = pmu.bus.get();
            far_ends.clear();
            grid.each_seen(pmu, |node| far_ends.extend((node != at).then_some(node)));
            currents.clear();
            currents.extend(far_ends.iter().filter_map(|&far| grid.equations.current(at, far)));
            currents.sort_unstable();
            let outage = OutOfService { currents: &currents, ..OutOfService::NONE };
            visit(Case { key, scenario: Scenario::Without(&[position], outage) });
            // A wire that takes parallel circuits still gives the far end without one of them.
            let is_one_current = |&&far: &&BusIndex| {
                grid.wires_one_circuit && pmu.wires.is_some() || grid.network.circuits(at, far) == 1
            };
            for &far in far_ends.iter().filter(is_one_current) {
                visit(Case { key, scenario: Scenario::WithoutReading(far) });
            }
        }
        for (key, scenario) in (self.model.node_count()..).zip(Scenario::meter_losses(grid)) {
            if let Some(scenario) = scenario {
                visit(Case { key, scenario });
            }
        }
    }

    fn event(&self, case: Case, _: &[Pmu]) -> Option<Event> {
        let (kind, bus, to) = match (self.meter(case), case.scenario) {
            (Some(meter), _) => parts_of(Equation::Meter(meter)),
            (None, scenario) => {
                let site = self.grid.node(BusIndex::new(case.key))?;
                match scenario {
                    Scenario::WithoutReading(far) => ("pmu-current", site, Some(far)),
                    _ => ("pmu-voltage", site, None),
                }
            }
        };
        Some(Event::MeasurementLoss { kind, at: [bus].into_iter().chain(to).collect() })
    }

    fn circumstance(&self, _: usize) -> String {
        " by two measurements, so one would be critical".into()
    }

    fn add_needs(&self, context: Context, fort: Fort, pmus: &[Pmu], needs: &mut Vec<Need>) {
        let mut need = context.need(fort.nodes, fort.bus, fort.case);
        if self.meter(fort.case).is_some() {
            need.demand = Demand::One;
        } else if need.demand != Demand::Two {
            let without_voltage = match fort.case.scenario {
                Scenario::Without(&[position], _) => Some(&pmus[position as usize]),
                _ => None,
            };
            need.channels = self.measurements_of(fort.nodes, without_voltage);
            need.demand = Demand::TwoMeasurements;
        }
        needs.push(need);
    }

    /// A need for each bus that appears in no equation.
    fn initial_needs(
        &self,
        context: Context,
        _: &Control,
        sink: NeedSink,
    ) -> Result<(), Infeasible> {
        // With wired devices a need becomes many long rows, of which few matter.
        if self.model.spec.sites.is_wired() {
            return Ok(());
        }
        let mut needs = Vec::new();
        for node in context.lone_forts() {
            if self.grid.network.neighbours(node).len() <= MOST_NEIGHBOURS {
                let fort = Fort { nodes: &[node], bus: None, case: INTACT };
                self.add_needs(context, fort, &[], &mut needs);
            }
        }
        needs.iter().try_for_each(sink)
    }

    fn is_lazy(&self, context: Context) -> bool {
        let network = self.grid.network;
        let is_covered_at_once = |node: BusIndex| {
            network.neighbours(node).len() <= MOST_NEIGHBOURS && self.has_strict_neighbour(node)
        };
        !self.intact.equations.is_empty()
            || !self.grid.meters.is_empty()
            || context.target.has_depth()
            || self.model.spec.sites.is_wired()
            || !network
                .nodes()
                .filter(|&node| context.target.is_strict(node))
                .all(is_covered_at_once)
    }

    fn can_enumerate(&self) -> bool {
        false
    }

    fn uses_identical_pmus(&self) -> bool {
        true
    }
}
