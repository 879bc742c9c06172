//! The least of many keys that keep changing.

/// A complete binary tree in which each inner node holds the least key below it.
pub struct PriorityQueue {
    keys: Vec<u64>,
}

impl PriorityQueue {
    /// The key of an item that is not in the queue.
    pub const ABSENT: u64 = u64::MAX;

    /// An empty queue for items from 0 to below `size`.
    pub fn new(size: usize) -> Self {
        Self { keys: vec![Self::ABSENT; 2 * size.next_power_of_two()] }
    }

    /// Gives an item a key.
    #[inline]
    pub fn set(&mut self, item: usize, mut key: u64) {
        let mut at = self.keys.len() / 2 + item;
        while at > 0 && self.keys[at] != key {
            self.keys[at] = key;
            key = key.min(self.keys[at ^ 1]);
            at /= 2;
        }
    }

    /// The item with the least key, unless all are absent.
    #[inline]
    pub fn least(&self) -> Option<usize> {
        let (key, leaves) = (self.keys[1], self.keys.len() / 2);
        let mut at = 1;
        while at < leaves {
            at = 2 * at + usize::from(self.keys[2 * at] != key);
        }
        (key != Self::ABSENT).then_some(at - leaves)
    }
}
