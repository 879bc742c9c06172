//! A cover's incidence graph, as elimination changes it. The columns come first, and then the rows.

use pmuplace_cover::{Cover, Lists};
use rustc_hash::FxHashSet;

/// A vertex that begins with more neighbours than this is a *hub*. Its list is never searched, since
/// doing that for each of its neighbours would take quadratic time.
const HUB: usize = 128;

#[derive(Clone, Copy)]
struct Vertex {
    /// Its list in the pool: where it begins, its length, and the room that it has. The list may
    /// still hold vertices that are gone.
    start: usize,
    stored: u32,
    room: u32,
    degree: u32,
    /// The edges among its neighbours. At first there are none, since the graph is bipartite.
    triangles: u64,
    hub: bool,
}

/// A vertex's mark when it is gone. Any other mark is from the last search that met it.
const GONE: u64 = u64::MAX;

pub(crate) struct Graph {
    vertices: Vec<Vertex>,
    pool: Vec<u32>,
    marks: Vec<u64>,
    mark: u64,
    shared: Vec<u32>,
    /// The edges that join two hubs, each way.
    between_hubs: FxHashSet<[u32; 2]>,
}

impl Graph {
    pub(crate) fn new(cover: &Cover, columns: &Lists) -> Self {
        Self::with_hubs_above(HUB, cover, columns)
    }

    fn with_hubs_above(most: usize, cover: &Cover, columns: &Lists) -> Self {
        let size = columns.len() + cover.row_count();
        let mut vertices = Vec::with_capacity(size);
        let mut pool = Vec::with_capacity(2 * columns.items().len());
        for (lists, offset) in [(columns, columns.len() as u32), (cover.rows(), 0)] {
            for list in lists.iter() {
                let (start, degree, hub) = (pool.len(), list.len() as u32, list.len() > most);
                vertices.push(Vertex {
                    start,
                    stored: degree,
                    room: degree,
                    degree,
                    triangles: 0,
                    hub,
                });
                pool.extend(list.iter().map(|other| other + offset));
            }
        }
        let mut graph = Self {
            vertices,
            pool,
            marks: vec![0; size],
            mark: 0,
            shared: Vec::new(),
            between_hubs: FxHashSet::default(),
        };
        for a in (0..size as u32).filter(|&a| graph.vertices[a as usize].hub) {
            let Vertex { start, stored, .. } = graph.vertices[a as usize];
            let hubs = graph.pool[start..][..stored as usize]
                .iter()
                .filter(|&&b| graph.vertices[b as usize].hub);
            graph.between_hubs.extend(hubs.map(|&b| [a, b]));
        }
        graph
    }

