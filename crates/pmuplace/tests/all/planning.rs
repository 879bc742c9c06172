//! Sites, substations, channels and budgets: against brute force, and through the command.

use pmuplace::{BusIndex, Error, Network, Status, Study};
use pmuplace_testkit::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::oracle::{Case, around, cases, indices, positions, subsets};
use crate::{all_solvers, folder_with, ieee, run, run_in};

/// What is special about each of up to eight buses. Costs are in hundredths.
#[derive(Clone, Debug)]
struct Sites {
    /// `i`nstalled, `r`equired, `f`orbidden, `c`ritical, or nothing.
    kinds: Vec<char>,
    costs: Vec<u64>,
    weights: Vec<u64>,
    substations: Option<Vec<usize>>,
}

fn sites() -> impl Strategy<Value = Sites> {
    let costs = prop_oneof![
        vec(Just(100), 8),
        vec(select(&[0, 10, 20, 30, 150][..]), 8),
        vec(90_000_000_u64..90_000_004, 8)
    ];
    let kinds = vec(select(&['i', 'r', 'f', 'c', ' ', ' ', ' ', ' ', ' ', ' ', ' ', ' '][..]), 8);
    (kinds, costs, vec(0_u64..4, 8), proptest::option::weighted(0.35, vec(0_usize..5, 8))).prop_map(
        |(kinds, costs, weights, substations)| Sites { kinds, costs, weights, substations },
    )
}

fn money(hundredths: u64) -> f64 {
    hundredths as f64 / 100.0
}

impl Sites {
    fn of_kind(&self, case: &Case, kind: char) -> Vec<usize> {
        (0..case.buses).filter(|&bus| self.kinds[bus] == kind).collect()
    }

    fn site(&self, bus: usize) -> usize {
        self.substations.as_ref().map_or(bus, |substations| substations[bus])
    }

    /// The same sites, with nothing that plans and channels refuse.
    fn plain(mut self, case: &mut Case) -> Self {
        case.survive.clear();
        self.kinds.iter_mut().filter(|kind| **kind == 'c').for_each(|kind| *kind = ' ');
        self
    }

