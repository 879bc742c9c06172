//! The numeric variables of a MAT-file that holds no case.

use pmuplace_input::limits::{MAX_CELLS, too_many_cells};
use pmuplace_input::{Fault, Row};

use super::binary::{Array, SPARSE, STRUCT, Stream, damaged, visit_variables};
use crate::formats::tabular::{Entry, Sparse, Variables};

/// A full matrix with more rows and columns than this is no edge list, so only its entries are kept.
const WIDEST_TABLE: usize = 64;
/// How deeply structs are opened.
const MAX_STRUCT_DEPTH: usize = 4;

pub(super) fn read<'a>(file: &'a str, bytes: &[u8]) -> Result<Variables<'a>, Fault> {
    let (mut variables, mut cells) = (Variables::new(file, false), 0);
    visit_variables(bytes, |array| add(&array.name.clone(), array, 0, &mut variables, &mut cells))?;
    Ok(variables)
}

/// The real and imaginary parts of a variable.
struct Numbers<'a> {
    real: (u32, Stream<'a>),
    imaginary: Option<(u32, Stream<'a>)>,
}

impl<'a> Numbers<'a> {
    fn open(content: &mut Stream<'a>) -> Result<Self, Fault> {
        Ok(Self { real: content.element()?, imaginary: content.element().ok() })
    }

    fn get(&self, at: usize) -> Result<[f64; 2], Fault> {
        let part = |(kind, data): &(u32, Stream)| {
            data.number(*kind, at).ok_or_else(|| damaged("a matrix lacks some of its numbers"))
        };
        Ok([part(&self.real)?, self.imaginary.as_ref().map_or(Ok(0.0), part)?])
    }

    /// The entry that the number at `at` makes, unless it is 0.
    fn entry(&self, at: usize, row: usize, column: usize) -> Result<Option<Entry>, Fault> {
        let value = self.get(at)?.into_iter().find(|&part| part != 0.0);
        if value.is_some_and(f64::is_nan) {
            return Err(Fault::new("a matrix holds NaN, which may or may not be a connection"));
        }
        Ok(value.map(|value| Entry { row, column, value }))
    }
}

fn add(
    name: &str,
    mut array: Array,
    depth: usize,
    variables: &mut Variables,
    cells: &mut usize,
) -> Result<(), Fault> {
    let [rows, columns] = array.size;
    let mut spend = |count: usize| {
        *cells = cells.saturating_add(count);
        if *cells > MAX_CELLS { Err(Fault::new(too_many_cells())) } else { Ok(()) }
    };
    if array.class == STRUCT && array.size == [1, 1] && depth < MAX_STRUCT_DEPTH {
        return array.visit_fields(|field, array| {
            let path: String = format!("{name}.{field}").chars().take(100).collect();
            add(&path, array, depth + 1, variables, cells)
        });
    } else if array.class < SPARSE || rows == 0 || columns == 0 || name.is_empty() {
        return Ok(());
    }
    let mut entries = Vec::new();
    if array.class == SPARSE {
        let (places, starts) = (array.content.element()?.1, array.content.element()?.1);
        let numbers = Numbers::open(&mut array.content)?;
        for column in 0..columns {
            let [start, end] = [starts.word(column)? as usize, starts.word(column + 1)? as usize];
            spend(
                end.checked_sub(start)
                    .ok_or_else(|| damaged("the columns of a sparse matrix are out of order"))?,
            )?;
            for at in start..end {
                let row = Some(places.word(at)? as usize).filter(|&row| row < rows);
                let row = row.ok_or_else(|| damaged("an entry lies outside its matrix"))?;
                // MATLAB stores the truth values of a logical matrix as bytes, whatever their tag says.
                let truth = array.logical.then_some(Entry { row, column, value: 1.0 });
                entries.extend(
                    truth
                        .map_or_else(|| numbers.entry(at, row, column), |entry| Ok(Some(entry)))?,
                );
            }
        }
        return variables.add_sparse(name, Sparse::new(rows, columns, entries));
    }
    let numbers = Numbers::open(&mut array.content)?;
    numbers.get(rows * columns - 1)?;
    spend(rows * columns)?;
    if rows.min(columns) > WIDEST_TABLE {
        for at in 0..rows * columns {
            entries.extend(numbers.entry(at, at % rows, at / rows)?);
        }
        return variables.add_sparse(name, Sparse::new(rows, columns, entries));
    }
    let cell = |at: usize| {
        numbers.get(at).map(|number| match number {
            [real, 0.0] if real.abs() < 1e15 && (real == 0.0 || real.abs() > 1e-6) => {
                (real + 0.0).to_string()
            }
            [real, 0.0] => format!("{real:e}"),
            [real, imaginary] => format!("{real:e}{imaginary:+e}i"),
        })
    };
    let row = |row: usize| {
        let cells = (0..columns).map(|column| cell(column * rows + row));
        Ok(Row { line: row + 1, cells: cells.collect::<Result<_, Fault>>()? })
    };
    variables.add_rows(name, (0..rows).map(row).collect::<Result<_, Fault>>()?)
}
