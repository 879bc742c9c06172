//! The one question: of these unmeasured nodes, which do the equations leave unobserved?
//!
//! Every node outside the set counts as known. The work is in proportion to the set, not to the
//! network, so it can be asked once for each contingency.

use pmuplace_cover::Lists;
use pmuplace_topology::{BusIndex, Network};

use crate::equations::{Equations, Outage};
use crate::field::Element;
use crate::{Rule, matching, rank};

const OUTSIDE: u32 = u32::MAX;

/// One use of the equations.
pub(crate) enum Step {
    Single(BusIndex, u32),
    /// Nodes that are fixed together, each with the equation that it is matched to.
    Together(Vec<(BusIndex, u32)>),
}

#[derive(Clone, Copy, Default)]
struct Tally {
    unknowns: u32,
    /// Their indices combined by exclusive or: with one unknown left, its index.
    last: u32,
}

pub(crate) struct Resolver<'a> {
    network: &'a Network,
    equations: &'a Equations,
    rule: Rule,
    pub(crate) numerical: bool,
    /// Each node's position in the set at hand.
    places: Vec<u32>,
    tallies: Vec<Tally>,
    touched: Vec<u32>,
    ready: Vec<u32>,
    /// If this is set, each step is added to it.
    pub(crate) log: Option<Vec<Step>>,
}

impl<'a> Resolver<'a> {
    /// With `numerical`, equations count only as far as their real coefficients bear them out.
    pub(crate) fn new(
        network: &'a Network,
        equations: &'a Equations,
        rule: Rule,
        numerical: bool,
    ) -> Self {
        Self {
            network,
            equations,
            rule,
            numerical: numerical && equations.have_coefficients(),
            places: vec![OUTSIDE; if equations.is_empty() { 0 } else { network.node_count() }],
            tallies: vec![Tally::default(); equations.all.len()],
            touched: Vec::new(),
            ready: Vec::new(),
            log: None,
        }
    }

    /// Removes from `set` the nodes that the equations observe. The rest keep their order.
    pub(crate) fn resolve(&mut self, set: &mut Vec<BusIndex>, outage: Outage) {
        if self.equations.is_empty() {
            return;
        }
        for &node in set.iter() {
            self.places[node.get()] = 0;
            for equation in self.equations.of(node, outage) {
                let tally = &mut self.tallies[equation as usize];
                if tally.unknowns == 0 {
                    self.touched.push(equation);
                }
                *tally =
                    Tally { unknowns: tally.unknowns + 1, last: tally.last ^ node.get() as u32 };
            }
        }
        self.one_by_one(outage);
        set.retain(|node| self.places[node.get()] != OUTSIDE);
        if self.rule == Rule::Joint && !set.is_empty() {
            self.together(set, outage);
        }
        set.iter().for_each(|node| self.places[node.get()] = OUTSIDE);
        self.touched
            .drain(..)
            .for_each(|equation| self.tallies[equation as usize] = Tally::default());
    }

    /// Uses each equation that has one unknown, until none has.
    fn one_by_one(&mut self, outage: Outage) {
        self.ready.clear();
        self.ready.extend(
            self.touched.iter().filter(|&&equation| self.tallies[equation as usize].unknowns == 1),
        );
        let mut next = 0;
        while let Some(&equation) = self.ready.get(next) {
            next += 1;
            let tally = self.tallies[equation as usize];
            let node = BusIndex::new(tally.last as usize);
            if tally.unknowns != 1
                || self.rule == Rule::PowerDomination
                    && self.equations.all[equation as usize].ends() == (node, None)
                || self.numerical
                    && self.equations.coefficient(equation, node, outage) == Element::ZERO
            {
                continue;
            }
            self.places[node.get()] = OUTSIDE;
            if let Some(log) = &mut self.log {
                log.push(Step::Single(node, equation));
            }
            for other in self.equations.of(node, outage) {
                let tally = &mut self.tallies[other as usize];
                *tally =
                    Tally { unknowns: tally.unknowns - 1, last: tally.last ^ node.get() as u32 };
                if tally.unknowns == 1 {
                    self.ready.push(other);
                }
            }
        }
    }

    /// Solves what is left as one system.
    fn together(&mut self, set: &mut Vec<BusIndex>, outage: Outage) {
        self.touched.retain(|&equation| self.tallies[equation as usize].unknowns > 0);
        // From here on, `last` is the equation's position among those that are left.
        for (place, &equation) in self.touched.iter().enumerate() {
            self.tallies[equation as usize].last = place as u32;
        }
        let mut appears_in = Lists::default();
        for (place, &node) in set.iter().enumerate() {
            self.places[node.get()] = place as u32;
            appears_in.push(
                self.equations
                    .of(node, outage)
                    .map(|equation| self.tallies[equation as usize].last),
            );
        }
        let mut fixed = matching::fixing(&appears_in, self.touched.len());
        if fixed.iter().all(Option::is_none) {
            return;
        }
        self.unfix_blind_islands(set, &mut fixed, outage);
        if self.numerical {
            self.unfix_dependent(&mut fixed, outage);
        }
        let solved = set
            .iter()
            .zip(&fixed)
            .filter_map(|(&node, at)| Some((node, self.touched[(*at)? as usize])));
        if let Some(log) = &mut self.log {
            log.push(Step::Together(solved.clone().collect()));
        }
        solved.for_each(|(node, _)| self.places[node.get()] = OUTSIDE);
        set.retain(|node| self.places[node.get()] != OUTSIDE);
    }

    /// An island with no PMU has no reference, however many equations it has.
    fn unfix_blind_islands(&self, set: &[BusIndex], fixed: &mut [Option<u32>], outage: Outage) {
        let mut reached = vec![false; set.len()];
        let mut piece = Vec::new();
        for first in 0..set.len() {
            if fixed[first].is_none() || std::mem::replace(&mut reached[first], true) {
                continue;
            }
            piece.clear();
            piece.push(first);
            let (mut next, mut blind) = (0, true);
            while let Some(&at) = piece.get(next) {
                next += 1;
                for other in
                    outage.neighbours(self.network, set[at]).map(|other| self.places[other.get()])
                {
                    if other == OUTSIDE {
                        blind = false;
                    } else if !std::mem::replace(&mut reached[other as usize], true) {
                        piece.push(other as usize);
                    }
                }
            }
            piece.iter().filter(|_| blind).for_each(|&at| fixed[at] = None);
        }
    }

    /// Tests the rank of the part that matching calls fixed.
    fn unfix_dependent(&self, fixed: &mut [Option<u32>], outage: Outage) {
        let mut columns = vec![OUTSIDE; fixed.len()];
        let places: Vec<usize> = (0..fixed.len()).filter(|&at| fixed[at].is_some()).collect();
        places.iter().zip(0..).for_each(|(&at, column)| columns[at] = column);
        let system = self.touched.iter().filter_map(|&equation| {
            let unknowns = self
                .equations
                .members(equation, outage)
                .filter(|node| self.places[node.get()] != OUTSIDE);
            let terms = unknowns.map(|node| {
                let column = columns[self.places[node.get()] as usize];
                (column != OUTSIDE)
                    .then(|| (column, self.equations.coefficient(equation, node, outage)))
            });
            let mut terms: rank::Terms = terms.collect::<Option<_>>()?;
            terms.sort_unstable_by_key(|term| term.0);
            Some(terms)
        });
        for (&at, free) in places.iter().zip(rank::undetermined(places.len(), system)) {
            fixed[at] = fixed[at].filter(|_| !free);
        }
    }
}
