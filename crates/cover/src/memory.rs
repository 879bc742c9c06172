//! Answers that outlast one solve.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use crate::{Cover, Solution};

/// It forgets everything when its covers hold more entries than this.
const CAPACITY: usize = 20_000_000;

/// A solver's own answers to parts of a cover, kept while the cover grows by a few rows at a time.
/// Its clones are the same memory.
#[derive(Clone, Debug, Default)]
pub struct Memory(Arc<Mutex<(HashMap<Cover, Solution>, usize)>>);

impl Memory {
    /// An empty memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// The answer that was last stored for exactly this cover.
    pub fn recall(&self, cover: &Cover) -> Option<Solution> {
        self.0.lock().ok()?.0.get(cover).cloned()
    }

    /// Stores an answer.
    pub fn store(&self, cover: &Cover, solution: Solution) {
        let Ok(mut memory) = self.0.lock() else { return };
        if memory.1 > CAPACITY {
            *memory = Default::default();
        }
        memory.1 += cover.rows().items().len();
        memory.0.insert(cover.clone(), solution);
    }
}
