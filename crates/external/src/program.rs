//! The conversation with one program. Any fault ends its process, and the next cover starts a new one.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pmuplace_cover::{Column, Control, ControlExt, Cost, Cover, Solution, SolveError};

use crate::process::{Process, Received};
use crate::protocol::{self, Reply, shortened};

/// How often a wait looks for a cancellation.
const POLL: Duration = Duration::from_millis(20);
/// A program may use its whole time limit, so it gets this much more time to send `done`.
const GRACE: Duration = Duration::from_secs(1);
/// A reply counts if it is late by no more than this plus a twentieth of the time limit.
const LATENESS: Duration = Duration::from_millis(100);
/// A program gets this long to start, or the time limit if that is longer.
const START_UP: Duration = Duration::from_secs(10);
/// After this many start-ups in a row have timed out, a program is not started again.
const MAX_SILENT_START_UPS: usize = 2;
/// The time limit that is sent where there is none, or a longer one. Every solver accepts it.
const LONGEST_LIMIT: Duration = Duration::from_secs(1_000_000);

/// A command that solves covers. Its clones share one process, which ends with the last of them.
#[derive(Clone)]
pub struct Program {
    name: &'static str,
    words: Arc<[String]>,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    process: Option<Process>,
    has_run: bool,
    /// For each set of parameters that it has been warmed up with: whether it then gives bounds.
    gives_bounds: BTreeMap<Vec<(String, String)>, bool>,
    version: Option<String>,
    /// The error of each start-up that timed out, since the last one that succeeded.
    silent_start_ups: Vec<SolveError>,
}

/// Why a request never got its `done`.
enum Interruption {
    Cancelled,
    Silent {
        waited: Duration,
        /// The last line of output that was not a reply.
        ignored_line: Option<String>,
    },
    Ended,
    /// What was wrong with a reply.
    InvalidReply(String),
}

impl Program {
    /// Splits the command into words as a shell would. Nothing runs yet.
    pub fn new(name: &str, command: &str) -> Result<Self, String> {
        let words =
            shell_words::split(command).map_err(|error| format!("{error} in the command"))?;
        if words.is_empty() {
            return Err("the command is empty".into());
        }
        Ok(Self { name: interned(name), words: words.into(), state: Arc::default() })
    }

    /// Its name as a solver.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The program, and then its arguments.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// The version that it gave when it started, if any.
    pub fn version(&self) -> Option<String> {
        self.state().version.clone()
    }

    /// Whether its command has ever been started, successfully or not.
    pub fn has_run(&self) -> bool {
        self.state().has_run
    }

