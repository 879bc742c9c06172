//! The exact solver and the optima, on the IEEE systems and on networks that are too wide.

use std::collections::BTreeSet;
use std::time::Duration;

use pmuplace::topology::{Bus, NetworkBuilder};
use pmuplace::{Cancel, Network, Status, Study};
use serde_json::json;

use crate::{ieee, ieee_systems, run};

/// Buses on a ring, each also joined to those some way ahead.
fn ring(size: usize, strides: &[usize]) -> Network {
    let mut builder = NetworkBuilder::new();
    let keys: Vec<_> =
        (0..size).map(|bus| builder.bus(Bus::new(bus.to_string())).unwrap()).collect();
    for bus in 0..size {
        strides
            .iter()
            .for_each(|stride| builder.line(keys[bus], keys[(bus + stride) % size], None));
    }
    builder.build().unwrap()
}

#[test]
fn counts_the_optima_of_the_ieee_systems() {
    let totals = ieee_systems()
        .map(|network| Study::new(&network).optima().unwrap().total().unwrap().to_string());
    assert_eq!(totals, ["5", "858", "3348", "178848", "21831603978240"]);
}

#[test]
fn finds_the_highest_sori() {
    let placements =
        ieee_systems().map(|network| Study::new(&network).maximize_redundancy().solve().unwrap());
    assert!(placements.iter().all(|placement| placement.status == Status::Optimal));
    assert_eq!(
        placements.map(|placement| (placement.count, placement.sori)),
        [(4, 19), (10, 52), (17, 72), (32, 164), (87, 432)]
    );
}

#[test]
fn optima_names_the_buses_in_all_and_in_none() {
    let json = run("optima ieee14 --format json").json();
    assert_eq!(
        json!([json["total"], json["always"], json["never"]]),
        json!(["5", ["2"], ["1", "3", "4", "5", "12", "14"]])
    );
}

#[test]
fn a_sample_is_distinct_and_follows_its_seed() {
    let network = ieee(30);
    let optima = Study::new(&network).optima().unwrap();
    let draw = |seed| optima.sample(seed).unwrap().map(Result::unwrap).collect::<Vec<_>>();
    assert!(draw(1) == draw(1) && draw(1) != draw(2));
    assert_eq!(BTreeSet::from_iter(draw(1)).len(), 858);
}

#[test]
fn a_long_ring_needs_a_third_of_its_buses() {
    let placement = Study::new(&ring(30_001, &[1])).solve().unwrap();
    assert_eq!((placement.status, placement.count), (Status::Optimal, 10_001));
}

/// The strides are 1, 2 and 3 modulo 7, so every seventh bus sees each bus exactly once.
#[test]
fn a_wide_network_is_proved_the_same_way_on_any_number_of_threads() {
    let network = ring(350, &[1, 16, 101]);
    let [one, three] = [1, 3]
        .map(|threads| Study::new(&network).threads(threads.try_into().unwrap()).solve().unwrap());
    assert_eq!((one.status, one.count, &one.pmus), (Status::Optimal, 50, &three.pmus));
}

/// Brute force reaches only networks that presolve nearly finishes. These leave work for the rest.
#[cfg(feature = "highs")]
#[test]
fn it_agrees_with_highs_on_meshed_networks_with_costs() {
    for (size, stride) in [(60, 7), (75, 4), (84, 9), (90, 6)] {
        let network = ring(size, &[1, stride]);
        let costs =
            network.buses().map(|bus| (bus, 1.0 + (bus.get() * bus.get() % 11) as f64 / 4.0));
        let plain = Study::new(&network).costs(costs);
        for study in [plain.clone(), plain.survive(pmuplace::Contingency::PmuLoss)] {
            let bilp =
                crate::all_solvers().into_iter().find(|solver| solver.name() == "bilp").unwrap();
            let (ours, theirs) = (study.solve().unwrap(), study.solver(bilp).solve().unwrap());
            assert_eq!((ours.status, ours.cost), (Status::Optimal, theirs.cost));
        }
    }
}

// Each optimum observes every bus exactly once, and only the linear relaxation leads to a second one.
#[cfg(feature = "highs")]
#[test]
fn where_counting_is_out_of_reach_distinct_optima_are_still_listed() {
    let network = ring(350, &[1, 16, 101]);
    let optima = Study::new(&network).optima().unwrap();
    assert_eq!((optima.total(), optima.always(), optima.status()), (None, None, Status::Optimal));
    let listed: BTreeSet<_> = optima.iter().take(2).map(Result::unwrap).collect();
    assert!(listed.len() == 2 && listed.iter().all(|pmus| pmus.len() == 50));
}

#[test]
fn cancelling_a_hard_solve_gives_the_best_so_far() {
    let network = ring(2000, &[1, 37, 412]);
    let cancel = Cancel::new();
    let study = Study::new(&network).time_limit(Duration::MAX).cancel_on(cancel.clone());
    let placement = study
        .on_progress(move |progress| progress.best.iter().for_each(|_| cancel.cancel()))
        .solve()
        .unwrap();
    assert_eq!(placement.status, Status::Feasible);
    assert!(placement.lower_bound.is_some_and(|bound| (280.0..=286.0).contains(&bound)));
}
