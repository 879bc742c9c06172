//! Where HiGHS runs.

use std::ffi::OsString;
use std::sync::{Mutex, PoisonError};

static CHOSEN: Mutex<Host> = Mutex::new(Host::AbandonedThread);

/// Where HiGHS runs, which settles what happens when it is told to stop.
///
/// It asks whether to stop only between the steps of its main search. Its presolve, its linear
/// programs and its sub-searches heed the time limit alone, and some steps heed nothing. On a large
/// model, each can take many seconds.
#[derive(Clone, Debug)]
pub enum Host {
    /// On a thread that is left to wind down, so that a stop is prompt. This is the default.
    AbandonedThread,
    /// On a thread that is waited for, so that a stop is complete.
    Thread,
    /// In a process that is killed, so that a stop is both. Small models get a [`Host::Thread`].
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
