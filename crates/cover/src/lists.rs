//! Many short lists in one allocation.

use std::ops::{Index, Range};

/// Lists stored end to end, as in a compressed sparse row matrix. The items are `u32` by default.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lists<T = u32> {
    starts: Vec<u32>,
    items: Vec<T>,
}

// Only for `u32`, so that `Lists::default()` needs no type annotation.
impl Default for Lists {
    fn default() -> Self {
        Self::empty()
    }
}

/// The constructors of [`Lists`] for any type of item. `pmuplace` does not re-export this trait.
pub trait ListsExt<T> {
    /// No lists.
    fn empty() -> Self;

    /// Sorts `(list, item)` pairs into `count` lists. The items of each list keep their order.
    fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self
    where
        T: Clone + Default;
}

impl<T> ListsExt<T> for Lists<T> {
    fn empty() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self
    where
        T: Clone + Default,
    {
        let mut starts = vec![0_u32; count + 1];
        for (list, _) in pairs.clone() {
            starts[list + 1] += 1;
        }
        for list in 0..count {
            starts[list + 1] += starts[list];
        }
        let mut items = vec![T::default(); starts[count] as usize];
        let mut next = starts.clone();
        for (list, item) in pairs {
            items[next[list] as usize] = item;
            next[list] += 1;
        }
        Self { starts, items }
    }
}

impl<T> Lists<T> {
    /// Adds a list.
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// The number of lists.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The lists, in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// The items of all lists, end to end.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Where one list lies in [`items`](Self::items).
    #[inline]
    pub fn range(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }
}

impl Lists {
    /// For each number below `width`, the lists that contain it, in order.
    pub fn transpose(&self, width: usize) -> Self {
        // A counting sort. The counts are stored two places to the right, so `starts[item + 1]` can
        // serve as the write position of `item`, and ends up as the start of the next list.
        let mut starts = vec![0_u32; width + 2];
        for &item in &self.items {
            starts[item as usize + 2] += 1;
        }
        for at in 2..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut items = vec![0; self.items.len()];
        for (at, list) in self.iter().enumerate() {
            for &item in list {
                let next = &mut starts[item as usize + 1];
                items[*next as usize] = at as u32;
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, items }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.range(list)]
    }
}