    fn study<'a>(&self, case: &Case, network: &'a Network) -> Study<'a> {
        let [installed, required, forbidden, critical] =
            ['i', 'r', 'f', 'c'].map(|kind| indices(&self.of_kind(case, kind)));
        let study = case
            .study(network)
            .installed(installed)
            .require(required)
            .forbid(forbidden)
            .critical(critical);
        let study = study.costs(network.buses().zip(self.costs.iter().copied().map(money)));
        let study =
            study.weights(network.buses().zip(self.weights.iter().map(|&weight| weight as f64)));
        let names = network.buses().map(|bus| (bus, format!("s{}", self.site(bus.get()))));
        if self.substations.is_some() { study.substations(names).per_substation() } else { study }
    }

    /// Each set of new PMUs that can be bought, with its cost.
    fn purchases(&self, case: &Case) -> Vec<(u64, Vec<usize>)> {
        let for_sale = |site: usize| {
            (0..case.buses)
                .filter(move |&bus| self.site(bus) == site && !"if".contains(self.kinds[bus]))
        };
        let whole = |pmus: &Vec<usize>| {
            pmus.iter().all(|&bus| {
                !"if".contains(self.kinds[bus])
                    && for_sale(self.site(bus)).all(|other| pmus.contains(&other))
            }) && self.of_kind(case, 'r').iter().all(|bus| pmus.contains(bus))
        };
        let cost = |pmus: &[usize]| {
            (0..8)
                .filter_map(|site| {
                    for_sale(site).filter(|bus| pmus.contains(bus)).map(|bus| self.costs[bus]).max()
                })
                .sum()
        };
        subsets(case.buses).filter(whole).map(|pmus| (cost(&pmus), pmus)).collect()
    }

    fn with_installed(&self, case: &Case, pmus: &[usize]) -> Vec<usize> {
        [pmus, &self.of_kind(case, 'i')].concat()
    }

    fn is_valid(&self, case: &Case, pmus: &[usize]) -> bool {
        let all = self.with_installed(case, pmus);
        case.is_valid(&all, |bus| self.site(bus))
            && case
                .after_losses(&all, |bus| self.site(bus))
                .concat()
                .iter()
                .all(|&bus| self.kinds[bus] != 'c')
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn sites_and_substations_match_brute_force(case in cases(), sites in sites()) {
        let network = case.network();
        let study = sites.study(&case, &network);
        let mut valid = sites.purchases(&case);
        valid.retain(|(_, pmus)| sites.is_valid(&case, pmus));
        valid.sort();
        let Some(least) = valid.first().map(|best| best.0) else {
            prop_assert!(matches!(study.solve(), Err(Error::Infeasible(_))));
            return Ok(());
        };
        for solver in all_solvers() {
            let found = study.clone().solver(solver).solve().unwrap();
            prop_assert!(valid.iter().any(|(cost, pmus)| (money(*cost), pmus) == (found.cost, &positions(&found.pmus))));
            prop_assert!(found.lower_bound.is_none() || (found.status, found.cost) == (Status::Optimal, money(least)));
        }
        let mut optima: Vec<_> = valid.into_iter().filter(|best| best.0 == least).map(|best| best.1).collect();
        let listed = |study: &Study| {
            let mut listed: Vec<_> = study.optima().unwrap().iter().map(|pmus| positions(&pmus.unwrap())).collect();
            listed.sort();
            listed
        };
        prop_assert_eq!(&listed(&study), &optima);
        let (study, highest) = (study.maximize_redundancy(), optima.iter().map(|pmus| case.sori(pmus)).max());
        optima.retain(|pmus| Some(case.sori(pmus)) == highest);
        prop_assert!(optima.contains(&positions(&study.solve().unwrap().pmus)));
        prop_assert_eq!(listed(&study), optima);
    }

    #[test]
    fn plans_match_brute_force(mut case in cases(), sites in sites(), picks in (0..256_usize, 0..256_usize)) {
        let (sites, network) = (sites.plain(&mut case), case.network());
        let weight = |pmus: &[usize]| {
            let dark = case.dark(&sites.with_installed(&case, pmus), &case.edges);
            (0..case.buses).filter(|bus| !dark.contains(bus)).map(|bus| sites.weights[bus]).sum::<u64>()
        };
        let mut all: Vec<_> = sites.purchases(&case).into_iter().map(|(cost, pmus)| (cost, weight(&pmus), pmus)).collect();
        all.sort();
        let mut budgets = [picks.0, picks.1].map(|pick| all[pick % all.len().div_ceil(4)].0);
        budgets.sort();
        let within = |stage: usize| all.iter().filter(move |purchase| purchase.0 <= budgets[stage]);
        let scores = within(0).flat_map(|first| within(1).filter(|later| first.2.iter().all(|bus| later.2.contains(bus))).map(|later| first.1 + later.1));
        let plan = sites.study(&case, &network).plan(&budgets.map(money)).unwrap();
        prop_assert_eq!((plan.status, plan.score), (Status::Optimal, scores.max().unwrap() as f64));
        for (at, stage) in plan.stages.iter().enumerate() {
            prop_assert!(within(at).any(|known| known.2 == positions(&stage.pmus) && known.1 as f64 == stage.weight));
        }
    }

    #[test]
    fn channels_match_brute_force(mut case in cases(), sites in sites(), channels in 1_usize..=3) {
        let (sites, network) = (Sites { substations: None, ..sites.plain(&mut case) }, case.network());
        // The least cost of measuring each set of nodes directly, bus by bus.
        let mut least = std::collections::BTreeMap::from([(0_u32, 0_u64)]);
        for bus in (0..case.buses).filter(|&bus| sites.kinds[bus] != 'f') {
            let mut near = around(&case.edges, bus);
            near.retain(|&node| node != bus);
            let mut next = if "ir".contains(sites.kinds[bus]) { Default::default() } else { least.clone() };
            for wired in subsets(near.len()) {
                let devices = wired.len().div_ceil(channels).max(1) - usize::from(sites.kinds[bus] == 'i');
                let seen = wired.iter().fold(1 << bus, |seen, &at| seen | 1 << near[at]);
                for (set, cost) in &least {
                    let known = next.entry(set | seen).or_insert(u64::MAX);
                    *known = (*known).min(cost + devices as u64 * sites.costs[bus]);
                }
            }
            least = next;
        }
        let observes = |set: u32| case.dark_given((0..10).filter(|node| set >> node & 1 == 1).collect(), &case.edges).is_empty();
        let expected = least.iter().filter(|entry| observes(*entry.0)).map(|entry| money(*entry.1)).min_by(f64::total_cmp);
        let found = sites.study(&case, &network).channels(channels.try_into().unwrap()).solve().ok();
        prop_assert_eq!(found.as_ref().map(|found| (found.status, found.cost)), expected.map(|cost| (Status::Optimal, cost)));
        for found in found.iter() {
            prop_assert!(found.devices.iter().all(|device| device.measures.len() <= channels));
            prop_assert!(observes(found.devices.iter().flat_map(|d| d.measures.iter().chain([&d.bus])).fold(0, |set, node| set | 1 << node.get())));
        }
    }
}

