//! Finds which of a set of unmeasured nodes the equations leave unobserved.
//!
//! Every node outside the set counts as known. The work is in proportion to the set, not to the
//! network, so it can be repeated for each contingency.

use pmuplace_cover::Lists;
use pmuplace_network::{BusIndex, Network};

use super::{Equations, OutOfService, matching, rank};
use crate::Rule;

/// The position of a node that is not, or no longer, in the set.
const OUTSIDE: u32 = u32::MAX;

/// One use of the equations.
#[derive(Clone)]
pub(crate) enum Step {
    /// An equation with one unknown determines it.
    Single(Derivation),
    /// Nodes that are solved for together, each with the equation that it is matched to.
    Together(Vec<Derivation>),
}

/// A node, and the equation that determines it.
#[derive(Clone, Copy)]
pub(crate) struct Derivation {
    pub(crate) node: BusIndex,
    pub(crate) equation: u32,
}

/// Marks the dark nodes outside the set, and the equations that cannot be used because of them.
#[derive(Default)]
pub(crate) struct DarkOutside {
    pub(crate) nodes: Vec<bool>,
    pub(crate) equations: Vec<bool>,
}

/// Counts the unknowns of an equation.
#[derive(Clone, Copy, Default)]
pub(crate) struct UnknownTally {
    pub(crate) unknowns: u32,
    /// Their indices combined by exclusive or: with one unknown left, its index.
    pub(crate) index_xor: u32,
}

impl UnknownTally {
    #[inline]
    pub(crate) fn add(&mut self, node: u32) {
        self.unknowns += 1;
        self.index_xor ^= node;
    }

    #[inline]
    pub(crate) fn remove(&mut self, node: u32) {
        self.unknowns -= 1;
        self.index_xor ^= node;
    }
}

/// Applies a network's equations under a rule. It keeps its buffers between calls.
#[derive(Clone)]
pub(crate) struct Inference<'a> {
    pub(super) network: &'a Network,
    pub(super) equations: &'a Equations,
    rule: Rule,
    pub(crate) numerical: bool,
    /// Each node's position in the current set.
    positions: Vec<u32>,
    tallies: Vec<UnknownTally>,
    /// The equations that involve a node of the set.
    touched: Vec<u32>,
    /// The queue of equations with one unknown.
    ready: Vec<u32>,
    /// If this is set, each step is added to it.
    pub(crate) log: Option<Vec<Step>>,
}

