//! The observed weight of the intact main network, kept up to date while a local search moves PMUs.
//!
//! It records which equation determined each node. When a node is no longer measured, every node
//! inferred from it goes dark, and the equations are then tried again. They are used one at a time
//! and their rank is not tested, so the weight is only an estimate, which the checker must confirm.

use pmuplace_cover::{Cost, Lists};
use pmuplace_network::BusIndex;

use crate::equations::{OutOfService, UnknownTally};
use crate::{Model, Rule};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct NodeState {
    weight: Cost,
    seen_by: u32,
    /// The equation that determined it, or `NONE`.
    source: u32,
}

#[derive(Clone, Copy)]
struct EquationState {
    tally: UnknownTally,
    /// The node that it determined, or `NONE`.
    determined: u32,
    /// The node that the rule does not let it determine, or `NONE`.
    barred: u32,
}

/// The observed weight under changing measurements.
#[derive(Clone)]
pub struct ObservedWeight {
    equations_of: std::sync::Arc<Lists>,
    nodes: Vec<NodeState>,
    equations: Vec<EquationState>,
    /// Equations that may have exactly one unknown.
    ready: Vec<u32>,
    /// Nodes that have gone dark, whose equations are still to be updated.
    going_dark: Vec<u32>,
    weight: Cost,
}

impl ObservedWeight {
    /// Begins with only the meters. `weights` is by bus.
    pub fn new(model: &Model, weights: &[Cost]) -> Self {
        let grid = model.main();
        let equations = grid.equations.all.iter().map(|equation| {
            let own = equation.node();
            let is_barred = grid.rule == Rule::PowerDomination && equation.is_injection_at(own);
            let barred = if is_barred { own.get() as u32 } else { NONE };
            EquationState { tally: UnknownTally::default(), determined: NONE, barred }
        });
        let mut equations: Vec<_> = equations.collect();
        let mut equations_of = Lists::default();
        let mut nodes = Vec::new();
        for node in (0..model.node_count()).map(BusIndex::new) {
            match grid.node(node) {
                Some(node) => equations_of.push(grid.equations.of(node, OutOfService::NONE)),
                None => equations_of.push(std::iter::empty::<u32>()),
            }
            for &equation in &equations_of[node.get()] {
                equations[equation as usize].tally.add(node.get() as u32);
            }
            let weight = weights.get(node.get()).copied().unwrap_or(0);
            nodes.push(NodeState { weight, seen_by: 0, source: NONE });
        }
        let mut tracker = Self {
            equations_of: equations_of.into(),
            nodes,
            equations,
            ready: Vec::new(),
            going_dark: Vec::new(),
            weight: 0,
        };
        for node in &grid.metered {
            tracker.add_measurements(&[node.get() as u32]);
        }
        tracker
    }

    /// Adds one direct measurement of each of these nodes.
    #[inline]
    pub fn add_measurements(&mut self, nodes: &[u32]) {
        for &at in nodes {
            let node = &mut self.nodes[at as usize];
            node.seen_by += 1;
            let source = std::mem::replace(&mut node.source, NONE);
            if source != NONE {
                // It was observed already, and no longer depends on that equation.
                self.equations[source as usize].determined = NONE;
            } else if node.seen_by == 1 {
                self.mark_observed(at);
            }
        }
    }

    /// Removes one direct measurement of each of these nodes.
    #[inline]
    pub fn remove_measurements(&mut self, nodes: &[u32]) {
        for &at in nodes {
            self.nodes[at as usize].seen_by -= 1;
            if self.nodes[at as usize].seen_by == 0 {
                self.going_dark.push(at);
            }
        }
        while let Some(at) = self.going_dark.pop() {
            self.weight -= self.nodes[at as usize].weight;
            self.nodes[at as usize].source = NONE;
            for &equation in &self.equations_of[at as usize] {
                let EquationState { tally, determined, .. } =
                    &mut self.equations[equation as usize];
                tally.add(at);
                if *determined != NONE {
                    self.going_dark.push(std::mem::replace(determined, NONE));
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
            let EquationState { tally, determined, barred } =
                &mut self.equations[equation as usize];
            if tally.unknowns == 1 && tally.index_xor != *barred {
                let node = tally.index_xor;
                *determined = node;
                self.nodes[node as usize].source = equation;
                self.mark_observed(node);
            }
        }
        self.weight
    }

    #[inline]
    fn mark_observed(&mut self, at: u32) {
        self.weight += self.nodes[at as usize].weight;
        for &equation in &self.equations_of[at as usize] {
            let EquationState { tally, .. } = &mut self.equations[equation as usize];
            tally.remove(at);
            if tally.unknowns == 1 {
                self.ready.push(equation);
            }
        }
    }
}
