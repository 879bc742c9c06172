//! The variables that MATLAB or Octave has saved: a case, or else whatever matrix or table they hold.

use pmuplace_input::{Fault, ReadError, Row};
use pmuplace_network::NetworkBuilder;

use super::case::Case;
use super::table::{Kind, Table};
use crate::formats::options::Options;
use crate::formats::tabular::{Entry, Sparse, Variables};

/// A full matrix with more rows and columns than this is no edge list, so only its entries are kept.
const WIDEST_TABLE: usize = 64;

pub(super) struct Variable {
    pub(super) name: String,
    pub(super) content: Content,
}

pub(super) enum Content {
    /// Its numbers of rows and columns, and the real and imaginary parts, column by column.
    Full([usize; 2], Vec<[f64; 2]>),
    Sparse([usize; 2], Vec<Entry>),
    Text(String),
    /// The fields of a struct.
    Fields(Vec<Variable>),
    Cells(Vec<Variable>),
    /// Something that cannot be a network, such as a range or a function.
    Other,
}

pub(super) fn read(
    file: &str,
    saved: Vec<Variable>,
    options: &Options,
) -> Result<NetworkBuilder, ReadError> {
    let placed = |fault: Fault| fault.in_file(file, "");
    let case = the_case(&saved).map_err(placed)?;
    let is_case = [Kind::Bus, Kind::Branch].iter().all(|kind| case.tables.contains_key(kind));
    if is_case && options.sheet.is_none() && options.columns.is_none() {
        drop(saved);
        return case.describe().map_err(placed);
    }
    let mut variables = Variables::new(file, false);
    for variable in saved {
        add(&variable.name, variable.content, &mut variables).map_err(placed)?;
    }
    variables.read(options)
}

/// The one struct that has a bus table, or the one of several that is called `mpc`. Without any, the
/// tables may be variables of their own.
fn the_case(saved: &[Variable]) -> Result<Case, Fault> {
    let mut structs = Vec::new();
    for Variable { name, content } in saved {
        if let Content::Fields(fields) = content
            && fields.iter().any(|field| Kind::named(&field.name) == Some(Kind::Bus))
        {
            structs.push((name, &fields[..]));
        }
    }
    match structs[..] {
        [] => case_of(saved),
        [(_, fields)] => case_of(fields),
        _ => match structs.iter().find(|(name, _)| *name == "mpc") {
            Some((_, fields)) => case_of(fields),
            None => Err(Fault::new("the file holds several cases; save one of them alone")),
        },
    }
}

fn case_of(fields: &[Variable]) -> Result<Case, Fault> {
    let mut case = Case::default();
    for Variable { name, content } in fields {
        match (Kind::named(name), content) {
            (None, Content::Cells(cells)) if name == "bus_name" => {
                let text = |cell: &Variable| match &cell.content {
                    Content::Text(text) => text.clone(),
                    _ => String::new(),
                };
                case.names = cells.iter().map(text).collect();
            }
            (None, Content::Full(_, numbers)) if name == "baseMVA" => {
                case.base_mva = numbers.first().map(|number| number[0]);
            }
            (None, _) => {}
            (Some(kind), &Content::Full([rows, columns], ref numbers)) => {
                let mut table = Table::new(kind);
                let filled = if columns == 0 { 0 } else { rows };
                kind.admit(filled).map_err(Fault::new)?;
                for row in 0..filled {
                    table.push(None, columns, |column| Some(numbers[(column - 1) * rows + row][0]));
                }
                case.tables.insert(kind, table);
            }
            (Some(_), _) => {
                return Err(Fault::new(format!("{name} is not a full matrix of numbers")));
            }
        }
    }
    Ok(case)
}

fn add(name: &str, content: Content, variables: &mut Variables) -> Result<(), Fault> {
    match content {
        Content::Fields(fields) => fields.into_iter().try_for_each(|field| {
            let path: String = format!("{name}.{}", field.name).chars().take(100).collect();
            add(&path, field.content, variables)
        }),
        Content::Full(size, _) | Content::Sparse(size, _)
            if size.contains(&0) || name.is_empty() =>
        {
            Ok(())
        }
        Content::Sparse([rows, columns], entries) => {
            variables.add_sparse(name, Sparse::new(rows, columns, entries))
        }
        Content::Full([rows, columns], numbers) if rows.min(columns) > WIDEST_TABLE => {
            let entries = numbers.iter().enumerate();
            let entries =
                entries.filter_map(|(at, &number)| Entry::of([at % rows, at / rows], number));
            variables.add_sparse(name, Sparse::new(rows, columns, entries.collect()))
        }
        Content::Full([rows, columns], numbers) => {
            let row = |row: usize| {
                let cells = (0..columns).map(|column| cell(numbers[column * rows + row]));
                Row { line: row + 1, cells: cells.collect() }
            };
            variables.add_rows(name, (0..rows).map(row).collect())
        }
        Content::Text(_) | Content::Cells(_) | Content::Other => Ok(()),
    }
}

fn cell(number: [f64; 2]) -> String {
    match number {
        [real, 0.0] if real.abs() < 1e15 && (real == 0.0 || real.abs() > 1e-6) => {
            (real + 0.0).to_string()
        }
        [real, 0.0] => format!("{real:e}"),
        [real, imaginary] => format!("{real:e}{imaginary:+e}i"),
    }
}
