//! A window: a few columns that are near each other, with their rows and counters, as a small
//! problem of its own.

use pmuplace_cover::Column;
use rustc_hash::{FxHashMap, FxHashSet};

use super::objective::{Counter, Objective, Term};
use super::rows::Row;
use super::state::State;

/// Its counters are its columns, then two that stand for any term outside that does not hold in the
/// incumbent and any that does, and then every counter that has one of its columns beneath it.
pub(crate) struct Window {
    pub(crate) objective: Objective,
    /// The incumbent's values of the columns, and of those two.
    pub(crate) chosen: Vec<bool>,
    /// The number that each counter has in the whole objective, apart from those two.
    pub(crate) originals: Vec<Option<usize>>,
    places: FxHashMap<usize, usize>,
    pub(crate) column_count: usize,
}

impl Window {
    pub(crate) fn new(state: &State, columns: &[Column]) -> Self {
        let mut originals = Vec::from_iter(columns.iter().map(|&column| Some(column as usize)));
        let above = counters_above(state, columns);
        originals.extend([None, None]);
        originals.extend(above.iter().copied().map(Some));
        let places = originals.iter().zip(0..).filter_map(|(&at, place)| Some((at?, place)));

        let weight = |&column: &Column| state.objective.weight(Term::column(column as usize));
        let is_chosen = |&column: &Column| state.incumbent[column as usize];
        let mut window = Self {
            objective: Objective::new(columns.iter().map(weight).chain([0, 0])),
            chosen: columns.iter().map(is_chosen).chain([false, true]).collect(),
            places: places.collect(),
            originals,
            column_count: columns.len(),
        };
        for counter in above {
            let counter = &state.objective.counters[counter];
            let inputs = counter.inputs.iter().map(|&term| window.term(term, state)).collect();
            let weights = counter.weights.clone();
            window.objective.counters.push(Counter { inputs, weights, ..*counter });
        }
        window
    }

    /// A term of the whole objective, as a term of the window's.
    fn term(&self, term: Term, state: &State) -> Term {
        match self.places.get(&term.counter) {
            Some(&counter) => Term { counter, ..term },
            None => Term::column(self.column_count + usize::from(term.holds(&state.counts))),
        }
    }

    /// A row's columns, as terms of the window's objective.
    pub(crate) fn terms_of(&self, row: &Row, state: &State) -> Vec<Term> {
        row.columns.iter().map(|&column| self.term(Term::column(column as usize), state)).collect()
    }
}

/// The counters that have one of these columns beneath them, in order.
fn counters_above(state: &State, columns: &[Column]) -> Vec<usize> {
    let mut found = FxHashSet::default();
    let mut waiting = Vec::from_iter(columns.iter().map(|&column| column as usize));
    while let Some(counter) = waiting.pop() {
        waiting.extend(state.parents[counter].iter().filter(|&&parent| found.insert(parent)));
    }
    let mut found = Vec::from_iter(found);
    found.sort_unstable();
    found
}
