//! Ctrl-C. During a search, the first one asks for the best answer so far. Any other ends the
//! program, but never in the middle of writing a file.

use std::sync::Mutex;

use pmuplace_cover::Cancel;

/// The cancellation flag of the running search.
static SEARCH: Mutex<Option<Cancel>> = Mutex::new(None);
/// Held while a file is written.
static WRITING: Mutex<()> = Mutex::new(());

pub(crate) fn listen() {
    // If this fails, Ctrl-C just ends the program.
    let _ = ctrlc::set_handler(|| {
        let search = SEARCH.lock().ok().and_then(|mut search| search.take());
        if let Some(cancel) = search {
            cancel.cancel();
        } else {
            let _held = WRITING.lock();
            std::process::exit(130);
        }
    });
}

/// Runs a search, during which Ctrl-C sets this flag.
pub(crate) fn cancellable<T>(cancel: &Cancel, work: impl FnOnce() -> T) -> T {
    set_search((!cancel.is_cancelled()).then(|| cancel.clone()));
    let result = work();
    set_search(None);
    result
}

fn set_search(cancel: Option<Cancel>) {
    if let Ok(mut search) = SEARCH.lock() {
        *search = cancel;
    }
}

/// Keeps Ctrl-C from ending the program until `work` is done.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _held = WRITING.lock();
    work()
}
