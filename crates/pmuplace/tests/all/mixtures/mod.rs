//! Random mixtures of all the requirements, against brute force on the definitions.

mod definitions;

use std::collections::BTreeSet;

use pmuplace::{Device, Error, Status, Study};
use pmuplace_testkit::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle::{indices, positions};
use crate::stopping::stops;
use definitions::{Mixture, Pmu, mixtures, mixtures_with_max_error};

fn wiring(devices: &[Device]) -> Vec<Pmu> {
    devices.iter().map(|device| (device.bus.get(), Some(positions(&device.measures)))).collect()
}

/// Judges placements by the definitions, or by the checker if the error is limited. The errors that
/// the checker computes are tested in `pmuplace-estimation`, and it uses no row or bound.
struct Judge<'a> {
    mix: &'a Mixture,
    study: &'a Study<'a>,
}

impl Judge<'_> {
    fn check(&self, pmus: &[Pmu]) -> pmuplace::Check {
        self.study.check(&indices(&self.mix.new_buses(pmus))).unwrap()
    }

    fn is_valid(&self, pmus: &[Pmu]) -> bool {
        self.mix.is_valid(pmus)
            && (self.mix.max_error.is_none() || self.check(pmus).is_observable())
    }

    #[cfg(feature = "highs")]
    fn score(&self, pmus: &[Pmu]) -> usize {
        if self.mix.max_error.is_none() {
            return self.mix.score(pmus);
        }
        let check = self.check(pmus);
        let lost = check.failures.into_iter().flat_map(|failure| failure.lost);
        let failing: BTreeSet<_> =
            lost.chain(check.unobserved_required).chain(check.inaccurate).collect();
        let counts = |&bus: &usize| {
            self.mix.is_required(bus) && !failing.contains(&pmuplace::BusIndex::new(bus))
        };
        (0..self.mix.case.buses).filter(counts).count()
    }
}

