//! Ctrl-C. During a search, the first one asks for the best answer so far. Any other ends the
//! program, but never in the middle of writing a file.

use std::sync::Mutex;

use pmuplace_cover::Cancel;

/// The cancellation flag of the running search. The lock is also held while a file is written.
static SEARCH: Mutex<Option<Cancel>> = Mutex::new(None);

pub(crate) fn listen() {
    // If this fails, Ctrl-C just ends the program.
    let _ = ctrlc::set_handler(|| {
        let mut search = SEARCH.lock();
        match search.as_mut().ok().and_then(|search| search.take()) {
            Some(cancel) => cancel.cancel(),
            None => std::process::exit(130),
        }
    });
}

/// Runs a search with a cancellation flag that Ctrl-C sets.
pub(crate) fn cancellable<T>(work: impl FnOnce(Cancel) -> T) -> T {
    let cancel = Cancel::new();
    set_search(Some(cancel.clone()));
    let result = work(cancel);
    set_search(None);
    result
}

fn set_search(cancel: Option<Cancel>) {
    if let Ok(mut search) = SEARCH.lock() {
        *search = cancel;
    }
}

/// Makes Ctrl-C wait until `work` is done.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _held = SEARCH.lock();
    work()
}