    pub(crate) fn size(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub(crate) fn degree(&self, vertex: u32) -> u32 {
        self.vertices[vertex as usize].degree
    }

    #[inline]
    pub(crate) fn is_gone(&self, vertex: u32) -> bool {
        self.marks[vertex as usize] == GONE
    }

    #[inline]
    fn is_hub(&self, vertex: u32) -> bool {
        self.vertices[vertex as usize].hub
    }

    #[inline]
    fn stored(&self, vertex: u32) -> &[u32] {
        let Vertex { start, stored, .. } = self.vertices[vertex as usize];
        &self.pool[start..start + stored as usize]
    }

    #[inline]
    pub(crate) fn neighbours(&mut self, vertex: u32) -> &[u32] {
        let Vertex { start, stored, degree, .. } = &mut self.vertices[vertex as usize];
        if stored > degree {
            let (list, mut kept) = (&mut self.pool[*start..*start + *stored as usize], 0);
            for at in 0..list.len() {
                list[kept] = list[at];
                kept += usize::from(self.marks[list[at] as usize] != GONE);
            }
            *stored = *degree;
        }
        self.stored(vertex)
    }

    /// Gives a vertex's neighbours a new mark, unless it is a hub.
    #[inline]
    fn mark_neighbours(&mut self, vertex: u32) {
        if self.is_hub(vertex) {
            return;
        }
        self.mark += 1;
        let (count, start) = (self.neighbours(vertex).len(), self.vertices[vertex as usize].start);
        self.pool[start..start + count]
            .iter()
            .for_each(|&other| self.marks[other as usize] = self.mark);
    }

    /// The number of edges that eliminating this vertex would add.
    #[inline]
    pub(crate) fn fill(&self, vertex: u32) -> u64 {
        let Vertex { degree, triangles, .. } = self.vertices[vertex as usize];
        u64::from(degree) * u64::from(degree.saturating_sub(1)) / 2 - triangles
    }

    /// Whether `other` is a neighbour of `vertex`, which is a hub or has its neighbours marked.
    #[inline]
    fn joins(&self, vertex: u32, other: u32) -> bool {
        if self.is_hub(vertex) {
            !self.is_gone(other) && self.joins_hub(vertex, other)
        } else {
            self.marks[other as usize] == self.mark
        }
    }

    /// Finds the neighbours that two vertices share. `a` is a hub or has its neighbours marked.
    fn find_shared(&mut self, a: u32, b: u32) {
        let mut shared = std::mem::take(&mut self.shared);
        shared.clear();
        if self.is_hub(b) {
            shared.extend(self.stored(a).iter().filter(|&&other| self.joins(b, other)));
        } else {
            shared.extend(self.stored(b).iter().filter(|&&other| self.joins(a, other)));
        }
        self.shared = shared;
    }

    fn joins_hub(&self, hub: u32, other: u32) -> bool {
        if self.is_hub(other) {
            self.between_hubs.contains(&[hub, other])
        } else {
            self.stored(other).contains(&hub)
        }
    }

    /// Joins a vertex's neighbours to each other, and removes it. `changed` gets those neighbours,
    /// whose number is returned, and then the other vertices whose fill changes.
    pub(crate) fn eliminate(&mut self, vertex: u32, changed: &mut Vec<u32>) -> usize {
        changed.clear();
        changed.extend(self.neighbours(vertex));
        let count = changed.len();
        for at in 1..count {
            if self.fill(vertex) == 0 {
                break;
            }
            let a = changed[at];
            self.mark_neighbours(a);
            for before in 0..at {
                if !self.joins(a, changed[before]) {
                    self.join(a, changed[before]);
                    changed.extend(&self.shared);
                }
            }
        }
        for &other in &changed[..count] {
            self.vertices[other as usize].triangles -= count as u64 - 1;
            self.vertices[other as usize].degree -= 1;
        }
        self.marks[vertex as usize] = GONE;
        count
    }

    /// Adds an edge. `a` is a hub or has its neighbours marked, and keeps them so.
    fn join(&mut self, a: u32, b: u32) {
        self.find_shared(a, b);
        for &third in self.shared.iter() {
            self.vertices[third as usize].triangles += 1;
        }
        for (from, to) in [(a, b), (b, a)] {
            self.vertices[from as usize].triangles += self.shared.len() as u64;
            self.push(from, to);
        }
        self.marks[b as usize] = self.mark;
    }

    fn push(&mut self, from: u32, to: u32) {
        if self.is_hub(from) && self.is_hub(to) {
            self.between_hubs.insert([from, to]);
        }
        let Vertex { stored, room, hub, .. } = self.vertices[from as usize];
        if stored == room && (hub || self.neighbours(from).len() == room as usize) {
            let vertex = &mut self.vertices[from as usize];
            let (old, start) = (vertex.start..vertex.start + room as usize, self.pool.len());
            (vertex.start, vertex.room) = (start, 2 * room + 2);
            self.pool.extend_from_within(old);
            self.pool.resize(start + vertex.room as usize, 0);
        }
        let vertex = &mut self.vertices[from as usize];
        self.pool[vertex.start + vertex.stored as usize] = to;
        vertex.stored += 1;
        vertex.degree += 1;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use pmuplace_testkit::{covers, seeded};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn fill_and_degree_stay_true(cover in covers(), hub in 0_usize..8, picks: [u8; 30]) {
            let mut graph = Graph::with_hubs_above(hub, &cover, &cover.columns());
            let mut left = Vec::from_iter(0..graph.size() as u32);
            let mut sets: Vec<BTreeSet<u32>> =
                left.iter().map(|&vertex| graph.stored(vertex).iter().copied().collect()).collect();
            for pick in picks.into_iter().take(left.len()) {
                let vertex = left.remove(usize::from(pick) % left.len());
                let around = sets[vertex as usize].clone();
                graph.eliminate(vertex, &mut Vec::new());
                for &a in &around {
                    sets[a as usize].extend(around.iter().filter(|&&b| b != a));
                }
                for set in sets.iter_mut() {
                    set.retain(|&other| other != vertex);
                }
                for &vertex in &left {
                    let set = &sets[vertex as usize];
                    let missing = set.iter().map(|&a| set.range(..a).filter(|b| !sets[a as usize].contains(b)).count());
                    prop_assert_eq!(graph.fill(vertex), missing.sum::<usize>() as u64);
                    prop_assert_eq!(graph.degree(vertex) as usize, set.len());
                }
            }
        }
    }
}
