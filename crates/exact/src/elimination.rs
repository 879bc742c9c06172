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
}

impl Elimination {
    /// `None` if no order within `width` is found, or if told to stop.
    pub(crate) fn find(mut graph: Graph, width: u32, control: &Control) -> Option<Self> {
        let size = graph.size();
        let mut found = Self { order: Vec::with_capacity(size), bags: Lists::default() };
        let mut agenda = Agenda::new(&graph, width);
        let mut changed = Vec::new();
        for done in 1..=size {
            if done % CLOCK_PERIOD == 0 && control.should_stop() {
                return None;
            }
            let vertex = agenda.next(&graph)?;
            let neighbours = graph.eliminate(vertex, &mut changed);
            found.order.push(vertex);
            found.bags.push(changed[..neighbours].iter().copied());
            for &other in &changed {
                agenda.note_change(other, &graph);
            }
        }
        Some(found)
    }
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