    pub(crate) fn gives_bounds(&self, parameters: &[(String, String)]) -> bool {
        self.state().gives_bounds.get(parameters) == Some(&true)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts its process unless that is running, and waits until it has answered a small cover with
    /// these parameters.
    pub(crate) fn start(
        &self,
        parameters: &[(String, String)],
        control: &Control,
    ) -> Result<(), SolveError> {
        let state = &mut *self.state();
        if state.process.is_some() && state.gives_bounds.contains_key(parameters) {
            return Ok(());
        }
        if let Some(error) = state.silent_start_ups.get(MAX_SILENT_START_UPS - 1) {
            return Err(error.clone());
        }
        let running = state.process.take().map_or_else(|| Process::spawn(&self.words), Ok);
        let mut process = running.map_err(|error| {
            SolveError::Failed(format!(
                "{} cannot be started: {}: {error}",
                self.name, self.words[0]
            ))
        })?;
        state.has_run = true;
        let limit = control.remaining().unwrap_or(LONGEST_LIMIT).min(LONGEST_LIMIT);
        // A program that always uses its whole time limit should not do so here.
        let request = protocol::request(&small_cover(), 1, limit.min(GRACE), parameters);
        let answered = exchange(&mut process, request, limit.max(START_UP), control, |reply| {
            *state.gives_bounds.entry(parameters.to_vec()).or_default() |= reply.has_bound();
            state.version = reply.version().or(state.version.take());
            Ok(())
        });
        let Err(interruption) = answered else {
            state.process = Some(process);
            state.silent_start_ups.clear();
            return Ok(());
        };
        let was_silent = matches!(interruption, Interruption::Silent { .. });
        let error = self.failure(process, interruption, " while starting");
        if was_silent {
            state.silent_start_ups.push(error.clone());
        }
        Err(error)
    }

    /// Asks for one start. `None` if the program says that the start failed.
    pub(crate) fn solve(
        &self,
        cover: &Cover,
        seed: u64,
        parameters: &[(String, String)],
        control: &Control,
    ) -> Result<Option<Solution>, SolveError> {
        // During lazy constraint generation, a round has only a share of the time. A program that
        // finds nothing in its share is asked again, with all the time that is left.
        let share = control.time_for_starts().unwrap_or(LONGEST_LIMIT);
        let solution = self.ask(cover, seed, parameters, share, control)?;
        let has_used_its_share = control.time_for_starts().is_some_and(|left| left.is_zero());
        if solution.is_none() && has_used_its_share {
            return self.ask(cover, seed, parameters, LONGEST_LIMIT, control);
        }
        Ok(solution)
    }

    fn ask(
        &self,
        cover: &Cover,
        seed: u64,
        parameters: &[(String, String)],
        limit: Duration,
        control: &Control,
    ) -> Result<Option<Solution>, SolveError> {
        self.start(parameters, control)?;
        let mut state = self.state();
        let mut process = state.process.take().ok_or(SolveError::Stopped)?;
        let remaining = control.remaining().unwrap_or(LONGEST_LIMIT).min(LONGEST_LIMIT);
        let request = protocol::request(cover, seed, limit.min(remaining), parameters);

        let too_late = Instant::now() + remaining + LATENESS + remaining / 20;
        let mut replies = Replies::default();
        let ended = exchange(&mut process, request, remaining + GRACE, control, |reply| {
            if Instant::now() < too_late { replies.add(reply, cover, control) } else { Ok(()) }
        });
        if replies.bound.is_some() {
            state.gives_bounds.insert(parameters.to_vec(), true);
        }
        match ended {
            Ok(()) => {
                state.process = Some(process);
                match replies.into_solution(cover) {
                    None if control.should_stop() => Err(SolveError::Stopped),
                    solution => Ok(solution),
                }
            }
            // The protocol has no message for "stop", so the process is dropped.
            Err(Interruption::Cancelled) => {
                replies.into_solution(cover).map(Some).ok_or(SolveError::Stopped)
            }
            Err(interruption) => Err(self.failure(process, interruption, "")),
        }
    }

    /// Kills the process, and says what went wrong.
    fn failure(&self, mut process: Process, interruption: Interruption, when: &str) -> SolveError {
        let cause = match interruption {
            Interruption::Cancelled => return SolveError::Stopped,
            Interruption::InvalidReply(cause) => cause,
            Interruption::Ended => match process.close() {
                Some(status) if status.success() => {
                    format!("ended{when}, but it must answer every cover until its input closes")
                }
                Some(status) => format!("crashed{when} ({status})"),
                None => format!("closed its standard output{when}"),
            },
            Interruption::Silent { waited, ignored_line } => {
                let hint = match ignored_line {
                    Some(line) => format!("its last line was not a reply in valid JSON: {line}"),
                    None => "it must act on each line as it comes, send \"done\": true, and flush"
                        .into(),
                };
                let seconds = waited.as_secs_f64();
                format!(
                    "was silent past the time limit{when}, with no \"done\" in {seconds:.1} s ({hint})"
                )
            }
        };
        SolveError::Failed(match process.kill_and_read_errors().as_str() {
            "" => format!("{} {cause}", self.name),
            errors => format!("{} {cause}; its standard error ends: {errors}", self.name),
        })
    }
}

impl Drop for State {
    fn drop(&mut self) {
        if let Some(mut process) = self.process.take() {
            process.close();
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, shell_words::join(self.words()))
    }
}

/// Sends a request, and passes on each reply up to the one that says `done`.
fn exchange(
    process: &mut Process,
    request: String,
    timeout: Duration,
    control: &Control,
    mut on_reply: impl FnMut(&Reply) -> Result<(), String>,
) -> Result<(), Interruption> {
    let began = Instant::now();
    let mut ignored_line = None;
    process.send(request);
    while began.elapsed() < timeout {
        match process.receive(POLL) {
            Received::End => return Err(Interruption::Ended),
            Received::Timeout => {}
            Received::Line(line) => match Reply::parse(&line) {
                Some(reply) => {
                    on_reply(&reply).map_err(Interruption::InvalidReply)?;
                    if reply.is_done() {
                        return Ok(());
                    }
                }
                None if line.trim().is_empty() => {}
                None if line.starts_with("{'columns'") => {
                    let shown = shortened(line.trim());
                    let cause =
                        format!("printed a Python dict, where json.dumps is needed: {shown}");
                    return Err(Interruption::InvalidReply(cause));
                }
                None => ignored_line = Some(shortened(line.trim())),
            },
        }
        if control.is_cancelled() {
            return Err(Interruption::Cancelled);
        }
    }
    Err(Interruption::Silent { waited: timeout, ignored_line })
}

/// The best solution, the best bound and the work in the replies to one request.
#[derive(Default)]
struct Replies {
    best: Option<(Cost, Vec<Column>)>,
    bound: Option<Cost>,
    iterations: u64,
    evaluations: u64,
}

impl Replies {
    /// Validates a reply, adds it, and reports the progress.
    fn add(&mut self, reply: &Reply, cover: &Cover, control: &Control) -> Result<(), String> {
        // A reply gives the totals for its request so far.
        let iterations = reply.count("iterations").unwrap_or(0).max(self.iterations);
        let evaluations = reply.count("evaluations").unwrap_or(0).max(self.evaluations);
        control.count_iterations(iterations - self.iterations);
        control.count_evaluations(evaluations - self.evaluations);
        self.iterations = iterations;
        self.evaluations = evaluations;

        if let Some(columns) = reply.columns(cover)? {
            let cost = cover.cost_of(&columns);
            if self.best.as_ref().is_none_or(|(best, _)| cost <= *best) {
                self.best = Some((cost, columns));
            }
        }
        let cost = self.best.as_ref().map(|(cost, _)| *cost);
        self.bound = self.bound.max(reply.bound()?);
        if let Some(bound) = self.bound {
            // A greedy solution exposes many false bounds that the program's own answer does not.
            let mut valid = cost.unwrap_or(Cost::MAX);
            if reply.is_done() {
                valid = valid.min(cover.cost_of(&cover.complete(&[])));
            }
            if valid < bound {
                return Err(format!(
                    "gave a false bound: {bound} is above a valid cost of {valid}"
                ));
            }
        }
        control.report(cost, self.bound);
        Ok(())
    }

    fn into_solution(self, cover: &Cover) -> Option<Solution> {
        let (_, columns) = self.best?;
        let mut solution = Solution::new(cover, columns);
        solution.lower_bound = self.bound;
        Some(solution)
    }
}

/// The cover that warms a program up. The reply to it is not validated.
fn small_cover() -> Cover {
    let mut cover = Cover::new(vec![1, 1, 1]).expect("these costs are small");
    for row in [[0, 1], [1, 2]] {
        cover.add_row(&row, 1).expect("these columns exist");
    }
    cover
}

/// A solver's name must be `&'static str`, so it is leaked. This leaks each distinct name only
/// once.
fn interned(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name).copied().unwrap_or_else(|| String::from(name).leak());
    names.insert(name);
    name
}
