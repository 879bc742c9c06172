//! Small random studies, and their answers by the definitions alone. It shares no code with the
//! product: every subset is tried, and every contingency is worked out from the start.

use pmuplace::topology::{Bus, Impedance, NetworkBuilder};
use pmuplace::{BusIndex, Contingency, Meter, Network, Rule, Study};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) buses: usize,
    /// Node `buses` is a star point, if it has edges. They come last.
    pub(crate) edges: Vec<(usize, usize)>,
    pub(crate) rule: Rule,
    pub(crate) zero: Option<Vec<usize>>,
    pub(crate) injections: Vec<usize>,
    pub(crate) flows: Vec<(usize, usize)>,
    pub(crate) voltage: Option<usize>,
    pub(crate) survive: Vec<Contingency>,
}

pub(crate) fn cases() -> impl Strategy<Value = Case> {
    cases_of(3..=8)
}

pub(crate) fn cases_of(buses: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Case> {
    buses.prop_flat_map(|buses| {
        let some = |most: usize| subsequence(Vec::from_iter(0..buses), 0..=most);
        let star = proptest::option::weighted(0.25, subsequence(Vec::from_iter(0..buses), 3));
        let shape = (vec((0..buses, 0..buses), buses - 1..2 * buses), star);
        let equations = (
            proptest::option::weighted(0.8, some(buses)),
            some(1),
            vec(0..20_usize, 0..3),
            proptest::option::weighted(0.15, 0..buses),
        );
        (shape, equations, select(Rule::ALL), subsequence(&Contingency::ALL[..2], 0..=2)).prop_map(
            move |((mut edges, star), (zero, injections, flows, voltage), rule, survive)| {
                edges.retain(|edge| edge.0 != edge.1);
                let flows = flows.iter().filter_map(|&at| edges.get(at).copied()).collect();
                edges.extend(star.into_iter().flatten().map(|bus| (bus, buses)));
                Case { buses, edges, rule, zero, injections, flows, voltage, survive }
            },
        )
    })
}

pub(crate) fn indices(buses: &[usize]) -> Vec<BusIndex> {
    buses.iter().copied().map(BusIndex::new).collect()
}

pub(crate) fn positions(buses: &[BusIndex]) -> Vec<usize> {
    buses.iter().map(|bus| bus.get()).collect()
}

pub(crate) fn subsets(size: usize) -> impl Iterator<Item = Vec<usize>> {
    pmuplace_testkit::subsets(size).map(|subset| subset.into_iter().map(|at| at as usize).collect())
}

pub(crate) fn around(edges: &[(usize, usize)], node: usize) -> Vec<usize> {
    let joined = |other: &usize| {
        *other == node || edges.contains(&(node, *other)) || edges.contains(&(*other, node))
    };
    (0..10).filter(joined).collect()
}

/// The rank of a matrix modulo a prime.
fn rank(mut rows: Vec<Vec<u64>>) -> usize {
    const PRIME: u64 = 2_147_483_647;
    let mut rank = 0;
    while let Some(pivot) = rows.pop() {
        let Some(at) = pivot.iter().position(|&entry| entry != 0) else { continue };
        rank += 1;
        for row in &mut rows {
            let factor = PRIME - row[at];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, p)| *entry = (*entry * pivot[at] + factor * p) % PRIME);
        }
    }
    rank
}

impl Case {
    pub(crate) fn network(&self) -> Network {
        self.network_with(|_| None)
    }

    /// The network with the impedance that this gives for each position among the edges.
    pub(crate) fn network_with(&self, impedance: impl Fn(usize) -> Option<Impedance>) -> Network {
        let mut builder = NetworkBuilder::new();
        let mut add = |at: usize| {
            let mut bus = Bus::new(format!("b{at}"));
            bus.voltage =
                Some([1.0 + 0.004 * at as f64, 0.7 * (at * at % 11) as f64 + 0.1 * at as f64]);
            builder.bus(bus).unwrap()
        };
        let keys: Vec<_> = (0..self.buses).map(&mut add).collect();
        let mut windings = Vec::new();
        for (at, &(a, b)) in self.edges.iter().enumerate() {
            if b == self.buses {
                windings.push((keys[a], impedance(at)));
            } else {
                builder.line(keys[a], keys[b], impedance(at));
            }
        }
        builder.three_winding(&windings);
        builder.build().unwrap()
    }

