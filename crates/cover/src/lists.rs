//! Many short lists in one allocation.

use std::ops::{Index, Range};

/// Lists of numbers, stored end to end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Lists {
    /// Adds a list.
    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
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
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// The items of all lists, end to end.
    #[inline]
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    /// Where one list lies in [`items`](Self::items).
    #[inline]
    pub fn range(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    /// For each number below `width`, the lists that hold it, in order.
    pub fn transpose(&self, width: usize) -> Self {
        // Counted two places on, so that filling moves each start to where it belongs.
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

impl Index<usize> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, list: usize) -> &[u32] {
        &self.items[self.range(list)]
    }
}
