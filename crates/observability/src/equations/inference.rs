//! The one question: of these unmeasured nodes, which do the equations leave unobserved?
//!
//! Every node outside the set counts as known. The work is in proportion to the set, not to the
//! network, so it can be asked once for each contingency.

use pmuplace_cover::Lists;
use pmuplace_topology::{BusIndex, Network};

use super::{Cuts, Equations, matching, rank};
use crate::Rule;

const OUTSIDE: u32 = u32::MAX;

/// One use of the equations.
#[derive(Clone)]
pub(crate) enum Step {
    Single(Derivation),
    /// Nodes that are fixed together, each with the equation that it is matched to.
    Together(Vec<Derivation>),
}

#[derive(Clone, Copy)]
pub(crate) struct Derivation {
    pub(crate) node: BusIndex,
    pub(crate) equation: u32,
}

/// Nodes outside the set that are not known either, and the equations that they spoil.
#[derive(Default)]
pub(crate) struct Unknown {
    pub(crate) nodes: Vec<bool>,
    pub(crate) equations: Vec<bool>,
}

/// The unknowns of an equation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) unknowns: u32,
    /// Their indices combined by exclusive or: with one unknown left, its index.
    pub(crate) last: u32,
}

impl Tally {
    #[inline]
    pub(crate) fn add(&mut self, node: u32) {
        *self = Self { unknowns: self.unknowns + 1, last: self.last ^ node };
    }

    #[inline]
    pub(crate) fn remove(&mut self, node: u32) {
        *self = Self { unknowns: self.unknowns - 1, last: self.last ^ node };
    }
}

#[derive(Clone)]
pub(crate) struct Inference<'a> {
    pub(super) network: &'a Network,
    pub(super) equations: &'a Equations,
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

impl<'a> Inference<'a> {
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
    pub(crate) fn resolve(&mut self, set: &mut Vec<BusIndex>, cuts: Cuts) {
        self.resolve_beside(set, cuts, &Unknown::default());
    }

    /// The same, but without the equations that speak of `unknown` nodes.
    pub(crate) fn resolve_beside(
        &mut self,
        set: &mut Vec<BusIndex>,
        cuts: Cuts,
        unknown: &Unknown,
    ) {
        if self.equations.is_empty() {
            return;
        }
        for &node in set.iter() {
            self.places[node.get()] = 0;
            for equation in self.equations.of(node, cuts) {
                if unknown.equations.get(equation as usize) == Some(&true) {
                    continue;
                }
                let tally = &mut self.tallies[equation as usize];
                if tally.unknowns == 0 {
                    self.touched.push(equation);
                }
                tally.add(node.get() as u32);
            }
        }
        self.one_by_one(cuts);
        set.retain(|node| self.places[node.get()] != OUTSIDE);
        if self.rule == Rule::Joint && !set.is_empty() {
            self.together(set, cuts, unknown);
        }
        set.iter().for_each(|node| self.places[node.get()] = OUTSIDE);
        self.touched
            .drain(..)
            .for_each(|equation| self.tallies[equation as usize] = Tally::default());
    }

    /// Whether an equation observes a node that is its only unknown.
    #[inline]
    pub(super) fn can_give(&self, equation: u32, node: BusIndex, cuts: Cuts) -> bool {
        let is_barred = self.rule == Rule::PowerDomination
            && self.equations.all[equation as usize].is_injection_at(node);
        let may_vanish = self.numerical && (self.equations.has_zeros || !cuts.is_empty());
        !is_barred
            && (!may_vanish
                || !self.equations.coefficient(self.network, equation, node, cuts).is_zero())
    }

