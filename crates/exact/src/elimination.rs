//! An order in which to eliminate the vertices of a graph, by the least fill first.

use pmuplace_cover::{Control, Lists};

use crate::graph::Graph;
use crate::priority_queue::PriorityQueue;

/// The vertices that go between looks at the clock.
const CLOCK_PERIOD: usize = 1024;

/// The vertices in order, each with its neighbours at the time that it goes.
pub(crate) struct Elimination {
    pub(crate) order: Vec<u32>,
    pub(crate) bags: Lists,
    /// The vertices that were left out.
    pub(crate) dropped: Vec<u32>,
}

impl Elimination {
    /// `None` if no order within `width` is found, or if told to stop. Given `losses`, it instead
    /// leaves out the vertices that lose least, wherever it would be stuck.
    pub(crate) fn find(
        mut graph: Graph,
        width: u32,
        losses: Option<&[f64]>,
        control: &Control,
    ) -> Option<Self> {
        let size = graph.size();
        let mut found =
            Self { order: Vec::with_capacity(size), bags: Lists::default(), dropped: Vec::new() };
        let mut agenda = Agenda::new(&graph, width);
        let (mut left, mut changed) = (None, Vec::new());
        for done in 1..=size {
            if done % CLOCK_PERIOD == 0 && control.should_stop() {
                return None;
            }
            if let Some(vertex) = agenda.next(&graph) {
                let neighbours = graph.eliminate(vertex, &mut changed);
                found.order.push(vertex);
                found.bags.push(changed[..neighbours].iter().copied());
            } else {
                let (losses, left) =
                    (losses?, left.get_or_insert_with(|| Vec::from_iter(0..size as u32)));
                let dropped = cheapest_to_drop(&mut graph, left, losses)?;
                graph.drop(dropped, &mut changed);
                found.dropped.push(dropped);
            }
            changed.iter().for_each(|&other| agenda.note_change(other, &graph));
        }
        Some(found)
    }
}

/// Of the vertex with the fewest neighbours and those neighbours, the one with the least loss.
fn cheapest_to_drop(graph: &mut Graph, left: &mut Vec<u32>, losses: &[f64]) -> Option<u32> {
    left.retain(|&vertex| !graph.is_gone(vertex));
    let closest = *left.iter().min_by_key(|&&vertex| graph.degree(vertex))?;
    let around = graph.neighbours(closest).iter().copied().chain([closest]);
    around.min_by(|&a, &b| losses[a as usize].total_cmp(&losses[b as usize]))
}

/// The vertices that are within the width, best first.
struct Agenda {
    width: u32,
    /// Those with two neighbours or fewer. They are always safe to take, so they need no score.
    easy: Vec<u32>,
    /// Those whose place in the queue is out of date.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
    queue: PriorityQueue,
}

impl Agenda {
    fn new(graph: &Graph, width: u32) -> Self {
        let (size, easy, changed) = (graph.size(), Vec::new(), Vec::new());
        let (is_changed, queue) = (vec![false; size], PriorityQueue::new(size));
        let mut agenda = Self { width, easy, changed, is_changed, queue };
        (0..size as u32).for_each(|vertex| agenda.note_change(vertex, graph));
        agenda
    }

    fn note_change(&mut self, vertex: u32, graph: &Graph) {
        if graph.degree(vertex) <= 2 {
            self.easy.push(vertex);
        }
        if !std::mem::replace(&mut self.is_changed[vertex as usize], true) {
            self.changed.push(vertex);
        }
    }

    fn next(&mut self, graph: &Graph) -> Option<u32> {
        while let Some(vertex) = self.easy.pop() {
            if !graph.is_gone(vertex) {
                return Some(vertex);
            }
        }
        for vertex in self.changed.drain(..) {
            self.is_changed[vertex as usize] = false;
            let (degree, mut key) = (graph.degree(vertex), PriorityQueue::ABSENT);
            if !graph.is_gone(vertex) && degree <= self.width {
                // By fill, and then by degree.
                key = graph.fill(vertex) << u32::BITS | u64::from(degree);
            }
            self.queue.set(vertex as usize, key);
        }
        let best = self.queue.least()?;
        self.queue.set(best, PriorityQueue::ABSENT);
        Some(best as u32)
    }
}
