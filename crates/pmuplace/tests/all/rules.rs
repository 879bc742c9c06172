//! Rules, meters and contingencies: against brute force, and against published values.

use pmuplace::topology::{Bus, Impedance, NetworkBuilder};
use pmuplace::{Contingency, Error, Meter, Reason, Rule, Status, Study};
use pmuplace_testkit::seeded;
use proptest::prelude::*;
use serde_json::json;

use crate::oracle::{cases, indices, positions, subsets};
use crate::{all_solvers, folder_with, ieee, ieee_systems, run, run_in};

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_checker_matches_the_definitions(case in cases(), pick in 0..256_usize) {
        let (network, pmus) = (case.network(), subsets(case.buses).nth(pick % (1 << case.buses)).unwrap());
        let check = case.study(&network).check(&indices(&pmus)).unwrap();
        let dark = case.dark(&pmus, &case.edges);
        prop_assert_eq!((positions(&check.unobserved), check.sori), (dark.clone(), case.sori(&pmus)));
        let mut expected = case.after_events(&pmus, |bus| bus);
        expected.iter_mut().for_each(|lost| lost.retain(|bus| !dark.contains(bus)));
        expected.retain(|lost| !lost.is_empty());
        prop_assert_eq!(check.failures.iter().map(|failure| positions(&failure.lost)).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_critical_pmu_loses_what_goes_dark_without_it(case in cases(), pick in 0..256_usize) {
        let (network, pmus) = (case.network(), subsets(case.buses).nth(pick % (1 << case.buses)).unwrap());
        let dark = case.dark(&pmus, &case.edges);
        let without = |at: usize| case.dark(&[&pmus[..at], &pmus[at + 1..]].concat(), &case.edges);
        let mut expected: Vec<_> = (0..pmus.len()).map(without).collect();
        expected.iter_mut().for_each(|lost| lost.retain(|bus| !dark.contains(bus)));
        expected.retain(|lost| !lost.is_empty());
        let critical = case.study(&network).explain(&indices(&pmus)).unwrap().critical;
        prop_assert_eq!(critical.iter().map(|loss| positions(&loss.lost)).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn solvers_and_optima_match_brute_force(case in cases()) {
        let network = case.network();
        let study = case.study(&network);
        let valid: Vec<_> = subsets(case.buses).filter(|pmus| case.is_valid(pmus, |bus| bus)).collect();
        let Some(least) = valid.iter().map(Vec::len).min() else {
            prop_assert!(matches!(study.solve(), Err(Error::Infeasible(_))));
            return Ok(());
        };
        let mut optima: Vec<_> = valid.iter().filter(|pmus| pmus.len() == least).cloned().collect();
        let best_sori = optima.iter().map(|pmus| case.sori(pmus)).max();
        for solver in all_solvers() {
            let study = study.clone().solver(solver);
            let (plain, redundant) = (study.solve().unwrap(), study.maximize_redundancy().solve().unwrap());
            prop_assert!(valid.contains(&positions(&plain.pmus)) && valid.contains(&positions(&redundant.pmus)));
            if plain.lower_bound.is_some() {
                prop_assert_eq!((plain.status, plain.count), (Status::Optimal, least));
                prop_assert_eq!((redundant.lower_bound, Some(redundant.sori)), (Some(least as f64), best_sori));
            }
        }
        let counted = study.optima().unwrap();
        let mut listed: Vec<_> = counted.iter().map(|pmus| positions(&pmus.unwrap())).collect();
        listed.sort();
        optima.sort();
        prop_assert_eq!(counted.total(), Some(&optima.len().into()));
        prop_assert_eq!(listed, optima);
    }
}

#[test]
fn the_three_rules_give_their_published_counts() {
    let expected = [[3, 7, 11, 29, 68], [3, 7, 11, 28, 68], [3, 7, 12, 29, 72]];
    for (&rule, counts) in Rule::ALL.iter().zip(expected) {
        let found = ieee_systems().map(|network| {
            Study::new(&network).detect_zero_injection().rule(rule).solve().unwrap().count
        });
        assert_eq!(found, counts, "{rule:?}");
    }
}

#[test]
fn contingencies_give_their_published_counts() {
    for (&contingency, counts) in
        Contingency::ALL.iter().zip([[9, 21, 33, 68, 202], [7, 16, 28, 59, 167]])
    {
        assert_eq!(
            ieee_systems().map(|network| Study::new(&network)
                .survive(contingency)
                .solve()
                .unwrap()
                .count),
            counts
        );
    }
}

/// Bus `a` has zero injection, and a flow meter to each of `b` and `c`. Those three equations match
/// the three buses, but the two flows add up to the injection.
#[test]
fn dependent_equations_fool_matching_but_not_solve() {
    let mut builder = NetworkBuilder::new();
    let [a, b, c, d, e] = ["a", "b", "c", "d", "e"].map(|id| builder.bus(Bus::new(id)).unwrap());
    for (from, to, x) in [(a, b, 0.1), (a, c, 0.3), (c, d, 0.2), (d, e, 0.4)] {
        builder.line(from, to, Some(Impedance::new(0.01, x).charging(0.02).tap(0.97, 3.0)));
    }
    let network = builder.build().unwrap();
    let [a, b, c, _, e] = network.buses().collect::<Vec<_>>()[..] else { panic!() };
    let study = Study::new(&network)
        .rule(Rule::Joint)
        .zero_injection([a])
        .meters([Meter::Flow(a, b), Meter::Flow(a, c)]);

    let structural = study.check(&[e]).unwrap();
    assert!(structural.is_observable() && structural.topological_only);
    assert_eq!(study.clone().numerical().check(&[e]).unwrap().undetermined, Some(vec![a, b, c]));
    let optima: Vec<_> =
        study.optima().unwrap().iter().map(|pmus| network.ids(&pmus.unwrap())).collect();
    assert_eq!(optima, [["d"]]);
    assert!(!study.solve().unwrap().topological_only);
}

/// `a` and `b` have zero injection, and each has a line to `x` and to `y`. Those of `b` are three
/// times those of `a`, which per-unit values keep only to their rounding.
#[test]
fn rank_is_tested_to_the_precision_of_the_data() {
    let undetermined = |kv: f64, stray: f64, feeder: f64| {
        let mut builder = NetworkBuilder::new();
        let [p, a, b, x, y] =
            ["p", "a", "b", "x", "y"].map(|id| builder.bus(Bus::new(id)).unwrap());
        let lines = [
            (p, a, feeder),
            (p, b, 8.0),
            (a, x, 4.1),
            (a, y, 5.3),
            (b, x, 12.3),
            (b, y, 15.9 * stray),
        ];
        for (from, to, ohms) in lines {
            let reactance = ohms / (kv * kv / 100.0);
            builder.line(from, to, Some(Impedance::new(reactance / 7.0, reactance)));
        }
        let network = builder.build().unwrap();
        let study = Study::new(&network)
            .rule(Rule::Joint)
            .zero_injection(network.select(["a", "b"]).unwrap());
        let check = study.numerical().check(&network.select(["p"]).unwrap()).unwrap();
        network.ids(&check.undetermined.unwrap()).join(" ")
    };
    for kv in [0.4, 11.0, 33.0, 110.0, 132.0, 345.0, 765.0] {
        for feeder in [1e-7, 9.0, 1e5] {
            assert_eq!(undetermined(kv, 1.0, feeder), "x y", "{kv} kV");
            assert_eq!(undetermined(kv, 1.0 + 1e-9, feeder), "", "{kv} kV");
        }
    }
}

#[test]
fn the_explanation_names_each_reason() {
    let network = ieee(14);
    let bus = |id| network.lookup(id).unwrap();
    let explanation = Study::new(&network)
        .detect_zero_injection()
        .explain(&network.select([1, 2, 6, 9]).unwrap())
        .unwrap();
    let reason = |id| explanation.reasons[bus(id).get()];
    assert_eq!((reason("2"), reason("14")), (Reason::OwnPmu, Reason::Neighbour(bus("9"))));
    assert_eq!(reason("8").describe(&network), "step 1: zero injection at 7");
    assert_eq!((explanation.spare, explanation.islands.len()), (vec![bus("1")], 1));
    assert_eq!(network.ids(&explanation.critical[2].lost), ["7", "8", "9", "10", "14"]);
}

#[test]
fn check_says_what_each_contingency_loses() {
    let ran = run("check ieee14 --pmus 2,6,7,9 --survive pmu-loss --format json");
    assert_eq!(
        (ran.code, &ran.json()["failures"][2]),
        (1, &json!({"kind": "pmu-loss", "at": ["7"], "lost": ["8"]}))
    );
}

#[test]
fn meters_are_read_from_a_table() {
    let folder = folder_with(&[
        ("good.csv", "Meters\n\nKind;Bus;To\nFlow;7;8\ninjection;3\n"),
        ("bad.csv", "kind,bus,to\nflow,1,14\n"),
    ]);
    assert_eq!(
        run_in(folder.path(), "solve ieee14 --meters good.csv --format json").json()["count"],
        3
    );
    run_in(folder.path(), "solve ieee14 --meters bad.csv")
        .assert_refused(&["bad.csv, line 2", "no branch"]);
}

#[test]
fn a_lone_bus_cannot_survive_pmu_loss() {
    let folder = folder_with(&[("grid.m", "mpc.bus = [1; 2; 9];\nmpc.branch = [1 2];")]);
    let ran = run_in(folder.path(), "solve grid.m --survive pmu-loss --format json");
    assert_eq!(
        (ran.code, &ran.json()["status"], &ran.json()["bus"]),
        (1, &json!("infeasible"), &json!("9"))
    );
    assert!(ran.errors.contains("bus 9 cannot survive the loss of a PMU"));
}
