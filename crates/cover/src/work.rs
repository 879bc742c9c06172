//! The work that a solver reports.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Totals over every start, round and thread of a solve. Its clones share the same totals.
#[derive(Clone, Debug, Default)]
pub struct Work {
    pub(crate) iterations: Arc<AtomicU64>,
    pub(crate) evaluations: Arc<AtomicU64>,
}

impl Work {
    /// The iterations so far, unless the solver reports none.
    pub fn iterations(&self) -> Option<u64> {
        let count = self.iterations.load(Ordering::Relaxed);
        (count > 0).then_some(count)
    }

    /// The evaluations of the objective so far, unless the solver reports none.
    pub fn evaluations(&self) -> Option<u64> {
        let count = self.evaluations.load(Ordering::Relaxed);
        (count > 0).then_some(count)
    }
}
