//! The CSV that PyPSA writes: a header, then rows of the same width.

use csv_core::ReadFieldResult;
use pmuplace_input::Fault;

pub(super) struct Row<'a> {
    pub(super) header: &'a [String],
    pub(super) cells: &'a [String],
}

impl Row<'_> {
    pub(super) fn get(&self, column: &str) -> Option<&str> {
        let cell = &self.cells[self.header.iter().position(|name| name == column)?];
        Some(cell.as_str()).filter(|cell| !cell.is_empty())
    }

    /// The first column is the index, whatever its heading.
    pub(super) fn name(&self) -> &str {
        &self.cells[0]
    }

    pub(super) fn number(&self, column: &str) -> Option<f64> {
        self.get(column)?.trim().parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub(super) fn or_zero(&self, column: &str) -> f64 {
        self.number(column).unwrap_or(0.0)
    }

    pub(super) fn active(&self) -> Result<bool, Fault> {
        match self.get("active").map(|cell| cell.trim().to_lowercase()).as_deref() {
            None | Some("true" | "1" | "1.0") => Ok(true),
            Some("false" | "0" | "0.0") => Ok(false),
            Some(other) => Err(Fault::new(format!("active is {other}, not True or False"))),
        }
    }
}

/// Visits each row under the header. A fault is given the line on which its row begins.
pub(super) fn rows(
    text: &str,
    mut visit: impl FnMut(&Row) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut reader = csv_core::Reader::new();
    let (mut header, mut cells, mut cell) = (Vec::new(), Vec::new(), Vec::new());
    let (mut input, mut buffer) = (text.as_bytes(), [0; 1024]);
    let mut row = input;
    let line = |row: &[u8]| {
        let start = text.len() - row.trim_ascii_start().len();
        1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count()
    };
    loop {
        let (result, read, written) = reader.read_field(input, &mut buffer);
        input = &input[read..];
        cell.extend(&buffer[..written]);
        let record_end = match result {
            ReadFieldResult::Field { record_end } => record_end,
            ReadFieldResult::End if header.is_empty() => {
                return Err(Fault::new("the file is empty, so it was cut short"));
            }
            ReadFieldResult::End => return Ok(()),
            _ => continue,
        };
        cells.push(String::from_utf8_lossy(&cell).into_owned());
        cell.clear();
        if !record_end {
            continue;
        }
        if input.is_empty() && memchr::memchr_iter(b'"', row).count() % 2 == 1 {
            return Err(Fault::at(line(row), "the file is cut short inside quotes"));
        }
        if header.is_empty() {
            std::mem::swap(&mut header, &mut cells);
        } else if cells.len() != header.len() {
            let (found, wanted) = (cells.len(), header.len());
            let cause = format!("the row has {found} cells, not {wanted}: is the file cut short?");
            return Err(Fault::at(line(row), cause));
        } else {
            let visited = visit(&Row { header: &header, cells: &cells });
            visited.map_err(|fault| Fault::at(line(row), fault.cause))?;
        }
        cells.clear();
        row = input;
    }
}
