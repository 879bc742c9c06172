//! `pmuplace._native`, the compiled part of the Python package. It takes the words of a command line
//! and files that are held in memory, and gives the command's answer. The Python in `python/` makes
//! those from keyword arguments and live objects.

#![cfg(feature = "extension")]

mod answer;
mod asking;
mod options;

use pyo3::exceptions::PyException;
use pyo3::{create_exception, pymodule};

create_exception!(_native, Refusal, PyException, "Bad input or usage, in the command's words.");
create_exception!(_native, Panic, PyException, "A fault of ours.");

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pmuplace_bilp::Host;
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{Panic, Refusal, answer::Answer, asking::ask, options::questions};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `pmuplace` command, and gives its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| pmuplace_command::run(words))
    }

    /// Lets HiGHS outlive no call. It gets large models in a process of this program, if one is given.
    #[pyfunction]
    fn host_highs(program: Option<OsString>, arguments: Vec<OsString>) {
        program.map_or(Host::Thread, |program| Host::Process { program, arguments }).choose();
    }

    /// What such a process calls.
    #[pyfunction]
    fn serve_highs() -> std::io::Result<()> {
        pmuplace_bilp::serve()
    }
}
