//! The cases and scalars that a case file has defined so far, and the values of code that uses them.

use pmuplace_input::Fault;
use rustc_hash::FxHashMap;

use super::case::Case;
use super::expression::evaluate;
use super::scanner::{Cells, Scanner};
use super::table::{Kind, Table};

#[derive(Default)]
pub(super) struct Workspace {
    /// Each struct by name. The loose variables of version 1 are the struct named "".
    pub(super) cases: Vec<(String, Case)>,
    pub(super) scalars: FxHashMap<String, f64>,
}

/// Splits `mpc.bus` into its struct and its field.
pub(super) fn split_field(name: &str) -> (&str, &str) {
    let (owner, field) = name.rsplit_once('.').unwrap_or(("", name));
    (owner.trim(), field.trim())
}

impl Workspace {
    pub(super) fn has_buses(&self) -> bool {
        self.cases.iter().any(|(_, case)| case.tables.contains_key(&Kind::Bus))
    }

    pub(super) fn case(&self, owner: &str) -> Option<&Case> {
        self.cases.iter().find(|(name, _)| name == owner).map(|(_, case)| case)
    }

    pub(super) fn case_mut(&mut self, owner: &str, line: usize) -> Result<&mut Case, Fault> {
        const MAX_STRUCTS: usize = 16;
        let at = self.cases.iter().position(|(name, _)| name == owner).unwrap_or(self.cases.len());
        if at == MAX_STRUCTS {
            return Err(Fault::at(line, format!("the file holds over {MAX_STRUCTS} cases")));
        } else if at == self.cases.len() {
            self.cases.push((owner.to_owned(), Case::default()));
        }
        Ok(&mut self.cases[at].1)
    }

    /// The table that `name` stands for.
    pub(super) fn table(&self, name: &str) -> Option<&Table> {
        let (owner, field) = split_field(name);
        self.case(owner)?.tables.get(&Kind::named(field)?)
    }

    pub(super) fn lookup(&self, name: &str, arguments: &[f64]) -> Option<f64> {
        match *arguments {
            [] => self.scalars.get(name).copied(),
            [row, column] => self.table(name)?.get(row as usize, column as usize),
            _ => None,
        }
    }

    pub(super) fn value(&self, code: &str) -> Option<f64> {
        evaluate(code, &|name, arguments| self.lookup(name, arguments))
    }

    pub(super) fn read_table(&self, kind: Kind, scanner: &mut Scanner) -> Result<Table, Fault> {
        let mut table = Table::new(kind);
        scanner.rows(|line, cells| {
            match cells {
                Cells::Numbers(numbers) => {
                    let mut passed = 0;
                    table.push(Some(line), numbers.count, |column| {
                        (passed + 1..column).for_each(|_| numbers.skip());
                        passed = column;
                        numbers.value().map_or_else(|code| self.value(code), Some)
                    })
                }
                Cells::Other([name])
                    if let Some(rows) = self.table(name).filter(|rows| rows.kind == kind) =>
                {
                    table.append(rows)
                }
                Cells::Other(cells) => {
                    table.push(Some(line), cells.len(), |column| self.value(cells[column - 1]))
                }
            }
            kind.admit(table.len()).map_err(|cause| Fault::at(line, cause))
        })?;
        Ok(table)
    }
}
