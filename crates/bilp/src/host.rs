//! Where HiGHS runs.

use std::ffi::OsString;
use std::sync::{Mutex, PoisonError};

static CHOSEN: Mutex<Host> = Mutex::new(Host::Thread);

/// Where HiGHS runs, which decides what happens when it is told to stop.
///
/// It checks for an interrupt only between the steps of its main search. Its presolve, its linear
/// programs and its sub-MIPs check only the time limit, and some steps check nothing. On a large
/// model, each can take many seconds.
#[derive(Clone, Debug)]
pub enum Host {
    /// On a thread that is not waited for. The solve returns promptly, but HiGHS may run on for a
    /// while. It suits a process that is about to end.
    AbandonedThread,
    /// On a thread that is waited for. The solve may return late, but nothing runs on. This is the
    /// default.
    Thread,
    /// In a process that is killed. The solve returns promptly, and nothing runs on. Small models
    /// get a [`Host::Thread`].
    Process {
        /// A program that calls `serve`.
        program: OsString,
        /// The arguments that make it do so.
        arguments: Vec<OsString>,
    },
}

impl Host {
    /// Makes this the host of every later solve in this process.
    pub fn choose(self) {
        *CHOSEN.lock().unwrap_or_else(PoisonError::into_inner) = self;
    }

    #[cfg(feature = "highs")]
    pub(crate) fn chosen() -> Self {
        CHOSEN.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
