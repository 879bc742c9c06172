//! The objective as the cores have rewritten it: a lower bound, plus the weights of some terms.
//!
//! A *core* is a set of terms of which at least one holds in every solution. Its least weight w is
//! taken from each of them and added to the bound. A new *counter* of those terms then charges w for
//! each that holds beyond the first. The cost of every solution stays exactly the same.

use pmuplace_cover::Cost;

/// The statement that at least some of a counter's inputs hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub(crate) counter: usize,
    pub(crate) at_least: usize,
}

impl Term {
    /// The term that a column is chosen. Each column is a counter, of itself alone.
    pub(crate) fn column(column: usize) -> Self {
        Self { counter: column, at_least: 1 }
    }

    pub(crate) fn holds(self, counts: &[usize]) -> bool {
        counts[self.counter] >= self.at_least
    }
}

#[derive(Clone)]
pub(crate) struct Counter {
    /// Terms of earlier counters. A column has none.
    pub(crate) inputs: Vec<Term>,
    /// How many of them hold in every solution.
    pub(crate) demand: usize,
    /// The weight of each of its terms, from "at least 1" up.
    pub(crate) weights: Vec<Cost>,
    /// The columns beneath it, counted once for each path.
    pub(crate) size: usize,
}

#[derive(Clone)]
pub(crate) struct Objective {
    pub(crate) counters: Vec<Counter>,
    pub(crate) bound: Cost,
}

impl Objective {
    /// The plain sum of these costs.
    pub(crate) fn new(costs: impl IntoIterator<Item = Cost>) -> Self {
        let column = |cost| Counter { inputs: Vec::new(), demand: 0, weights: vec![cost], size: 1 };
        Self { counters: costs.into_iter().map(column).collect(), bound: 0 }
    }

    pub(crate) fn weight(&self, term: Term) -> Cost {
        self.counters[term.counter].weights[term.at_least - 1]
    }

    pub(crate) fn size(&self, term: Term) -> usize {
        self.counters[term.counter].size
    }

    /// The term that a counter would first be charged for, if its count rose above `count`.
    pub(crate) fn next_charge(&self, counter: usize, count: usize) -> Option<Term> {
        let skipped = self.counters[counter].weights[count..].iter().position(|&w| w > 0)?;
        Some(Term { counter, at_least: count + skipped + 1 })
    }

    /// The highest term that a counter is charged for at this count.
    pub(crate) fn last_charge(&self, counter: usize, count: usize) -> Option<Term> {
        let place = self.counters[counter].weights[..count].iter().rposition(|&w| w > 0)?;
        Some(Term { counter, at_least: place + 1 })
    }

    /// Each counter's count, given which columns are chosen.
    pub(crate) fn counts(&self, chosen: &[bool]) -> Vec<usize> {
        let mut counts: Vec<usize> = chosen.iter().map(|&is_chosen| is_chosen.into()).collect();
        for counter in &self.counters[chosen.len()..] {
            counts.push(counter.inputs.iter().filter(|input| input.holds(&counts)).count());
        }
        counts
    }

    /// What a solution with these counts costs.
    pub(crate) fn cost(&self, counts: &[usize]) -> Cost {
        let charged = self.counters.iter().zip(counts).flat_map(|(c, &count)| &c.weights[..count]);
        self.bound + charged.sum::<Cost>()
    }

    /// Raises the bound by distinct terms of which `demand` hold in every solution, and returns
    /// their new counter. It does nothing if one of them has no weight left.
    pub(crate) fn relax(&mut self, core: &[Term], demand: usize) -> Option<usize> {
        let weight = core.iter().map(|&term| self.weight(term)).min().filter(|&least| least > 0)?;
        let mut size = 0_usize;
        for &term in core {
            self.counters[term.counter].weights[term.at_least - 1] -= weight;
            size = size.saturating_add(self.size(term));
        }
        self.bound += weight * demand as Cost;
        let mut weights = vec![weight; core.len()];
        weights[..demand].fill(0);
        self.counters.push(Counter { inputs: core.to_vec(), demand, weights, size });
        Some(self.counters.len() - 1)
    }
}
