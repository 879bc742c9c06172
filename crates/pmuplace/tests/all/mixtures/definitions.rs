//! A random mixture of the requirements, and what each means, written apart from the checker.

use std::collections::BTreeSet;

use pmuplace::topology::Impedance;
use pmuplace::{BusIndex, Contingency, Network, Outage, Study};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

use crate::oracle::{Case, around, cases_of, indices, subsets};

pub(super) type Edges = Vec<(usize, usize)>;
/// A bus, and the far ends that its PMU is wired to, if not all.
pub(super) type Pmu = (usize, Option<Vec<usize>>);

#[derive(Clone, Debug)]
pub(super) struct Mixture {
    pub(super) case: Case,
    /// By bus: `i`nstalled, `r`equired, `f`orbidden, `c`ritical, or nothing.
    pub(super) kinds: Vec<char>,
    pub(super) costs: Vec<u64>,
    pub(super) substations: Vec<usize>,
    pub(super) site_cost: Option<u64>,
    pub(super) observe: Option<Vec<bool>>,
    pub(super) depth: usize,
    pub(super) monitor: Edges,
    pub(super) both_ends: bool,
    pub(super) skip_radial: bool,
    pub(super) measurement_loss: bool,
    pub(super) site_loss: bool,
    /// Buses that need not be observed in the state that is being judged.
    excused: Vec<usize>,
    /// Positions among the edges.
    pub(super) outages: Vec<Vec<usize>>,
    pub(super) also: Option<Edges>,
    /// In per cent. The definitions here know nothing of it; see [`Judge`].
    pub(super) max_error: Option<f64>,
    /// Whether errors are relative, and impedances inexact.
    field_errors: bool,
}

pub(super) fn mixtures(buses: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Mixture> {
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
    let losses = [proptest::bool::weighted(0.35), proptest::bool::weighted(0.25)];
    (cases_of(buses), sites, seen, (any::<bool>(), outages, also, losses)).prop_map(
        |(case, sites, seen, events)| {
            let ((kinds, costs, substations, site_cost), (observe, depth, monitor, both_ends)) =
                (sites, seen);
            let (skip_radial, outages, also, [measurement_loss, site_loss]) = events;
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
                measurement_loss,
                site_loss,
                excused: Vec::new(),
                max_error: None,
                field_errors: false,
            }
        },
    )
}

