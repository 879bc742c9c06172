//! Starts HiGHS on its [`Host`], follows its news, and stops it.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use pmuplace_cover::{Control, Cost, SolveError};
use serde::{Deserialize, Serialize};

use crate::engine::{self, News};
use crate::{Host, Program};

const POLL: Duration = Duration::from_millis(20);
/// How long HiGHS gets to stop by itself, where it need not be waited for.
const GRACE: Duration = Duration::from_millis(60);
/// HiGHS recurses deeply.
const STACK_BYTES: usize = 16 << 20;
/// A program with fewer terms has only short steps, and is mostly solved before a process could start.
const TERMS_FOR_A_PROCESS: usize = 1000;

/// The last that was heard of a solve.
pub(crate) struct Outcome {
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) lower_bound: Cost,
}

/// What a process is sent, as one line of JSON. It answers with a line for each piece of news.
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
    let (host, (sender, news)) = (Host::chosen(), channel());
    let ended = match spawn(&host, &program) {
        Some(mut child) => {
            let request = Request { program, time_limit: control.remaining() };
            let pipes = child.stdin.take().zip(child.stdout.take());
            std::thread::scope(|scope| {
                let relay = move || pipes.map(|(to, from)| relay(&request, to, from, &sender));
                let relay = Builder::new().spawn_scoped(scope, relay).map_err(failed);
                let ended = relay.and_then(|_| outcome.follow(&news, control, GRACE));
                let _ = child.kill();
                child.wait().map_err(failed).and(ended)
            })
        }
        None => {
            let thread = on_a_thread(program, control.clone(), move |it| drop(sender.send(it)));
            let thread = thread.map_err(failed)?;
            if matches!(host, Host::AbandonedThread) {
                outcome.follow(&news, control, GRACE)
            } else {
                let ended = outcome.follow(&news, control, Duration::MAX);
                thread.join().map_err(|_| failed("it panicked")).and(ended)
            }
        }
    };
    ended.map(|()| outcome)
}

impl Outcome {
    /// Takes in the news until the last, or until `patience` after the solve should have stopped.
    fn follow(
        &mut self,
        news: &Receiver<News>,
        control: &Control,
        patience: Duration,
    ) -> Result<(), SolveError> {
        let mut due: Option<Instant> = None;
        while due.is_none_or(|due| due.elapsed() < patience) {
            match news.recv_timeout(POLL) {
                Ok(News::Figures { best, bound }) => {
                    self.lower_bound = bound;
                    control.report(best, Some(bound));
                }
                Ok(News::Point(values)) => self.values = Some(values),
                Ok(News::Ended(bound)) => {
                    self.lower_bound = self.lower_bound.max(bound.map_err(SolveError::Failed)?);
                    break;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(failed("it ended without an answer, perhaps for lack of memory"));
                }
            }
            due = due.or(control.should_stop().then(Instant::now));
        }
        Ok(())
    }
}

fn on_a_thread(
    program: Program,
    control: Control,
    tell: impl Fn(News) + Send + 'static,
) -> io::Result<JoinHandle<()>> {
    Builder::new().stack_size(STACK_BYTES).spawn(move || engine::solve(&program, &control, &tell))
}

/// A process for this program, if the host is one, it is worth one, and one can be had.
fn spawn(host: &Host, solved: &Program) -> Option<Child> {
    let Host::Process { program, arguments } = host else { return None };
    let terms: usize = solved.constraints.iter().map(|constraint| constraint.terms.len()).sum();
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    (terms >= TERMS_FOR_A_PROCESS).then(|| command.spawn().ok())?
}

/// Sends the request, and passes on the news. `to` stays open, as a sign that we are alive.
fn relay(
    request: &Request,
    mut to: impl Write,
    from: impl io::Read,
    sender: &Sender<News>,
) -> io::Result<()> {
    write_line(&mut to, request)?;
    for line in BufReader::new(from).lines() {
        // HiGHS may print a line of its own.
        if let Ok(news) = serde_json::from_str(&line?) {
            let _ = sender.send(news);
        }
    }
    Ok(())
}

fn write_line(to: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    to.write_all(&line).and_then(|()| to.flush())
}

/// The other end of [`Host::Process`]: solves the program on standard input. It returns when that
/// is closed, which means that the caller is gone. The process should then end at once.
pub fn serve() -> io::Result<()> {
    let mut lines = io::stdin().lines();
    let Request { program, time_limit } =
        serde_json::from_str(&lines.next().unwrap_or(Ok(String::new()))?)?;
    let control = time_limit.into_iter().fold(Control::new(), Control::with_time_limit);
    on_a_thread(program, control, |news| drop(write_line(&mut io::stdout(), &news)))?;
    lines.next().transpose().map(drop)
}
