//! An order in which to eliminate the vertices of a graph, by the least fill first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pmuplace_cover::{Control, Lists};
use rustc_hash::FxHashSet;

/// Graphs up to this size keep their edges in a bit matrix.
const DENSE: usize = 4096;

/// The vertices in order, each with its neighbours at the time that it goes.
pub(crate) struct Elimination {
    pub(crate) order: Vec<u32>,
    pub(crate) bags: Lists,
}

enum Edges {
    Dense { size: usize, bits: Vec<u64> },
    Sparse(FxHashSet<(u32, u32)>),
}

impl Edges {
    #[inline]
    fn contains(&self, a: u32, b: u32) -> bool {
        let (a, b) = (a.min(b), a.max(b));
        match self {
            Self::Dense { size, bits } => {
                let at = a as usize * size + b as usize;
                bits[at / 64] >> (at % 64) & 1 == 1
            }
            Self::Sparse(set) => set.contains(&(a, b)),
        }
    }

    #[inline]
    fn insert(&mut self, a: u32, b: u32) {
        let (a, b) = (a.min(b), a.max(b));
        match self {
            Self::Dense { size, bits } => {
                let at = a as usize * *size + b as usize;
                bits[at / 64] |= 1 << (at % 64);
            }
            Self::Sparse(set) => drop(set.insert((a, b))),
        }
    }
}

struct Graph {
    edges: Edges,
    /// These may still hold vertices that are gone, so that a hub is not rewritten each time.
    neighbours: Vec<Vec<u32>>,
    degrees: Vec<u32>,
    gone: Vec<bool>,
}

impl Graph {
    fn join(&mut self, a: u32, b: u32) {
        self.edges.insert(a, b);
        for (from, to) in [(a, b), (b, a)] {
            self.neighbours[from as usize].push(to);
            self.degrees[from as usize] += 1;
        }
    }

    fn tidy(&mut self, vertex: u32) {
        self.neighbours[vertex as usize].retain(|&other| !self.gone[other as usize]);
    }

    /// The edges that eliminating this vertex would add, then its degree.
    fn score(&mut self, vertex: u32) -> u32 {
        self.tidy(vertex);
        let around = &self.neighbours[vertex as usize];
        let missing = |(at, &a): (usize, &u32)| {
            around[..at].iter().filter(|&&b| !self.edges.contains(a, b)).count()
        };
        (around.iter().enumerate().map(missing).sum::<usize>() * 64 + around.len()) as u32
    }

    /// Of the vertex with the fewest neighbours and those neighbours, the one with the least loss.
    fn cheapest_to_drop(&mut self, left: &mut Vec<u32>, losses: &[f64]) -> Option<u32> {
        left.retain(|&vertex| !self.gone[vertex as usize]);
        let closest = *left.iter().min_by_key(|&&vertex| self.degrees[vertex as usize])?;
        self.tidy(closest);
        let around = self.neighbours[closest as usize].iter().copied().chain([closest]);
        around.min_by(|&a, &b| losses[a as usize].total_cmp(&losses[b as usize]))
    }

    /// Removes a vertex, and gives its neighbours.
    fn remove(&mut self, vertex: u32) -> Vec<u32> {
        self.tidy(vertex);
        self.gone[vertex as usize] = true;
        let around = std::mem::take(&mut self.neighbours[vertex as usize]);
        around.iter().for_each(|&other| self.degrees[other as usize] -= 1);
        around
    }

    /// Removes a vertex and joins its neighbours to each other.
    fn eliminate(&mut self, vertex: u32) -> Vec<u32> {
        let around = self.remove(vertex);
        for (at, &a) in around.iter().enumerate() {
            for &b in &around[..at] {
                if !self.edges.contains(a, b) {
                    self.join(a, b);
                }
            }
        }
        around
    }
}

impl Elimination {
    /// `None` if no order within `width` is found, or if told to stop. Given `losses`, it instead
    /// leaves out the vertices that lose least, wherever it would be stuck.
    pub(crate) fn find(
        size: usize,
        edges: impl Iterator<Item = (u32, u32)>,
        width: u32,
        losses: Option<&[f64]>,
        control: &Control,
    ) -> Option<Self> {
        let mut graph = Graph {
            edges: if size <= DENSE {
                Edges::Dense { size, bits: vec![0; (size * size).div_ceil(64)] }
            } else {
                Edges::Sparse(FxHashSet::default())
            },
            neighbours: (0..size).map(|_| Vec::with_capacity(6)).collect(),
            degrees: vec![0; size],
            gone: vec![false; size],
        };
        edges.for_each(|(a, b)| graph.join(a, b));

        let mut found = Self { order: Vec::with_capacity(size), bags: Lists::default() };
        let mut queue = BinaryHeap::new();
        let mut scores = vec![u32::MAX; size];
        // A vertex with two neighbours or fewer is always safe to take, so it needs no score.
        let (mut easy, mut changed): (Vec<u32>, Vec<u32>) =
            (0..size as u32).partition(|&vertex| graph.degrees[vertex as usize] <= 2);
        let (mut left, mut done) = ((0..size as u32).collect(), 0);
        while done < size {
            let vertex = match easy.pop() {
                Some(vertex) => Some(vertex),
                None => {
                    for vertex in changed.drain(..) {
                        let at = vertex as usize;
                        if scores[at] == u32::MAX && !graph.gone[at] && graph.degrees[at] <= width {
                            scores[at] = graph.score(vertex);
                            queue.push(Reverse((scores[at], vertex)));
                        }
                    }
                    let mut queued = std::iter::from_fn(|| queue.pop());
                    queued
                        .find(|Reverse((score, vertex))| scores[*vertex as usize] == *score)
                        .map(|best| best.0.1)
                }
            };
            if vertex.is_some_and(|vertex| graph.gone[vertex as usize]) {
                continue;
            }
            done += 1;
            if done % 1024 == 0 && control.should_stop() {
                return None;
            }
            let around = match vertex {
                Some(vertex) => graph.eliminate(vertex),
                None => {
                    let dropped = graph.cheapest_to_drop(&mut left, losses?)?;
                    graph.remove(dropped)
                }
            };
            for &other in &around {
                scores[other as usize] = u32::MAX;
                if graph.degrees[other as usize] <= 2 {
                    easy.push(other)
                } else {
                    changed.push(other)
                }
            }
            if let Some(vertex) = vertex {
                found.order.push(vertex);
                found.bags.push(around);
            }
        }
        Some(found)
    }
}
