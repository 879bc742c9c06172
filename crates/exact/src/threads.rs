//! When threads are worth starting. The threads themselves come from `pmuplace_cover::threads`.

use pmuplace_cover::Control;
pub(crate) use pmuplace_cover::threads::map;
use pmuplace_presolve::Component;

/// In a new process, a thread costs milliseconds, because all its memory must first be mapped.
/// Solving components with about this many non-zero entries takes as long.
const ENTRIES_FOR_THREADS: usize = 5000;

/// The number of threads to use on these components, of which the first is the largest.
pub(crate) fn worth_starting(parts: &[Component], control: &Control) -> usize {
    let others: usize = parts.iter().skip(1).map(|part| part.cover.rows().items().len()).sum();
    if others < ENTRIES_FOR_THREADS { 1 } else { control.threads() }
}
