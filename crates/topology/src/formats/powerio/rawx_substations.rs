//! The switchyards of a RAWX case: what their open switches cut, and their closed ones merge.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rawx_tables::{Row, Tables};
use crate::error::Fault;
use crate::sets::Sets;

/// One end of a piece of equipment: its kind, its id, its bus, and its other buses in order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Terminal(char, String, i64, [i64; 2]);

impl Terminal {
    /// `kind` is the letter of the terminal table. Missing buses are 0.
    pub(super) fn new(kind: char, id: Option<String>, buses: [i64; 3]) -> Self {
        let [bus, j, k] = buses.map(i64::abs);
        // Writers differ on whether a two-winding transformer is a branch.
        let kind = if kind == '2' { 'B' } else { kind };
        Self(kind, id.unwrap_or_else(|| "1".into()), bus, [j.min(k), j.max(k)])
    }
}

#[derive(Default)]
pub(super) struct Switchyards {
    pub(super) cut: FxHashSet<Terminal>,
    /// The pairs of buses that a closed switch joins.
    pub(super) joined: Vec<[i64; 2]>,
}

impl Switchyards {
    pub(super) fn read(tables: &Tables) -> Result<Self, Fault> {
        let mut yards = Self::default();
        let (mut positions, mut nodes) = (FxHashMap::default(), Vec::new());
        for row in tables.rows("subnode") {
            positions.insert((row.whole("isub", 0)?, row.whole("inode", 0)?), nodes.len());
            nodes.push((row.whole("ibus", 0)?, row.whole("stat", 1)? != 0));
        }
        let find = |row: &Row, field| {
            let (station, node) = (row.whole("isub", 0)?, row.whole(field, 0)?);
            let unknown = || row.fault(format!("substation {station} has no node {node}"));
            positions.get(&(station, node)).copied().ok_or_else(unknown)
        };
        let mut sets = Sets::new(nodes.len());
        for row in tables.rows("subswd") {
            let [a, b] = [find(&row, "inode")?, find(&row, "jnode")?];
            if row.whole("stat", 1)? != 0 && nodes[a].1 && nodes[b].1 {
                sets.join(a, b);
                yards.joined.extend((nodes[a].0 != nodes[b].0).then_some([nodes[a].0, nodes[b].0]));
            }
        }

        // For each bus, the terminals in each of the parts that open switches leave of it.
        let mut buses = BTreeMap::<i64, BTreeMap<usize, Vec<(Terminal, Row)>>>::new();
        let mut feeders = vec![0; nodes.len()];
        for row in tables.rows("subterm") {
            let node = find(&row, "inode")?;
            let kind = row.text("type").and_then(|kind| kind.chars().next()).unwrap_or(' ');
            let ends = [row.whole("ibus", 0)?, row.whole("jbus", 0)?, row.whole("kbus", 0)?];
            let terminal = Terminal::new(kind, row.text("eqid"), ends);
            if nodes[node].1 {
                feeders[sets.root(node)] += 1;
                let parts = buses.entry(nodes[node].0).or_default();
                parts.entry(sets.root(node)).or_default().push((terminal, row));
            } else {
                yards.cut.insert(terminal);
            }
        }
        let mut sizes = vec![0; nodes.len()];
        (0..nodes.len()).for_each(|node| sizes[sets.root(node)] += 1);
        for (bus, parts) in buses {
            let mut parts: Vec<_> = parts.into_iter().collect();
            parts.sort_by_key(|&(root, _)| std::cmp::Reverse((feeders[root], sizes[root])));
            for (root, part) in parts.into_iter().skip(1) {
                let branch = part.iter().find(|(terminal, _)| matches!(terminal.0, 'B' | '3'));
                if let Some((_, row)) = branch.filter(|_| feeders[root] > 1) {
                    return Err(row.fault(format!(
                        "open switches split bus {bus} into live parts: give each its own number"
                    )));
                }
                yards.cut.extend(part.into_iter().map(|(terminal, _)| terminal));
            }
        }
        Ok(yards)
    }
}
