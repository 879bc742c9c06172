//! The core-guided search and its dominance rule on small random studies.
//!
//! A few rounds would prove each of these, so the search is made to take over after the first.

use clap::{Args, FromArgMatches};
use pmuplace_cover::{Column, Control, Cost, Presolve};
use pmuplace_exact::Exact;
use pmuplace_network::{Bus, Network, NetworkBuilder};
use pmuplace_observability::options::Inputs;
use pmuplace_observability::{Model, Specification};
use pmuplace_optimiser::{
    Catalogue, Cheapest, Error, Method, Objective, Settings, Ties, least_cost,
};
use pmuplace_testkit::{seeded, subsets};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

const BUSES: usize = 12;
const OPTIONS: [&str; 9] = [
    "--depth 1",
    "--observe 0,2,3,5,6,7,9,11",
    "--site-cost 2",
    "--installed 4",
    "--require 8",
    "--forbid 1,10",
    "--survive pmu-loss",
    "--survive line-outage",
    "--channels 2",
];

#[derive(Debug)]
struct Study {
    /// Each bus after the first is joined to an earlier one, and some to two.
    earlier: Vec<(usize, Option<usize>)>,
    costs: Vec<u8>,
    substations: Vec<u8>,
    options: String,
    ties: Ties,
}

fn studies() -> impl Strategy<Value = Study> {
    let earlier = vec((0..BUSES, proptest::option::of(0..BUSES)), BUSES - 1);
    let costs = prop_oneof![vec(Just(1), BUSES), vec(0_u8..4, BUSES)];
    let zero_injection = subsequence(Vec::from_iter((0..BUSES).map(|bus| bus.to_string())), 2..9);
    let rule = select(&["sequential", "joint", "power-domination"]);
    let options =
        (zero_injection, rule, subsequence(&OPTIONS, 0..4)).prop_map(|(zib, rule, more)| {
            format!("--zib {} --rule {rule} {}", zib.join(","), more.join(" "))
        });
    let ties = select(&[Ties::Any, Ties::Frugal, Ties::Redundant]);
    (earlier, costs, vec(0_u8..8, BUSES), options, ties).prop_map(
        |(earlier, costs, substations, options, ties)| {
            let ties = if options.contains("--channels") { Ties::Frugal } else { ties };
            Study { earlier, costs, substations, options, ties }
        },
    )
}

impl Study {
    fn network(&self) -> Network {
        let mut builder = NetworkBuilder::new();
        let keys =
            Vec::from_iter((0..BUSES).map(|bus| builder.bus(Bus::new(bus.to_string())).unwrap()));
        for (&(first, second), bus) in self.earlier.iter().zip(1..) {
            for other in [first].into_iter().chain(second) {
                builder.line(keys[bus], keys[other % bus], None);
            }
        }
        builder.build().unwrap()
    }

    fn specification(&self, network: &Network) -> Specification {
        let command = Specification::augment_args(clap::Command::new("study").no_binary_name(true));
        let matches = command.get_matches_from(self.options.split_whitespace());
        let mut spec = Specification::from_arg_matches(&matches).unwrap();
        spec.resolve(network, &mut Inputs::default()).unwrap();
        spec.sites.costs =
            network.buses().zip(self.costs.iter().map(|&cost| cost.into())).collect();
        spec.sites.substations =
            network.buses().zip(self.substations.iter().map(u8::to_string)).collect();
        spec
    }
}

fn solve(
    catalogue: &Catalogue,
    ties: Ties,
    most_rounds: usize,
    threads: usize,
) -> Result<Cheapest, Error> {
    let mut settings = Settings { most_rounds, ..Settings::default() };
    settings.search.first_window = 3;
    let method = Method {
        solver: &Exact::new(),
        presolve: Presolve::Full,
        keeps_every_column: false,
        settings,
    };
    let control = Control::new().with_threads(threads.try_into().unwrap());
    Ok(least_cost(catalogue, Objective::new(catalogue, ties), method, &control)?.0)
}

/// The least price of any valid choice of buses.
fn brute_force(catalogue: &Catalogue) -> Option<Cost> {
    let model = catalogue.model();
    let placements = subsets(BUSES).map(|columns: Vec<Column>| catalogue.pmus(&columns));
    let mut priced = Vec::from_iter(placements.map(|pmus| (model.sites().price(&pmus), pmus)));
    priced.sort_by_key(|&(price, _)| price);
    priced.into_iter().find(|(_, pmus)| model.check(pmus).holds()).map(|(price, _)| price)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn it_proves_the_least_cost_on_any_number_of_threads(study in studies()) {
        let network = study.network();
        let model = Model::new(&network, &[], &study.specification(&network), false).unwrap();
        let catalogue = Catalogue::new(model, 2).unwrap();
        let has_channels = study.options.contains("--channels");
        let found = match solve(&catalogue, study.ties, 1, 1) {
            Err(Error::Infeasible(_)) => {
                prop_assert!(has_channels || brute_force(&catalogue).is_none());
                return Ok(());
            }
            found => found.unwrap(),
        };
        let pmus = catalogue.pmus(&found.columns);
        prop_assert!(found.proved && catalogue.model().check(&pmus).holds());
        prop_assert_eq!(&solve(&catalogue, study.ties, 1, 3).unwrap().columns, &found.columns);
        // Brute force does not reach wirings or ties. The rounds alone do, and are tested on their own.
        prop_assert_eq!(solve(&catalogue, study.ties, usize::MAX, 1).unwrap().value, found.value);
        if !has_channels {
            prop_assert_eq!(Some(catalogue.model().sites().price(&pmus)), brute_force(&catalogue));
        }
    }
}
