//! Every optimum of a cover: their number, any one of them by rank, and what they have in common.

use num_bigint::BigUint;
use num_integer::Integer;
use pmuplace_cover::{Column, Control, Cost, Cover, CoverExt};
use pmuplace_presolve::{Reduced, components};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::dynamic_program::{self, Limits, Solved};
use crate::solution_sets::{Circuit, EMPTY, Gate, Node};

/// Counting gives up before its tables and numbers need more memory than this.
pub const MEMORY_LIMIT_MIB: usize = 512;

/// A quarter of the limit each for the candidates and the gates, whose vectors may double, and the
/// same for the counts.
const LIMITS: Limits =
    Limits { width: 40, work: 1_000_000_000, candidates: 1 << 21, gates: 1 << 22 };
const COUNT_BITS: u64 = (MEMORY_LIMIT_MIB as u64 / 4) << 23;
/// What a big number takes besides its digits.
const NUMBER_OVERHEAD_BITS: u64 = 256;

/// The set of all optimal solutions of a cover, held without listing it.
pub struct Optima {
    cost: Cost,
    total: BigUint,
    width: usize,
    taken: Vec<Column>,
    parts: Vec<Part>,
}

/// The optima of one component.
struct Part {
    circuit: Circuit,
    root: Node,
    /// The number of solutions under each gate.
    counts: Vec<BigUint>,
    /// The column of the whole that each of its columns is.
    columns: Vec<Column>,
}

impl Optima {
    /// `None` if the cover is too wide to count, or if told to stop.
    pub fn count(cover: &Cover, control: &Control) -> Option<Self> {
        let reduced = Reduced::keeping_optima(cover);
        let kernel = reduced.kernel();
        let mut pieces: Vec<_> =
            components(kernel).into_iter().map(|part| (part.cover, part.columns)).collect();
        // A free column in no row is in half of the optima.
        let in_rows = kernel.mask(kernel.rows().items());
        let loose: Vec<Column> =
            (0..in_rows.len() as Column).filter(|&c| !in_rows[c as usize]).collect();
        pieces.push((kernel.part::<[Column; 0]>(&loose, []), loose));

        let (mut limits, mut bits) = (LIMITS, 0);
        let mut optima = Self {
            cost: cover.cost_of(reduced.taken()),
            total: 1_u8.into(),
            width: cover.column_count(),
            taken: reduced.taken().to_vec(),
            parts: Vec::new(),
        };
        for (piece, columns) in pieces {
            let Solved { cost, circuit, root, .. } =
                dynamic_program::solve(&piece, true, limits, control)?;
            limits.gates = limits.gates.checked_sub(circuit.gates.len())?;
            let columns = columns.iter().map(|&column| reduced.kept()[column as usize]).collect();
            let mut part = Part { circuit, root, counts: Vec::new(), columns };
            for &gate in &part.circuit.gates {
                let count = match gate {
                    Gate::Both(a, b) => part.count(a) * part.count(b),
                    Gate::Either(a, b) => part.count(a) + part.count(b),
                };
                bits = Some(bits + count.bits() + NUMBER_OVERHEAD_BITS)
                    .filter(|&bits| bits <= COUNT_BITS)?;
                part.counts.push(count);
            }
            optima.cost += cost;
            optima.total *= part.count(root);
            optima.parts.push(part);
        }
        Some(optima)
    }

    /// What each of them costs.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// How many there are.
    pub fn total(&self) -> &BigUint {
        &self.total
    }

    /// The optimum of this rank, counted from 0 and taken modulo the total.
    pub fn get(&self, rank: &BigUint) -> Vec<Column> {
        let mut columns = self.taken.clone();
        let mut rank = rank.clone();
        for part in &self.parts {
            let (rest, own) = rank.div_rem(part.count(part.root));
            part.extend(own, &mut columns);
            rank = rest;
        }
        columns.sort_unstable();
        columns
    }

    /// Endless ranks, each drawn uniformly and independently.
    pub fn random_ranks(&self, seed: u64) -> impl Iterator<Item = BigUint> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let bits = self.total.bits();
        let words = bits.div_ceil(32);
        let draw = move || {
            BigUint::new((0..words).map(|_| random.random()).collect()) >> (32 * words - bits)
        };
        std::iter::repeat_with(draw).filter(|rank| rank < &self.total)
    }

    /// For each column: `Some(true)` if it is in every optimum, `Some(false)` if it is in none.
    pub fn settled(&self) -> Vec<Option<bool>> {
        let mut settled = vec![Some(false); self.width];
        for &column in self.taken.iter() {
            settled[column as usize] = Some(true);
        }
        for part in &self.parts {
            for (&column, uses) in part.columns.iter().zip(part.uses()) {
                let always = &uses == part.count(part.root);
                settled[column as usize] = (always || uses == BigUint::ZERO).then_some(always);
            }
        }
        settled
    }
}

impl Part {
    fn count(&self, node: Node) -> &BigUint {
        static ONE: BigUint = BigUint::ONE;
        self.circuit.gate(node).map_or(&ONE, |at| &self.counts[at])
    }

    /// Adds the columns of the solution of this rank.
    fn extend(&self, rank: BigUint, columns: &mut Vec<Column>) {
        let mut stack = vec![(self.root, rank)];
        while let Some((node, rank)) = stack.pop() {
            match self.circuit.gate(node).map(|at| self.circuit.gates[at]) {
                None => columns.extend(self.columns.get(node as usize)),
                Some(Gate::Either(a, _)) if &rank < self.count(a) => stack.push((a, rank)),
                Some(Gate::Either(a, b)) => stack.push((b, rank - self.count(a))),
                Some(Gate::Both(a, b)) => {
                    let (high, low) = rank.div_rem(self.count(a));
                    stack.extend([(a, low), (b, high)]);
                }
            }
        }
    }

    /// The number of solutions that hold each column: the ways to complete each node, top down.
    fn uses(&self) -> Vec<BigUint> {
        let mut ways = vec![BigUint::ZERO; self.columns.len() + self.counts.len()];
        let add = |ways: &mut Vec<BigUint>, node: Node, more: BigUint| {
            if node != EMPTY {
                ways[node as usize] += more;
            }
        };
        add(&mut ways, self.root, BigUint::ONE);
        for &gate in self.circuit.gates.iter().rev() {
            let above = ways.pop().unwrap_or_default();
            let shares = match gate {
                Gate::Both(a, b) => [(a, &above * self.count(b)), (b, above * self.count(a))],
                Gate::Either(a, b) => [(a, above.clone()), (b, above)],
            };
            for (node, more) in shares {
                add(&mut ways, node, more);
            }
        }
        ways
    }
}
