//! The tables of a case, and which of their columns matter.

use std::num::NonZeroU32;

use pmuplace_input::Fault;
use pmuplace_network::MAX_BUSES;

/// No column beyond this is read.
const MAX_WIDTH: usize = 22;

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
    Capacity,
    Label,
}

impl Kind {
    pub(super) const ALL: [Self; 7] = [
        Self::Bus,
        Self::Generator,
        Self::Branch,
        Self::DcLine,
        Self::Converter,
        Self::Storage,
        Self::Switch,
    ];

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
            (Self::Generator, 9) => Role::Capacity,
            (Self::Bus, 7..=10) => Role::Label,
            _ => return None,
        })
    }

    /// Whether a column holds the number of a bus.
    fn names_bus(self, column: usize) -> bool {
        match self {
            Self::Bus | Self::Generator | Self::Storage => column == 1,
            Self::Branch | Self::DcLine | Self::Switch => column <= 2,
            Self::Converter => column == 2,
        }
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
        (1..=MAX_WIDTH).rfind(|&column| self.role(column).is_some()).unwrap_or(0)
    }
}

/// The columns that are read, row after row. A cell that is missing or no number holds NaN.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub(super) kind: Kind,
    /// The columns that are read, in order.
    read: Vec<usize>,
    /// The place among them of each column, from 1, that is.
    places: [u8; MAX_WIDTH + 1],
    cells: Vec<f64>,
    /// Each row's line, if it came from text, and its length.
    origins: Vec<(Option<NonZeroU32>, u32)>,
}

impl Table {
    pub(super) fn new(kind: Kind) -> Self {
        let read: Vec<_> = (1..=MAX_WIDTH).filter(|&column| kind.role(column).is_some()).collect();
        let mut places = [0; MAX_WIDTH + 1];
        read.iter().zip(0..).for_each(|(&column, place)| places[column] = place);
        Self { kind, read, places, cells: Vec::new(), origins: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.origins.len()
    }

    /// Adds a row of `length` cells. `cell` is asked for the columns that are read, in order.
    #[inline(always)]
    pub(super) fn push(
        &mut self,
        line: Option<usize>,
        length: usize,
        mut cell: impl FnMut(usize) -> Option<f64>,
    ) {
        let start = self.cells.len();
        self.cells.resize(start + self.read.len(), f64::NAN);
        for (value, &column) in self.cells[start..].iter_mut().zip(&self.read) {
            if column <= length
                && let Some(number) = cell(column)
            {
                *value = number;
            }
        }
        self.origins.push((line.and_then(|line| NonZeroU32::new(line as u32)), length as u32));
    }

    pub(super) fn append(&mut self, other: &Self) {
        self.cells.extend(&other.cells);
        self.origins.extend(&other.origins);
    }

    /// Removes these rows, counted from 1.
    pub(super) fn remove(&mut self, rows: &[usize]) {
        let mut kept = vec![true; self.len()];
        for row in rows.iter() {
            kept[row - 1] = false;
        }
        let mut cells = kept.iter().flat_map(|&kept| std::iter::repeat_n(kept, self.read.len()));
        self.cells.retain(|_| cells.next() == Some(true));
        let mut rows = kept.iter();
        self.origins.retain(|_| rows.next() == Some(&true));
    }

    /// A cell that is read, by row and column from 1.
    pub(super) fn get(&self, row: usize, column: usize) -> Option<f64> {
        self.place(row, column).map(|at| self.cells[at])
    }

    /// Changes a cell by the code at `line`. If it is a bus's number, a fault in the row then lies there.
    pub(super) fn set(&mut self, row: usize, column: usize, value: f64, line: usize) {
        let Some(at) = self.place(row, column) else { return };
        self.cells[at] = value;
        if self.kind.names_bus(column) {
            self.origins[row - 1].0 = NonZeroU32::new(line as u32);
        }
    }

    fn place(&self, row: usize, column: usize) -> Option<usize> {
        let held = (1..=self.len()).contains(&row) && self.kind.role(column).is_some();
        held.then(|| (row - 1) * self.read.len() + usize::from(self.places[column]))
    }

    /// The length of the longest row.
    pub(super) fn columns(&self) -> usize {
        self.origins.iter().map(|origin| origin.1 as usize).max().unwrap_or(0)
    }

    /// The rows that are longer or shorter than most. Of two lengths that are as common, the longer is right.
    pub(super) fn uneven_rows(&self) -> impl Iterator<Item = Row<'_>> {
        let mut lengths = Vec::from_iter(self.origins.iter().map(|origin| origin.1 as usize));
        lengths.sort_unstable();
        let commonest = lengths.chunk_by(|a, b| a == b).max_by_key(|equal| equal.len());
        let usual = commonest.map_or(0, |equal| equal[0]);
        self.rows().filter(move |row| row.length != usual)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let columns = self.columns();
        let rows = self.cells.chunks(self.read.len()).zip(&self.origins).enumerate();
        rows.map(move |(at, (cells, &(line, length)))| Row {
            cells,
            places: &self.places,
            number: at + 1,
            line: line.map(|line| line.get() as usize),
            length: length as usize,
            columns,
        })
    }
}

pub(super) struct Row<'a> {
    cells: &'a [f64],
    places: &'a [u8; MAX_WIDTH + 1],
    number: usize,
    line: Option<usize>,
    length: usize,
    columns: usize,
}

impl Row<'_> {
    /// A column that may hold anything.
    #[inline]
    pub(super) fn optional(&self, column: usize) -> Option<f64> {
        Some(self.cells[usize::from(self.places[column])]).filter(|value| value.is_finite())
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

    /// Its line, or else its number.
    pub(super) fn place(&self) -> String {
        match self.line {
            Some(line) => format!("line {line}"),
            None => format!("row {}", self.number),
        }
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        match self.line {
            Some(line) => Fault::at(line, cause),
            None => Fault::new(format!("row {}: {cause}", self.number)),
        }
    }
}
