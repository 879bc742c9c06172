//! A cache of solutions that lasts from one solve to the next.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use crate::{Cover, Solution};

/// The cache is emptied when its covers have more non-zero entries than this in total.
const CAPACITY: usize = 20_000_000;

/// A cache of the solutions to parts of a cover. Lazy constraint generation adds a few rows in each
/// round, so most parts come back unchanged. Its clones share the same cache.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    shared: Arc<Mutex<Cache>>,
}

#[derive(Debug, Default)]
struct Cache {
    by_cover: HashMap<Cover, Solution>,
    entries: usize,
}

impl Memory {
    /// An empty cache.
    pub fn new() -> Self {
        Self::default()
    }

    /// The solution that was last stored for exactly this cover.
    pub fn recall(&self, cover: &Cover) -> Option<Solution> {
        self.shared.lock().ok()?.by_cover.get(cover).cloned()
    }

    /// Stores a solution.
    pub fn store(&self, cover: &Cover, solution: Solution) {
        let Ok(mut memory) = self.shared.lock() else { return };
        if memory.entries > CAPACITY {
            *memory = Cache::default();
        }
        memory.entries += cover.rows().items().len();
        memory.by_cover.insert(cover.clone(), solution);
    }
}
