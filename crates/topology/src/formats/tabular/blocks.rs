//! Splits a text or a sheet where one table ends and another begins.

use pmuplace_input::{ReadError, Row, Table};

use super::cell::{is_complex, number};
use super::part::{MAX_PARTS, Part, Shape, too_many_parts};
use super::subject::Subject;
use super::variables::transpose;
use super::{guess, header, neighbours};

pub(super) fn split(mut table: Table) -> Result<Vec<Part>, ReadError> {
    join_complex(&mut table.rows);
    drop_dashes(&mut table.rows);
    drop_size(&mut table.rows);
    turn_upright(&mut table.rows);
    let mut starts = starts(&table.rows);
    let whole = Part::new("", table, Shape::Rows);
    let are_lists =
        !starts.is_empty() && neighbours::find(&whole).is_some_and(|lists| lists.is_ok());
    let mut table = whole.table;
    if are_lists {
        starts.clear();
    } else if starts.len() >= MAX_PARTS {
        return Err(table.error(table.rows.get(starts[MAX_PARTS - 1]), too_many_parts()));
    }
    let (sheet, alone) = (table.sheet.clone().unwrap_or_default(), starts.is_empty());
    let mut rows = std::mem::take(&mut table.rows);
    let mut parts = Vec::new();
    for start in starts.into_iter().rev().chain([0]) {
        let mut rows = rows.split_off(start);
        if table.spaced {
            align_header(&mut rows);
        }
        // Of several blocks, each is known by the last title above it that says anything.
        let titles = rows
            .iter()
            .take(3)
            .take_while(|row| !alone && !is_figures(row) && header::ends(row, false).is_none());
        let titles = titles.filter(|row| {
            row.cells.len() == 1
                || rows.last().is_some_and(|last| last.cells.len() != row.cells.len())
        });
        let title = titles
            .map(|row| row.cells.join(" "))
            .filter(|title| Subject::of(title) != Subject::Unknown)
            .last();
        parts.push(Part::new(title.as_ref().unwrap_or(&sheet), table.with_rows(rows), Shape::Rows));
    }
    parts.reverse();
    Ok(parts)
}

/// A matrix of 0, 1 and -1 may stand below its numbers of rows and columns.
fn drop_size(rows: &mut Vec<Row>) {
    let Some((size, body)) = rows.split_first().filter(|(size, _)| size.cells.len() == 2) else {
        return;
    };
    let fits = |row: &Row| {
        row.cells.len() > 2
            && size.cells[1].parse() == Ok(row.cells.len())
            && row.cells.iter().all(|cell| matches!(&**cell, "0" | "1" | "-1"))
    };
    if size.cells[0].parse() == Ok(body.len()) && !body.is_empty() && body.iter().all(fits) {
        rows.remove(0);
    }
}

/// A table may have its headings down the first column, and a branch in each of the others.
fn turn_upright(rows: &mut Vec<Row>) {
    let width = rows.first().map_or(0, |row| row.cells.len());
    if width <= rows.len().max(3) || rows.iter().any(|row| row.cells.len() != width) {
        return;
    }
    let headings = Row { line: 0, cells: rows.iter().map(|row| row.cells[0].clone()).collect() };
    if let Some(Some(ends)) = header::ends(&headings, false)
        && ends.iter().all(|&end| rows[end].cells[1..].iter().all(|id| number(id).is_some()))
    {
        *rows = transpose(&Vec::from_iter(&*rows));
    }
}

/// MATLAB shows a complex number with spaces in it, as `1.25 - 4.10i`.
fn join_complex(rows: &mut [Row]) {
    let is_sign = |cell: &str| matches!(cell, "+" | "-");
    let is_spread =
        |row: &Row| row.cells.windows(2).any(|pair| is_sign(&pair[0]) && is_complex(&pair[1]));
    if !rows.iter().take(50).any(is_spread) {
        return;
    }
    for row in rows {
        let mut joined: Vec<String> = Vec::new();
        for cell in std::mem::take(&mut row.cells) {
            let continues = |last: &str| {
                last.ends_with(['+', '-'])
                    || number(last).is_some()
                        && (is_sign(&cell) || cell.starts_with(['+', '-']) && is_complex(&cell))
            };
            match joined.last_mut() {
                Some(last) if continues(last) => last.push_str(&cell),
                _ => joined.push(cell),
            }
        }
        row.cells = joined;
    }
}

/// Where spaces separate the cells, a header may have more words than there are columns, or none
/// for a column that numbers the rows. It then says only as much as is certain.
fn align_header(rows: &mut [Row]) {
    let Some(at) =
        rows.iter().take(50).position(|row| !is_figures(row) && header::ends(row, false).is_some())
    else {
        return;
    };
    let (above, below) = rows.split_at_mut(at + 1);
    let width = below.iter().filter(|row| is_figures(row)).map(|row| row.cells.len()).max();
    let (header, Some(width)) = (&mut above[at], width) else { return };
    if header.cells.len() == width || header.cells.len() < width && !guess::is_serial(below) {
        return;
    }
    let mut headings: Vec<String> = Vec::new();
    for word in &header.cells {
        match headings.last_mut() {
            Some(last) if header::is_suffix(word) => *last += &format!(" {word}"),
            _ => headings.push(word.clone()),
        }
    }
    let too_many = header.cells.len() > width;
    if too_many && headings.len() == width {
        header.cells = headings;
    } else if too_many && header::ends(header, false) == Some(Some([0, 1])) {
        header.cells.truncate(2);
    } else {
        header.cells = vec![header.cells.join(" ")];
    }
}

