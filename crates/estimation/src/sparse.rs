//! Lists of lists, stored end to end, and the rows of a sparse matrix.

use std::ops::{Index, Range};

pub(crate) use num_complex::Complex64 as Complex;

/// One entry of a sparse row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) column: u32,
    pub(crate) factor: Complex,
}

#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    pub(crate) items: Vec<T>,
}

impl<T> Lists<T> {
    pub(crate) fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    #[inline]
    pub(crate) fn range(&self, at: usize) -> Range<usize> {
        self.starts[at]..self.starts[at + 1]
    }

    pub(crate) fn starts(&self) -> &[usize] {
        &self.starts
    }
}

impl Lists<usize> {
    /// Sorts `(list, item)` pairs into `count` lists, keeping their order.
    pub(crate) fn grouped(
        count: usize,
        pairs: impl Iterator<Item = (usize, usize)> + Clone,
    ) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(list, _)| starts[list + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let (mut items, mut next) = (vec![0; starts[count]], starts.clone());
        pairs.for_each(|(list, item)| {
            items[next[list]] = item;
            next[list] += 1;
        });
        Self { starts, items }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, at: usize) -> &[T] {
        &self.items[self.range(at)]
    }
}
