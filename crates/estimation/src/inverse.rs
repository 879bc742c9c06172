//! The standard deviation of each unknown: a selected inverse, in square-root form.
//!
//! Row `j` of `R` gives unknown `j` from its ancestors in the elimination tree and fresh noise. So
//! the covariance of each row's unknowns follows from that of its parent's, from the roots down
//! (Takahashi, Fagan and Chen, 1973). Here a square root of it is handed down instead. A small
//! error that is the difference of two huge ones then loses half as many digits.

use std::rc::Rc;

use pmuplace_cover::{Lists, ListsExt};

use crate::factor::Factor;
use crate::sparse::Complex;

/// The standard deviation of each wanted column, and of its ancestors, which are computed on the
/// way.
pub(crate) fn deviations(factor: &Factor, mut wanted: Vec<bool>) -> Vec<Option<f64>> {
    let pattern = &factor.pattern;
    let mut stack = Vec::new();
    let mut descents = Vec::new();
    for column in 0..pattern.len() {
        if !wanted[column] {
            continue;
        }
        match pattern[column].get(1) {
            Some(&parent) => {
                wanted[parent as usize] = true;
                descents.push((parent as usize, column));
            }
            None => stack.push((column, Rc::new(Vec::new()))),
        }
    }
    let children = Lists::grouped(pattern.len(), descents.into_iter());

    let mut deviations = vec![None; pattern.len()];
    let mut reach = Vec::new();
    let mut sum = Vec::new();
    // A `root` is the square root of the covariance of a row's unknowns. It is a lower triangle
    // over the row's pattern in reverse, so the row's own unknown comes last.
    while let Some((column, parent_root)) = stack.pop() {
        let columns = &pattern[column];
        let values = &factor.values[pattern.range(column)];
        let above = columns.get(1).map_or(&[][..], |&parent| &pattern[parent as usize]);
        let (width, parent_width) = (columns.len(), above.len());
        let mut places = above.iter().rev().enumerate();
        reach.clear();
        reach.extend(columns[1..].iter().rev().filter_map(|ancestor| {
            places.find(|&(_, other)| other == ancestor).map(|(place, _)| place)
        }));
        let ancestor = |place: usize| &parent_root[place * parent_width..][..=place];

        let own = 1.0 / values[0].re;
        sum.clear();
        sum.resize(parent_width, Complex::ZERO);
        for (&place, value) in reach.iter().zip(values.iter().rev()) {
            let coefficient = -value * own;
            for (sum, entry) in sum.iter_mut().zip(ancestor(place)) {
                *sum += coefficient * entry;
            }
        }
        deviations[column] = Some((own * own + squared_norm(&sum)).sqrt());
        if children[column].is_empty() {
            continue;
        }

        let stride = parent_width + 1;
        let mut wide = vec![Complex::ZERO; width * stride];
        let rows = reach.iter().map(|&place| ancestor(place)).chain([&sum[..]]);
        for (to, from) in wide.chunks_mut(stride).zip(rows) {
            to[..from.len()].copy_from_slice(from);
        }
        wide[width * stride - 1] = own.into();
        reach.push(parent_width);
        let root = Rc::new(triangulate(wide, stride, &reach));
        stack.extend(children[column].iter().map(|&child| (child, Rc::clone(&root))));
    }
    deviations
}

/// Reduces a staircase matrix, whose row `i` ends at column `reach[i]`, to a square lower triangle
/// by Householder reflections. The inner products of its rows stay the same.
fn triangulate(mut wide: Vec<Complex>, stride: usize, reach: &[usize]) -> Vec<Complex> {
    let width = reach.len();
    let mut triangle = vec![Complex::ZERO; width * width];
    for (at, &last) in reach.iter().enumerate() {
        let (row, below) = wide[at * stride..].split_at_mut(stride);
        triangle[at * width..][..=at].copy_from_slice(&row[..=at]);
        let normal = &mut row[at..=last];
        let head = normal[0].norm_sqr();
        let tail = squared_norm(&normal[1..]);
        if tail < f64::MIN_POSITIVE {
            continue;
        }
        let (length, size) = ((head + tail).sqrt(), head.sqrt());
        let phase = if head < f64::MIN_POSITIVE { Complex::ONE } else { normal[0] / size };
        triangle[at * width + at] = -phase * length;
        normal[0] += phase * length;
        let scale = 1.0 / (length * (length + size));
        for other in below.chunks_mut(stride).map(|other| &mut other[at..=last]) {
            let along: Complex = other.iter().zip(&*normal).map(|(a, b)| a * b.conj()).sum();
            let along = along * scale;
            for (entry, normal) in other.iter_mut().zip(&*normal) {
                *entry -= along * normal;
            }
        }
    }
    triangle
}

/// The covariance of one unknown with each of the others, computed lazily.
pub(crate) struct Covariances<'a> {
    factor: &'a Factor,
    /// The solution of `Rᴴ y = e`, and then that of `R x = y` where it is `solved`.
    values: Vec<Complex>,
    solved: Vec<bool>,
}

impl<'a> Covariances<'a> {
    pub(crate) fn new(factor: &'a Factor, column: usize) -> Self {
        let count = factor.pattern.len();
        let mut values = vec![Complex::ZERO; count];
        values[column] = Complex::ONE;
        for column in factor.path_from(column) {
            let row = &factor.values[factor.pattern.range(column)];
            let own = values[column] / row[0].re;
            for (&other, value) in factor.pattern[column].iter().zip(row) {
                values[other as usize] -= value.conj() * own;
            }
            values[column] = own;
        }
        Self { factor, values, solved: vec![false; count] }
    }

    pub(crate) fn with(&mut self, column: usize) -> Complex {
        let Self { factor, values, solved } = self;
        let path: Vec<_> = factor.path_from(column).take_while(|&at| !solved[at]).collect();
        for &at in path.iter().rev() {
            let row = &factor.values[factor.pattern.range(at)];
            let terms = factor.pattern[at].iter().zip(row).skip(1);
            let rest: Complex = terms.map(|(&other, value)| value * values[other as usize]).sum();
            values[at] = (values[at] - rest) / row[0].re;
            solved[at] = true;
        }
        values[column]
    }
}

fn squared_norm(row: &[Complex]) -> f64 {
    row.iter().map(Complex::norm_sqr).sum()
}
