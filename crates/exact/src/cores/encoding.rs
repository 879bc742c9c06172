//! A window as a SAT formula.
//!
//! The two aims differ in one variable, [`KEEP_OUTSIDE`]. For a solution it is true: each column outside
//! the window keeps its value in the incumbent, so a model is a solution. For the bound it is false: whatever
//! is outside meets every row and costs nothing. That is a relaxation, so its cores hold for the whole cover.

use pmuplace_cover::Control;
use rustc_hash::FxHashMap;

use super::objective::{Objective, Term};
use super::rows::Aim;
use super::sat::{DefaultSolver, Literal, Outcome, SatSolver};
use crate::settings::WORK_PER_CONFLICT;

const KEEP_OUTSIDE: Literal = -1;

/// A row of demand 2 with more columns than this gets auxiliary variables, to keep its size linear.
const LONGEST_DIRECT_ROW: usize = 12;

/// A statement about some inputs of a counter: at least this many from `start` to `end` hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subtotal {
    counter: u32,
    start: u32,
    end: u32,
    at_least: u32,
}

pub(crate) struct Formula {
    solver: DefaultSolver,
    variables: Literal,
    /// For each of the window's columns, the literal that it is chosen.
    columns: Vec<Literal>,
    /// `None` where too few inputs can hold.
    subtotals: FxHashMap<Subtotal, Option<Literal>>,
    /// The work of building and solving it so far.
    pub(crate) work: u64,
}

/// What a counter is encoded from: the objective, and the counts in the incumbent.
#[derive(Clone, Copy)]
pub(crate) struct Counters<'a> {
    pub(crate) objective: &'a Objective,
    pub(crate) counts: &'a [usize],
}

impl Formula {
    /// A formula with no rows yet, whose first guess is that these columns are chosen.
    pub(crate) fn new(chosen: &[bool], aim: Aim, control: &Control) -> Self {
        let mut formula = Self {
            solver: DefaultSolver::new(control),
            variables: KEEP_OUTSIDE.abs(),
            columns: Vec::new(),
            subtotals: FxHashMap::default(),
            work: 0,
        };
        formula.columns = chosen.iter().map(|&guess| formula.new_literal(guess)).collect();
        formula.add_clause(&[match aim {
            Aim::Solution => KEEP_OUTSIDE,
            Aim::Bound => -KEEP_OUTSIDE,
        }]);
        formula
    }

    /// A literal of a new variable, which the solver first guesses to have this value.
    fn new_literal(&mut self, guess: bool) -> Literal {
        self.variables += 1;
        if guess { self.variables } else { -self.variables }
    }

    pub(crate) fn add_clause(&mut self, clause: &[Literal]) {
        self.work += 2 * clause.len() as u64;
        self.solver.add_clause(clause);
    }

    pub(crate) fn solve(&mut self, assumptions: &[Literal], most_work: u64) -> Outcome {
        let most_conflicts = most_work.div_ceil(WORK_PER_CONFLICT).try_into().unwrap_or(u32::MAX);
        let (outcome, conflicts) = self.solver.solve(assumptions, most_conflicts);
        self.work += WORK_PER_CONFLICT * u64::from(conflicts) + self.variables as u64;
        outcome
    }

    pub(crate) fn has_failed(&self, assumption: Literal) -> bool {
        self.solver.has_failed(assumption)
    }

    /// For each column, whether the last model chooses it.
    pub(crate) fn model(&self) -> Vec<bool> {
        self.columns.iter().map(|&literal| self.solver.is_true(literal)).collect()
    }

    /// Requires `demand` of these terms to hold.
    pub(crate) fn require(&mut self, terms: &[Term], demand: usize, counters: Counters) {
        let is_outside = |term: &Term| self.is_outside(term.counter, counters);
        let met_outside =
            terms.iter().filter(|t| is_outside(t) && t.holds(counters.counts)).count();
        let lacking = demand.saturating_sub(met_outside);
        if lacking == 0 {
            return;
        }
        let mut literals = Vec::new();
        let mut unmet_outside = 0;
        for &term in terms {
            if !self.is_outside(term.counter, counters)
                && let Some(literal) = self.literal(term, counters)
            {
                literals.push(literal);
            } else if !term.holds(counters.counts) {
                unmet_outside += 1;
            }
        }
        literals.extend(std::iter::repeat_n(-KEEP_OUTSIDE, unmet_outside.min(lacking)));
        if lacking == 1 { self.add_clause(&literals) } else { self.require_two(&literals) }
    }

    fn require_two(&mut self, literals: &[Literal]) {
        if literals.len() <= LONGEST_DIRECT_ROW {
            for left_out in 0..literals.len() {
                self.add_clause(&[&literals[..left_out], &literals[left_out + 1..]].concat());
            }
            return;
        }
        // A sequential counter: `one` and `two` imply that so many of the literals so far hold.
        let mut one = literals[0];
        let mut two = None;
        for &literal in &literals[1..] {
            let next_one = self.new_literal(true);
            let next_two = self.new_literal(true);
            self.add_clause(&[-next_one, one, literal]);
            self.add_clause(&[-next_two, one]);
            self.add_clause(&Vec::from_iter([-next_two, literal].into_iter().chain(two)));
            one = next_one;
            two = Some(next_two);
        }
        self.add_clause(two.as_slice());
    }

    /// Whether a counter stands for something outside the window.
    fn is_outside(&self, counter: usize, counters: Counters) -> bool {
        counter >= self.columns.len() && counters.objective.counters[counter].inputs.is_empty()
    }

    /// A literal that is true if the term holds, or `None` if nothing in the window can make it hold.
    pub(crate) fn literal(&mut self, term: Term, counters: Counters) -> Option<Literal> {
        if let Some(&literal) = self.columns.get(term.counter) {
            return Some(literal);
        } else if self.is_outside(term.counter, counters) {
            return term.holds(counters.counts).then_some(KEEP_OUTSIDE);
        }
        let end = counters.objective.counters[term.counter].inputs.len() as u32;
        let at_least = term.at_least as u32;
        self.subtotal(Subtotal { counter: term.counter as u32, start: 0, end, at_least }, counters)
    }

    /// The same for one node of a totalizer, which is built only as far as it is asked for.
    fn subtotal(&mut self, subtotal: Subtotal, counters: Counters) -> Option<Literal> {
        let Subtotal { counter, start, end, at_least } = subtotal;
        let all_inputs = &counters.objective.counters[counter as usize].inputs;
        let inputs = &all_inputs[start as usize..end as usize];
        if inputs.len() < at_least as usize {
            return None;
        } else if let [only] = inputs {
            return self.literal(*only, counters);
        } else if let Some(&known) = self.subtotals.get(&subtotal) {
            return known;
        }
        let middle = start.midpoint(end);
        let held = inputs.iter().filter(|input| input.holds(counters.counts)).count();
        let mut output = None;
        for on_left in at_least.saturating_sub(end - middle)..=at_least.min(middle - start) {
            let left = Subtotal { end: middle, at_least: on_left, ..subtotal };
            let right = Subtotal { start: middle, at_least: at_least - on_left, ..subtotal };
            let halves = [left, right].into_iter().filter(|half| half.at_least > 0);
            let negated = halves.map(|half| self.subtotal(half, counters).map(|literal| -literal));
            if let Some(mut clause) = negated.collect::<Option<Vec<_>>>() {
                let guess = held >= at_least as usize;
                clause.push(*output.get_or_insert_with(|| self.new_literal(guess)));
                self.add_clause(&clause);
            }
        }
        self.subtotals.insert(subtotal, output);
        output
    }
}
