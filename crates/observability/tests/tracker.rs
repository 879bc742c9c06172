//! The weight that a local search keeps up to date is the weight that the checker finds.

use pmuplace_observability::options::List;
use pmuplace_observability::{Model, ObservedWeight, Rule, Specification};
use pmuplace_testkit::seeded;
use pmuplace_topology::{BusIndex, Network};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn it_follows_pmus_that_come_and_go(
        zero in subsequence(Vec::from_iter((0..30).map(BusIndex::new)), 0..30),
        rule in select(&[Rule::Sequential, Rule::PowerDomination][..]),
        moves in vec(vec(0_usize..12, 1..4), 1..30),
    ) {
        let network = Network::built_in("ieee30").unwrap();
        let mut spec = Specification::default();
        spec.equations.rule = rule;
        spec.equations.zib.push(List::of(zero));
        let model = Model::new(&network, &[], &spec, false).unwrap();
        let weights = Vec::from_iter((0..30).map(|bus| 1 << bus));
        let (mut tracker, mut has_pmu) = (ObservedWeight::new(&model, &weights), [false; 30]);
        for sites in moves {
            for bus in sites.into_iter().map(|site| BusIndex::new(site * 5 / 2)) {
                let seen = [&bus].into_iter().chain(network.neighbours(bus));
                let seen = Vec::from_iter(seen.map(|node| node.get() as u32));
                has_pmu[bus.get()] ^= true;
                if has_pmu[bus.get()] { tracker.add_measurements(&seen) } else { tracker.remove_measurements(&seen) }
            }
            let pmus = Vec::from_iter(network.buses().filter(|bus| has_pmu[bus.get()]));
            let dark = model.check(&model.pmus_on_all_branches(&pmus)).unobserved;
            let observed = network.buses().filter(|bus| !dark.contains(bus));
            prop_assert_eq!(tracker.weight(), observed.map(|bus| weights[bus.get()]).sum::<u64>());
        }
    }
}
