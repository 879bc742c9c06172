//! The variables of a script or a MAT-file, as parts.

use pmuplace_input::limits::{MAX_CELLS, too_many_cells};
use pmuplace_input::{Fault, ReadError, Row, Table};
use pmuplace_network::NetworkBuilder;

use super::part::{MAX_PARTS, Origin, Part, Shape, too_many_parts};
use super::sparse::Sparse;
use super::subject::Subject;
use super::{account, header, status};
use crate::formats::Options;

/// The most names among the records of one table.
const MAX_FIELDS: usize = 64;

/// Rows that each name their own fields, gathered under one header.
pub(super) struct Records {
    header: Vec<String>,
    rows: Vec<Row>,
    cells: usize,
}

impl Records {
    /// Each record begins with the columns in `fixed`.
    pub(super) fn new(fixed: &[&str]) -> Self {
        Self { header: fixed.iter().map(|&name| name.into()).collect(), rows: Vec::new(), cells: 0 }
    }

    pub(super) fn push(
        &mut self,
        line: usize,
        mut cells: Vec<String>,
        fields: Vec<(String, String)>,
    ) -> Result<(), Fault> {
        let fixed = cells.len();
        for (name, value) in fields {
            let known = self.header.iter().skip(fixed).position(|known| *known == name);
            let column = known.map_or(self.header.len(), |at| fixed + at);
            if column == MAX_FIELDS {
                return Err(Fault::at(
                    line,
                    format!("there are more kinds of field than the limit of {MAX_FIELDS}"),
                ));
            }
            self.header.extend(known.is_none().then_some(name));
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = value;
        }
        self.cells += cells.len();
        self.rows.extend(Row::new(line, cells.iter()));
        if self.cells > MAX_CELLS { Err(Fault::at(line, too_many_cells())) } else { Ok(()) }
    }

    pub(super) fn into_rows(self) -> Vec<Row> {
        let line = self.rows.first().map_or(1, |row| row.line);
        Row::new(line, self.header.iter()).into_iter().chain(self.rows).collect()
    }
}

/// Tables and vectors by name, as they are met.
pub(crate) struct Variables<'a> {
    file: &'a str,
    /// Whether rows have lines in a text. If not, an error names the variable.
    has_lines: bool,
    parts: Vec<Part>,
    vectors: Vec<(String, Row)>,
}

impl<'a> Variables<'a> {
    pub(crate) fn new(file: &'a str, has_lines: bool) -> Self {
        Self { file, has_lines, parts: Vec::new(), vectors: Vec::new() }
    }

    pub(super) fn add(&mut self, name: &str, rows: Vec<Row>, shape: Shape) -> Result<(), Fault> {
        if self.parts.len() == MAX_PARTS {
            return Err(Fault { line: rows.first().map(|row| row.line), cause: too_many_parts() });
        }
        let table = Table::of_rows(self.file, (!self.has_lines).then(|| name.into()), rows);
        self.parts.push(Part {
            states_units: false,
            is_code: self.has_lines,
            ..Part::new(name, table, shape)
        });
        Ok(())
    }

    pub(super) fn count(&self) -> usize {
        self.parts.len()
    }

    /// Gives the latest table these headings, if it has a column for each.
    pub(super) fn head_last(&mut self, cells: Vec<String>) {
        if let Some(Part { table, shape: Shape::Rows, .. }) = self.parts.last_mut()
            && let Some(first) = table
                .rows
                .first()
                .filter(|row| row.cells.len() == cells.len() && row.cells != cells)
        {
            table.rows.insert(0, Row { line: first.line, cells });
        }
    }

    pub(crate) fn add_sparse(&mut self, name: &str, matrix: Sparse) -> Result<(), Fault> {
        self.add(name, Vec::new(), Shape::Sparse(matrix))
    }

    /// Adds a table, or a vector if it has one row or one column.
    pub(crate) fn add_rows(&mut self, name: &str, rows: Vec<Row>) -> Result<(), Fault> {
        if rows.len() > 1 && rows.iter().any(|row| row.cells.len() > 1) {
            return self.add(name, rows, Shape::Rows);
        }
        if let Some(line) = rows.first().map(|row| row.line) {
            let cells = rows.into_iter().flat_map(|row| row.cells).collect();
            self.vectors.push((name.into(), Row { line, cells }));
        }
        Ok(())
    }

    /// Vectors of one length are the columns of a table, if two of their names are those of a
    /// branch's ends. Of the others, few can matter.
    pub(super) fn into_parts(mut self) -> Result<Vec<Part>, Fault> {
        let mut vectors = std::mem::take(&mut self.vectors);
        vectors.sort_by_key(|(_, row)| row.cells.len());
        for alike in vectors.chunk_by(|(_, a), (_, b)| a.cells.len() == b.cells.len()) {
            let names =
                alike.iter().map(|(name, _)| name.rsplit('.').next().unwrap_or(name).to_owned());
            let names = Row { line: alike[0].1.line, cells: names.collect() };
            if let Some(ends) = header::ends(&names, true) {
                let [from, to] = ends.unwrap_or([0, 1]);
                let columns: Vec<&Row> = alike.iter().map(|(_, row)| row).collect();
                let rows = [names].into_iter().chain(transpose(&columns)).collect();
                self.add(&format!("{}+{}", alike[from].0, alike[to].0), rows, Shape::Rows)?;
                continue;
            }
            for (name, row) in alike {
                match Subject::of(name) {
                    Subject::Buses => self.add(name, transpose(&[row]), Shape::Rows)?,
                    Subject::Equipment => {}
                    Subject::Unknown if is_branch(row) && self.has_rows_like(row) => {
                        self.add(name, vec![row.clone()], Shape::Rows)?
                    }
                    Subject::Unknown
                        if !status::is_flag(row.cells.iter().map(String::as_str))
                            || row.cells.len() < 3 => {}
                    _ => self.add(name, vec![row.clone()], Shape::Rows)?,
                }
            }
        }
        Ok(self.parts)
    }

    /// Whether a table that is no square matrix has rows of this length.
    fn has_rows_like(&self, row: &Row) -> bool {
        let mut tables = self.parts.iter().map(|part| &part.table.rows);
        tables.any(|rows| rows.len() > row.cells.len() && rows[0].cells.len() == row.cells.len())
    }

    pub(crate) fn read(self, options: &Options) -> Result<NetworkBuilder, ReadError> {
        let file = self.file;
        let parts = self.into_parts().map_err(|fault| fault.in_file(file, ""))?;
        account::settle(file, &parts, Origin::Variables, options).map(|found| found.builder)
    }
}

/// Whether a vector has the look of one branch: two ids, and then figures.
fn is_branch(row: &Row) -> bool {
    let is_whole = |cell: &String| cell.parse::<u64>().is_ok();
    matches!(&row.cells[..], [from, to, rest @ ..] if is_whole(from) && is_whole(to) && rest.len() > 1 && !rest[..2].iter().all(is_whole))
}

/// The columns of rows that have one length.
pub(super) fn transpose(rows: &[&Row]) -> Vec<Row> {
    let Some(first) = rows.first() else { return Vec::new() };
    let column = |at: usize| Row::new(first.line, rows.iter().map(|row| row.cell(at)));
    (0..first.cells.len()).filter_map(column).collect()
}
