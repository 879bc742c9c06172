//! Starts HiGHS on its [`Host`], collects its events, and stops it.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use pmuplace_cover::{Control, Cost, SolveError};
use serde::{Deserialize, Serialize};

use crate::engine::{self, Event};
use crate::{Host, Program};

const POLL: Duration = Duration::from_millis(20);
/// How long HiGHS gets to stop by itself, where it need not be waited for.
const GRACE: Duration = Duration::from_millis(60);
/// HiGHS recurses deeply.
const STACK_BYTES: usize = 16 << 20;
/// With fewer non-zeros, HiGHS stops promptly, and mostly finishes before a process could start.
const TERMS_FOR_A_PROCESS: usize = 1000;

/// The last incumbent and lower bound that a solve reported.
pub(crate) struct Outcome {
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) lower_bound: Cost,
}

/// What a process is sent, as one line of JSON. It replies with a line for each event.
#[derive(Serialize, Deserialize)]
struct Request {
    program: Program,
    time_limit: Option<Duration>,
}

fn failed(cause: impl std::fmt::Display) -> SolveError {
    SolveError::Failed(format!("HiGHS failed: {cause}"))
}

pub(crate) fn run(program: Program, control: &Control) -> Result<Outcome, SolveError> {
    let mut outcome = Outcome { values: program.start.clone(), lower_bound: 0 };
    if control.should_stop() {
        return Ok(outcome);
    }
    let host = Host::chosen();
    let (sender, events) = channel();
    if let Some(mut child) = spawn_process(&host, &program) {
        let request = Request { program, time_limit: control.remaining() };
        let pipes = child.stdin.take().zip(child.stdout.take());
        std::thread::scope(|scope| {
            let relaying = Builder::new().spawn_scoped(scope, move || {
                if let Some((to, from)) = pipes {
                    // A broken pipe drops the sender, which `collect` reports.
                    let _ = relay(&request, to, from, &sender);
                }
            });
            let collected = match relaying {
                Ok(_) => outcome.collect(&events, control, GRACE),
                Err(error) => Err(failed(error)),
            };
            let _ = child.kill();
            child.wait().map_err(failed)?;
            collected
        })?;
    } else {
        let send = move |event| drop(sender.send(event));
        let thread = spawn_thread(program, control.clone(), send).map_err(failed)?;
        if matches!(host, Host::AbandonedThread) {
            outcome.collect(&events, control, GRACE)?;
        } else {
            let collected = outcome.collect(&events, control, Duration::MAX);
            thread.join().map_err(|_| failed("it panicked"))?;
            collected?;
        }
    }
    Ok(outcome)
}

impl Outcome {
    /// Receives events until the last one, or until `grace` after the solve should have stopped.
    fn collect(
        &mut self,
        events: &Receiver<Event>,
        control: &Control,
        grace: Duration,
    ) -> Result<(), SolveError> {
        let mut stopped_at: Option<Instant> = None;
        while stopped_at.is_none_or(|stopped_at| stopped_at.elapsed() < grace) {
            match events.recv_timeout(POLL) {
                Ok(Event::Progress { best, bound }) => {
                    self.lower_bound = bound;
                    control.report(best, Some(bound));
                }
                Ok(Event::Incumbent(values)) => self.values = Some(values),
                Ok(Event::Ended(bound)) => {
                    self.lower_bound = self.lower_bound.max(bound.map_err(SolveError::Failed)?);
                    break;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(failed("it ended without an answer, perhaps for lack of memory"));
                }
            }
            if stopped_at.is_none() && control.should_stop() {
                stopped_at = Some(Instant::now());
            }
        }
        Ok(())
    }
}

fn spawn_thread(
    program: Program,
    control: Control,
    send: impl Fn(Event) + Send + 'static,
) -> io::Result<JoinHandle<()>> {
    Builder::new().stack_size(STACK_BYTES).spawn(move || engine::solve(&program, &control, &send))
}

/// Starts a process for this model. `None` if the host is a thread, the model is small, or the
/// process cannot be started.
fn spawn_process(host: &Host, model: &Program) -> Option<Child> {
    let Host::Process { program, arguments } = host else { return None };
    let terms: usize = model.constraints.iter().map(|constraint| constraint.terms.len()).sum();
    if terms < TERMS_FOR_A_PROCESS {
        return None;
    }
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    command.spawn().ok()
}

/// Sends the request, and forwards the events. `to` stays open, since the child exits when it
/// closes.
fn relay(
    request: &Request,
    mut to: impl Write,
    from: impl io::Read,
    sender: &Sender<Event>,
) -> io::Result<()> {
    write_line(&mut to, request)?;
    for line in BufReader::new(from).lines() {
        // HiGHS may print a line of its own.
        if let Ok(event) = serde_json::from_str(&line?) {
            let _ = sender.send(event);
        }
    }
    Ok(())
}

fn write_line(to: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    to.write_all(&line)?;
    to.flush()
}

/// The other end of [`Host::Process`]: solves the program on standard input. It returns when that
/// is closed, which means that the caller is gone. The process should then end at once.
pub fn serve() -> io::Result<()> {
    let mut lines = io::stdin().lines();
    let Request { program, time_limit } =
        serde_json::from_str(&lines.next().unwrap_or(Ok(String::new()))?)?;
    let mut control = Control::new();
    if let Some(limit) = time_limit {
        control = control.with_time_limit(limit);
    }
    spawn_thread(program, control, |event| drop(write_line(&mut io::stdout(), &event)))?;
    // This blocks until the caller closes our input.
    lines.next().transpose()?;
    Ok(())
}
