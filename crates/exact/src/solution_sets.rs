//! Sets of solutions, shared among the entries of the dynamic program.

use pmuplace_cover::Column;

/// A set of partial solutions. The first numbers stand for the columns themselves.
pub(crate) type Node = u32;

/// The one partial solution that has no columns.
pub(crate) const EMPTY: Node = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) enum Gate {
    /// Each solution of one with each of the other.
    Both(Node, Node),
    /// The solutions of one and those of the other. None is in both.
    Either(Node, Node),
}

/// Gates in order: each refers only to earlier ones.
pub(crate) struct Circuit {
    columns: u32,
    pub(crate) gates: Vec<Gate>,
}

impl Circuit {
    pub(crate) fn new(columns: usize) -> Self {
        Self { columns: columns as u32, gates: Vec::new() }
    }

    #[inline]
    pub(crate) fn both(&mut self, [a, b]: [Node; 2]) -> Node {
        if a == EMPTY || b == EMPTY { a.min(b) } else { self.add(Gate::Both(a, b)) }
    }

    #[inline]
    pub(crate) fn add(&mut self, gate: Gate) -> Node {
        self.gates.push(gate);
        self.columns + self.gates.len() as u32 - 1
    }

    /// The position of a node's gate, unless it is a column or empty.
    #[inline]
    pub(crate) fn gate(&self, node: Node) -> Option<usize> {
        (node != EMPTY && node >= self.columns).then(|| (node - self.columns) as usize)
    }

    /// Drops the gates that `root` does not use. Gives its new number, and the columns under it.
    pub(crate) fn trim(&mut self, root: Node) -> (Node, Vec<Column>) {
        let columns = self.columns as usize;
        let mut used = vec![false; columns + self.gates.len()];
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            if node != EMPTY
                && !std::mem::replace(&mut used[node as usize], true)
                && let Some(at) = self.gate(node)
            {
                let (Gate::Both(a, b) | Gate::Either(a, b)) = self.gates[at];
                stack.extend([a, b]);
            }
        }
        let mut numbers: Vec<Node> = (0..used.len() as Node).collect();
        let renamed =
            |numbers: &[Node], node: Node| numbers.get(node as usize).copied().unwrap_or(EMPTY);
        for (gate, old) in
            std::mem::take(&mut self.gates).into_iter().zip(columns..).filter(|&(_, old)| used[old])
        {
            numbers[old] = self.add(match gate {
                Gate::Both(a, b) => Gate::Both(renamed(&numbers, a), renamed(&numbers, b)),
                Gate::Either(a, b) => Gate::Either(renamed(&numbers, a), renamed(&numbers, b)),
            });
        }
        (
            renamed(&numbers, root),
            (0..self.columns).filter(|&column| used[column as usize]).collect(),
        )
    }
}
