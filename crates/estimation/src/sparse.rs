//! The entries of a sparse complex matrix.

pub(crate) use num_complex::Complex64 as Complex;

/// One entry of a sparse row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) column: u32,
    pub(crate) coefficient: Complex,
}
