//! Channels at buses with too many wirings to list, against a search over every set of buses.

use pmuplace::topology::{Bus, NetworkBuilder};
use pmuplace::{Status, Study};
use pmuplace_testkit::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

const BUSES: usize = 14;

/// The least cost of devices that see every bus. `near` holds each bus's neighbours as bits.
fn least_cost(near: &[u32], costs: &[u32], channels: u32) -> u32 {
    let devices = |bus: usize| {
        let wires = channels.min(near[bus].count_ones());
        let fits = move |far: &u32| far & !near[bus] == 0 && far.count_ones() == wires;
        (0..1 << BUSES).filter(fits).map(move |far| (far | 1 << bus, costs[bus]))
    };
    let devices = Vec::from_iter((0..BUSES).flat_map(devices));
    let mut least = vec![0];
    for dark in 1_u32..1 << BUSES {
        let useful = devices.iter().filter(|(seen, _)| seen >> dark.trailing_zeros() & 1 == 1);
        least.push(useful.map(|(seen, cost)| cost + least[(dark & !seen) as usize]).min().unwrap());
    }
    least[least.len() - 1]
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
    fn hubs_match_the_search(
        hubs in 1_usize..=2,
        others in vec((2..BUSES, 2..BUSES), 0..10),
        costs in prop_oneof![vec(Just(1), BUSES), vec(1_u32..5, BUSES)],
        channels in 5_usize..=7,
    ) {
        let spokes = (0..hubs).flat_map(|hub| (hub + 1..BUSES).map(move |far| (hub, far)));
        let (mut builder, mut near) = (NetworkBuilder::new(), [0; BUSES]);
        let keys = Vec::from_iter((0..BUSES).map(|bus| builder.bus(Bus::new(bus.to_string())).unwrap()));
        for (a, b) in spokes.chain(others).filter(|(a, b)| a != b) {
            builder.line(keys[a], keys[b], None);
            near[a] |= 1 << b;
            near[b] |= 1 << a;
        }
        let network = builder.build().unwrap();
        let study = Study::new(&network).costs(network.buses().map(|bus| (bus, costs[bus.get()].into())));
        let found = study.channels(channels.try_into().unwrap()).solve().unwrap();
        prop_assert_eq!((found.status, found.cost), (Status::Optimal, least_cost(&near, &costs, channels as u32).into()));
        prop_assert!(found.devices.iter().all(|device| device.measures.len() <= channels));
    }
}
