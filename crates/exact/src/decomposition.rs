//! A tree decomposition of a cover's incidence graph, laid out for states of 64 bits.
//!
//! The vertices are the columns and then the rows. Each has bits of its own within any bag that
//! holds it, and the same bits in all of them, so states from different bags combine directly.

use pmuplace_cover::{Control, Cover, Lists};

use crate::elimination::Elimination;
use crate::graph::Graph;

pub(crate) struct Decomposition {
    pub(crate) order: Vec<u32>,
    /// The later vertices that each step's table speaks of.
    pub(crate) bags: Lists,
    /// The step at which each vertex goes.
    pub(crate) steps: Vec<u32>,
    /// One bit for a column, and one for each unit of a row's demand, side by side.
    pub(crate) bits: Vec<u64>,
}

impl Decomposition {
    /// `None` if the cover is wider than `width`, or if told to stop.
    pub(crate) fn find(
        cover: &Cover,
        columns: &Lists,
        width: u32,
        control: &Control,
    ) -> Option<Self> {
        let Elimination { order, bags } =
            Elimination::find(Graph::new(cover, columns), width, control)?;
        let (columns, size) = (columns.len(), order.len());
        let (mut steps, mut bits) = (vec![0; size], vec![0_u64; size]);
        for (step, &vertex) in order.iter().enumerate().rev() {
            let vertex = vertex as usize;
            steps[vertex] = step as u32;
            let free = !bags[step].iter().fold(0, |used, &other| used | bits[other as usize]);
            let double = vertex >= columns && cover.demands()[vertex - columns] == 2;
            let (places, pattern) = if double { (free & free >> 1, 3_u64) } else { (free, 1) };
            bits[vertex] = pattern.checked_shl(places.trailing_zeros())?;
        }
        Some(Self { order, bags, steps, bits })
    }

    /// The step that takes in this step's table.
    pub(crate) fn parent(&self, step: usize) -> Option<usize> {
        self.bags[step].iter().map(|&vertex| self.steps[vertex as usize] as usize).min()
    }
}
