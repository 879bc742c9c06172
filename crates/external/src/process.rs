//! A running program and its three pipes.
//!
//! Each pipe has a thread, so that a program that neither reads nor writes cannot block the caller.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// A longer line is split, so that output with no end of line cannot fill the memory.
const LONGEST_LINE: u64 = 64 << 20;
/// The lines that may wait to be read before the program is made to wait.
const WAITING_LINES: usize = 16;
/// How much of the end of standard error is kept.
const ERROR_BYTES: usize = 600;
/// How long a program gets to end by itself, and its pipes to drain.
const SHUTDOWN_GRACE: Duration = Duration::from_millis(500);

/// The result of waiting for a line.
pub(crate) enum Received {
    Line(String),
    Timeout,
    /// The program has ended, or has closed its standard output.
    End,
}

pub(crate) struct Process {
    child: Child,
    group: Option<Watchdog>,
    input: Option<Sender<String>>,
    output: Receiver<String>,
    errors: Arc<Mutex<VecDeque<u8>>>,
    error_reader: JoinHandle<()>,
}

impl Process {
    /// Runs the first word, with the others as its arguments.
    pub(crate) fn spawn(words: &[String]) -> io::Result<Self> {
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let group = Watchdog::guard(&mut command)?;
        let mut child = command.spawn()?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };

        let (input, requests) = channel::<String>();
        thread::Builder::new()
            .spawn(move || requests.iter().try_for_each(|line| stdin.write_all(line.as_bytes())))?;
        let (lines, output) = sync_channel(WAITING_LINES);
        thread::Builder::new().spawn(move || {
            let mut stdout = BufReader::new(stdout);
            while let Some(line) = next_line(&mut stdout) {
                if lines.send(line).is_err() {
                    break;
                }
            }
        })?;
        let errors = Arc::default();
        let kept = Arc::clone(&errors);
        let error_reader = thread::Builder::new().spawn(move || keep_tail(stderr, &kept))?;
        Ok(Self { child, group, input: Some(input), output, errors, error_reader })
    }

    /// Queues a line. If the program has gone, the next wait says so.
    pub(crate) fn send(&self, line: String) {
        if let Some(input) = &self.input {
            let _ = input.send(line);
        }
    }

    pub(crate) fn receive(&mut self, timeout: Duration) -> Received {
        // One of its own children may hold the pipe open after it has ended.
        let had_ended = self.status().is_some();
        match self.output.recv_timeout(timeout) {
            Ok(line) => Received::Line(line),
            Err(RecvTimeoutError::Timeout) if !had_ended => Received::Timeout,
            Err(_) => Received::End,
        }
    }

    fn status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// Closes its input, and gives it a moment to end by itself.
    pub(crate) fn close(&mut self) -> Option<ExitStatus> {
        self.input = None;
        wait_until(|| self.status().is_some());
        self.status()
    }

    /// Kills it, and returns the last three lines of its standard error, joined into one.
    pub(crate) fn kill_and_read_errors(mut self) -> String {
        self.kill();
        wait_until(|| self.error_reader.is_finished());
        let mut errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        let text = String::from_utf8_lossy(errors.make_contiguous());
        let lines: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        lines[lines.len().saturating_sub(3)..].join(" / ")
    }

    fn kill(&mut self) {
        self.group = None;
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

fn next_line(from: &mut impl BufRead) -> Option<String> {
    let mut bytes = Vec::new();
    let count = from.take(LONGEST_LINE).read_until(b'\n', &mut bytes).ok()?;
    (count > 0).then(|| String::from_utf8_lossy(&bytes).into_owned())
}

fn keep_tail(mut from: impl Read, kept: &Mutex<VecDeque<u8>>) {
    let mut buffer = [0; 4096];
    while let Ok(count @ 1..) = from.read(&mut buffer) {
        let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend(&buffer[..count]);
        let excess = kept.len().saturating_sub(ERROR_BYTES);
        kept.drain(..excess);
    }
}

fn wait_until(mut is_done: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_done() && began.elapsed() < SHUTDOWN_GRACE {
        thread::sleep(Duration::from_millis(1));
    }
}

/// The leader of a process group, which kills the whole group when its own input closes.
///
/// That happens when this is dropped, and also when our process ends in any other way, even by
/// SIGKILL. So neither the program nor its children outlive us.
struct Watchdog(Child);

impl Watchdog {
    #[cfg(unix)]
    fn guard(command: &mut Command) -> io::Result<Option<Self>> {
        use std::os::unix::process::CommandExt;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"]).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let watchdog = Self(shell.spawn()?);
        command.process_group(watchdog.0.id().cast_signed());
        Ok(Some(watchdog))
    }

    /// Without process groups, only the program itself is killed.
    #[cfg(not(unix))]
    fn guard(_: &mut Command) -> io::Result<Option<Self>> {
        Ok(None)
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        // Waiting closes its input first.
        let _ = self.0.wait();
    }
}
