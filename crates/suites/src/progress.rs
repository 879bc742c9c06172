//! Tells the user what a suite is doing.

use std::io::Write;

use pmuplace_output::printable;

pub(crate) fn progress(message: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(message));
}