impl<'a> Inference<'a> {
    /// With `numerical`, the rank of the equations is tested with their actual coefficients.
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
            positions: vec![OUTSIDE; if equations.is_empty() { 0 } else { network.node_count() }],
            tallies: vec![UnknownTally::default(); equations.all.len()],
            touched: Vec::new(),
            ready: Vec::new(),
            log: None,
        }
    }

    /// Removes from `set` the nodes that the equations observe. The rest keep their order.
    pub(crate) fn remove_observed(&mut self, set: &mut Vec<BusIndex>, outage: OutOfService) {
        self.remove_observed_given(set, outage, &DarkOutside::default());
    }

    /// The same, but without the equations that `outside` marks as unusable.
    pub(crate) fn remove_observed_given(
        &mut self,
        set: &mut Vec<BusIndex>,
        outage: OutOfService,
        outside: &DarkOutside,
    ) {
        if self.equations.is_empty() {
            return;
        }
        for &node in set.iter() {
            self.positions[node.get()] = 0;
            for equation in self.equations.of(node, outage) {
                if outside.equations.get(equation as usize) == Some(&true) {
                    continue;
                }
                let tally = &mut self.tallies[equation as usize];
                if tally.unknowns == 0 {
                    self.touched.push(equation);
                }
                tally.add(node.get() as u32);
            }
        }
        self.solve_one_by_one(outage);
        set.retain(|node| self.positions[node.get()] != OUTSIDE);
        if self.rule == Rule::Joint && !set.is_empty() {
            self.solve_together(set, outage, outside);
        }
        for node in set.iter() {
            self.positions[node.get()] = OUTSIDE;
        }
        for equation in self.touched.drain(..) {
            self.tallies[equation as usize] = UnknownTally::default();
        }
    }

    /// Whether an equation observes a node that is its only unknown.
    #[inline]
    pub(super) fn can_determine(
        &self,
        equation: u32,
        node: BusIndex,
        outage: OutOfService,
    ) -> bool {
        // Power domination never infers a node from its own injection equation.
        if self.rule == Rule::PowerDomination
            && self.equations.all[equation as usize].is_injection_at(node)
        {
            return false;
        }
        let may_be_zero = self.numerical && (self.equations.has_zeros || outage.has_branches());
        !may_be_zero || !self.equations.coefficient(self.network, equation, node, outage).is_zero()
    }

    /// Uses each equation that has one unknown, until none has.
    fn solve_one_by_one(&mut self, outage: OutOfService) {
        self.ready.clear();
        self.ready.extend(
            self.touched.iter().filter(|&&equation| self.tallies[equation as usize].unknowns == 1),
        );
        let mut next = 0;
        while let Some(&equation) = self.ready.get(next) {
            next += 1;
            let tally = self.tallies[equation as usize];
            let node = BusIndex::new(tally.index_xor as usize);
            if tally.unknowns != 1 || !self.can_determine(equation, node, outage) {
                continue;
            }
            self.positions[node.get()] = OUTSIDE;
            if let Some(log) = &mut self.log {
                log.push(Step::Single(Derivation { node, equation }));
            }
            for other in self.equations.of(node, outage) {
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
    fn solve_together(
        &mut self,
        set: &mut Vec<BusIndex>,
        outage: OutOfService,
        outside: &DarkOutside,
    ) {
        self.touched.retain(|&equation| self.tallies[equation as usize].unknowns > 0);
        // From here on, `index_xor` holds the equation's position among those that are left.
        for (place, &equation) in self.touched.iter().enumerate() {
            self.tallies[equation as usize].index_xor = place as u32;
        }
        let mut appears_in = Lists::default();
        for (place, &node) in set.iter().enumerate() {
            self.positions[node.get()] = place as u32;
            let tallies = self.equations.of(node, outage).map(|at| self.tallies[at as usize]);
            appears_in
                .push(tallies.filter(|tally| tally.unknowns > 0).map(|tally| tally.index_xor));
        }
        let mut determined = matching::determining_equations(&appears_in, self.touched.len());
        if determined.iter().all(Option::is_none) {
            return;
        }
        self.exclude_unreferenced_islands(set, &mut determined, outage, outside);
        if self.numerical {
            self.exclude_rank_deficient(&mut determined, outage);
        }
        let solved = set.iter().zip(&determined).filter_map(|(&node, &matched)| {
            matched.map(|place| Derivation { node, equation: self.touched[place as usize] })
        });
        if let Some(log) = &mut self.log {
            log.push(Step::Together(solved.clone().collect()));
        }
        for Derivation { node, .. } in solved {
            self.positions[node.get()] = OUTSIDE;
        }
        set.retain(|node| self.positions[node.get()] != OUTSIDE);
    }

    /// Marks as undetermined each island with no known voltage. It has no phase reference, however
    /// many equations it has.
    fn exclude_unreferenced_islands(
        &self,
        set: &[BusIndex],
        determined: &mut [Option<u32>],
        outage: OutOfService,
        outside: &DarkOutside,
    ) {
        let mut reached = vec![false; set.len()];
        let mut piece = Vec::new();
        for first in 0..set.len() {
            if determined[first].is_none() || std::mem::replace(&mut reached[first], true) {
                continue;
            }
            piece.clear();
            piece.push(first);
            let mut next = 0;
            let mut has_reference = false;
            while let Some(&at) = piece.get(next) {
                next += 1;
                for neighbour in outage.neighbours(self.network, set[at]) {
                    let other = self.positions[neighbour.get()];
                    if other == OUTSIDE {
                        has_reference |= outside.nodes.get(neighbour.get()) != Some(&true);
                    } else if !std::mem::replace(&mut reached[other as usize], true) {
                        piece.push(other as usize);
                    }
                }
            }
            if !has_reference {
                for &at in &piece {
                    determined[at] = None;
                }
            }
        }
    }

    /// Tests the rank of the structurally determined part, and marks what it leaves undetermined.
    fn exclude_rank_deficient(&self, determined: &mut [Option<u32>], outage: OutOfService) {
        let mut columns = vec![OUTSIDE; determined.len()];
        let positions: Vec<usize> =
            (0..determined.len()).filter(|&at| determined[at].is_some()).collect();
        for (column, &at) in positions.iter().enumerate() {
            columns[at] = column as u32;
        }
        let system = self.touched.iter().filter_map(|&equation| {
            let mut terms = rank::Terms::new();
            for node in self.equations.members(equation, outage) {
                let place = self.positions[node.get()];
                if place == OUTSIDE {
                    continue;
                }
                let column = columns[place as usize];
                if column == OUTSIDE {
                    // An equation with an undetermined unknown says nothing of the others.
                    return None;
                }
                terms.push((
                    column,
                    self.equations.coefficient(self.network, equation, node, outage),
                ));
            }
            terms.sort_unstable_by_key(|&(column, _)| column);
            Some(terms)
        });
        for (&at, is_free) in positions.iter().zip(rank::undetermined(positions.len(), system)) {
            if is_free {
                determined[at] = None;
            }
        }
    }
}
