//! Keeps the tables of the dynamic program small, by dropping entries that cannot win.
//!
//! An entry's *burden* is what it leaves to the rest of the problem: the columns that it relies on,
//! and the demand that it has not met. Each burden has a price at which it can always be lifted. If
//! one entry, with its extra burdens paid for, costs no more than another, the other goes.

use pmuplace_cover::Cost;

use crate::solution_sets::{Circuit, Gate, Node};

/// A burden that cannot be lifted. All costs together are no more than this.
pub(crate) const NO_PRICE: Cost = pmuplace_cover::Cover::MAX_TOTAL + 1;

/// Sorting a candidate takes as long as this many comparisons of two entries.
pub(crate) const SORTING_WORK: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// A column's bit: it is relied on. A row's bits: that much of its demand is met.
    pub(crate) state: u64,
    pub(crate) cost: Cost,
    pub(crate) node: Node,
}

/// An entry that has not yet earned a gate.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) state: u64,
    pub(crate) cost: Cost,
    pub(crate) parts: [Node; 2],
}

/// What the bits of a state mean in one bag.
pub(crate) struct Scope {
    pub(crate) rows: u64,
    /// The lower bit of each row with demand 2.
    pub(crate) doubles: u64,
    pub(crate) prices: [Cost; 64],
}

impl Scope {
    /// The state of two partial solutions together.
    #[inline]
    pub(crate) fn combine(&self, a: u64, b: u64) -> u64 {
        a | b | (a & b & self.doubles) << 1
    }

    /// Whether lifting these burdens costs less than `limit`.
    #[inline]
    fn costs_under(&self, mut burdens: u64, limit: Cost) -> bool {
        let mut total = 0;
        while burdens != 0 && total < limit {
            total += self.prices[burdens.trailing_zeros() as usize % 64];
            burdens &= burdens - 1;
        }
        total < limit
    }
}

/// Moves the candidates that may win into `table`, and gives the work that this took. With
/// `keep_ties`, only entries that are in no optimum go. It gives up once `budget` is spent.
pub(crate) fn prune(
    candidates: &mut Vec<Candidate>,
    scope: &Scope,
    keep_ties: bool,
    budget: usize,
    circuit: &mut Circuit,
    table: &mut Vec<Entry>,
) -> usize {
    let burdens = |state: u64| state ^ scope.rows;
    // A set of burdens is a smaller number than its supersets, so whatever beats an entry comes first.
    candidates.sort_unstable_by_key(|candidate| (candidate.cost, burdens(candidate.state)));
    let mut work = SORTING_WORK * candidates.len();
    table.clear();
    for same in candidates.chunk_by(|a, b| (a.cost, a.state) == (b.cost, b.state)) {
        let Candidate { state, cost, parts } = same[0];
        let (spared, limit) = (!burdens(state), cost + Cost::from(!keep_ties));
        let beaten = table
            .iter()
            .position(|kept| scope.costs_under(burdens(kept.state) & spared, limit - kept.cost));
        work += beaten.unwrap_or(table.len());
        if work > budget {
            break;
        } else if let Some(winner) = beaten {
            // An entry that beats one is likely to beat more.
            table.swap(winner, winner / 2);
            continue;
        }
        let mut node = circuit.both(parts);
        for other in same[1..].iter().filter(|_| keep_ties) {
            let other = circuit.both(other.parts);
            node = circuit.add(Gate::Either(node, other));
        }
        table.push(Entry { state, cost, node });
    }
    candidates.clear();
    work
}
