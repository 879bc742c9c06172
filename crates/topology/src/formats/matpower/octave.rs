//! Octave's own text format, which `save` writes by default, whatever the file is called.
//!
//! Each variable is a few lines such as `# name: Y` and `# type: matrix`, and then its numbers. A
//! struct or a cell array is followed by its members, each as a variable.

use std::iter::Peekable;

use pmuplace_input::Fault;
use pmuplace_input::limits::{MAX_CELLS, MAX_DEPTH, too_many_cells};

use super::saved::{Content, Variable};
use crate::formats::tabular::Entry;

const NAME: &str = "# name:";

pub(super) fn recognise(bytes: &[u8]) -> bool {
    let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let head = String::from_utf8_lossy(&text[..text.len().min(512)]);
    let mut lines = head.lines().skip_while(|line| line.starts_with("# Created by Octave"));
    lines.next().is_some_and(|line| line.starts_with(NAME))
        && lines.next().is_some_and(|line| line.starts_with("# type:"))
}

pub(super) fn read(text: &str) -> Result<Vec<Variable>, Fault> {
    let mut lines = text.lines().zip(1..).peekable();
    let mut variables = Vec::new();
    while let Some(variable) = variable(&mut lines, 0)? {
        variables.push(variable);
    }
    Ok(variables)
}

fn variable<'a>(
    lines: &mut Peekable<impl Iterator<Item = (&'a str, usize)>>,
    depth: usize,
) -> Result<Option<Variable>, Fault> {
    let Some((name, line)) = lines.find_map(|(text, line)| Some((text.strip_prefix(NAME)?, line)))
    else {
        return Ok(None);
    };
    if depth > MAX_DEPTH {
        return Err(Fault::at(line, format!("structs nest deeper than the limit of {MAX_DEPTH}")));
    }
    let (mut header, mut data) = (Vec::new(), Vec::new());
    while let Some((text, _)) = lines.next_if(|(text, _)| !text.starts_with(NAME)) {
        match text.strip_prefix("# ").and_then(|rest| rest.split_once(':')) {
            Some((key, value)) => header.push((key, value.trim())),
            None => data.push(text),
        }
    }
    let stated = |key: &str| header.iter().find(|entry| entry.0 == key).map(|entry| entry.1);
    let count = |key: &str| stated(key)?.parse::<usize>().ok();
    let kind = stated("type").unwrap_or("").trim_start_matches("global ");
    let name = name.trim();
    let damaged = || {
        Fault::at(
            line,
            format!(
                "'{name}' has not the numbers that its header states: the file may be cut short"
            ),
        )
    };
    let mut words = data.iter().flat_map(|text| text.split_whitespace());
    // As in MATLAB, the pages of an array count as further columns.
    let size = match count("ndims") {
        Some(dimensions) => {
            let mut lengths =
                words.by_ref().take(dimensions).map(|word| word.parse::<usize>().ok());
            let rows = lengths.next().flatten();
            rows.zip(lengths.try_fold(1, |product: usize, length| product.checked_mul(length?)))
        }
        None => Some((count("rows").unwrap_or(1), count("columns").unwrap_or(1))),
    };
    let (rows, columns) = size.ok_or_else(damaged)?;
    let mut members = |count: Option<usize>| -> Result<Vec<Variable>, Fault> {
        (0..count.ok_or_else(damaged)?)
            .map(|_| variable(lines, depth + 1)?.ok_or_else(damaged))
            .collect()
    };
    let is_full =
        kind.ends_with("matrix") && !kind.contains("diagonal") && !kind.contains("permutation");
    let content = match kind {
        "scalar struct" | "struct" => Content::Fields(members(count("length"))?),
        "cell" => Content::Cells(members(rows.checked_mul(columns))?),
        "string" | "sq_string" => Content::Text(data.first().map_or("", |text| text.trim()).into()),
        _ if kind.starts_with("sparse") => {
            let words: Vec<&str> = words.collect();
            let entries = words.chunks(3).map(|entry| sparse_entry(entry, [rows, columns]));
            let entries: Vec<_> = entries.collect::<Option<_>>().ok_or_else(damaged)?;
            if Some(entries.len()) != count("nnz") {
                return Err(damaged());
            }
            let entries = entries.into_iter().filter_map(|(at, number)| Entry::of(at, number));
            Content::Sparse([rows, columns], entries.collect())
        }
        _ if is_full || kind == "scalar" => {
            if rows.saturating_mul(columns) > MAX_CELLS {
                return Err(Fault::at(line, too_many_cells()));
            }
            let numbers: Vec<_> =
                words.take(MAX_CELLS + 1).map(number).collect::<Option<_>>().ok_or_else(damaged)?;
            if numbers.len() != rows * columns {
                return Err(damaged());
            }
            // With `ndims` they are written column by column, and otherwise row by row.
            let by_columns = (0..numbers.len()).map(|at| numbers[at % rows * columns + at / rows]);
            Content::Full(
                [rows, columns],
                if stated("ndims").is_some() { numbers } else { by_columns.collect() },
            )
        }
        _ => Content::Other,
    };
    Ok(Some(Variable { name: name.into(), content }))
}

/// A row and a column, counted from 0, and the number there.
fn sparse_entry(words: &[&str], size: [usize; 2]) -> Option<([usize; 2], [f64; 2])> {
    let place = |at: usize| {
        words.get(at)?.parse::<usize>().ok()?.checked_sub(1).filter(|&it| it < size[at])
    };
    Some(([place(0)?, place(1)?], number(words.get(2)?)?))
}

/// `1.5`, or a complex number such as `(1,-4)`.
fn number(word: &str) -> Option<[f64; 2]> {
    let part = |text: &str| if text == "NA" { Some(f64::NAN) } else { text.parse().ok() };
    match word.strip_prefix('(') {
        Some(rest) => {
            let (real, imaginary) = rest.strip_suffix(')')?.split_once(',')?;
            Some([part(real)?, part(imaginary)?])
        }
        None => Some([part(word)?, 0.0]),
    }
}
