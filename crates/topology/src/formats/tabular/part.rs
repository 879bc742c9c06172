//! One table of a file, and what it reads as.

use pmuplace_input::{ReadError, Row, Table};

use super::graph::Graph;
use super::sparse::Sparse;
use super::subject::Subject;
use crate::formats::Format;

/// The most tables in one file.
pub(super) const MAX_PARTS: usize = 1000;

pub(super) fn too_many_parts() -> String {
    format!("there are more tables than the limit of {MAX_PARTS}")
}

/// What kind of file the parts came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Text,
    Workbook,
    /// A script or a MAT-file, where most tables are not the network.
    Variables,
}

/// How a part is known to be laid out.
#[derive(Debug)]
pub(super) enum Shape {
    /// It has to be found out.
    Rows,
    /// Each row is a bus, and then its neighbours.
    Neighbours,
    /// A matrix by its entries. The table has no rows.
    Sparse(Sparse),
}

/// A sheet, a variable, or a block of rows.
#[derive(Debug)]
pub(super) struct Part {
    /// What the file calls it, if anything.
    pub(super) name: String,
    pub(super) subject: Subject,
    pub(super) table: Table,
    pub(super) shape: Shape,
    /// Whether its headings say what its numbers are. Code may scale them, and a comment is loose.
    pub(super) states_units: bool,
    /// Whether it is from a script, where a cell that begins with `=` stands for code.
    pub(super) is_code: bool,
}

/// A part read as a network.
#[derive(Debug)]
pub(super) struct Reading {
    pub(super) format: Format,
    pub(super) graph: Graph,
    /// Whether anything in the part says that it is a network.
    pub(super) certain: bool,
    /// The columns that decide the topology, unless all do.
    pub(super) deciding: Option<Vec<usize>>,
}

impl Reading {
    pub(super) fn of(format: Format, graph: Graph) -> Self {
        Self { format, graph, certain: true, deciding: None }
    }
}

/// Why a part is not read.
#[derive(Debug)]
pub(super) struct Refusal {
    pub(super) error: ReadError,
    /// Whether it is a network all the same, so that no other part may be read in its place.
    pub(super) faulty_network: bool,
}

impl Refusal {
    pub(super) fn faulty(error: ReadError) -> Self {
        Self { error, faulty_network: true }
    }

    pub(super) fn doubtful(error: ReadError) -> Self {
        Self { error, faulty_network: false }
    }
}

impl Part {
    pub(super) fn new(name: &str, table: Table, shape: Shape) -> Self {
        Self {
            name: name.into(),
            subject: Subject::of(name),
            table,
            shape,
            states_units: true,
            is_code: false,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.table.rows.is_empty() && !matches!(self.shape, Shape::Sparse(_))
    }

    pub(super) fn first_row(&self) -> Option<&Row> {
        self.table.rows.first()
    }
}
