//! A matrix by its entries, and the two ways in which it may describe a network.

use rustc_hash::FxHashSet;

/// An entry that is not zero, at a row and column counted from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) value: f64,
}

impl Entry {
    /// The entry at a row and a column, unless this complex number is 0. Its value is the larger part.
    pub(crate) fn of([row, column]: [usize; 2], [real, imaginary]: [f64; 2]) -> Option<Self> {
        let value = if real.is_nan() || real.abs() >= imaginary.abs() { real } else { imaginary };
        (value != 0.0).then_some(Self { row, column, value })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sparse {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) entries: Vec<Entry>,
    /// Whether its buses count from 0, and not from 1.
    pub(crate) from_zero: bool,
}

/// How the entries off the diagonal mirror each other.
pub(super) struct Symmetry {
    /// Each connection once, or as often as the side of its earlier bus has it.
    pub(super) pairs: Vec<[usize; 2]>,
    /// The first entry that has no mirror image.
    pub(super) one_sided: Option<[usize; 2]>,
    /// Whether any entry has one.
    pub(super) mirrored: bool,
}

impl Sparse {
    pub(crate) fn new(rows: usize, columns: usize, entries: Vec<Entry>) -> Self {
        Self { rows, columns, entries, from_zero: false }
    }

    /// The matrix without the entries off its diagonal that are only what rounding has left of a 0.
    pub(super) fn without_noise(&self) -> Self {
        /// Noise is below this, and below this share of the largest connection too.
        const NOISE: f64 = 1e-12;
        let connections = self.entries.iter().filter(|entry| entry.row != entry.column);
        let largest = connections.map(|entry| entry.value.abs()).fold(0.0, f64::max);
        let mut matrix = self.clone();
        matrix.entries.retain(|entry| {
            entry.row == entry.column || entry.value.abs() >= NOISE * largest.min(1.0)
        });
        matrix
    }

    pub(super) fn symmetry(&self) -> Symmetry {
        let all =
            || self.entries.iter().map(|entry| [entry.row, entry.column]).filter(|[a, b]| a != b);
        let known: FxHashSet<[usize; 2]> = all().collect();
        let is_mirrored = |&[a, b]: &[usize; 2]| known.contains(&[b, a]);
        Symmetry {
            pairs: all().filter(|pair| pair[0] < pair[1] || !is_mirrored(pair)).collect(),
            one_sided: all().find(|pair| !is_mirrored(pair)),
            mirrored: all().any(|pair| is_mirrored(&pair)),
        }
    }

    pub(super) fn is_triangular(&self) -> bool {
        self.entries.iter().all(|entry| entry.row <= entry.column)
            || self.entries.iter().all(|entry| entry.row >= entry.column)
    }

    /// The ends of each row, or of each column, if each has a 1 and a -1, or all have two 1s.
    pub(super) fn ends(&self, of_rows: bool) -> Option<Vec<[usize; 2]>> {
        let count = if of_rows { self.rows } else { self.columns };
        if count == 0 || self.entries.len() != count.checked_mul(2)? {
            return None;
        }
        let second = if self.is_signed() { -1.0 } else { 1.0 };
        let mut ends = vec![[None; 2]; count];
        for entry in &self.entries {
            let (branch, bus) =
                if of_rows { (entry.row, entry.column) } else { (entry.column, entry.row) };
            let slots = ends[branch].iter_mut().zip([1.0, second]);
            *slots.into_iter().find(|(slot, sign)| slot.is_none() && *sign == entry.value)?.0 =
                Some(bus);
        }
        ends.into_iter().map(|[from, to]| Some([from?, to?])).collect()
    }

    pub(super) fn is_signed(&self) -> bool {
        self.entries.iter().any(|entry| entry.value < 0.0)
    }
}
