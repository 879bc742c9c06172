//! Ctrl-C. During a search, the first one asks for the best answer so far. Any other ends the
//! program, but never in the middle of writing a file.

use std::sync::Mutex;

use pmuplace_cover::Cancel;

/// The switch of the search that is running. The lock is also held while a file is written.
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

/// Runs a search with a switch that Ctrl-C throws.
pub(crate) fn searching<T>(work: impl FnOnce(Cancel) -> T) -> T {
    let cancel = Cancel::new();
    let set = |value| drop(SEARCH.lock().map(|mut search| *search = value));
    set(Some(cancel.clone()));
    let result = work(cancel);
    set(None);
    result
}

/// Makes Ctrl-C wait for `work`.
pub(crate) fn shielded<T>(work: impl FnOnce() -> T) -> T {
    let _held = SEARCH.lock();
    work()
}
