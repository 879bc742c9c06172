//! One table of a file, and what it reads as.

use pmuplace_input::{ReadError, Row, Table};

use super::subject::Subject;
use super::{Graph, Sparse, edges, incidence, matrix, neighbours};
use crate::formats::{Format, Options};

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
        Self { name: name.into(), subject: Subject::of(name), table, shape, states_units: true }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.table.rows.is_empty() && !matches!(self.shape, Shape::Sparse(_))
    }

    pub(super) fn first_row(&self) -> Option<&Row> {
        self.table.rows.first()
    }

    pub(super) fn read(&self, options: &Options) -> Result<Reading, Refusal> {
        let table = &self.table;
        let format = options.format.filter(|format| format.is_layout());
        let format = options.columns.as_ref().map_or(format, |_| Some(Format::EdgeList));
        let required = |found: Option<Reading>, what: &str| {
            let cause = format!("there is no {what} here");
            found.ok_or_else(|| Refusal::doubtful(table.error(self.first_row(), cause)))
        };
        match (&self.shape, format) {
            (Shape::Sparse(matrix), _) => matrix::read_sparse(table, matrix, format),
            (_, Some(Format::EdgeList)) => edges::read(self, options.columns.as_ref(), true),
            (_, Some(Format::Neighbours)) => neighbours::read(table, &table.rows, true),
            // Each key may also name a branch, with its two ends after it.
            (Shape::Neighbours, _) => {
                neighbours::read(table, &table.rows, false).or_else(|refusal| {
                    let numbered = edges::read(self, None, false).ok();
                    numbered
                        .filter(|edges| {
                            edges.deciding.as_ref().is_some_and(|ends| ends.starts_with(&[1, 2]))
                        })
                        .ok_or(refusal)
                })
            }
            (_, Some(Format::Matrix)) => {
                required(matrix::read(table, true)?, "square table of numbers")
            }
            (_, Some(_)) => {
                required(incidence::read(table, true), "matrix with two ends for each branch")
            }
            (Shape::Rows, None) => incidence::read(table, false)
                .map(Ok)
                .or_else(|| neighbours::find(table))
                .or_else(|| matrix::read(table, false).transpose())
                .unwrap_or_else(|| edges::read(self, None, false)),
        }
    }
}
