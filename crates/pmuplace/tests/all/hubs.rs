//! Channels at buses with too many wirings to list, against a search over every set of buses.

use pmuplace::topology::{Bus, NetworkBuilder};
use pmuplace::{BusIndex, Device, Network, Presolve, Status, Study};
use pmuplace_testkit::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::stopping::stops;

const BUSES: usize = 14;

/// A network whose first one or two buses are joined to all the others. Sets of buses are bit masks.
#[derive(Clone, Debug)]
struct HubCase {
    edges: Vec<(usize, usize)>,
    costs: Vec<u32>,
    channels: usize,
}

fn hub_cases() -> impl Strategy<Value = HubCase> {
    let others = vec((2..BUSES, 2..BUSES), 0..10);
    let costs = prop_oneof![vec(Just(1), BUSES), vec(1_u32..5, BUSES)];
    (1_usize..=2, others, costs, 5_usize..=7).prop_map(|(hubs, others, costs, channels)| {
        let spokes = (0..hubs).flat_map(|hub| (hub + 1..BUSES).map(move |far| (hub, far)));
        let edges = spokes.chain(others).filter(|(a, b)| a != b).collect();
        HubCase { edges, costs, channels }
    })
}

impl HubCase {
    fn network(&self) -> Network {
        let mut builder = NetworkBuilder::new();
        let keys =
            Vec::from_iter((0..BUSES).map(|bus| builder.bus(Bus::new(bus.to_string())).unwrap()));
        for &(a, b) in &self.edges {
            builder.line(keys[a], keys[b], None);
        }
        builder.build().unwrap()
    }

    fn study<'a>(&self, network: &'a Network) -> Study<'a> {
        let costs = network.buses().map(|bus| (bus, self.costs[bus.get()].into()));
        Study::new(network).costs(costs).channels(self.channels.try_into().unwrap())
    }

    fn neighbours(&self) -> [u32; BUSES] {
        let mut neighbours = [0; BUSES];
        for &(a, b) in &self.edges {
            neighbours[a] |= 1 << b;
            neighbours[b] |= 1 << a;
        }
        neighbours
    }

    /// For each set of buses, the least cost of devices that measure them all directly.
    fn least_costs(&self) -> Vec<u32> {
        let mut devices = Vec::new();
        for (bus, near) in self.neighbours().into_iter().enumerate() {
            let wires = near.count_ones().min(self.channels as u32);
            let wirings =
                (0_u32..1 << BUSES).filter(|far| far & !near == 0 && far.count_ones() == wires);
            devices.extend(wirings.map(|far| (far | 1 << bus, self.costs[bus])));
        }
        let mut least = vec![0];
        for dark in 1_u32..1 << BUSES {
            let useful = devices.iter().filter(|(seen, _)| seen >> dark.trailing_zeros() & 1 == 1);
            least.push(
                useful.map(|(seen, cost)| cost + least[(dark & !seen) as usize]).min().unwrap(),
            );
        }
        least
    }

    /// For each set of measured buses, how many are observed with these zero injections.
    fn observed_counts(&self, zero_injection: &[usize]) -> Vec<u32> {
        let neighbours = self.neighbours();
        let count = |mut known: u32| {
            // Each pass that matters uses up an equation.
            for _ in 0..zero_injection.len() {
                for &bus in zero_injection {
                    let unknown = (neighbours[bus] | 1 << bus) & !known;
                    if unknown.count_ones() == 1 {
                        known |= unknown;
                    }
                }
            }
            known.count_ones()
        };
        (0..1 << BUSES).map(count).collect()
    }
}

#[test]
fn a_later_stage_keeps_the_devices_of_a_hub() {
    let spokes = String::from_iter((1..=14).map(|far| format!("0,{far}\n")));
    let folder = crate::folder_with(&[("star.csv", &format!("from,to\n{spokes}"))]);
    let line = "plan star.csv --budget 1,9 --channels 5 --observe 1,2,4,8,9,13,14 --format json";
    let plan = crate::run_in(folder.path(), line).json();
    assert_eq!(
        (plan["score"].as_f64(), plan["stages"][1]["cost"].as_f64()),
        (Some(12.0), Some(2.0))
    );
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn hubs_match_the_search(case in hub_cases()) {
        let network = case.network();
        let found = case.study(&network).solve().unwrap();
        let least = case.least_costs().pop().unwrap();
        prop_assert_eq!((found.status, found.cost), (Status::Optimal, least.into()));
        prop_assert!(found.devices.iter().all(|device| device.measures.len() <= case.channels));
    }

    /// The search that wires hubs runs only after a full presolve.
    #[test]
    fn with_site_costs_the_wiring_search_changes_no_optimum(case in hub_cases()) {
        let network = case.network();
        let study = case.study(&network).site_cost(2.0);
        let [with, without] = [Presolve::Full, Presolve::Rows].map(|it| study.clone().presolve(it).solve().unwrap());
        prop_assert_eq!((with.status, with.cost), (Status::Optimal, without.cost));
    }

    #[test]
    fn the_wiring_search_keeps_the_wires_of_installed_devices(case in hub_cases(), wires in vec(1..BUSES, 3..5)) {
        let network = case.network();
        let installed = [Device::new(BusIndex::new(0), wires.iter().copied().map(BusIndex::new).collect())];
        let found = case.study(&network).installed_devices(&installed).solve().unwrap();

        let kept = wires.iter().fold(1_u32, |seen, far| seen | 1 << far);
        let measured = (0_u32..1 << BUSES).filter(|seen| seen & kept == kept && seen.count_ones() as usize == case.channels + 1);
        let least_costs = case.least_costs();
        let least = measured.map(|seen| least_costs[!seen as usize % (1 << BUSES)]).min().unwrap();
        prop_assert_eq!((found.status, found.cost), (Status::Optimal, least.into()));
        let own = found.devices.iter().find(|device| device.installed).unwrap();
        prop_assert!(installed[0].measures.iter().all(|far| own.measures.contains(far)));
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn a_stopped_solve_or_plan_with_hubs_has_true_bounds(
        case in hub_cases(),
        zero_injection in vec(0..BUSES, 0..4),
        budget in 1_u32..5,
        stops in vec(stops(), 3),
    ) {
        let network = case.network();
        let study = case.study(&network).zero_injection(zero_injection.iter().copied().map(BusIndex::new));
        let sets = Vec::from_iter(case.least_costs().into_iter().zip(case.observed_counts(&zero_injection)));
        let least = sets.iter().filter(|&&(_, observed)| observed == BUSES as u32).map(|&(cost, _)| cost).min();
        let best = sets.iter().filter(|&&(cost, _)| cost <= budget).map(|&(_, observed)| observed).max();
        for stop in stops {
            stop.assert_solve(&study, least.map(f64::from));
            stop.assert_plan(&study, &[budget.into()], best.map(f64::from));
        }
    }
}
