//! The tables of a case, and which of their columns matter.

use pmuplace_input::Fault;

use crate::network::MAX_BUSES;

/// A table that placement reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Bus,
    Generator,
    Branch,
    DcLine,
    Converter,
    Storage,
    Switch,
}

/// What a column decides. It settles what is lost if code that we cannot run changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Topology,
    Injection,
    Impedance,
    Label,
}

impl Kind {
    pub(super) fn named(field: &str) -> Option<Self> {
        Some(match field {
            "bus" => Self::Bus,
            "gen" => Self::Generator,
            "branch" => Self::Branch,
            "dcline" => Self::DcLine,
            "convdc" | "dcconv" => Self::Converter,
            "storage" => Self::Storage,
            "switch" => Self::Switch,
            _ => return None,
        })
    }

    /// The role of a column, counted from 1, or `None` if it is not read.
    pub(super) fn role(self, column: usize) -> Option<Role> {
        Some(match (self, column) {
            (Self::Bus, 1 | 2) | (Self::Branch, 1 | 2 | 11) | (Self::Switch, 1 | 2 | 5 | 7) => {
                Role::Topology
            }
            (Self::Bus, 3 | 4)
            | (Self::Generator, 1 | 8)
            | (Self::DcLine, 1..=3)
            | (Self::Converter, 2 | 22)
            | (Self::Storage, 1 | 17) => Role::Injection,
            (Self::Bus, 5 | 6) | (Self::Branch, 3..=5 | 9 | 10) => Role::Impedance,
            (Self::Bus, 7 | 10) => Role::Label,
            _ => return None,
        })
    }

    /// Refuses a table with more rows than any network that is allowed has.
    pub(super) fn admit(self, rows: usize) -> Result<(), String> {
        let most = if self == Self::Bus { MAX_BUSES } else { 4 * MAX_BUSES };
        if rows > most {
            Err(format!("the table has more rows than the limit of {most}"))
        } else {
            Ok(())
        }
    }

    /// The last column that is read.
    pub(super) fn width(self) -> usize {
        match self {
            Self::Bus => 10,
            Self::Generator => 8,
            Self::Branch => 11,
            Self::DcLine => 3,
            Self::Converter => 22,
            Self::Storage => 17,
            Self::Switch => 7,
        }
    }
}

/// The columns that are read, row after row. A cell that is missing or no number holds NaN.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub(super) kind: Kind,
    /// One bit for each column that is read.
    read: u32,
    cells: Vec<f64>,
    /// Each row's line, if it came from text, and its length.
    origins: Vec<(Option<u32>, u32)>,
}

impl Table {
    pub(super) fn new(kind: Kind) -> Self {
        let read = (0..kind.width()).map(|at| u32::from(kind.role(at + 1).is_some()) << at).sum();
        Self { kind, read, cells: Vec::new(), origins: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.origins.len()
    }

    /// Adds a row of `length` cells. `cell` is given each column in turn, up to the last that is
    /// read, and whether this one is.
    #[inline]
    pub(super) fn push(
        &mut self,
        line: Option<usize>,
        length: usize,
        mut cell: impl FnMut(usize, bool) -> Option<f64>,
    ) {
        let start = self.cells.len();
        self.cells.resize(start + self.kind.width(), f64::NAN);
        for (at, place) in self.cells[start..].iter_mut().take(length).enumerate() {
            *place = cell(at + 1, self.read >> at & 1 == 1).unwrap_or(f64::NAN);
        }
        self.origins.push((line.map(|line| line as u32), length as u32));
    }

    pub(super) fn append(&mut self, other: &Self) {
        self.cells.extend(&other.cells);
        self.origins.extend(&other.origins);
    }

    /// Removes these rows, counted from 1.
    pub(super) fn remove(&mut self, rows: &[usize]) {
        let mut kept = vec![true; self.len()];
        rows.iter().for_each(|row| kept[row - 1] = false);
        let mut cells = kept.iter().flat_map(|&kept| std::iter::repeat_n(kept, self.kind.width()));
        self.cells.retain(|_| cells.next() == Some(true));
        let mut rows = kept.iter();
        self.origins.retain(|_| rows.next() == Some(&true));
    }

    /// A cell that is read, by row and column from 1.
    pub(super) fn get(&self, row: usize, column: usize) -> Option<f64> {
        self.place(row, column).map(|at| self.cells[at])
    }

    pub(super) fn set(&mut self, row: usize, column: usize, value: f64) {
        if let Some(at) = self.place(row, column) {
            self.cells[at] = value;
        }
    }

    fn place(&self, row: usize, column: usize) -> Option<usize> {
        let held = (1..=self.len()).contains(&row) && self.kind.role(column).is_some();
        held.then(|| (row - 1) * self.kind.width() + column - 1)
    }

    /// The length of the longest row.
    pub(super) fn columns(&self) -> usize {
        self.origins.iter().map(|origin| origin.1 as usize).max().unwrap_or(0)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let columns = self.columns();
        let rows = self.cells.chunks(self.kind.width()).zip(&self.origins).enumerate();
        rows.map(move |(at, (cells, &(line, length)))| Row {
            cells,
            number: at + 1,
            line: line.map(|line| line as usize),
            length: length as usize,
            columns,
        })
    }
}

pub(super) struct Row<'a> {
    cells: &'a [f64],
    number: usize,
    line: Option<usize>,
    length: usize,
    columns: usize,
}

impl Row<'_> {
    /// A column that may hold anything.
    #[inline]
    pub(super) fn optional(&self, column: usize) -> Option<f64> {
        Some(self.cells[column - 1]).filter(|value| value.is_finite())
    }

    /// A column that must hold a number.
    #[inline]
    pub(super) fn required(&self, column: usize, name: &str) -> Result<f64, Fault> {
        self.optional(column).ok_or_else(|| self.lacks(column, name))
    }

    #[cold]
    fn lacks(&self, column: usize, name: &str) -> Fault {
        self.fault(if column > self.length {
            format!("the row has {} columns, but {name} is column {column}", self.length)
        } else {
            format!("{name} (column {column}) is not a number")
        })
    }

    /// A column that must hold a number, unless the whole table stops before it.
    #[inline]
    pub(super) fn or(&self, column: usize, name: &str, default: f64) -> Result<f64, Fault> {
        if column > self.columns { Ok(default) } else { self.required(column, name) }
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        match self.line {
            Some(line) => Fault::at(line, cause),
            None => Fault::new(format!("row {}: {cause}", self.number)),
        }
    }
}
