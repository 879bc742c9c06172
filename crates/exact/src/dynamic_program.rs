//! Dynamic programming on a tree decomposition.
//!
//! Each step joins the tables below it and eliminates one vertex. A column is paid for when it
//! goes, and then meets the demand of its later rows. A row must be met when it goes, by what it
//! has had so far or by relying on its later columns.

use pmuplace_cover::{Column, Control, Cost, Cover, Lists};

use crate::decomposition::Decomposition;
use crate::dominance::{Candidate, Entry, NO_PRICE, SORTING_WORK, Scope, prune};
use crate::solution_sets::{Circuit, EMPTY, Node};

/// Longer rows are not searched for a price at each step.
const PRICED_ROW: usize = 32;

/// The work allowed at a patience of 1: for any cover, and for each of its rows and columns. That
/// is about the time that a general solver would need to start.
const BASE_WORK: usize = 2_000_000;
const WORK_PER_VERTEX: usize = 10_000;
/// These two keep the search for one optimum within a few hundred megabytes.
const MOST_CANDIDATES: usize = 1 << 21;
const MOST_GATES: usize = 1 << 24;
/// No one step may take more work than this, about a second's, since it cannot be stopped.
const LONGEST_STEP: usize = 200_000_000;
/// The work between looks at the clock.
const CLOCK_PERIOD: usize = 500_000;

/// How hard to try for an optimum.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// No wider cover is tried.
    pub(crate) width: u32,
    /// The multiple of the usual work that is allowed.
    pub(crate) patience: f64,
}

impl Reach {
    /// A wider cover is hardly ever solved.
    pub(crate) const FULL: Self = Self { width: 36, patience: 1.0 };
    /// Most of the time of a greater reach goes on covers that it then gives up on.
    pub(crate) const QUICK: Self = Self { width: 20, patience: 0.3 };
}

/// When to give up on a cover.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) width: u32,
    /// In comparisons of two entries.
    pub(crate) work: usize,
    pub(crate) candidates: usize,
    pub(crate) gates: usize,
}

/// The least cost, and the solutions that were kept: one, or all.
pub(crate) struct Solved {
    pub(crate) cost: Cost,
    pub(crate) circuit: Circuit,
    pub(crate) root: Node,
    /// The columns that are in any of them.
    pub(crate) columns: Vec<Column>,
}

/// An optimum, unless it is out of reach.
pub(crate) fn optimum(cover: &Cover, reach: Reach, control: &Control) -> Option<Vec<Column>> {
    let size = cover.column_count() + cover.row_count();
    let limits = Limits {
        width: reach.width,
        work: (reach.patience * (BASE_WORK + WORK_PER_VERTEX * size) as f64) as usize,
        candidates: MOST_CANDIDATES,
        gates: MOST_GATES + size,
    };
    solve(cover, false, limits, control).map(|solved| solved.columns)
}

/// With `every`, it keeps every optimum.
pub(crate) fn solve(
    cover: &Cover,
    every: bool,
    limits: Limits,
    control: &Control,
) -> Option<Solved> {
    let columns = cover.columns();
    let tree = Decomposition::find(cover, &columns, limits.width, control)?;
    let mut program = Program {
        cover,
        columns,
        tree: &tree,
        every,
        limits,
        control,
        scope: Scope { rows: 0, doubles: 0, prices: [0; 64] },
        circuit: Circuit::new(cover.column_count()),
        candidates: Vec::new(),
        spare: Vec::new(),
        unwatched: 0,
    };
    let Entry { cost, node, .. } = program.run()?;
    let mut circuit = program.circuit;
    let (root, columns) = circuit.trim(node);
    Some(Solved { cost, circuit, root, columns })
}

/// The partial solutions of a subtree.
struct Table {
    entries: Vec<Entry>,
    /// When every optimum is wanted, a clear bit among these means that the column is not chosen.
    /// Otherwise it means only that the column is not relied on.
    decided: u64,
}

struct Program<'a> {
    cover: &'a Cover,
    columns: Lists,
    tree: &'a Decomposition,
    every: bool,
    limits: Limits,
    control: &'a Control,
    scope: Scope,
    circuit: Circuit,
    candidates: Vec<Candidate>,
    spare: Vec<Vec<Entry>>,
    /// The work done since the clock was last read.
    unwatched: usize,
}

