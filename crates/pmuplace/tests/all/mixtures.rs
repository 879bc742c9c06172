//! Random mixtures of all the requirements, against brute force on the definitions.

use std::collections::BTreeSet;

use pmuplace::topology::Impedance;
use pmuplace::{BusIndex, Contingency, Device, Error, Network, Outage, Status, Study};
use pmuplace_testkit::seeded;
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

use crate::oracle::{Case, around, cases_of, indices, positions, subsets};
use crate::stopping::stops;

type Edges = Vec<(usize, usize)>;
/// A bus, and the far ends that its PMU is wired to, if not all.
type Pmu = (usize, Option<Vec<usize>>);

#[derive(Clone, Debug)]
struct Mixture {
    case: Case,
    /// By bus: `i`nstalled, `r`equired, `f`orbidden, `c`ritical, or nothing.
    kinds: Vec<char>,
    costs: Vec<u64>,
    substations: Vec<usize>,
    site_cost: Option<u64>,
    observe: Option<Vec<bool>>,
    depth: usize,
    monitor: Edges,
    both_ends: bool,
    skip_radial: bool,
    /// Positions among the edges.
    outages: Vec<Vec<usize>>,
    also: Option<Edges>,
    /// In per cent. The definitions here know nothing of it; see [`Judge`].
    max_error: Option<f64>,
}

fn mixtures(buses: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Mixture> {
    let kinds = vec(select(Vec::from_iter("irfc            ".chars())), 8);
    let costs = prop_oneof![vec(Just(1), 8), vec(0_u64..4, 8)];
    let sites = (kinds, costs, vec(0_usize..4, 8), weighted(0.4, 0_u64..6));
    let depth = select(&[0, 0, 0, 1, 1, 2][..]);
    let seen = (
        weighted(0.5, vec(any::<bool>(), 8)),
        depth,
        weighted(0.3, vec(0_usize..20, 1..3)),
        any::<bool>(),
    );
    let outages = weighted(0.4, vec(vec(0_usize..20, 1..4), 1..4));
    let also = weighted(0.3, (vec(0_usize..20, 0..3), vec((0_usize..8, 0_usize..8), 0..3)));
    (cases_of(buses), sites, seen, (any::<bool>(), outages, also)).prop_map(
        |(case, sites, seen, events)| {
            let ((kinds, costs, substations, site_cost), (observe, depth, monitor, both_ends)) =
                (sites, seen);
            let (skip_radial, outages, also) = events;
            let lines: Edges =
                case.edges.iter().copied().filter(|edge| edge.1 < case.buses).collect();
            let monitor: Edges = monitor
                .iter()
                .flatten()
                .filter_map(|at| lines.get(at % lines.len().max(1)).copied())
                .collect();
            let some_edges = |picks: Vec<usize>| {
                picks.iter().filter_map(|at| at.checked_rem(case.edges.len())).collect()
            };
            let also = also.map(|(dropped, added): (Vec<usize>, Edges)| {
                let kept = lines
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| !dropped.contains(at))
                    .map(|(_, &line)| line);
                let added = added
                    .iter()
                    .map(|(a, b)| (a % case.buses, b % case.buses))
                    .filter(|(a, b)| a != b);
                kept.chain(added).chain(case.edges[lines.len()..].iter().copied()).collect()
            });
            Mixture {
                both_ends: both_ends && !monitor.is_empty(),
                skip_radial: skip_radial && case.survive.contains(&Contingency::LineOutage),
                outages: outages.into_iter().flatten().map(some_edges).collect(),
                case,
                kinds,
                costs,
                substations,
                site_cost,
                observe,
                depth,
                monitor,
                also,
                max_error: None,
            }
        },
    )
}

