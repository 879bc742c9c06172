//! The loss of all the PMUs in any one substation, as when its clock or its link fails.
//!
//! Only a PMU in the substation can measure a bus that has no branch to another one. So such a bus is
//! excused while its substation is lost.

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;

use super::contingency::Survivable;
use super::intact::INTACT;
use super::{Case, Context, Fort, Scenarios};
use crate::checking::Scenario;
use crate::equations::OutOfService;
use crate::grid::Grid;
use crate::sites::Substations;
use crate::{Contingency, Demand, Event, Infeasible, Model, Need, NeedSink, Pmu, Requirement};

/// The key of a need that holds whichever substation is lost. Any other key is a substation's position.
const ANY_SUBSTATION: usize = usize::MAX;

pub(super) const SURVIVABLE: Survivable =
    Survivable { phrase: "survive the loss of all PMUs in any one substation", requirements };

fn requirements<'a>(model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
    if !model.spec.contingencies.survive.contains(&Contingency::SiteLoss) {
        return Vec::new();
    }
    let requirement =
        |grid| Context::new(model, grid).requirement(SiteLoss::new(model.substations(), grid));
    model.grids.iter().map(requirement).collect()
}

struct SiteLoss<'a> {
    grid: &'a Grid<'a>,
    substations: &'a Substations,
    /// By substation: its buses that have no branch to another one.
    inner_buses: Vec<Vec<BusIndex>>,
}

impl<'a> SiteLoss<'a> {
    fn new(substations: &'a Substations, grid: &'a Grid<'a>) -> Self {
        let network = grid.network;
        let substation = |node: BusIndex| substations.of(grid.in_main(node)?);
        let mut inner_buses = vec![Vec::new(); substations.names.len()];
        for bus in network.buses() {
            let Some(own) = substation(bus) else { continue };
            let is_own = |&node: &BusIndex| substation(node) == Some(own);
            // A three-winding transformer leads to the substations of its other buses.
            let stays_inside = |far: &BusIndex| match network.is_star_point(*far) {
                true => network.neighbours(*far).iter().all(is_own),
                false => is_own(far),
            };
            if network.neighbours(bus).iter().all(stays_inside) {
                inner_buses[own].push(bus);
            }
        }
        Self { grid, substations, inner_buses }
    }

    fn outage(&self, substation: usize) -> OutOfService<'_> {
        OutOfService { excused: &self.inner_buses[substation], ..OutOfService::NONE }
    }
}

impl Scenarios for SiteLoss<'_> {
    fn each(&self, pmus: &[Pmu], visit: &mut dyn FnMut(Case)) {
        let substation = |&at: &u32| self.substations.of(pmus[at as usize].bus);
        let mut positions = Vec::from_iter(0..pmus.len() as u32);
        positions.sort_by_key(substation);
        for lost in positions.chunk_by(|a, b| substation(a) == substation(b)) {
            if let Some(key) = substation(&lost[0]) {
                visit(Case { key, scenario: Scenario::Without(lost, self.outage(key)) });
            }
        }
    }

    fn event(&self, case: Case, pmus: &[Pmu]) -> Option<Event> {
        let Scenario::Without(lost, _) = case.scenario else { return None };
        let mut at: Vec<_> =
            lost.iter().filter_map(|&at| self.grid.node(pmus[at as usize].bus)).collect();
        at.dedup();
        Some(Event::SiteLoss { name: self.substations.names[case.key].clone(), at })
    }

    fn circumstance(&self, key: usize) -> String {
        match self.substations.names.get(key) {
            Some(name) => format!(" if the PMUs of substation {name} are lost"),
            None => " if the PMUs of one substation are lost".into(),
        }
    }

    /// For each substation next to the fort, the need to measure it from another. That holds whether or
    /// not the substation gets a PMU. One need for two PMUs stands for all those that have one site.
    fn add_needs(&self, context: Context, fort: Fort, _: &[Pmu], needs: &mut Vec<Need>) {
        let whole = context.need(fort.nodes, fort.bus, fort.case);
        let at_stake = if fort.bus.is_some() { fort.bus.as_slice() } else { fort.nodes };
        let mut sites: Vec<_> = (whole.channels.iter())
            .filter_map(|channel| Some((self.substations.of(channel.site)?, channel.site)))
            .collect();
        sites.sort_unstable();
        sites.dedup();
        let substations = || sites.chunk_by(|a, b| a.0 == b.0);
        let matters = |substation: usize| context.is_violated_by(self.outage(substation), at_stake);
        let needs_two = substations().all(|sites| matters(sites[0].0));
        let has_one_pmu_a_site = !context.model.spec.sites.is_wired();
        for sites in substations() {
            let lost = sites[0].0;
            if needs_two && has_one_pmu_a_site && sites.len() == 1 || !matters(lost) {
                continue;
            }
            let mut channels = whole.channels.clone();
            channels.retain(|channel| self.substations.of(channel.site) != Some(lost));
            needs.push(Need { channels, demand: Demand::One, bus: whole.bus, case: lost });
        }
        let demand = if needs_two { Demand::Two } else { Demand::One };
        needs.push(Need { demand, case: ANY_SUBSTATION, ..whole });
    }

    /// The needs of each bus that appears in no equation.
    fn initial_needs(
        &self,
        context: Context,
        _: &Control,
        sink: NeedSink,
    ) -> Result<(), Infeasible> {
        let mut needs = Vec::new();
        for node in context.lone_forts() {
            let fort = Fort { nodes: &[node], bus: None, case: INTACT };
            self.add_needs(context, fort, &[], &mut needs);
        }
        needs.iter().try_for_each(sink)
    }

    fn can_enumerate(&self) -> bool {
        false
    }
}
