//! PSS/E's node-breaker detail, in RAW and RAWX alike: what open switches cut, and closed ones merge.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use pmuplace_input::Fault;
use pmuplace_network::Sets;
use rustc_hash::{FxHashMap, FxHashSet};

/// One end of a piece of equipment.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Terminal {
    bus: i64,
    others: [i64; 2],
    kind: String,
    id: String,
}

impl Terminal {
    /// `kind` is the letter of the terminal table. The first bus is its own, and missing ones are 0.
    pub(super) fn new(kind: &str, id: &str, buses: [i64; 3]) -> Self {
        let [bus, j, k] = buses.map(i64::abs);
        // Writers differ on whether a two-winding transformer is a branch, so its buses alone say.
        let kind = if j == 0 { kind.to_uppercase() } else { String::new() };
        Self {
            bus,
            others: [j.max(k), j.min(k)],
            kind,
            id: if id.is_empty() { "1".into() } else { id.to_uppercase() },
        }
    }

    /// An end of a branch or transformer, by its position among the buses.
    pub(super) fn end(id: &str, mut buses: [i64; 3], end: usize) -> Self {
        buses.swap(0, end);
        Self::new("", id, buses)
    }

    fn is_branch(&self) -> bool {
        self.others[0] != 0
    }
}

/// A node, by its substation's number and its own.
type Node = [i64; 2];

/// Nodes are added first. A fault that the methods give has no line yet.
#[derive(Default)]
pub(super) struct Switchyards {
    positions: FxHashMap<Node, usize>,
    /// Each node's bus, and whether the node is in service.
    nodes: Vec<(i64, bool)>,
    closed: Vec<[usize; 2]>,
    /// Each with its node and its line.
    terminals: Vec<(Terminal, usize, Option<usize>)>,
}

/// What the switches come to.
#[derive(Default)]
pub(super) struct Switched {
    pub(super) cut: FxHashSet<Terminal>,
    /// The pairs of buses that a closed switch joins.
    pub(super) joined: Vec<[i64; 2]>,
}

impl Switchyards {
    pub(super) fn node(&mut self, node: Node, bus: i64, live: bool) {
        self.positions.insert(node, self.nodes.len());
        self.nodes.push((bus, live));
    }

    fn find(&self, node: Node) -> Result<usize, String> {
        self.positions.get(&node).copied().ok_or_else(|| format!("unknown node {}", node[1]))
    }

    pub(super) fn switch(&mut self, a: Node, b: Node, closed: bool) -> Result<(), String> {
        let ends = [self.find(a)?, self.find(b)?];
        self.closed.extend((closed && ends.iter().all(|&end| self.nodes[end].1)).then_some(ends));
        Ok(())
    }

    pub(super) fn attach(
        &mut self,
        node: Node,
        terminal: Terminal,
        line: Option<usize>,
    ) -> Result<(), String> {
        self.terminals.push((terminal, self.find(node)?, line));
        Ok(())
    }

    /// Of the parts that open switches leave of a bus, the one with the most equipment is the bus.
    pub(super) fn finish(self) -> Result<Switched, Fault> {
        let (mut switched, mut sets) = (Switched::default(), Sets::new(self.nodes.len()));
        for [a, b] in self.closed {
            sets.join(a, b);
            switched.joined.push([self.nodes[a].0, self.nodes[b].0]);
        }
        let mut buses = BTreeMap::<i64, BTreeMap<usize, Vec<_>>>::new();
        let mut feeders = vec![0; self.nodes.len()];
        for (terminal, node, line) in self.terminals {
            if self.nodes[node].1 {
                feeders[sets.root(node)] += 1;
                buses
                    .entry(terminal.bus)
                    .or_default()
                    .entry(sets.root(node))
                    .or_default()
                    .push((terminal, line));
            } else {
                switched.cut.insert(terminal);
            }
        }
        let mut sizes = vec![0; self.nodes.len()];
        (0..self.nodes.len()).for_each(|node| sizes[sets.root(node)] += 1);
        for (bus, parts) in buses {
            let mut parts: Vec<_> = parts.into_iter().collect();
            parts.sort_by_key(|(root, part)| {
                Reverse((feeders[*root], part[0].0.is_branch(), sizes[*root], *root))
            });
            for (root, part) in parts.into_iter().skip(1) {
                if feeders[root] > 1 && part.iter().any(|entry| entry.0.is_branch()) {
                    let cause = format!(
                        "open switches split bus {bus} into parts that each join equipment; give each part its own bus \
                         number, as PSS/E does when it updates the topology"
                    );
                    return Err(Fault { line: part[0].1, cause });
                }
                switched.cut.extend(part.into_iter().map(|entry| entry.0));
            }
        }
        Ok(switched)
    }
}
