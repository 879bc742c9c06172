//! `pmuplace._native`, the compiled part of the Python package.
//!
//! It takes the arguments of a command line, with any files that exist only in memory, and returns
//! the command's result. The Python code in `python/` builds those from keyword arguments and from
//! objects such as pandapower nets. So the package has no options or readers of its own, and gives
//! the same results as the command.

#![cfg(feature = "extension")]

mod options;
mod request;
mod response;

use pyo3::exceptions::PyException;
use pyo3::{PyErr, create_exception, pymodule};

create_exception!(_native, Refusal, PyException, "Bad input or usage, in the command's words.");
create_exception!(_native, OutOfTime, PyException, "The time ran out before any answer.");
create_exception!(_native, Panic, PyException, "A bug in pmuplace.");

/// The exception for a panic that was caught.
fn panicked(panic: &(dyn std::any::Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied());
    Panic::new_err(text.unwrap_or("no cause is known").to_owned())
}

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pmuplace_bilp::Host;
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{OutOfTime, Panic, Refusal, options::questions, request::ask, response::Response};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `pmuplace` command, and returns its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| pmuplace_command::run(words))
    }

    /// Makes sure that HiGHS never runs on after a call has returned. If a program is given, large
    /// models are solved in a process of that program, which can be killed.
    #[pyfunction]
    fn host_highs(program: Option<OsString>, arguments: Vec<OsString>) {
        let host = match program {
            Some(program) => Host::Process { program, arguments },
            None => Host::Thread,
        };
        host.choose();
    }

    /// The entry point of such a process.
    #[pyfunction]
    fn serve_highs() -> std::io::Result<()> {
        pmuplace_bilp::serve()
    }
}
