//! The matrix by rows or by columns, with lazy deletion: a deleted (*dead*) item stays stored in a
//! list until that list is compacted.

use pmuplace_cover::Lists;

/// Lists longer than this wait until the short ones are done, so a hub is scanned only a few times.
const LONG: u32 = 48;
/// A list this many times longer than the items sought in it gets a binary search, not a scan.
const BISECT_RATIO: usize = 8;

#[derive(Clone, Copy)]
struct Head {
    start: u32,
    /// The items stored, which may include dead ones. They stay in order.
    stored: u32,
    /// The live items. A list with none is dead.
    live: u32,
    queued: bool,
}

/// Each row's columns, or each column's rows, with a work list of those that changed.
pub(crate) struct Side {
    heads: Vec<Head>,
    items: Vec<u32>,
    short: Vec<u32>,
    long: Vec<u32>,
}

impl Side {
    pub(crate) fn new(lists: &Lists) -> Self {
        let heads = (0..lists.len()).map(|at| {
            let range = lists.range(at);
            let length = range.len() as u32;
            Head { start: range.start as u32, stored: length, live: length, queued: false }
        });
        Self {
            heads: heads.collect(),
            items: lists.items().to_vec(),
            short: Vec::new(),
            long: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn live(&self, at: u32) -> u32 {
        self.heads[at as usize].live
    }

    /// The items of a list, dead ones included.
    #[inline]
    pub(crate) fn stored(&self, at: u32) -> &[u32] {
        let head = &self.heads[at as usize];
        &self.items[head.start as usize..(head.start + head.stored) as usize]
    }

    /// Removes the dead items from a list.
    #[inline]
    pub(crate) fn compact(&mut self, at: u32, other: &Self) {
        let head = &mut self.heads[at as usize];
        if head.stored > head.live {
            let list = &mut self.items[head.start as usize..(head.start + head.stored) as usize];
            let mut kept = 0;
            for next in 0..list.len() {
                list[kept] = list[next];
                kept += usize::from(other.live(list[next]) > 0);
            }
            head.stored = kept as u32;
        }
    }

    /// Whether list `at` holds all of `items`, which are live and in order.
    #[inline]
    pub(crate) fn contains(&self, at: u32, items: &[u32]) -> bool {
        let list = self.stored(at);
        if list.len() > BISECT_RATIO * items.len() {
            return items.iter().all(|item| list.binary_search(item).is_ok());
        }
        let mut rest = list.iter();
        items.iter().all(|item| rest.find(|&held| held >= item) == Some(item))
    }

    /// Deletes a list, and queues the lists on the other side that contained it.
    #[inline]
    pub(crate) fn delete(&mut self, at: u32, other: &mut Self) {
        self.heads[at as usize].live = 0;
        for &item in self.stored(at) {
            let head = &mut other.heads[item as usize];
            if head.live > 0 {
                head.live -= 1;
                other.queue(item);
            }
        }
    }

    #[inline]
    pub(crate) fn queue(&mut self, at: u32) {
        let head = &mut self.heads[at as usize];
        if head.live > 0 && !head.queued {
            head.queued = true;
            if head.live > LONG { self.long.push(at) } else { self.short.push(at) }
        }
    }

    /// Queues every live list, so that the first comes out first.
    pub(crate) fn queue_all(&mut self) {
        for at in (0..self.heads.len() as u32).rev() {
            self.queue(at);
        }
    }

    /// The next short live list that changed.
    #[inline]
    pub(crate) fn next_short(&mut self) -> Option<u32> {
        Self::pop_live(&mut self.short, &mut self.heads)
    }

    /// The next long live list that changed.
    #[inline]
    pub(crate) fn next_long(&mut self) -> Option<u32> {
        Self::pop_live(&mut self.long, &mut self.heads)
    }

    #[inline]
    fn pop_live(queue: &mut Vec<u32>, heads: &mut [Head]) -> Option<u32> {
        loop {
            let at = queue.pop()?;
            let head = &mut heads[at as usize];
            head.queued = false;
            if head.live > 0 {
                return Some(at);
            }
        }
    }
}
