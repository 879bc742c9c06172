//! Answers that outlast one solve.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use crate::{Cover, Solution};

/// It forgets everything when its covers hold more entries than this.
const CAPACITY: usize = 20_000_000;

/// A solver's own answers to parts of a cover, kept while the cover grows by a few rows at a time.
/// Its clones are the same memory.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    shared: Arc<Mutex<Answers>>,
}

#[derive(Debug, Default)]
struct Answers {
    by_cover: HashMap<Cover, Solution>,
    entries: usize,
}

impl Memory {
    /// An empty memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// The answer that was last stored for exactly this cover.
    pub fn recall(&self, cover: &Cover) -> Option<Solution> {
        self.shared.lock().ok()?.by_cover.get(cover).cloned()
    }

    /// Stores an answer.
    pub fn store(&self, cover: &Cover, solution: Solution) {
        let Ok(mut memory) = self.shared.lock() else { return };
        if memory.entries > CAPACITY {
            *memory = Answers::default();
        }
        memory.entries += cover.rows().items().len();
        memory.by_cover.insert(cover.clone(), solution);
    }
}
