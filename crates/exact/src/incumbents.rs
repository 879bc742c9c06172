//! The best solution and bound of each wide component, shared among threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pmuplace_cover::{Control, Solution};

pub(crate) struct Incumbents {
    solutions: Mutex<Vec<Solution>>,
    pub(crate) control: Control,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Incumbents {
    pub(crate) fn new(solutions: Vec<Solution>, control: &Control) -> Self {
        Self { solutions: Mutex::new(solutions), control: control.clone() }
    }

    pub(crate) fn get(&self, at: usize) -> Solution {
        lock(&self.solutions)[at].clone()
    }

    /// Changes one entry, and reports the totals.
    pub(crate) fn update(&self, at: usize, change: impl FnOnce(&mut Solution)) {
        let mut solutions = lock(&self.solutions);
        change(&mut solutions[at]);
        let best = solutions.iter().map(|solution| solution.cost).sum();
        let bound = solutions.iter().filter_map(|solution| solution.lower_bound).sum();
        self.control.report(Some(best), Some(bound));
    }

    /// Keeps whatever is better.
    pub(crate) fn offer(&self, at: usize, new: Solution) {
        self.merge(at, new, false);
    }

    /// Does the same, but a proof brings its own solution.
    pub(crate) fn post(&self, at: usize, new: Solution) {
        let proved = new.is_optimal();
        self.merge(at, new, proved);
    }

    fn merge(&self, at: usize, new: Solution, replace: bool) {
        self.update(at, |known| {
            let bound = known.lower_bound.max(new.lower_bound);
            if new.cost < known.cost || replace {
                *known = new;
            }
            known.lower_bound = bound;
        });
    }
}
