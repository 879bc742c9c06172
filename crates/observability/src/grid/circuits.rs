//! Gives a circuit the same number and id in each of a study's networks, so that a wire names it in all.

use pmuplace_network::{BusIndex, Network, Parallel};
use rustc_hash::FxHashMap;

use super::Grid;

/// The circuits that the main network lacks, by the study's nodes at their ends.
pub(crate) type ForeignCircuits = FxHashMap<[BusIndex; 2], Vec<Parallel>>;

impl Grid<'_> {
    /// The branches between two nodes, with the study's numbers and ids.
    pub(crate) fn parallels(&self, a: BusIndex, b: BusIndex) -> impl Iterator<Item = &Parallel> {
        let own = self.network.parallels(a, b).iter();
        own.map(|own| self.matched_circuits.get(own.branch).unwrap_or(own))
    }

    /// The study's number for a branch.
    pub(crate) fn circuit_number(&self, branch: usize) -> u32 {
        self.matched_circuits.get(branch).unwrap_or_else(|| self.network.parallel(branch)).number
    }

    /// Matches this other network's circuits to those that are known, and adds the rest to `foreign`.
    pub(crate) fn match_circuits(&mut self, main: &Network, foreign: &mut ForeignCircuits) {
        let mut matched = Vec::new();
        for a in self.network.nodes() {
            for &b in self.network.neighbours(a).iter().filter(|&&b| a < b) {
                let ends = self
                    .members(a)
                    .flat_map(|a| self.members(b).map(move |b| [a.min(b), a.max(b)]));
                let ends: Vec<_> = ends.collect();
                let mut known = Vec::new();
                for pair @ &[a, b] in &ends {
                    known.extend(
                        main.parallels(a, b)
                            .iter()
                            .chain(foreign.get(pair).into_iter().flatten())
                            .cloned(),
                    );
                }
                let mut unmatched = known.clone();
                for mut circuit in self.network.parallels(a, b).iter().cloned() {
                    if let Some(at) = unmatched.iter().position(|it| it.is_same_as(&circuit)) {
                        let same = unmatched.remove(at);
                        circuit.number = same.number;
                        circuit.circuit = same.circuit;
                    } else {
                        set_apart(&mut circuit, &known);
                        known.push(circuit.clone());
                        foreign.entry(ends[0]).or_default().push(circuit.clone());
                    }
                    matched.push(circuit);
                }
            }
        }
        matched.sort_by_key(|circuit| circuit.branch);
        self.matched_circuits = matched;
        if let Some(copy) = &mut self.for_measurement_loss {
            copy.matched_circuits.clone_from(&self.matched_circuits);
        }
    }
}

/// Gives a circuit a number and an id that none of the others has.
fn set_apart(circuit: &mut Parallel, others: &[Parallel]) {
    while others.iter().any(|it| it.number == circuit.number) {
        circuit.number += 1;
    }
    if others.iter().any(|it| it.circuit.eq_ignore_ascii_case(&circuit.circuit)) {
        circuit.circuit = format!("{}/{}", circuit.circuit, circuit.number);
    }
}
