//! A set of dark nodes that is measured piece by piece, with each trial undone if it goes too far.
//!
//! Equations are used one at a time. A trial costs only as much as it observes, and ends at once if
//! it observes a node that is known to be vital.

use pmuplace_topology::BusIndex;

use super::{Cuts, Inference, Tally};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Known,
    Dark,
    /// Dark, and not to be observed.
    Vital,
}

#[derive(Clone)]
pub(crate) struct Erosion {
    states: Vec<State>,
    tallies: Vec<Tally>,
    /// The nodes that the trial at hand has observed.
    observed: Vec<BusIndex>,
    waiting: Vec<BusIndex>,
}

impl Erosion {
    pub(crate) fn new(inference: &Inference) -> Self {
        let states = vec![State::Known; inference.network.node_count()];
        let tallies = vec![Tally::default(); inference.equations.all.len()];
        Self { states, tallies, observed: Vec::new(), waiting: Vec::new() }
    }

    #[inline]
    pub(crate) fn is_dark(&self, node: BusIndex) -> bool {
        self.states[node.get()] != State::Known
    }

    pub(crate) fn protect(&mut self, node: BusIndex) {
        self.states[node.get()] = State::Vital;
    }

    /// Makes known nodes dark.
    pub(crate) fn darken(&mut self, inference: &Inference, nodes: &[BusIndex], cuts: Cuts) {
        for &node in nodes {
            self.states[node.get()] = State::Dark;
            for equation in inference.equations.of(node, cuts) {
                self.tallies[equation as usize].add(node.get() as u32);
            }
        }
    }

    /// Makes nodes known, with no thought for what follows.
    pub(crate) fn forget(&mut self, inference: &Inference, nodes: &[BusIndex], cuts: Cuts) {
        for &node in nodes {
            if std::mem::take(&mut self.states[node.get()]) != State::Known {
                inference
                    .equations
                    .of(node, cuts)
                    .for_each(|at| self.tallies[at as usize].remove(node.get() as u32));
            }
        }
    }

    /// Begins a trial in which these nodes are measured. False if a vital node is then observed.
    pub(crate) fn measure(
        &mut self,
        inference: &Inference,
        nodes: &[BusIndex],
        cuts: Cuts,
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
            for equation in inference.equations.of(node, cuts) {
                let tally = &mut self.tallies[equation as usize];
                tally.remove(node.get() as u32);
                let last = BusIndex::new(tally.last as usize);
                if tally.unknowns == 1 && inference.can_give(equation, last, cuts) {
                    self.waiting.push(last);
                }
            }
        }
        true
    }

    /// Takes back the last trial.
    pub(crate) fn undo(&mut self, inference: &Inference, cuts: Cuts) {
        let observed = std::mem::take(&mut self.observed);
        self.darken(inference, &observed, cuts);
        self.observed = observed;
    }
}
