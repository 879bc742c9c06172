//! The triangular factor `R` of a sparse QR factorisation, by Givens rotations.
//!
//! It is built by the multifrontal method (Liu, 1986), and can then take more rows one at a time
//! (George and Heath, 1980). A row that is added touches only one path of the elimination tree, so
//! it is cheap to try one and undo it.

use pmuplace_cover::{Lists, ListsExt};

use crate::EstimationError;
use crate::sparse::{Complex, Term};

/// The most columns in one row of `R`. Work grows with its cube; real grids need a few hundred.
pub(crate) const MAX_WIDTH: usize = 2000;
/// An entry whose square is below this is dropped, before it can underflow.
const NEGLIGIBLE: f64 = 1e-200;

pub(crate) struct Factor {
    /// The columns of each row of `R`, in order: its own, its parent's, and further ancestors'.
    pub(crate) pattern: Lists<u32>,
    /// One for each entry of `pattern`. The diagonal is real and positive.
    pub(crate) values: Vec<Complex>,
    /// The undo log: the rows that changed since the last `keep`, and their old values, end to end.
    changed: Vec<usize>,
    before: Vec<Complex>,
    /// Scratch space for a row that is being added: indexed by column, and packed to the pattern of
    /// one row of `R`.
    scattered: Vec<Complex>,
    packed: Vec<Complex>,
}

/// The update matrix that a front passes to its parent: a dense upper triangle over a row's
/// pattern.
struct Front {
    column: usize,
    triangle: Vec<Complex>,
}

impl Factor {
    /// Factors a positive diagonal stacked on `rows`, each times its weight. A row's terms are in
    /// order of column. One of weight 0 only reserves its pattern, so that it can be added later.
    pub(crate) fn new(
        diagonal: &[f64],
        rows: &Lists<Term>,
        weights: &[f64],
    ) -> Result<Self, EstimationError> {
        let count = diagonal.len();
        let leads = (0..rows.len()).filter_map(|at| Some((rows[at].first()?.column as usize, at)));
        let by_first_column = Lists::grouped(count, leads);
        let pattern = pattern(rows, &by_first_column)?;

        let mut values = Vec::with_capacity(pattern.items().len());
        let mut waiting: Vec<Vec<Front>> = (0..count).map(|_| Vec::new()).collect();
        let mut place = vec![0; count];
        let mut row = Vec::new();
        for (column, &diagonal_entry) in diagonal.iter().enumerate() {
            let columns = &pattern[column];
            let width = columns.len();
            for (at, &other) in columns.iter().enumerate() {
                place[other as usize] = at;
            }
            row.resize(width, Complex::ZERO);
            let mut triangle = vec![Complex::ZERO; width * width];
            // The first child's rows fall into empty places, so it should be the widest.
            let mut children = std::mem::take(&mut waiting[column]);
            children.sort_by_key(|child| std::cmp::Reverse(child.triangle.len()));
            for child in children {
                let columns = &pattern[child.column];
                for (at, left) in child.triangle.chunks(columns.len()).enumerate().skip(1) {
                    for (&other, &value) in columns[at..].iter().zip(&left[at..]) {
                        row[place[other as usize]] = value;
                    }
                    absorb(&mut triangle, &mut row, place[columns[at] as usize]);
                }
            }
            for &at in by_first_column[column].iter().filter(|&&at| weights[at] > 0.0) {
                for term in &rows[at] {
                    row[place[term.column as usize]] = term.coefficient * weights[at];
                }
                absorb(&mut triangle, &mut row, 0);
            }
            row[0] = diagonal_entry.into();
            absorb(&mut triangle, &mut row, 0);
            values.extend_from_slice(&triangle[..width]);
            if let Some(&parent) = columns.get(1) {
                waiting[parent as usize].push(Front { column, triangle });
            }
        }
        if !values.iter().all(|value| value.is_finite()) {
            return Err(EstimationError::Overflow);
        }
        let scattered = vec![Complex::ZERO; count];
        Ok(Self {
            pattern,
            values,
            changed: Vec::new(),
            before: Vec::new(),
            scattered,
            packed: row,
        })
    }