/// People write a branch as `1-2` or `1 -- 2`.
fn drop_dashes(rows: &mut [Row]) {
    const DASHES: [char; 5] = ['-', '–', '—', '<', '>'];
    let ends = |row: &Row| match &row.cells[..] {
        [from, dash, to, ..] if !dash.is_empty() && dash.chars().all(|c| DASHES.contains(&c)) => {
            Some(
                [from.clone(), to.clone()]
                    .into_iter()
                    .chain(row.cells[3..].iter().cloned())
                    .collect(),
            )
        }
        [both] => {
            let ends: Vec<String> =
                both.split(DASHES).filter(|end| !end.is_empty()).map(str::to_owned).collect();
            (ends.len() == 2 && ends.iter().all(|end| end.parse::<u64>().is_ok())).then_some(ends)
        }
        _ => None,
    };
    // Under a header, a dash is an empty cell.
    let titles =
        usize::from(rows.first().is_some_and(|row| row.cells.len() == 1 && ends(row).is_none()));
    if let Some(all) = rows[titles..].iter().map(ends).collect::<Option<Vec<Vec<String>>>>() {
        rows[titles..].iter_mut().zip(all).for_each(|(row, cells)| row.cells = cells);
    }
}

/// Whether a row is data by its numbers. A title may have one.
fn is_figures(row: &Row) -> bool {
    let numbers = row.cells.iter().filter(|cell| number(cell).is_some()).count();
    numbers > 1 && 2 * numbers >= row.cells.len().min(5) || number(row.cell(0)).is_some()
}

/// The rows, after the first, at which a table begins.
fn starts(rows: &[Row]) -> Vec<usize> {
    let figures: Vec<bool> = rows.iter().map(is_figures).collect();
    let last_figures = figures.iter().rposition(|&figures| figures).unwrap_or(0);
    let is_apart = |at: usize| rows[at].line > rows[at - 1].line + 1;
    let (mut starts, mut header) = (vec![0], None);
    // The first row since the last one that was data, and the first row of the run of data.
    let (mut titles, mut run) = (0, 0..0);
    for (at, row) in rows.iter().enumerate() {
        let (begun, after_figures) = (starts[starts.len() - 1], at > 0 && figures[at - 1]);
        if figures[at] {
            if header.is_none() && !run.contains(&at) {
                let same = |next: &usize| {
                    figures[*next] && !is_apart(*next) && rows[*next].cells.len() == row.cells.len()
                };
                let next = at..at + 1 + (at + 1..rows.len()).take_while(same).count();
                if after_figures && differ(&rows[run], &rows[next.clone()], is_apart(at)) {
                    starts.push(at);
                }
                run = next;
            }
            titles = at + 1;
            continue;
        }
        let has_ends = |ends: [usize; 2]| {
            rows.get(at + 1).is_some_and(|next| next.cells.len() > ends[0].max(ends[1]))
        };
        if header::ends(row, after_figures || at == begun || titles < at)
            .is_some_and(|ends| ends.is_none_or(has_ends))
        {
            let repeated = titles == at && header == Some(&row.cells);
            if !repeated && titles > begun {
                starts.push(titles);
            }
            (header, titles) = (Some(&row.cells), at + 1);
        } else if after_figures
            && at < last_figures
            && header != Some(&row.cells)
            && interrupts(&rows[at - 1], row)
        {
            starts.push(at);
            header = None;
        } else if row.cells.len() > 1 && (header.is_some() || titles == at && at > begun) {
            // A branch between named buses.
            titles = at + 1;
        }
    }
    starts.split_off(1)
}

/// Whether a row of words cannot be one more of the data above it.
fn interrupts(above: &Row, row: &Row) -> bool {
    let replaces_number = |(word, cell): (&String, &String)| {
        word.starts_with(char::is_alphabetic) && number(cell).is_some()
    };
    row.cells.iter().zip(&above.cells).take(2).any(replaces_number)
        && (row.line > above.line + 1
            || row.cells.len() != above.cells.len()
            || row.cells.len() == 1 && Subject::of(&row.cells[0]) != Subject::Unknown
            || row.cells.iter().any(|cell| header::names_bus(cell)))
}

/// Whether two runs of numbers, with no header and a gap or a change of width between them, are two
/// tables.
fn differ(first: &[Row], second: &[Row], apart: bool) -> bool {
    let shortest = first.len().min(second.len());
    apart && shortest > 1 && first[0].cells.len() != second[0].cells.len()
        || shortest > 2 && [first, second].into_iter().any(guess::is_numbered_otherwise)
}