    /// Uses each equation that has one unknown, until none has.
    fn one_by_one(&mut self, cuts: Cuts) {
        self.ready.clear();
        self.ready.extend(
            self.touched.iter().filter(|&&equation| self.tallies[equation as usize].unknowns == 1),
        );
        let mut next = 0;
        while let Some(&equation) = self.ready.get(next) {
            next += 1;
            let tally = self.tallies[equation as usize];
            let node = BusIndex::new(tally.last as usize);
            if tally.unknowns != 1 || !self.can_give(equation, node, cuts) {
                continue;
            }
            self.places[node.get()] = OUTSIDE;
            if let Some(log) = &mut self.log {
                log.push(Step::Single(Derivation { node, equation }));
            }
            for other in self.equations.of(node, cuts) {
                let tally = &mut self.tallies[other as usize];
                if tally.unknowns == 0 {
                    continue;
                }
                tally.remove(node.get() as u32);
                if tally.unknowns == 1 {
                    self.ready.push(other);
                }
            }
        }
    }

    /// Solves what is left as one system.
    fn together(&mut self, set: &mut Vec<BusIndex>, cuts: Cuts, unknown: &Unknown) {
        self.touched.retain(|&equation| self.tallies[equation as usize].unknowns > 0);
        // From here on, `last` is the equation's position among those that are left.
        for (place, &equation) in self.touched.iter().enumerate() {
            self.tallies[equation as usize].last = place as u32;
        }
        let mut appears_in = Lists::default();
        for (place, &node) in set.iter().enumerate() {
            self.places[node.get()] = place as u32;
            let tallies = self.equations.of(node, cuts).map(|at| self.tallies[at as usize]);
            appears_in.push(tallies.filter(|tally| tally.unknowns > 0).map(|tally| tally.last));
        }
        let mut fixed = matching::fixing(&appears_in, self.touched.len());
        if fixed.iter().all(Option::is_none) {
            return;
        }
        self.unfix_blind_islands(set, &mut fixed, cuts, unknown);
        if self.numerical {
            self.unfix_dependent(&mut fixed, cuts);
        }
        let solved = set.iter().zip(&fixed).filter_map(|(&node, at)| {
            Some(Derivation { node, equation: self.touched[(*at)? as usize] })
        });
        if let Some(log) = &mut self.log {
            log.push(Step::Together(solved.clone().collect()));
        }
        solved.for_each(|Derivation { node, .. }| self.places[node.get()] = OUTSIDE);
        set.retain(|node| self.places[node.get()] != OUTSIDE);
    }

    /// An island with no PMU has no reference, however many equations it has.
    fn unfix_blind_islands(
        &self,
        set: &[BusIndex],
        fixed: &mut [Option<u32>],
        cuts: Cuts,
        unknown: &Unknown,
    ) {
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
                for neighbour in cuts.neighbours(self.network, set[at]) {
                    let other = self.places[neighbour.get()];
                    if other == OUTSIDE {
                        blind &= unknown.nodes.get(neighbour.get()) == Some(&true);
                    } else if !std::mem::replace(&mut reached[other as usize], true) {
                        piece.push(other as usize);
                    }
                }
            }
            piece.iter().filter(|_| blind).for_each(|&at| fixed[at] = None);
        }
    }

    /// Tests the rank of the part that matching calls fixed.
    fn unfix_dependent(&self, fixed: &mut [Option<u32>], cuts: Cuts) {
        let mut columns = vec![OUTSIDE; fixed.len()];
        let places: Vec<usize> = (0..fixed.len()).filter(|&at| fixed[at].is_some()).collect();
        places.iter().zip(0..).for_each(|(&at, column)| columns[at] = column);
        let system = self.touched.iter().filter_map(|&equation| {
            let unknowns = self
                .equations
                .members(equation, cuts)
                .filter(|node| self.places[node.get()] != OUTSIDE);
            let terms = unknowns.map(|node| {
                let column = columns[self.places[node.get()] as usize];
                (column != OUTSIDE).then(|| {
                    (column, self.equations.coefficient(self.network, equation, node, cuts))
                })
            });
            let mut terms: rank::Terms = terms.collect::<Option<_>>()?;
            terms.sort_unstable_by_key(|&(column, _)| column);
            Some(terms)
        });
        for (&at, free) in places.iter().zip(rank::undetermined(places.len(), system)) {
            fixed[at] = fixed[at].filter(|_| !free);
        }
    }
}