/// The same mixtures, half of them with a limit on the error.
fn mixtures_with_max_error(
    buses: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = Mixture> {
    let limits = weighted(0.5, select(&[0.07, 0.1, 0.12, 0.2, 0.5][..]));
    (mixtures(buses), limits).prop_map(|(mix, max_error)| {
        let depth = if max_error.is_some() { 0 } else { mix.depth };
        Mixture { max_error, depth, ..mix }
    })
}

/// The nodes that can be reached from one, through those that pass a test.
fn reached(
    edges: &[(usize, usize)],
    from: usize,
    through: impl Fn(usize) -> bool,
) -> BTreeSet<usize> {
    let (mut all, mut waiting) = (BTreeSet::from([from]), vec![from]);
    while let Some(node) = waiting.pop() {
        waiting.extend(
            around(edges, node).into_iter().filter(|&near| through(near) && all.insert(near)),
        );
    }
    all
}

impl Mixture {
    fn of_kind(&self, kind: char) -> Vec<usize> {
        (0..self.case.buses).filter(|&bus| self.kinds[bus] == kind).collect()
    }

    fn is_required(&self, node: usize) -> bool {
        node < self.case.buses
            && (self.kinds[node] == 'c' || self.observe.as_ref().is_none_or(|all| all[node]))
    }

    fn networks(&self) -> (Network, Option<Network>) {
        let impedance = |edge: usize| {
            let reactance = [0.05, 1.3, 0.21, 3.7, 0.6][edge % 5] + 0.013 * edge as f64;
            self.max_error.map(|_| Impedance::new(0.01, reactance))
        };
        let other = self.also.clone().map(|edges| Case { edges, ..self.case.clone() });
        (self.case.network_with(impedance), other.map(|case| case.network_with(impedance)))
    }

    fn study<'a>(&self, (network, other): &'a (Network, Option<Network>)) -> Study<'a> {
        let [installed, required, forbidden, critical] =
            ['i', 'r', 'f', 'c'].map(|kind| indices(&self.of_kind(kind)));
        let study = self
            .case
            .study(network)
            .installed(installed)
            .require(required)
            .forbid(forbidden)
            .critical(critical);
        let mut study = study
            .costs(network.buses().map(|bus| (bus, self.costs[bus.get()] as f64)))
            .substations(
                network.buses().map(|bus| (bus, format!("s{}", self.substations[bus.get()]))),
            )
            .depth(self.depth)
            .outages(self.outages.iter().map(|branches| Outage::new("out", branches.clone())));
        if let Some(cost) = self.site_cost {
            study = study.site_cost(cost as f64);
        }
        if let Some(wanted) = &self.observe {
            study = study.observe(network.buses().filter(|bus| wanted[bus.get()]));
        }
        if let Some(limit) = self.max_error {
            study = study.numerical().max_error(limit);
        }
        if !self.monitor.is_empty() {
            study = study.monitor(self.monitor.iter().map(|&(a, b)| [a, b].map(BusIndex::new)));
        }
        study = if self.both_ends { study.both_ends() } else { study };
        study = if self.skip_radial { study.skip_radial() } else { study };
        match other {
            Some(other) => study.also(other),
            None => study,
        }
    }

    /// The required buses that break the requirements on these edges.
    fn offenders(&self, pmus: &[Pmu], edges: &[(usize, usize)], only_critical: bool) -> Vec<usize> {
        let seen = pmus.iter().flat_map(|(bus, wires)| {
            let is_wired = move |far: &usize| {
                far == bus || wires.as_ref().is_none_or(|wires| wires.contains(far))
            };
            around(edges, *bus).into_iter().filter(is_wired)
        });
        let dark = self.case.dark_nodes(seen.collect(), edges);
        let is_too_deep = |bus: usize| {
            let group = reached(edges, bus, |node| dark.contains(&node));
            group.into_iter().filter(|&node| self.is_required(node)).count() > self.depth
        };
        let offends = |&bus: &usize| {
            self.is_required(bus) && (self.kinds[bus] == 'c' || !only_critical && is_too_deep(bus))
        };
        dark.iter().copied().filter(offends).collect()
    }

    /// The required buses that fail in each state of the grid.
    fn failures(&self, pmus: &[Pmu]) -> impl Iterator<Item = Vec<usize>> {
        let survives = |kind| self.case.survive.contains(&kind);
        let without = |edges: &Edges, out: &[usize]| -> Edges {
            (0..edges.len()).filter(|at| !out.contains(at)).map(|at| edges[at]).collect()
        };
        let mut states = Vec::new();
        for edges in [&self.case.edges].into_iter().chain(&self.also) {
            states.push((pmus.to_vec(), edges.clone(), false));
            for lost in 0..pmus.len() {
                states.push((
                    [&pmus[..lost], &pmus[lost + 1..]].concat(),
                    edges.clone(),
                    !survives(Contingency::PmuLoss),
                ));
            }
            for (out, &(a, b)) in
                edges.iter().enumerate().filter(|_| survives(Contingency::LineOutage))
            {
                let rest = without(edges, &[out]);
                if !self.skip_radial || reached(&rest, a, |_| true).contains(&b) {
                    states.push((pmus.to_vec(), rest, false));
                }
            }
        }
        states.extend(
            self.outages.iter().map(|out| (pmus.to_vec(), without(&self.case.edges, out), false)),
        );
        states
            .into_iter()
            .map(|(pmus, edges, only_critical)| self.offenders(&pmus, &edges, only_critical))
    }

    fn is_valid(&self, pmus: &[Pmu]) -> bool {
        let measures = |at, far| {
            pmus.iter().any(|(bus, wires)| {
                *bus == at && wires.as_ref().is_none_or(|all| all.contains(&far))
            })
        };
        let star = self.case.buses;
        let on_star = |bus| self.case.edges.contains(&(bus, star));
        let is_monitored = |&(a, b): &(usize, usize)| {
            let line = if self.both_ends {
                measures(a, b) && measures(b, a)
            } else {
                measures(a, b) || measures(b, a)
            };
            line && (!on_star(a) || !on_star(b) || measures(a, star) && measures(b, star))
        };
        self.obeys_sites(pmus)
            && self.monitor.iter().all(is_monitored)
            && self.failures(pmus).all(|lost| lost.is_empty())
    }

    fn obeys_sites(&self, pmus: &[Pmu]) -> bool {
        (0..self.case.buses).all(|bus| {
            match (self.kinds[bus], pmus.iter().any(|pmu| pmu.0 == bus)) {
                ('i' | 'r', has) => has,
                ('f', has) => !has,
                _ => true,
            }
        })
    }

    fn cost(&self, pmus: &[Pmu]) -> u64 {
        let (installed, site) = (self.of_kind('i'), |bus: &usize| self.substations[*bus]);
        let paid = BTreeSet::from_iter(installed.iter().map(site));
        let opened =
            BTreeSet::from_iter(pmus.iter().map(|pmu| site(&pmu.0))).difference(&paid).count();
        let devices: u64 = pmus.iter().map(|pmu| self.costs[pmu.0]).sum();
        (devices + opened as u64 * self.site_cost.unwrap_or(0))
            .saturating_sub(installed.iter().map(|&bus| self.costs[bus]).sum())
    }

    #[cfg(feature = "highs")]
    fn score(&self, pmus: &[Pmu]) -> usize {
        let failing = BTreeSet::from_iter(self.failures(pmus).flatten());
        (0..self.case.buses).filter(|&bus| self.is_required(bus) && !failing.contains(&bus)).count()
    }

    /// Every set of unlimited PMUs that the sites allow, the installed ones included.
    fn placements(&self) -> Vec<Vec<Pmu>> {
        let all = subsets(self.case.buses)
            .map(|buses| buses.into_iter().map(|bus| (bus, None)).collect::<Vec<_>>());
        all.filter(|pmus| self.obeys_sites(pmus)).collect()
    }

    fn new_buses(&self, pmus: &[Pmu]) -> Vec<usize> {
        pmus.iter().map(|pmu| pmu.0).filter(|&bus| self.kinds[bus] != 'i').collect()
    }

    /// Every collection of devices, each at most twice, that the sites allow for at most `most`.
    fn wirings(&self, channels: usize, most: u64) -> Vec<Vec<Pmu>> {
        let edges = [&self.case.edges[..], self.also.as_deref().unwrap_or_default()].concat();
        let mut all = vec![Vec::new()];
        for bus in (0..self.case.buses).filter(|&bus| self.kinds[bus] != 'f') {
            let mut far = around(&edges, bus);
            far.retain(|&node| node != bus);
            for picks in subsets(far.len()).filter(|picks| picks.len() == channels.min(far.len())) {
                let device = (bus, Some(picks.iter().map(|&at| far[at]).collect()));
                let more = all.iter().flat_map(|pmus| {
                    [1, 2].map(|twins| [pmus.clone(), vec![device.clone(); twins]].concat())
                });
                all.extend(more.filter(|pmus| self.cost(pmus) <= most).collect::<Vec<_>>());
            }
        }
        all.retain(|pmus| self.obeys_sites(pmus) && self.cost(pmus) <= most);
        all
    }
}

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
        let counts =
            |&bus: &usize| self.mix.is_required(bus) && !failing.contains(&BusIndex::new(bus));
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
