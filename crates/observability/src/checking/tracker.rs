//! The observed weight of the intact main network, kept up to date while a local search moves PMUs.
//!
//! It records which equation gave each node. When a node is no longer measured, all that rested on
//! it goes dark, and the equations are then tried again. They are used one at a time and their rank
//! is not tested, so the weight is a guide, and the checker has the last word.

use pmuplace_cover::{Cost, Lists};
use pmuplace_topology::BusIndex;

use crate::equations::{Cuts, Tally};
use crate::{Model, Rule};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    weight: Cost,
    seen_by: u32,
    /// The equation that gave it.
    source: u32,
}

#[derive(Clone, Copy)]
struct Use {
    tally: Tally,
    gave: u32,
    /// The node that the rule does not let it give.
    barred: u32,
}

/// The observed weight under changing measurements.
#[derive(Clone)]
pub struct Tracker {
    equations_of: std::sync::Arc<Lists>,
    nodes: Vec<Node>,
    uses: Vec<Use>,
    ready: Vec<u32>,
    falling: Vec<u32>,
    weight: Cost,
}

impl Tracker {
    /// Begins with only the meters. `weights` is by bus.
    pub fn new(model: &Model, weights: &[Cost]) -> Self {
        let grid = model.main();
        let uses = grid.equations.all.iter().map(|equation| {
            let barred =
                grid.rule == Rule::PowerDomination && equation.is_injection_at(equation.node());
            let barred = if barred { equation.node().get() as u32 } else { NONE };
            Use { tally: Tally::default(), gave: NONE, barred }
        });
        let (mut uses, mut equations_of): (Vec<_>, _) = (uses.collect(), Lists::default());
        let mut nodes = Vec::new();
        for node in (0..model.node_count()).map(BusIndex::new) {
            equations_of
                .push(grid.node(node).into_iter().flat_map(|n| grid.equations.of(n, Cuts::NONE)));
            for &equation in &equations_of[node.get()] {
                uses[equation as usize].tally.add(node.get() as u32);
            }
            let weight = weights.get(node.get()).copied().unwrap_or(0);
            nodes.push(Node { weight, seen_by: 0, source: NONE });
        }
        let (ready, falling) = Default::default();
        let mut tracker =
            Self { equations_of: equations_of.into(), nodes, uses, ready, falling, weight: 0 };
        grid.metered.iter().for_each(|node| tracker.see(&[node.get() as u32]));
        tracker
    }

    /// Adds one direct measurement of each of these nodes.
    #[inline]
    pub fn see(&mut self, nodes: &[u32]) {
        for &at in nodes {
            let node = &mut self.nodes[at as usize];
            node.seen_by += 1;
            match (node.seen_by, std::mem::replace(&mut node.source, NONE)) {
                (1, NONE) => self.light(at),
                (_, NONE) => {}
                (_, equation) => self.uses[equation as usize].gave = NONE,
            }
        }
    }

    /// Takes one away.
    #[inline]
    pub fn unsee(&mut self, nodes: &[u32]) {
        for &at in nodes {
            self.nodes[at as usize].seen_by -= 1;
            self.falling.extend((self.nodes[at as usize].seen_by == 0).then_some(at));
        }
        while let Some(at) = self.falling.pop() {
            self.weight -= self.nodes[at as usize].weight;
            self.nodes[at as usize].source = NONE;
            for &equation in &self.equations_of[at as usize] {
                let Use { tally, gave, .. } = &mut self.uses[equation as usize];
                tally.add(at);
                if *gave != NONE {
                    self.falling.push(std::mem::replace(gave, NONE));
                } else if tally.unknowns == 1 {
                    self.ready.push(equation);
                }
            }
        }
    }

    /// Uses the equations, and gives the weight that is then observed.
    #[inline]
    pub fn weight(&mut self) -> Cost {
        while let Some(equation) = self.ready.pop() {
            let Use { tally, gave, barred } = &mut self.uses[equation as usize];
            if tally.unknowns == 1 && tally.last != *barred {
                let node = tally.last;
                *gave = node;
                self.nodes[node as usize].source = equation;
                self.light(node);
            }
        }
        self.weight
    }

    #[inline]
    fn light(&mut self, at: u32) {
        self.weight += self.nodes[at as usize].weight;
        for &equation in &self.equations_of[at as usize] {
            let Use { tally, .. } = &mut self.uses[equation as usize];
            tally.remove(at);
            if tally.unknowns == 1 {
                self.ready.push(equation);
            }
        }
    }
}
