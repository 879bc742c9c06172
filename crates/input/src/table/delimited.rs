//! Text to rows, with the separator found from the content.

use std::collections::BTreeMap;

use super::Row;
use crate::error::Fault;
use crate::limits::{MAX_CELLS, too_many_cells};

/// The separator is chosen on this many rows.
const SAMPLE: usize = 200;

/// Who wrote a text, which decides how much is forgiven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Author {
    /// A person. It may have comments, and brackets from MATLAB.
    Person {
        /// Whether spaces may separate cells.
        spaced: bool,
    },
    /// A program, though a spreadsheet may have saved it since. Each line is a row, as it stands.
    Program {
        /// What it puts around a cell that holds the separator.
        quote: u8,
    },
}

/// The separator, and the rows.
pub(super) fn rows(text: &str, author: Author) -> Result<(u8, Vec<Row>), Fault> {
    if let Some(at) = text.find('\0') {
        return Err(Fault::at(text[..at].split('\n').count(), "this is binary data, not text"));
    }
    let first = text.lines().next().unwrap_or("").trim_matches('"');
    if let Some(&[separator]) = first.strip_prefix("sep=").map(str::as_bytes) {
        return split(text, separator, author, usize::MAX)
            .map(|rows| (separator, rows.into_iter().skip(1).collect()));
    }
    let Author::Person { spaced } = author else {
        // Its headings hold no separator, so the first line shows which is used.
        let separator = first.bytes().find(|byte| b",;\t|".contains(byte)).unwrap_or(b',');
        return Ok((separator, split(text, separator, author, usize::MAX)?));
    };
    // On a tie the rarer separator wins, since commas also stand in numbers and spaces in names.
    let separators = if spaced { &b" ,|;\t"[..] } else { b",|;\t" };
    let score = |separator: &&u8| {
        split(text, **separator, author, SAMPLE).map_or(0, |rows| regularity(&rows, **separator))
    };
    let best = separators.iter().max_by_key(score).filter(|best| score(best) > 0);
    let separator = best.copied().unwrap_or(b',');
    let mut rows = split(text, separator, author, usize::MAX)?;
    if separator == b'\t' && is_aligned(&rows) {
        for row in rows.iter_mut() {
            row.cells.retain(|cell| !cell.is_empty());
        }
    }
    Ok((separator, rows))
}

/// Whether runs of tabs only line the columns up: without its empty cells, each row is as long as
/// the others. Titles and notes have one cell.
fn is_aligned(rows: &[Row]) -> bool {
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let mut widths = rows.iter().map(filled).filter(|&width| width > 1);
    // A matrix with an empty corner has one label less above than it has cells in each row.
    let has_corner = rows.first().is_some_and(|row| row.cells[0].is_empty());
    widths.next().is_some_and(|first| widths.all(|width| width == first)) && !has_corner
}

/// How well a separator makes a table: the rows with at least the usual number of cells, if that is
/// two or more.
fn regularity(rows: &[Row], separator: u8) -> usize {
    let run_of_numbers = |cell: &String| {
        let mut words = cell.split_whitespace();
        words.clone().count() > 1 && words.all(|word| word.parse::<f64>().is_ok())
    };
    let mut widths = BTreeMap::<usize, usize>::new();
    for row in rows.iter().filter(|row| row.cells.len() > 1) {
        let misread = match separator {
            b',' => run_of_numbers(&row.cells[0]) || row.cells[0].contains([';', '\t']),
            b' ' => row.cells.iter().any(|cell| {
                cell.contains([',', ';', '|']) && cell.replace(',', ".").parse::<f64>().is_err()
            }),
            b'\t' => row
                .cells
                .iter()
                .any(|cell| run_of_numbers(cell) && cell.split_whitespace().count() > 2),
            _ => false,
        };
        *widths.entry(row.cells.len()).or_default() += usize::from(!misread);
    }
    // Cells may be left empty at the end of a row, but spaces cannot mark an empty cell.
    if separator == b' ' {
        widths.into_values().max().unwrap_or(0)
    } else {
        widths.into_values().sum()
    }
}

fn split(text: &str, separator: u8, author: Author, most: usize) -> Result<Vec<Row>, Fault> {
    let (mut rows, mut cells) = (Vec::new(), 0);
    let mut lines = text.split('\n').zip(1..);
    let (is_typed, quote) = match author {
        Author::Person { .. } => (true, b'"'),
        Author::Program { quote } => (false, quote),
    };
    let mut reader = csv_core::ReaderBuilder::new().delimiter(separator).quote(quote).build();
    while rows.len() < most
        && let Some((line, number)) = lines.next()
    {
        if is_typed && is_comment(line) {
            continue;
        }
        cells += 1 + line.bytes().filter(|&byte| byte == separator).count();
        if cells > MAX_CELLS {
            return Err(Fault::at(number, too_many_cells()));
        }
        let line = if is_typed { without_brackets(line) } else { line };
        rows.extend(if line.contains(char::from(quote)) {
            let more = lines.by_ref().map(|next| next.0);
            let cells = quoted(&mut reader, line, separator, more)
                .ok_or_else(|| Fault::at(number, "a quote is never closed"))?;
            Row::new(number, cells.into_iter().filter(|cell| separator != b' ' || !cell.is_empty()))
        } else if separator == b' ' {
            Row::new(number, line.split_whitespace())
        } else {
            Row::new(number, line.split(char::from(separator)))
        });
    }
    Ok(rows)
}

/// Rows pasted from MATLAB keep their brackets and semicolons.
fn without_brackets(line: &str) -> &str {
    let line = line.trim_end_matches([';', ' ']);
    let opened = line.split_once('[').filter(|(before, _)| {
        before.trim().is_empty() || before.trim_end().ends_with('=') && !before.contains('"')
    });
    let line = opened.map_or(line, |parts| parts.1);
    line.strip_suffix(']').filter(|rest| !rest.contains('[')).unwrap_or(line)
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    // `#1` may be an id, `#,from,to` a header, and `#REF!` what a spreadsheet left of a cell.
    const ERRORS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"];
    if ERRORS.iter().any(|error| line.starts_with(error)) {
        return false;
    }
    let marked =
        line.strip_prefix(['#', '%']).or(line.strip_prefix("//")).or(line.strip_prefix("```"));
    marked.is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit() || ",;\t".contains(c)))
}

/// The cells of a record with quotes in it, which may run on over `more` lines.
fn quoted<'a>(
    reader: &mut csv_core::Reader,
    line: &'a str,
    separator: u8,
    more: impl Iterator<Item = &'a str>,
) -> Option<Vec<String>> {
    use csv_core::ReadFieldResult::{Field, InputEmpty};
    reader.reset();
    let (mut cells, mut cell, mut buffer) = (Vec::new(), Vec::new(), [0; 256]);
    for line in [line].into_iter().chain(more) {
        let line = if separator == b' ' { line.replace('\t', " ") } else { line.to_owned() } + "\n";
        let (mut input, mut fresh) = (line.as_bytes(), cell.is_empty());
        while !input.is_empty() {
            // People type a space between a separator and the next quote.
            if fresh && separator != b' ' {
                input = &input[input.iter().take_while(|&&byte| byte == b' ').count()..];
            }
            let (result, read, written) = reader.read_field(input, &mut buffer);
            input = &input[read..];
            cell.extend(&buffer[..written]);
            fresh = matches!(result, Field { .. });
            if let Field { record_end } = result {
                cells.push(String::from_utf8_lossy(&std::mem::take(&mut cell)).into_owned());
                if record_end {
                    return Some(cells);
                }
            } else if result == InputEmpty {
                break;
            }
        }
    }
    None
}