#[test]
fn the_curve_rises_to_full_coverage() {
    let curve = Study::new(&ieee(14)).coverage_curve().unwrap();
    assert_eq!(
        curve.iter().map(|point| point.stages[0].observed).collect::<Vec<_>>(),
        [0, 6, 10, 13, 14]
    );
}

#[test]
fn a_proved_plan_is_the_same_on_any_threads_and_within_any_limit() {
    let stages = |options: &str| {
        let plan =
            run(&format!("plan ieee57 --zib auto --budget 3,7,11 --format json {options}")).json();
        assert_eq!(plan["status"], "optimal");
        plan["stages"].clone()
    };
    assert_eq!(stages("--threads 1 --time-limit 100"), stages("--threads 3 --time-limit 10000"));
}

#[test]
fn an_ample_budget_is_not_all_spent() {
    let plan = Study::new(&ieee(14)).plan(&[1e30]).unwrap();
    assert!(plan.stages[0].observed == 14 && plan.stages[0].cost <= 5.0);
}

#[test]
fn buses_joined_by_transformers_share_a_substation() {
    let names = ieee(14).substations(&[(BusIndex::new(0), "North".into())]);
    assert_eq!(names[..9], ["North", "2", "3", "4", "5", "5", "4", "8", "4"]);
}

#[test]
fn conflicts_exit_1_and_name_what_forbids() {
    let ran = run("solve ieee14 --forbid 7,8 --format json");
    assert_eq!(
        (ran.code, &ran.json()["bus"], &ran.json()["forbidden"]),
        (1, &json!("8"), &json!(["7", "8"]))
    );
    assert_eq!(run("plan ieee14 --require 1,2 --budget 1").code, 1);
}

#[test]
fn faults_in_the_bus_table_give_the_row_and_a_suggestion() {
    for (table, parts) in [
        ("bus,cots\n1,2\n", ["line 1", "did you mean 'cost'"]),
        ("bus,cost\n1,2\n41,3\n", ["line 3", "did you mean"]),
        ("bus,cost\n1,-2\n", ["line 2", "negative"]),
        ("bus,cost\n1,2,5\n", ["line 2", "more cells"]),
        ("bus,pmu\n1,instaled\n", ["line 2", "did you mean 'installed'"]),
        ("bus,pmu\n1,required\n1,forbidden\n", ["line 3", "both required and forbidden"]),
        ("bus,pmu\n9,required\n", ["line 2", "both required and forbidden"]),
    ] {
        run_in(folder_with(&[("t.csv", table)]).path(), "solve ieee14 --buses t.csv --forbid 9")
            .assert_refused(&parts);
    }
}

#[test]
fn a_start_that_presolve_improves_still_ends_in_the_optimum() {
    let answer = run("solve ieee30 --channels 2 --format json").json();
    assert_eq!((&answer["status"], &answer["count"]), (&"optimal".into(), &11.into()));
}

#[test]
fn an_ample_budget_buys_only_the_cheapest_full_placement() {
    for (line, cost) in [
        ("ieee118 --budget 50", 32),
        ("ieee57 --zib auto --budget 40", 11),
        ("ieee14 --budget 250,500", 4),
    ] {
        let plan = run(&format!("plan {line} --format json")).json();
        assert_eq!(plan["stages"].as_array().unwrap().last().unwrap()["cost"], cost, "{line}");
    }
}

#[test]
fn amounts_that_would_be_misread_are_refused() {
    for (table, part) in
        [("bus,cost\n1,1e13\n", "too small"), ("bus;cost\n2;250.000\n6;900\n", "250000 or 250.000")]
    {
        run_in(folder_with(&[("t.csv", table)]).path(), "plan ieee14 --budget 0 --buses t.csv")
            .assert_refused(&[part]);
    }
}

