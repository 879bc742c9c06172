//! A set of dark nodes that is shrunk by trial measurements, each of which can be undone.
//!
//! Equations are used one at a time. A trial takes time in proportion to what it observes, and fails
//! as soon as it observes a protected node.

use pmuplace_network::BusIndex;

use super::{Inference, OutOfService, UnknownTally};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Known,
    Dark,
    /// Dark, and must stay so.
    Vital,
}

#[derive(Clone)]
pub(crate) struct DarkSet {
    states: Vec<State>,
    tallies: Vec<UnknownTally>,
    /// The nodes that the current trial has observed.
    observed: Vec<BusIndex>,
    waiting: Vec<BusIndex>,
}

impl DarkSet {
    pub(crate) fn new(inference: &Inference) -> Self {
        let states = vec![State::Known; inference.network.node_count()];
        let tallies = vec![UnknownTally::default(); inference.equations.all.len()];
        Self { states, tallies, observed: Vec::new(), waiting: Vec::new() }
    }

    #[inline]
    pub(crate) fn is_dark(&self, node: BusIndex) -> bool {
        self.states[node.get()] != State::Known
    }

    /// Makes any later trial fail if it observes this node.
    pub(crate) fn protect(&mut self, node: BusIndex) {
        self.states[node.get()] = State::Vital;
    }

    /// Makes known nodes dark.
    pub(crate) fn darken(
        &mut self,
        inference: &Inference,
        nodes: &[BusIndex],
        outage: OutOfService,
    ) {
        for &node in nodes {
            self.states[node.get()] = State::Dark;
            for equation in inference.equations.of(node, outage) {
                self.tallies[equation as usize].add(node.get() as u32);
            }
        }
    }

    /// Makes nodes known, without inferring anything from them.
    pub(crate) fn forget(
        &mut self,
        inference: &Inference,
        nodes: &[BusIndex],
        outage: OutOfService,
    ) {
        for &node in nodes {
            if std::mem::take(&mut self.states[node.get()]) != State::Known {
                for equation in inference.equations.of(node, outage) {
                    self.tallies[equation as usize].remove(node.get() as u32);
                }
            }
        }
    }

    /// Begins a trial in which these nodes are measured. False if a protected node is then observed.
    pub(crate) fn measure(
        &mut self,
        inference: &Inference,
        nodes: &[BusIndex],
        outage: OutOfService,
    ) -> bool {
        self.observed.clear();
        self.waiting.clear();
        self.waiting.extend(nodes);
        let mut next = 0;
        while let Some(&node) = self.waiting.get(next) {
            next += 1;
            match self.states[node.get()] {
                State::Known => continue,
                State::Vital => return false,
                State::Dark => self.states[node.get()] = State::Known,
            }
            self.observed.push(node);
            for equation in inference.equations.of(node, outage) {
                let tally = &mut self.tallies[equation as usize];
                tally.remove(node.get() as u32);
                let remaining = BusIndex::new(tally.index_xor as usize);
                if tally.unknowns == 1 && inference.can_determine(equation, remaining, outage) {
                    self.waiting.push(remaining);
                }
            }
        }
        true
    }

    /// The nodes that the last trial observed.
    pub(crate) fn observed(&self) -> &[BusIndex] {
        &self.observed
    }

    /// Undoes the last trial.
    pub(crate) fn undo(&mut self, inference: &Inference, outage: OutOfService) {
        let observed = std::mem::take(&mut self.observed);
        self.darken(inference, &observed, outage);
        self.observed = observed;
    }
}
