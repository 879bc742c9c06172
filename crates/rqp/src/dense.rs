//! The little dense algebra that BFGS needs. A library for it would be among the longest parts of
//! the build.

/// Sums kept apart, so that the processor can work on them side by side.
const LANES: usize = 8;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let halves = (0..LANES / 2).map(|lane| sums[lane] + sums[lane + LANES / 2]);
    halves.chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}

/// A square matrix.
pub(crate) struct Matrix {
    pub(crate) columns: Vec<Vec<f64>>,
}

impl Matrix {
    /// Writes this matrix times `vector`.
    pub(crate) fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        product.fill(0.0);
        for (column, &entry) in self.columns.iter().zip(vector) {
            add_multiple(product, entry, column);
        }
    }

    /// Adds `factor` · v vᵀ.
    pub(crate) fn add_outer(&mut self, factor: f64, vector: &[f64]) {
        for (column, entry) in self.columns.iter_mut().zip(vector) {
            add_multiple(column, factor * entry, vector);
        }
    }
}