#[test]
fn a_table_that_is_not_a_list_of_pmus_is_not_taken_for_one() {
    let folder = folder_with(&[
        ("sites.csv", "bus,pmu\n2,installed\n6,forbidden\n"),
        ("labels.csv", "pmu,bus\n1,2\n2,6\n3,7\n4,9\n"),
    ]);
    let run = |line: &str| run_in(folder.path(), line);
    run("solve ieee14 --installed @sites.csv").assert_refused(&["--buses"]);
    assert_eq!(run("check ieee14 --pmus @labels.csv").code, 0);
    for line in
        ["info ieee14", "check ieee14 --pmus 2", "plan ieee14 --budget 2,4", "optima ieee14"]
    {
        run(&format!("{line} --format csv --output result.csv"));
        run("check ieee14 --pmus @result.csv").assert_refused(&["not a plain list"]);
    }
}

#[test]
fn unsupported_combinations_are_refused_by_name() {
    for (line, name) in [
        ("solve ieee14 --channels 2 --per-substation", "--per-substation"),
        ("solve ieee14 --channels 2 --per-substation --installed 2 --forbid 2", "--per-substation"),
        ("optima ieee14 --channels 2", "--channels"),
        ("check ieee14 --pmus 2 --channels 2", "--channels"),
        ("solve ieee14 --channels 2 --maximize-redundancy", "--maximize-redundancy"),
        ("plan ieee14 --budget 2 --depth 1", "--depth"),
        ("plan ieee14 --budget 2 --monitor all", "--complete"),
        ("solve ieee14 --both-ends", "--monitor"),
        ("solve ieee14 --skip-radial", "line-outage"),
        ("plan ieee14 --budget 3,2", "--budget"),
    ] {
        run(line).assert_refused(&[name]);
    }
}

#[test]
fn what_the_command_writes_it_reads_back() {
    let folder = folder_with(&[("zib.csv", "Bus;ZIB;Cost\n7;Yes;0,5\n")]);
    let run = |line| run_in(folder.path(), line);
    run("info ieee14 --format csv --output buses.csv");
    run("solve ieee14 --buses buses.csv --installed 1 --format json --output answer.json");
    assert_eq!(run("check ieee14 --pmus @answer.json").code, 0);
    assert_eq!(run("solve ieee14 --installed @answer.json --format json").json()["count"], 0);
    assert_eq!(run("solve ieee14 --buses zib.csv --format json").json()["cost"], 3);
}

/// With costs this long, a budget that HiGHS held only to its tolerance gave a wrong optimum.
#[test]
fn a_budget_holds_to_its_last_digit() {
    let extra =
        [2, 2, 4, 8, 6, 4, 2, 4, 3, 9, 8, 4, 2, 2, 4, 7, 1, 1, 0, 2, 5, 5, 6, 9, 6, 3, 9, 3, 0, 1];
    let rows = (1..).zip(extra).map(|(bus, extra)| format!("{bus},100000.{extra:06}\n"));
    let folder = folder_with(&[("costs.csv", &format!("bus,cost\n{}", String::from_iter(rows)))]);
    let line = "plan ieee30 --buses costs.csv --budget 700000.000021 --format json";
    let plan = run_in(folder.path(), line).json();
    assert_eq!((plan["status"].as_str(), plan["score"].as_f64()), (Some("optimal"), Some(26.0)));
}

/// A second device at a bus that is both installed and forbidden is priced above any placement, so
/// with long costs, many such buses add up to more than 64 bits.
#[test]
fn costs_that_would_overflow_are_refused() {
    let network = ieee(300);
    let costs = network.buses().map(|bus| (bus, 9.0 + bus.get() as f64 * 1e-12));
    let study = Study::new(&network).costs(costs).channels(2.try_into().unwrap());
    let with_closed_buses = |count| {
        let closed = || network.buses().take(count);
        study.clone().installed(closed()).forbid(closed())
    };
    for count in [30, 48, 300] {
        assert!(matches!(with_closed_buses(count).plan(&[50.0]), Err(Error::Costs(_))), "{count}");
        assert!(matches!(with_closed_buses(count).solve(), Err(Error::Costs(_))), "{count}");
    }
    // With one such bus, the sums fit. Its device sees three buses, and no other is affordable.
    let plan = with_closed_buses(1).plan(&[5.0]).unwrap();
    assert_eq!((plan.status, plan.score), (Status::Optimal, 3.0));
}