impl Program<'_> {
    fn run(&mut self) -> Option<Entry> {
        let steps = self.tree.order.len();
        let mut whole = Entry { state: 0, cost: 0, node: EMPTY };
        // Each step's finished table, and the tables that wait for each step as a linked list.
        let mut tables: Vec<Option<(Table, Option<usize>)>> = Vec::with_capacity(steps);
        let mut waiting: Vec<Option<usize>> = vec![None; steps];
        let mut below = Vec::new();
        for step in 0..steps {
            self.enter(step);
            let mut next = waiting[step];
            while let Some((table, after)) = next.and_then(|child| tables[child].take()) {
                below.push(table);
                next = after;
            }
            below.sort_by_key(|table| std::cmp::Reverse(table.entries.len()));
            let mut table = below.pop().unwrap_or_else(|| self.blank());
            while let Some(other) = below.pop() {
                self.join(&mut table, &other.entries, other.decided)?;
                self.spare.push(other.entries);
            }
            self.eliminate(step, &mut table)?;
            match self.tree.parent(step) {
                Some(parent) => tables.push(Some((table, waiting[parent].replace(step)))),
                None => {
                    let best = table.entries.first()?;
                    whole.cost += best.cost;
                    whole.node = self.circuit.both([whole.node, best.node]);
                    tables.push(None);
                }
            }
        }
        Some(whole)
    }

    fn blank(&mut self) -> Table {
        let mut entries = self.spare.pop().unwrap_or_default();
        entries.clear();
        entries.push(Entry { state: 0, cost: 0, node: EMPTY });
        Table { entries, decided: 0 }
    }

    /// Sets the meaning and price of each bit for this step.
    fn enter(&mut self, step: usize) {
        (self.scope.rows, self.scope.doubles) = (0, 0);
        for &vertex in self.tree.bags[step].iter().chain([&self.tree.order[step]]) {
            let bits = self.tree.bits[vertex as usize];
            let price = match (vertex as usize).checked_sub(self.cover.column_count()) {
                None => self.cover.costs()[vertex as usize],
                Some(row) => {
                    self.scope.rows |= bits;
                    self.scope.doubles |= bits & bits >> 1;
                    self.row_price(row, step)
                }
            };
            self.scope.prices[bits.trailing_zeros() as usize] = price;
            self.scope.prices[bits.ilog2() as usize] = price;
        }
    }

    /// The most that one more unit for a row can cost. Only columns that are still open count,
    /// since two tables could otherwise each drop an entry on the strength of the other's.
    fn row_price(&self, row: usize, step: usize) -> Cost {
        let mut cheapest = [NO_PRICE; 2];
        for &column in self.cover.rows()[row].iter().take(PRICED_ROW) {
            if self.tree.steps[column as usize] as usize > step {
                let cost = self.cover.costs()[column as usize];
                cheapest = [cheapest[0].min(cost), cheapest[1].min(cheapest[0].max(cost))];
            }
        }
        cheapest[usize::from(self.cover.demands()[row]) - 1]
    }

    fn join(&mut self, table: &mut Table, other: &[Entry], decided: u64) -> Option<()> {
        let shared = table.decided & decided;
        table.decided |= decided;
        if shared != 0 {
            table.entries.sort_unstable_by_key(|entry| entry.state & shared);
        }
        for b in other {
            let first = table.entries.partition_point(|a| a.state & shared < b.state & shared);
            let agreeing =
                table.entries[first..].iter().take_while(|a| (a.state ^ b.state) & shared == 0);
            self.candidates.extend(agreeing.map(|a| Candidate {
                state: self.scope.combine(a.state, b.state),
                cost: a.cost + b.cost,
                parts: [a.node, b.node],
            }));
            if self.candidates.len() > self.limits.candidates.min(self.limits.work / SORTING_WORK) {
                return None;
            }
        }
        self.settle(table)
    }

    fn eliminate(&mut self, step: usize, table: &mut Table) -> Option<()> {
        let (tree, offset) = (self.tree, self.cover.column_count());
        let vertex = tree.order[step] as usize;
        let later = |others: &[u32], offset: usize| {
            let others = others.iter().map(|&other| other as usize + offset);
            let later = others.filter(|&other| tree.steps[other] as usize > step);
            later.fold(0, |all, other| all | lowest(tree.bits[other]))
        };
        let own = tree.bits[vertex];
        match vertex.checked_sub(offset) {
            None => self.close_column(table, vertex, own, later(&self.columns[vertex], offset)),
            Some(row) => self.close_row(table, own, later(&self.cover.rows()[row], 0))?,
        }
        table.decided &= !own;
        self.scope.rows &= !own;
        self.settle(table)
    }

    fn close_column(&mut self, table: &Table, column: usize, own: u64, rows: u64) {
        for &Entry { state, cost, node } in &table.entries {
            if state & own == 0 {
                self.candidates.push(Candidate { state, cost, parts: [node, EMPTY] });
            }
            if state & own != 0 || table.decided & own == 0 {
                self.candidates.push(Candidate {
                    state: self.scope.combine(state & !own, rows),
                    cost: cost + self.cover.costs()[column],
                    parts: [node, column as Node],
                });
            }
        }
    }

    fn close_row(&mut self, table: &mut Table, own: u64, columns: u64) -> Option<()> {
        if self.every {
            for column in each_bit(columns & !table.decided) {
                self.join(
                    table,
                    &[0, column].map(|state| Entry { state, cost: 0, node: EMPTY }),
                    column,
                )?;
            }
        }
        for &Entry { state, cost, node } in &table.entries {
            let mut add = |relied: u64| {
                self.candidates.push(Candidate {
                    state: state & !own | relied,
                    cost,
                    parts: [node, EMPTY],
                });
            };
            let open = columns & !state & !table.decided;
            match own.count_ones().saturating_sub((state & (own | columns)).count_ones()) {
                0 => add(0),
                1 => each_bit(open).for_each(add),
                _ => each_bit(open).for_each(|a| each_bit(open & (a - 1)).for_each(|b| add(a | b))),
            }
            if self.candidates.len() > self.limits.candidates {
                return None;
            }
        }
        Some(())
    }

    /// Makes the candidates the table's entries, unless a limit is reached.
    fn settle(&mut self, table: &mut Table) -> Option<()> {
        let budget = self.limits.work.min(LONGEST_STEP);
        let work = prune(
            &mut self.candidates,
            &self.scope,
            self.every,
            budget,
            &mut self.circuit,
            &mut table.entries,
        );
        self.limits.work = self.limits.work.checked_sub(work).filter(|_| work <= budget)?;
        self.unwatched += work;
        let stop = self.unwatched > CLOCK_PERIOD && {
            self.unwatched = 0;
            self.control.should_stop()
        };
        (!stop && self.circuit.gates.len() <= self.limits.gates).then_some(())
    }
}

fn lowest(bits: u64) -> u64 {
    bits & bits.wrapping_neg()
}

fn each_bit(mut bits: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let bit = lowest(bits);
        bits ^= bit;
        (bit != 0).then_some(bit)
    })
}