/// The best score of two stages, of which the second keeps the first and passes a test.
#[cfg(feature = "highs")]
fn best_score(
    judge: &Judge,
    all: &[Vec<Pmu>],
    budgets: [u64; 2],
    may_end: impl Fn(&[Pmu]) -> bool,
) -> Option<usize> {
    let within = |most| {
        all.iter()
            .filter(move |pmus| judge.mix.cost(pmus) <= most)
            .map(|pmus| (pmus, judge.score(pmus)))
    };
    let firsts = Vec::from_iter(within(budgets[0]));
    let count = |pmus: &[Pmu], one| pmus.iter().filter(|&pmu| *pmu == one).count();
    let scores =
        within(budgets[1]).filter(|(last, _)| may_end(last)).filter_map(|(last, score)| {
            let kept = firsts.iter().filter(|(first, _)| {
                first.iter().all(|pmu| count(first, pmu.clone()) <= count(last, pmu.clone()))
            });
            Some(score + kept.map(|first| first.1).max()?)
        });
    scores.max()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn checks_solves_and_optima_match_brute_force(mix in mixtures(3..=7)) {
        let networks = mix.networks();
        let study = mix.study(&networks);
        let mut valid = Vec::new();
        for pmus in mix.placements() {
            let (holds, new) = (mix.is_valid(&pmus), mix.new_buses(&pmus));
            prop_assert_eq!(study.check(&indices(&new)).unwrap().is_observable(), holds, "{:?}", pmus);
            valid.extend(holds.then(|| (mix.cost(&pmus), new)));
        }
        valid.sort();
        let Some(least) = valid.first().map(|best| best.0) else {
            prop_assert!(matches!(study.solve(), Err(Error::Infeasible(_))));
            return Ok(());
        };
        let mut optima: Vec<_> = valid.into_iter().filter(|best| best.0 == least).map(|best| best.1).collect();
        let listed = |study: &Study| {
            let found = study.optima().unwrap();
            assert!(found.total().is_some());
            BTreeSet::from_iter(found.iter().map(|pmus| positions(&pmus.unwrap()))).into_iter().collect::<Vec<_>>()
        };
        let found = study.solve().unwrap();
        prop_assert_eq!((found.status, found.cost), (Status::Optimal, least as f64));
        prop_assert!(optima.contains(&positions(&found.pmus)));
        prop_assert_eq!(&listed(&study), &optima);

        let (study, highest) = (study.maximize_redundancy(), optima.iter().map(|pmus| mix.case.sori(pmus)).max());
        optima.retain(|pmus| Some(mix.case.sori(pmus)) == highest);
        prop_assert!(optima.contains(&positions(&study.solve().unwrap().pmus)));
        prop_assert_eq!(listed(&study), optima);
    }

    #[test]
    fn critical_measurements_match_the_definition(mut mix in mixtures(3..=7), pick: proptest::sample::Index) {
        mix.depth = 0;
        let networks = mix.networks();
        let pmus = pick.get(&mix.placements()).clone();
        let dark = mix.offenders(&pmus, &mix.case.edges, false);
        let mut expected = mix.without_measurements(&pmus, &mix.case.edges);
        for lost in &mut expected {
            lost.retain(|bus| !dark.contains(bus));
        }
        expected.retain(|lost| !lost.is_empty());
        expected.sort();
        let found = mix.study(&networks).explain(&indices(&mix.new_buses(&pmus))).unwrap();
        let mut found: Vec<_> = found.critical_measurements.iter().map(|it| positions(&it.lost)).collect();
        found.sort();
        prop_assert_eq!(found, expected);
    }

    #[cfg(feature = "highs")]
    #[test]
    fn plans_match_brute_force(mut mix in mixtures(3..=6), first in 0_u64..6, more in 0_u64..9, complete: bool) {
        mix.depth = 0;
        if !complete {
            (mix.monitor, mix.both_ends) = (Vec::new(), false);
        }
        let (networks, budgets) = (mix.networks(), [first, first + more]);
        let study = if complete { mix.study(&networks).complete() } else { mix.study(&networks) };
        let best = best_score(&Judge { mix: &mix, study: &study }, &mix.placements(), budgets, |last| !complete || mix.is_valid(last));
        match study.plan(&budgets.map(|budget| budget as f64)) {
            Err(Error::Infeasible(_)) => prop_assert_eq!(best, None),
            plan => prop_assert_eq!(plan.map(|plan| (plan.status, Some(plan.score as usize))).unwrap(), (Status::Optimal, best)),
        }
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn channels_match_brute_force(mut mix in mixtures(3..=4), channels in 1_usize..=2) {
        mix.costs.fill(1);
        let networks = mix.networks();
        let study = mix.study(&networks).channels(channels.try_into().unwrap());
        let found = match study.solve() {
            Err(Error::Infeasible(_)) => {
                let every = mix.placements().pop().unwrap();
                prop_assert!(!mix.is_valid(&[every.clone(), every].concat()));
                return Ok(());
            }
            found => found.unwrap(),
        };
        let pmus = wiring(&found.devices);
        prop_assert!(found.status == Status::Optimal && mix.is_valid(&pmus) && mix.cost(&pmus) as f64 == found.cost);
        prop_assert!(study.check_devices(&found.devices).unwrap().is_observable());
        prop_assume!(found.count <= 6);
        let cheaper = (found.cost as u64).checked_sub(1).map(|most| mix.wirings(channels, most));
        prop_assert_eq!(cheaper.iter().flatten().find(|pmus| mix.is_valid(pmus)), None);
    }

    #[cfg(feature = "highs")]
    #[test]
    fn plans_with_channels_match_brute_force(mut mix in mixtures(3..=4), channels in 1_usize..=2, first in 0_u64..3, more in 0_u64..2) {
        (mix.depth, mix.monitor, mix.both_ends, mix.costs) = (0, Vec::new(), false, vec![1; 8]);
        mix.site_cost = mix.site_cost.map(|cost| cost % 2);
        let (networks, budgets) = (mix.networks(), [first, first + more]);
        let study = mix.study(&networks).channels(channels.try_into().unwrap());
        let best = best_score(&Judge { mix: &mix, study: &study }, &mix.wirings(channels, budgets[1]), budgets, |_| true);
        match study.plan(&budgets.map(|budget| budget as f64)) {
            Err(Error::Infeasible(_)) => prop_assert_eq!(best, None),
            plan => prop_assert_eq!(plan.map(|plan| (plan.status, Some(plan.score as usize))).unwrap(), (Status::Optimal, best)),
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_stopped_solve_has_true_bounds(mix in mixtures_with_max_error(3..=7), stops in vec(stops(), 4)) {
        let networks = mix.networks();
        let study = mix.study(&networks);
        let judge = Judge { mix: &mix, study: &study };
        let mut valid = mix.placements();
        valid.retain(|pmus| judge.is_valid(pmus));
        let least = valid.iter().map(|pmus| mix.cost(pmus)).min();
        for stop in stops {
            if let Some(found) = stop.assert_solve(&study, least.map(|cost| cost as f64)) {
                prop_assert!(valid.iter().any(|pmus| mix.new_buses(pmus) == positions(&found.pmus)));
            }
        }
    }

    #[cfg(feature = "highs")]
    #[test]
    fn a_stopped_plan_has_true_bounds(
        mut mix in mixtures_with_max_error(3..=6),
        first in 0_u64..4,
        more in 0_u64..9,
        complete: bool,
        stops in vec(stops(), 3),
    ) {
        mix.depth = 0;
        if !complete {
            mix.monitor.clear();
            mix.both_ends = false;
        }
        let networks = mix.networks();
        let study = if complete { mix.study(&networks).complete() } else { mix.study(&networks) };
        let judge = Judge { mix: &mix, study: &study };
        let budgets = [first, first + more];
        let best = best_score(&judge, &mix.placements(), budgets, |last| !complete || judge.is_valid(last));
        for stop in stops {
            stop.assert_plan(&study, &budgets.map(|budget| budget as f64), best.map(|score| score as f64));
        }
    }
}
