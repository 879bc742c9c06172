//! Runs a request on a worker thread, while the calling thread checks for Ctrl-C and shows
//! progress.

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pmuplace_command::{Cli, Command, Invocation, NotRun, save, vet_outputs};
use pmuplace_cover::Cancel;
use pmuplace_study::{Error, Fault, Job, Progress, Provenance};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::response::{AnsweredRequest, Request, Response};
use crate::{OutOfTime, Refusal, panicked};

/// How often the caller's thread looks for signals and shows progress.
const POLL: Duration = Duration::from_millis(50);
/// The worker's stack is as large as that of the command's main thread.
const STACK_BYTES: usize = 8 << 20;

/// What the two threads share.
#[derive(Default)]
struct Shared {
    cancel: Cancel,
    progress: Arc<Mutex<Progress>>,
}

/// Runs the command line `words`. A file that it names is read from `memory_files` if it is there.
/// The switches in `switched_off` are off even if its study file has them on.
///
/// `warn(message)` and `show(best, bound)` are called on this thread. If one of them or a signal
/// handler raises, the work is cancelled and waited for, and the exception is then propagated.
#[pyfunction]
pub(crate) fn ask(
    py: Python<'_>,
    words: Vec<OsString>,
    switched_off: Vec<String>,
    memory_files: HashMap<String, PyBackedBytes>,
    warn: &Bound<'_, PyAny>,
    show: &Bound<'_, PyAny>,
) -> PyResult<Response> {
    let invocation = Invocation::parse(words, &switched_off).map_err(|cause| match cause {
        NotRun::Usage(error) => Refusal::new_err(usage(&error)),
        NotRun::Study(fault) => Refusal::new_err(fault.to_string()),
    })?;
    let files = memory_files.into_iter().map(|(name, bytes)| (name, bytes.to_vec())).collect();
    let shared = &Shared::default();
    let (sender, mut warnings) = channel();
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
        let worker = worker.spawn_scoped(scope, move || {
            pmuplace_input::hold(files);
            answer(invocation, shared, &sender)
        })?;
        let watched = watch(py, shared, &mut warnings, warn, show);
        if watched.is_err() {
            shared.cancel.cancel();
        }
        let joined = py.detach(|| worker.join());
        watched?;
        let answered = joined.map_err(|panic| panicked(&*panic))?;
        answered.map(Response::from).map_err(|fault| match fault.downcast_ref() {
            Some(Error::OutOfTime(_)) => OutOfTime::new_err(fault.to_string()),
            _ => Refusal::new_err(fault.to_string()),
        })
    })
}

/// Passes warnings and progress to Python until the worker ends, which closes the channel.
fn watch(
    py: Python<'_>,
    shared: &Shared,
    warnings: &mut Receiver<String>,
    warn: &Bound<'_, PyAny>,
    show: &Bound<'_, PyAny>,
) -> PyResult<()> {
    loop {
        // A receiver is not `Sync`, so only a mutable reference to it may be passed to `detach`.
        let warnings = &mut *warnings;
        match py.detach(move || warnings.recv_timeout(POLL)) {
            Ok(message) => warn.call1((message,))?,
            Err(RecvTimeoutError::Disconnected) => return py.check_signals(),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals()?;
                let latest = *shared.progress.lock().unwrap_or_else(PoisonError::into_inner);
                show.call1((latest.best, latest.bound))?
            }
        };
    }
}

/// clap's message, without its advice on the command line.
fn usage(error: &clap::Error) -> String {
    let text = error.to_string();
    let advice =
        |part: &&str| part.starts_with("Usage:") || part.starts_with("For more information");
    let parts = text.trim_start_matches("error: ").split("\n\n").filter(|part| !advice(part));
    parts.collect::<Vec<_>>().join("\n")
}

fn answer(
    Invocation { cli, options, mut inputs }: Invocation,
    shared: &Shared,
    warnings: &Sender<String>,
) -> Result<AnsweredRequest, Fault> {
    let Cli { command: Command::Question(question), output, settings } = cli else {
        return Err("this is not a question".into());
    };
    let is_quiet = output.quiet;
    let warn = |messages: Vec<String>| {
        if is_quiet {
            return;
        }
        for message in messages {
            let _ = warnings.send(message);
        }
    };
    let networks = question.networks(&settings, &mut inputs);
    warn(std::mem::take(&mut inputs.warnings));
    AnsweredRequest::try_new(Request { question, networks: networks?, output }, |request| {
        let Request { question, networks, output } = request;
        let job = Job::new(question, &settings, networks, &mut inputs)?;
        warn(std::mem::take(&mut inputs.warnings));
        vet_outputs(question, output, &inputs)?;
        let job = job.recording(Provenance::new(options, &inputs));
        let latest = Arc::clone(&shared.progress);
        let observer = move |progress: Progress| {
            let mut latest = latest.lock().unwrap_or_else(PoisonError::into_inner);
            latest.best = progress.best.or(latest.best);
            latest.bound = progress.bound.or(latest.bound);
        };
        let watched =
            job.adjust(|study| study.cancel_on(shared.cancel.clone()).on_progress(observer));
        let answer = watched.run()?;
        // A cancelled call raises an exception, so its result must not overwrite any file.
        if shared.cancel.is_cancelled() {
            return Ok(answer);
        }
        warn(answer.warnings());
        if let Some(path) = &output.output {
            save(path, &output.printed(&answer))?;
        }
        for (path, content) in &answer.files()? {
            // A large drawing takes seconds, in which Ctrl-C may have been pressed.
            if shared.cancel.is_cancelled() {
                break;
            }
            save(path, content)?;
        }
        Ok(answer)
    })
}
