//! Graph files whose nodes and edges have named attributes. Those are columns like any others.

use pmuplace_input::bundle::Member;
use pmuplace_input::{Fault, ReadError, Table};
use pmuplace_network::{BuildError, NetworkBuilder};
use rustc_hash::FxHashSet;

use super::buses::BusTable;
use super::cell::clean;
use super::edges;
use super::part::{Part, Shape};
use super::variables::Records;
use crate::formats::Options;

/// A node by its one id, or an edge by its two.
#[derive(Debug, Default)]
pub(crate) struct Element {
    pub(crate) line: usize,
    pub(crate) ids: Vec<String>,
    pub(crate) attributes: Vec<(String, String)>,
}

#[derive(Debug, Default)]
pub(crate) struct Attributed {
    pub(crate) nodes: Vec<Element>,
    pub(crate) edges: Vec<Element>,
    /// Whether an edge and its reverse are one branch.
    pub(crate) directed: bool,
}

impl Attributed {
    /// Reads a file, given the parser of its syntax.
    pub(crate) fn read(
        file: &Member,
        parse: fn(&str) -> Result<Self, Fault>,
        options: &Options,
    ) -> Result<NetworkBuilder, ReadError> {
        let placed = |fault: Fault| file.error(fault);
        let parsed = parse(&file.text).map_err(placed)?;
        parsed.check().map_err(placed)?;
        let table = |elements: Vec<Element>, ids: &[&str]| {
            let mut records = Records::new(ids);
            for Element { line, ids, attributes } in elements {
                records.push(line, ids, attributes).map_err(placed)?;
            }
            Ok(Table::of_rows(&file.name, None, records.into_rows()))
        };
        let nodes = table(parsed.nodes, &["id"])?;
        let branches = Part::new("", table(parsed.edges, &["source", "target"])?, Shape::Rows);
        let settled = options.columns.is_some();
        let rows: Vec<_> = nodes.rows[1..].iter().collect();
        let read_buses = |settled| BusTable::read(nodes.rows.first(), &rows, 0, settled);
        let buses = read_buses(settled).map_err(|(row, cause)| match read_buses(true) {
            Ok(_) => {
                nodes.error(row, format!("{cause}; to pass it over, use --columns source,target"))
            }
            Err((row, cause)) => nodes.error(row, cause),
        })?;
        let mut graph = edges::read_declared(&branches, settled)?;
        if parsed.directed {
            graph.drop_reverses();
        }
        BusTable::describe(vec![buses], graph, true).map_err(|error| placed(error.into()))
    }

    fn check(&self) -> Result<(), Fault> {
        let mut known = FxHashSet::default();
        for node in &self.nodes {
            let id = clean(node.ids[0].trim());
            if id.is_empty() {
                return Err(Fault::at(node.line, "this node has no id"));
            } else if !known.insert(id.clone()) {
                return Err(Fault::at(node.line, BuildError::RepeatedBus(id)));
            }
        }
        for edge in &self.edges {
            if let Some(id) = edge.ids.iter().find(|id| !known.contains(&clean(id.trim()))) {
                return Err(Fault::at(edge.line, BuildError::UnknownBus(id.clone())));
            }
        }
        Ok(())
    }
}
