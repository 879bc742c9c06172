//! Answers a question on a thread of its own, while the caller's looks out for Ctrl-C.

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use clap::Parser;
use pmuplace_command::{Cli, Command, save, vet_outputs};
use pmuplace_cover::Cancel;
use pmuplace_study::options::Inputs;
use pmuplace_study::{Fault, Job, Progress};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::answer::{Answer, Answered, Asked};
use crate::{Panic, Refusal};

/// How often the caller's thread looks for signals and shows progress.
const POLL: Duration = Duration::from_millis(50);
/// What the command has, on its main thread.
const STACK_BYTES: usize = 8 << 20;

/// What the two threads share.
#[derive(Default)]
struct Shared {
    cancel: Cancel,
    progress: Arc<Mutex<Progress>>,
}

/// Answers the command line `words`, whose files may be among those `held`.
///
/// `warn(message)` and `show(best, bound)` are called on this thread. If one of them or a signal
/// handler raises, the work is stopped and waited for, and the exception goes on.
#[pyfunction]
pub(crate) fn ask(
    py: Python<'_>,
    words: Vec<OsString>,
    held: HashMap<String, PyBackedBytes>,
    warn: &Bound<'_, PyAny>,
    show: &Bound<'_, PyAny>,
) -> PyResult<Answer> {
    let cli = Cli::try_parse_from(words).map_err(|error| Refusal::new_err(usage(&error)))?;
    let held = held.into_iter().map(|(name, bytes)| (name, bytes.to_vec())).collect();
    let (shared, (sender, mut warnings)) = (&Shared::default(), channel());
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
        let worker = worker.spawn_scoped(scope, move || {
            pmuplace_input::hold(held);
            answer(cli, shared, &sender)
        })?;
        let mut watch = || loop {
            let warnings = &mut warnings;
            match py.detach(move || warnings.recv_timeout(POLL)) {
                Ok(message) => warn.call1((message,))?,
                Err(RecvTimeoutError::Disconnected) => return py.check_signals(),
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals()?;
                    let known = *shared.progress.lock().unwrap_or_else(PoisonError::into_inner);
                    show.call1((known.best, known.bound))?
                }
            };
        };
        let watched: PyResult<()> = watch().inspect_err(|_| shared.cancel.cancel());
        let ended = py.detach(|| worker.join());
        watched?;
        let answered = ended.map_err(|panic| panicked(&*panic))?;
        answered.map(Answer::from).map_err(|fault| Refusal::new_err(fault.to_string()))
    })
}

/// clap's message, without its advice on the command line.
fn usage(error: &clap::Error) -> String {
    let text = error.to_string();
    let advice =
        |part: &&str| part.starts_with("Usage:") || part.starts_with("For more information");
    let parts = text.trim_start_matches("error: ").split("\n\n").filter(|part| !advice(part));
    parts.collect::<Vec<_>>().join("\n")
}

pub(crate) fn panicked(panic: &(dyn std::any::Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied());
    Panic::new_err(text.unwrap_or("no cause is known").to_owned())
}

fn answer(cli: Cli, shared: &Shared, warnings: &Sender<String>) -> Result<Answered, Fault> {
    let Cli { command: Command::Question(question), output, settings } = cli else {
        return Err("this is not a question".into());
    };
    let warn = |messages: Vec<String>| messages.into_iter().for_each(|it| drop(warnings.send(it)));
    let mut inputs = Inputs::default();
    let networks = question.networks(&settings, &mut inputs);
    warn(std::mem::take(&mut inputs.warnings));
    Answered::try_new(Asked { question, networks: networks?, output }, |asked| {
        let Asked { question, networks, output } = asked;
        let job = Job::new(question, &settings, networks, &mut inputs)?;
        warn(std::mem::take(&mut inputs.warnings));
        vet_outputs(question, output, &inputs)?;
        let known = Arc::clone(&shared.progress);
        let observer = move |news: Progress| {
            let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
            (known.best, known.bound) = (news.best.or(known.best), news.bound.or(known.bound));
        };
        let watched = job.adjust(|it| it.cancel_on(shared.cancel.clone()).on_progress(observer));
        let answer = watched.run()?;
        // Nobody will see this answer, so it must replace no file.
        if shared.cancel.is_cancelled() {
            return Ok(answer);
        }
        warn(answer.warnings());
        output.output.iter().try_for_each(|path| save(path, &output.printed(&answer)))?;
        // A large drawing takes seconds, in which Ctrl-C may have come.
        let wanted = || !shared.cancel.is_cancelled();
        answer
            .files()?
            .iter()
            .filter(|_| wanted())
            .try_for_each(|(path, content)| save(path, content))?;
        Ok(answer)
    })
}
