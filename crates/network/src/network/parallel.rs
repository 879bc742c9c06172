//! The circuits between two nodes, and what the file calls each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{BusIndex, Network};

/// A branch in service, as one of the circuits between its ends.
#[derive(Clone, Debug)]
pub struct Parallel {
    ends: [BusIndex; 2],
    /// Its position among the network's branches.
    pub branch: usize,
    /// It counts from 1 in file order, with the circuits that are out of service.
    pub number: u32,
    /// The file's id for the circuit, or else its number. An outage names it so. An id that the file
    /// repeats between the same buses is made unique, as in `1/2`.
    pub circuit: String,
    /// The file's own name for the line or transformer, or else its position in the file.
    pub element: String,
    transformer: bool,
    /// Whether the file tells it from the others by the element's name alone.
    is_known_by_element: bool,
}

impl Parallel {
    /// Whether this is the circuit that another network has between the same buses.
    pub fn is_same_as(&self, other: &Self) -> bool {
        if self.is_known_by_element && other.is_known_by_element {
            return self.element == other.element;
        }
        let file_id = |it: &Self| it.circuit.split('/').next().map(str::to_ascii_uppercase);
        self.transformer == other.transformer && file_id(self) == file_id(other)
    }
}

fn pair(a: BusIndex, b: BusIndex) -> [BusIndex; 2] {
    [a.min(b), a.max(b)]
}

impl Network {
    /// The branches between two nodes, in file order.
    pub fn parallels(&self, a: BusIndex, b: BusIndex) -> &[Parallel] {
        let all = self.parallels.get_or_init(|| self.list_parallels());
        let rest = &all[all.partition_point(|parallel| parallel.ends < pair(a, b))..];
        &rest[..rest.partition_point(|parallel| parallel.ends == pair(a, b))]
    }

    /// One branch, by its position.
    pub fn parallel(&self, branch: usize) -> &Parallel {
        let parallels = self.parallels(self.branches[branch].from, self.branches[branch].to);
        &parallels[parallels.partition_point(|parallel| parallel.branch < branch)]
    }

    fn list_parallels(&self) -> Vec<Parallel> {
        let mut counts = FxHashMap::<[BusIndex; 2], u32>::default();
        let mut all = Vec::with_capacity(self.branches.len());
        for (circuit, position) in self.circuits.iter().zip(1..) {
            if circuit.branches.is_empty()
                && let [a, b] = *circuit.ends
                && let (Some(a), Some(b)) = (self.place(a), self.place(b))
            {
                *counts.entry(pair(a, b)).or_default() += 1;
            }
            for branch in circuit.branches.clone() {
                let ends = pair(self.branches[branch].from, self.branches[branch].to);
                let number = counts.entry(ends).or_default();
                *number += 1;
                all.push(Parallel {
                    ends,
                    branch,
                    number: *number,
                    circuit: circuit.id.map_or_else(|| number.to_string(), str::to_owned),
                    element: circuit
                        .element
                        .map_or_else(|| format!("branch {position}"), str::to_owned),
                    transformer: self.branches[branch].transformer,
                    is_known_by_element: circuit.id.is_none() && circuit.element.is_some(),
                });
            }
        }
        all.sort_by_key(|parallel| parallel.ends);
        for between in all.chunk_by_mut(|a, b| a.ends == b.ends).filter(|it| it.len() > 1) {
            let mut ids = FxHashSet::default();
            for parallel in between {
                if !ids.insert(parallel.circuit.to_ascii_uppercase()) {
                    parallel.circuit = format!("{}/{}", parallel.circuit, parallel.number);
                }
            }
        }
        all
    }
}
