//! Runs work on several threads. All parallel solving in the workspace goes through these
//! functions.
//!
//! They start scoped threads on each call, and none when one thread is asked for. A work-stealing
//! pool would not suit. Each solve has a thread limit of its own, many solves are over sooner than
//! a pool could start, and some jobs run until another one stops them, so they must truly run at
//! once.
//!
//! A panic on any thread is passed on to the caller.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, ScopedJoinHandle};

/// Runs two jobs: at the same time if `parallel`, and otherwise `first` and then `second`.
pub fn both<A: Send, B>(
    parallel: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B,
) -> (A, B) {
    if !parallel {
        return (first(), second());
    }
    thread::scope(|scope| {
        let first = scope.spawn(first);
        let second = second();
        (join(first), second)
    })
}

/// Runs `work` once on this thread and once on each of `threads - 1` more, and returns all results.
pub fn each<R: Send>(threads: usize, work: impl Fn() -> R + Sync) -> Vec<R> {
    if threads <= 1 {
        return vec![work()];
    }
    thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(&work)).collect();
        let own = work();
        others.into_iter().map(join).chain([own]).collect()
    })
}

/// Applies `work` to every item. Each thread takes the next item as soon as it is free. The results
/// are in the order of the items, whatever the number of threads.
pub fn map<T: Sync, R: Send>(items: &[T], threads: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    map_after(|| (), items, threads.min(items.len()), work).1
}

/// Like [`map`], but this thread first does another job, while the others begin on the items.
pub fn map_after<A, T: Sync, R: Send>(
    first: impl FnOnce() -> A,
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
) -> (A, Vec<R>) {
    let next = AtomicUsize::new(0);
    let take_items = || {
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return results };
            results.push((index, work(item)));
        }
    };
    let (outcome, mut results) = thread::scope(|scope| {
        let others: Vec<_> =
            (1..threads.min(items.len() + 1)).map(|_| scope.spawn(take_items)).collect();
        let outcome = first();
        let mut results = take_items();
        results.extend(others.into_iter().flat_map(join));
        (outcome, results)
    });
    results.sort_by_key(|&(index, _)| index);
    (outcome, results.into_iter().map(|(_, result)| result).collect())
}

fn join<R>(thread: ScopedJoinHandle<'_, R>) -> R {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn map_keeps_the_order_of_the_items_on_any_number_of_threads() {
        let items: Vec<u32> = (0..100).collect();
        let squares: Vec<u32> = items.iter().map(|item| item * item).collect();
        for threads in [0, 1, 3, 200] {
            assert_eq!(map(&items, threads, |item| item * item), squares);
        }
    }

    #[test]
    fn a_limit_of_one_thread_starts_no_other() {
        let id = || thread::current().id();
        assert_eq!(each(1, id), [id()]);
        assert_eq!(both(false, id, id), (id(), id()));
        assert_ne!(both(true, id, id).0, id());
    }
}
