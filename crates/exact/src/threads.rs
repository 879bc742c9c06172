//! Work shared among threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use pmuplace_cover::Control;
use pmuplace_presolve::Component;

/// In a new process a thread takes milliseconds to pay off, since all its memory is new. That is the
/// work of about this many entries.
const ENTRIES_FOR_THREADS: usize = 5000;

/// The threads to use on these components, of which the first is the largest.
pub(crate) fn worth_starting(parts: &[Component], control: &Control) -> usize {
    let others: usize = parts.iter().skip(1).map(|part| part.cover.rows().items().len()).sum();
    if others < ENTRIES_FOR_THREADS { 1 } else { control.threads() }
}

/// Runs `work` on this thread and on `threads - 1` more, and gives all their results.
pub(crate) fn each<R: Send>(threads: usize, work: impl Fn() -> R + Sync) -> Vec<R> {
    if threads <= 1 {
        return vec![work()];
    }
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(&work)).collect();
        let own = work();
        let others = others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        others.chain([own]).collect()
    })
}

/// Maps the items, which are handed out in order as threads fall free.
pub(crate) fn map<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let done = each(threads.min(items.len()), || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        places.map_while(|at| Some((at, work(items.get(at)?)))).collect::<Vec<_>>()
    });
    let mut done: Vec<_> = done.into_iter().flatten().collect();
    done.sort_by_key(|&(at, _)| at);
    done.into_iter().map(|(_, result)| result).collect()
}