/// The same mixtures, half of them with a limit on the error.
pub(super) fn mixtures_with_max_error(
    buses: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = Mixture> {
    let limits = weighted(0.5, select(&[0.07, 0.1, 0.12, 0.2, 0.5][..]));
    (mixtures(buses), limits, any::<bool>()).prop_map(|(mix, max_error, field_errors)| {
        let depth = if max_error.is_some() { 0 } else { mix.depth };
        let field_errors = field_errors && max_error.is_some() && !mix.case.edges.is_empty();
        Mixture { max_error, depth, field_errors, ..mix }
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
    pub(super) fn of_kind(&self, kind: char) -> Vec<usize> {
        (0..self.case.buses).filter(|&bus| self.kinds[bus] == kind).collect()
    }

    pub(super) fn is_required(&self, node: usize) -> bool {
        node < self.case.buses
            && !self.excused.contains(&node)
            && (self.kinds[node] == 'c' || self.observe.as_ref().is_none_or(|all| all[node]))
    }

    pub(super) fn networks(&self) -> (Network, Option<Network>) {
        let impedance = |edge: usize| {
            let reactance = [0.05, 1.3, 0.21, 3.7, 0.6][edge % 5] + 0.013 * edge as f64;
            self.max_error.map(|_| Impedance::new(0.01, reactance))
        };
        let other = self.also.clone().map(|edges| Case { edges, ..self.case.clone() });
        (self.case.network_with(impedance), other.map(|case| case.network_with(impedance)))
    }

    pub(super) fn study<'a>(&self, (network, other): &'a (Network, Option<Network>)) -> Study<'a> {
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
        if self.field_errors {
            study = study.relative_errors().impedance_error(2.0);
        }
        if self.measurement_loss {
            study = study.survive(Contingency::MeasurementLoss);
        }
        if self.site_loss {
            study = study.survive(Contingency::SiteLoss);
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
    pub(super) fn offenders(
        &self,
        pmus: &[Pmu],
        edges: &[(usize, usize)],
        only_critical: bool,
    ) -> Vec<usize> {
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
    pub(super) fn failures(&self, pmus: &[Pmu]) -> impl Iterator<Item = Vec<usize>> {
        let survives = |kind| self.case.survive.contains(&kind);
        let without = |edges: &Edges, out: &[usize]| -> Edges {
            (0..edges.len()).filter(|at| !out.contains(at)).map(|at| edges[at]).collect()
        };
        let all = pmus.to_vec();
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
            .chain([&self.case.edges].into_iter().chain(&self.also).flat_map(move |edges| {
                let measurements =
                    self.measurement_loss.then(|| self.without_measurements(&all, edges));
                let sites = self.site_loss.then(|| self.without_sites(&all, edges));
                measurements.into_iter().chain(sites).flatten()
            }))
    }

    /// The required buses that fail without each measurement.
    pub(super) fn without_measurements(&self, pmus: &[Pmu], edges: &Edges) -> Vec<Vec<usize>> {
        let mut all = Vec::new();
        for (at, (bus, wires)) in pmus.iter().enumerate() {
            let others = [&pmus[..at], &pmus[at + 1..]].concat();
            let mut far_ends = around(edges, *bus);
            far_ends.retain(|far| far != bus && wires.as_ref().is_none_or(|all| all.contains(far)));
            let mut without_voltage = self.clone();
            without_voltage.case.flows.extend(far_ends.iter().map(|&far| (*bus, far)));
            all.push(without_voltage.offenders(&others, edges, false));
            for &far in &far_ends {
                if edges.iter().filter(|&&edge| edge == (*bus, far) || edge == (far, *bus)).count()
                    == 1
                {
                    let rest = far_ends.iter().copied().filter(|&other| other != far).collect();
                    all.push(self.offenders(
                        &[others.clone(), vec![(*bus, Some(rest))]].concat(),
                        edges,
                        false,
                    ));
                }
            }
        }
        let mut without = |lose: &dyn Fn(&mut Case)| {
            let mut mix = self.clone();
            lose(&mut mix.case);
            all.push(mix.offenders(pmus, edges, false));
        };
        without(&|case| case.voltage = None);
        without(&|case| case.injections.clear());
        for at in 0..self.case.flows.len() {
            without(&|case| _ = case.flows.remove(at));
        }
        all
    }

    /// The required buses that fail without the PMUs of each substation.
    fn without_sites(&self, pmus: &[Pmu], edges: &Edges) -> Vec<Vec<usize>> {
        let star = self.case.buses;
        let without = |lost: usize| {
            let is_lost = |bus: usize| bus == star || self.substations[bus] == lost;
            let is_inner = |&bus: &usize| {
                let near = around(edges, bus);
                let beyond = if near.contains(&star) { around(edges, star) } else { Vec::new() };
                near.into_iter().chain(beyond).all(is_lost)
            };
            let kept: Vec<_> = pmus.iter().filter(|pmu| !is_lost(pmu.0)).cloned().collect();
            let mix = Self { excused: (0..star).filter(is_inner).collect(), ..self.clone() };
            mix.offenders(&kept, edges, false)
        };
        (0..4).map(without).collect()
    }

    pub(super) fn is_valid(&self, pmus: &[Pmu]) -> bool {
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

    pub(super) fn obeys_sites(&self, pmus: &[Pmu]) -> bool {
        (0..self.case.buses).all(|bus| {
            match (self.kinds[bus], pmus.iter().any(|pmu| pmu.0 == bus)) {
                ('i' | 'r', has) => has,
                ('f', has) => !has,
                _ => true,
            }
        })
    }

    pub(super) fn cost(&self, pmus: &[Pmu]) -> u64 {
        let (installed, site) = (self.of_kind('i'), |bus: &usize| self.substations[*bus]);
        let paid = BTreeSet::from_iter(installed.iter().map(site));
        let opened =
            BTreeSet::from_iter(pmus.iter().map(|pmu| site(&pmu.0))).difference(&paid).count();
        let devices: u64 = pmus.iter().map(|pmu| self.costs[pmu.0]).sum();
        (devices + opened as u64 * self.site_cost.unwrap_or(0))
            .saturating_sub(installed.iter().map(|&bus| self.costs[bus]).sum())
    }

    #[cfg(feature = "highs")]
    pub(super) fn score(&self, pmus: &[Pmu]) -> usize {
        let failing = BTreeSet::from_iter(self.failures(pmus).flatten());
        (0..self.case.buses).filter(|&bus| self.is_required(bus) && !failing.contains(&bus)).count()
    }

    /// Every set of unlimited PMUs that the sites allow, the installed ones included.
    pub(super) fn placements(&self) -> Vec<Vec<Pmu>> {
        let all = subsets(self.case.buses)
            .map(|buses| buses.into_iter().map(|bus| (bus, None)).collect::<Vec<_>>());
        all.filter(|pmus| self.obeys_sites(pmus)).collect()
    }

    pub(super) fn new_buses(&self, pmus: &[Pmu]) -> Vec<usize> {
        pmus.iter().map(|pmu| pmu.0).filter(|&bus| self.kinds[bus] != 'i').collect()
    }

    /// Every collection of devices, each at most twice, that the sites allow for at most `most`.
    pub(super) fn wirings(&self, channels: usize, most: u64) -> Vec<Vec<Pmu>> {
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
