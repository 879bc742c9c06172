//! The sheets of an xlsx workbook, as its user sees them.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::{Row, Table};
use crate::error::Fault;
use crate::limits::{MAX_CELLS, too_many_cells};
use crate::{ReadError, archive};

pub(super) fn sheets(name: &str, bytes: &[u8]) -> Result<Vec<Table>, ReadError> {
    let read = || {
        archive::vet(bytes)?;
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let sheets =
            book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let titles = |visible: bool| -> Vec<_> {
            let these =
                sheets.clone().filter(|sheet| (sheet.visible == SheetVisible::Visible) == visible);
            these.map(|sheet| sheet.name.clone()).collect()
        };
        let (shown, hidden) = (titles(true), titles(false));
        if shown.is_empty() {
            return Err(Fault::new("the workbook has no visible sheets"));
        }
        let mut size = 0;
        let tables = shown.into_iter().map(|title| sheet(&mut book, name, title, &mut size));
        let mut tables = tables.collect::<Result<Vec<_>, _>>()?;
        tables[0].hidden_sheets = hidden;
        Ok(tables)
    };
    read().map_err(|fault| fault.in_file(name, ""))
}

fn damaged(error: XlsxError) -> Fault {
    Fault::new(format!("this is not a readable xlsx workbook: {error}"))
}

/// A date is stored as a number, which must not pass for an id.
fn shown(value: DataRef) -> String {
    /// The last day that Excel has, in the year 9999.
    const LAST_DAY: f64 = 2_958_465.0;
    match value {
        DataRef::DateTime(date)
            if date.is_datetime() && (1.0..=LAST_DAY).contains(&date.as_f64()) =>
        {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => calamine::Data::from(other).to_string(),
    }
}

/// `size` counts the cells of the whole workbook.
fn sheet(
    book: &mut Xlsx<Cursor<&[u8]>>,
    file: &str,
    title: String,
    size: &mut usize,
) -> Result<Table, Fault> {
    let mut put = |cells: &mut Vec<String>, column: usize, text: String| {
        *size += 1 + (column + 1).saturating_sub(cells.len()) + text.len() / 16;
        if *size > MAX_CELLS {
            return Err(Fault::new(too_many_cells()));
        }
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
        Ok(())
    };
    let merged = book.merge_cells_by_sheet_name(&title).map_err(damaged)?;
    // Cell by cell, since one stray cell far away would make a huge rectangle.
    let mut reader = book.worksheet_cells_reader(&title).map_err(damaged)?;
    let (mut rows, mut uncomputed): (Vec<(usize, Vec<String>)>, _) = (Vec::new(), Vec::new());
    while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
        let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        if cell.value == DataRef::Empty {
            uncomputed.extend(cell.formula.map(|_| (line, column)));
            continue;
        }
        if rows.last().is_none_or(|row| row.0 != line) {
            rows.push((line, Vec::new()));
        }
        let last = rows.len() - 1;
        put(&mut rows[last].1, column, shown(cell.value))?;
    }
    // A cell that is merged down several rows speaks for each of them.
    for region in merged {
        let ([first, last], column) =
            ([region.start.0, region.end.0].map(|row| row as usize + 1), region.start.1 as usize);
        let Ok(top) = rows.binary_search_by_key(&first, |row| row.0) else { continue };
        let text = rows[top].1.get(column).cloned().unwrap_or_default();
        for row in rows[top + 1..].iter_mut().take_while(|row| row.0 <= last) {
            put(&mut row.1, column, text.clone())?;
        }
    }
    let rows = rows.iter().filter_map(|(line, cells)| Row::new(*line, cells.iter()));
    Ok(Table::new(file, Some(title), rows.collect(), uncomputed))
}