    /// A column and its ancestors in the elimination tree.
    pub(crate) fn path_from(&self, column: usize) -> impl Iterator<Item = usize> {
        let parent = |&column: &usize| self.pattern[column].get(1).map(|&parent| parent as usize);
        std::iter::successors(Some(column), parent)
    }

    /// The standard deviation of the last column's unknown.
    pub(crate) fn last_deviation(&self) -> f64 {
        1.0 / self.values[self.values.len() - 1].re
    }

    /// Adds one of the rows that it was made with, times a weight.
    pub(crate) fn add(&mut self, terms: &[Term], weight: f64) {
        for term in terms {
            self.scattered[term.column as usize] = term.coefficient * weight;
        }
        let mut next = terms.first().map(|term| term.column);
        while let Some(column) = next.map(|column| column as usize) {
            let columns = &self.pattern[column];
            if self.scattered[column].norm_sqr() >= NEGLIGIBLE {
                let values = &mut self.values[self.pattern.range(column)];
                self.changed.push(column);
                self.before.extend_from_slice(values);
                self.packed.clear();
                self.packed.extend(columns.iter().map(|&other| self.scattered[other as usize]));
                rotate(values, &mut self.packed);
                for (&other, &value) in columns.iter().zip(&self.packed) {
                    self.scattered[other as usize] = value;
                }
            }
            self.scattered[column] = Complex::ZERO;
            next = columns.get(1).copied();
        }
    }

    /// Makes the rows added so far permanent.
    pub(crate) fn keep(&mut self) {
        self.changed.clear();
        self.before.clear();
    }

    /// Removes the rows added since the last `keep`. The old values are restored bit for bit.
    pub(crate) fn undo(&mut self) {
        while let Some(column) = self.changed.pop() {
            let values = &mut self.values[self.pattern.range(column)];
            let start = self.before.len() - values.len();
            values.copy_from_slice(&self.before[start..]);
            self.before.truncate(start);
        }
    }
}

/// The symbolic factorisation. Row `j` of `R` has the columns of the rows that start in column `j`,
/// and those that its children in the elimination tree pass on.
fn pattern(rows: &Lists<Term>, by_first_column: &Lists<usize>) -> Result<Lists, EstimationError> {
    let mut pattern = Lists::default();
    let mut passed_on: Vec<Vec<u32>> = vec![Vec::new(); by_first_column.len()];
    for column in 0..by_first_column.len() {
        let mut columns = std::mem::take(&mut passed_on[column]);
        let terms = by_first_column[column].iter().flat_map(|&at| &rows[at]);
        columns.extend(terms.map(|term| term.column).chain([column as u32]));
        columns.sort_unstable();
        columns.dedup();
        if columns.len() > MAX_WIDTH {
            return Err(EstimationError::TooDense(MAX_WIDTH));
        }
        if let Some(&parent) = columns.get(1) {
            passed_on[parent as usize].extend_from_slice(&columns[2..]);
        }
        pattern.push(columns);
    }
    Ok(pattern)
}

/// Rotates a row, which is zero before `first`, into a dense upper triangle. It ends as all zero.
fn absorb(triangle: &mut [Complex], row: &mut [Complex], first: usize) {
    let width = row.len();
    for at in first..width {
        if row[at].norm_sqr() >= NEGLIGIBLE {
            let pivot = &mut triangle[at * width + at..(at + 1) * width];
            let was_empty = pivot[0].re == 0.0;
            rotate(pivot, &mut row[at..]);
            if was_empty {
                break;
            }
        }
        row[at] = Complex::ZERO;
    }
}

/// A Givens rotation of two rows, after which `row` starts with zero. `pivot[0]` must be real.
#[inline]
fn rotate(pivot: &mut [Complex], row: &mut [Complex]) {
    let length = (pivot[0].re * pivot[0].re + row[0].norm_sqr()).sqrt();
    let (cosine, sine) = (pivot[0].re / length, row[0] / length);
    (pivot[0], row[0]) = (length.into(), Complex::ZERO);
    for (upper, lower) in pivot[1..].iter_mut().zip(&mut row[1..]) {
        (*upper, *lower) =
            (*upper * cosine + *lower * sine.conj(), *lower * cosine - *upper * sine);
    }
}
