//! The sheets of an xlsx workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::delimited::{MAX_CELLS, too_many_cells};
use super::{Row, Table};
use crate::{ReadError, archive};

pub(super) fn sheets(name: &str, bytes: &[u8]) -> Result<Vec<Table>, ReadError> {
    let failed = |cause: String| ReadError::new(name, None, cause);
    archive::names(bytes).map_err(|fault| failed(fault.cause))?;
    let damaged = |error: calamine::XlsxError| {
        failed(format!("this is not a readable xlsx workbook: {error}"))
    };
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets =
        book.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let (mut tables, mut size) = (Vec::new(), 0);
    for sheet in sheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        // Cell by cell, since one stray cell far away would make a huge rectangle.
        let mut reader = book.worksheet_cells_reader(&sheet).map_err(damaged)?;
        let mut rows: Vec<(usize, Vec<String>)> = Vec::new();
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let (line, column) =
                (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            let text = match cell.get_value() {
                DataRef::Empty => continue,
                value => calamine::Data::from(value.clone()).to_string(),
            };
            if rows.last().is_none_or(|row| row.0 != line) {
                rows.push((line, Vec::new()));
            }
            let Some((_, cells)) = rows.last_mut() else { continue };
            size += (column + 1).saturating_sub(cells.len()) + text.len() / 16;
            if size > MAX_CELLS {
                return Err(failed(too_many_cells()));
            }
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
        let rows = rows.iter().filter_map(|(line, cells)| Row::new(*line, cells.iter()));
        tables.push(Table::new(name, Some(sheet.clone()), rows.collect()));
    }
    if tables.is_empty() { Err(failed("the workbook has no sheets".into())) } else { Ok(tables) }
}