    pub(crate) fn study<'a>(&self, network: &'a Network) -> Study<'a> {
        let flows =
            self.flows.iter().map(|&(a, b)| Meter::Flow(BusIndex::new(a), BusIndex::new(b)));
        let meters = indices(&self.injections)
            .into_iter()
            .map(Meter::Injection)
            .chain(flows)
            .chain(self.voltage.map(BusIndex::new).map(Meter::Voltage));
        let study = self
            .survive
            .iter()
            .copied()
            .fold(Study::new(network).rule(self.rule).meters(meters), Study::survive);
        self.zero.iter().fold(study, |study, zero| study.zero_injection(indices(zero)))
    }

    /// The buses left dark when these nodes are measured, on these edges.
    pub(crate) fn dark_given(&self, known: Vec<usize>, edges: &[(usize, usize)]) -> Vec<usize> {
        self.dark_nodes(known, edges).into_iter().filter(|&node| node < self.buses).collect()
    }

    /// The same, with the star point.
    pub(crate) fn dark_nodes(&self, mut known: Vec<usize>, edges: &[(usize, usize)]) -> Vec<usize> {
        known.extend(self.voltage);
        let zero = self.zero.iter().flat_map(|zero| zero.iter().chain([&self.buses]));
        let injections =
            zero.chain(&self.injections).map(|&node| (Some(node), around(edges, node)));
        let flows = self.flows.iter().filter(|&&(a, b)| around(edges, a).contains(&b));
        let mut equations: Vec<_> =
            injections.chain(flows.map(|&(a, b)| (None, vec![a.min(b), a.max(b)]))).collect();
        equations.retain(|equation| equation.1.len() > 1);
        equations.sort();
        equations.dedup();

        if self.rule == Rule::Joint {
            let mut lit = known.clone();
            (0..10).for_each(|_| {
                lit = (0..10)
                    .filter(|&node| around(edges, node).iter().any(|near| lit.contains(near)))
                    .collect()
            });
            let mut noise = 12345_u64;
            let mut row = |members: &[usize]| -> Vec<u64> {
                let entries = (0..10).map(|node| {
                    noise = noise.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                    if members.contains(&node) { (noise >> 34) + 1 } else { 0 }
                });
                entries.collect()
            };
            let mut rows: Vec<_> = equations.iter().map(|equation| row(&equation.1)).collect();
            rows.extend(known.iter().map(|&node| row(&[node])));
            let full = rank(rows.clone());
            known = lit
                .into_iter()
                .filter(|&node| rank([rows.clone(), vec![row(&[node])]].concat()) == full)
                .collect();
        } else {
            for (owner, members) in equations.iter().cycle().take(10 * equations.len()) {
                let unknown: Vec<_> =
                    members.iter().copied().filter(|node| !known.contains(node)).collect();
                if unknown.len() == 1
                    && !(self.rule == Rule::PowerDomination && *owner == Some(unknown[0]))
                {
                    known.push(unknown[0]);
                }
            }
        }
        (0..=self.buses).filter(|node| !known.contains(node)).collect()
    }

    pub(crate) fn dark(&self, pmus: &[usize], edges: &[(usize, usize)]) -> Vec<usize> {
        self.dark_given(pmus.iter().flat_map(|&pmu| around(edges, pmu)).collect(), edges)
    }

    /// What each event leaves dark.
    pub(crate) fn after_events(
        &self,
        pmus: &[usize],
        site: impl Fn(usize) -> usize,
    ) -> Vec<Vec<usize>> {
        let mut all = Vec::new();
        if self.survive.contains(&Contingency::PmuLoss) {
            all.extend(self.after_losses(pmus, site));
        }
        for out in (0..self.edges.len()).filter(|_| self.survive.contains(&Contingency::LineOutage))
        {
            all.push(self.dark(pmus, &[&self.edges[..out], &self.edges[out + 1..]].concat()));
        }
        all
    }

    pub(crate) fn after_losses(
        &self,
        pmus: &[usize],
        site: impl Fn(usize) -> usize,
    ) -> Vec<Vec<usize>> {
        let without = |lost: usize| {
            pmus.iter().copied().filter(|&pmu| site(pmu) != site(lost)).collect::<Vec<_>>()
        };
        pmus.iter().map(|&lost| self.dark(&without(lost), &self.edges)).collect()
    }

    pub(crate) fn is_valid(&self, pmus: &[usize], site: impl Fn(usize) -> usize) -> bool {
        self.dark(pmus, &self.edges).is_empty()
            && self.after_events(pmus, site).iter().all(Vec::is_empty)
    }

    pub(crate) fn sori(&self, pmus: &[usize]) -> usize {
        pmus.iter()
            .flat_map(|&pmu| around(&self.edges, pmu))
            .filter(|&node| node < self.buses)
            .count()
    }
}
