//! Runs the command in a new process, so that the times are those that a user gets. A solve that is
//! repeated in one process finds its memory mapped and its code in the cache, and is far faster.

use std::ffi::OsString;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use pmuplace_output::{blank, row};
use serde_json::Value;

use crate::Result;
use crate::measure::{quantile, repeat};
use crate::results::rounded;

/// With this first argument, this program acts as the `pmuplace` command.
pub(crate) const AS_COMMAND: &str = "--as-command";
/// The options that solve a study with HiGHS alone, without our presolve.
pub(crate) const HIGHS: [&str; 4] = ["--solver", "bilp", "--presolve", "none"];
/// A command is repeated for this long, and at most this often.
const BUDGET: Duration = Duration::from_secs(1);
const MAX_REPEATS: usize = 31;
/// Linux's name for the peak of a process's memory.
const PEAK: &str = "VmHWM:";

/// Runs the command, and then tells the parent its peak memory.
pub(crate) fn be_command(words: impl Iterator<Item = OsString>) -> ExitCode {
    let code = pmuplace_command::run_as_process(words);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    for line in status.lines().filter(|line| line.starts_with(PEAK)) {
        eprintln!("{line}");
    }
    code.into()
}

/// A process of the command that has ended with an answer.
pub(crate) struct Finished {
    printed: Vec<u8>,
    pub(crate) seconds: f64,
    pub(crate) peak_mb: Option<f64>,
}

impl Finished {
    pub(crate) fn run(words: &[&str]) -> Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(AS_COMMAND).args(words).args(["--quiet", "--format", "json"]);
        let began = Instant::now();
        let output = command.output()?;
        let seconds = began.elapsed().as_secs_f64();
        let errors = String::from_utf8_lossy(&output.stderr);
        let (errors, peak) = errors.rsplit_once(PEAK).unwrap_or((&errors, ""));
        if !output.status.success() {
            return Err(format!("pmuplace {}: {}\n{errors}", words.join(" "), output.status).into());
        }
        let kibibytes = peak.split_whitespace().next().and_then(|peak| peak.parse::<f64>().ok());
        Ok(Self { printed: output.stdout, seconds, peak_mb: kibibytes.map(|peak| peak * 1024e-6) })
    }
}

/// One run of the command, or the medians of several.
pub(crate) struct Run {
    json: Value,
    /// From the network in memory to the checked answer.
    pub(crate) solve_s: f64,
    /// From the start of the process to its end.
    pub(crate) command_s: f64,
    pub(crate) peak_mb: Option<f64>,
}

impl Run {
    pub(crate) fn once(words: &[&str]) -> Result<Self> {
        let Finished { printed, seconds: command_s, peak_mb } = Finished::run(words)?;
        let json: Value = serde_json::from_slice(&printed)?;
        let solve_s = json["solve_seconds"].as_f64().unwrap_or(command_s);
        Ok(Self { json, solve_s, command_s, peak_mb })
    }

    pub(crate) fn median(words: &[&str]) -> Result<Self> {
        Ok(Self::median_of(repeat(BUDGET, MAX_REPEATS, |_| Self::once(words))?))
    }

    /// The first answer, with the median times.
    pub(crate) fn median_of(mut runs: Vec<Self>) -> Self {
        let median = |time: fn(&Self) -> f64| quantile(runs.iter().map(time), 0.5);
        let solve_s = median(|run| run.solve_s);
        let command_s = median(|run| run.command_s);
        Self { solve_s, command_s, ..runs.swap_remove(0) }
    }

    /// Our solve, and that of HiGHS.
    pub(crate) fn beside_highs(words: &[&str]) -> Result<(Self, Self)> {
        let (ours, highs) = (Self::median(words)?, Self::median(&[words, &HIGHS].concat())?);
        if ours.is_proved() && highs.is_proved() && ours.number("cost") != highs.number("cost") {
            return Err(format!("{}: the solvers prove different optima", words.join(" ")).into());
        }
        Ok((ours, highs))
    }

    /// A field of the answer, as a cell of a table.
    pub(crate) fn text(&self, field: &str) -> String {
        match &self.json[field] {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }
    }

    pub(crate) fn number(&self, field: &str) -> Option<f64> {
        self.json[field].as_f64()
    }

    pub(crate) fn is_proved(&self) -> bool {
        self.json["status"] == "optimal"
    }

    /// The cost of a placement, or the score of a plan.
    pub(crate) fn value(&self) -> Option<f64> {
        self.number("cost").or(self.number("score"))
    }

    pub(crate) fn bound(&self) -> Option<f64> {
        self.number("lower_bound").or(self.number("upper_bound"))
    }

    /// The gap between the value and its bound, in per cent of the greater.
    pub(crate) fn gap_percent(&self) -> Option<f64> {
        let (value, bound) = (self.value()?, self.bound()?);
        Some(100.0 * (value - bound).abs() / value.max(bound).max(f64::MIN_POSITIVE))
    }

    /// The status, value, bound, gap, seconds and peak memory, as cells of a table.
    pub(crate) fn cells(&self) -> Vec<String> {
        row![
            self.text("status"),
            blank(self.value()),
            blank(self.bound()),
            blank(self.gap_percent().map(rounded)),
            rounded(self.solve_s),
            blank(self.peak_mb.map(rounded))
        ]
    }
}

impl std::fmt::Display for Run {
    /// The whole answer, as the command printed it.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.json.fmt(f)
    }
}

/// A temporary folder for the inputs that a suite makes. It is deleted on drop.
pub(crate) struct Scratch {
    folder: tempfile::TempDir,
}

impl Scratch {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self { folder: tempfile::tempdir()? })
    }

    /// Writes a file, and returns its path.
    pub(crate) fn file(&self, name: &str, content: &str) -> Result<String> {
        let path = self.folder.path().join(name);
        std::fs::write(&path, content)?;
        Ok(path.display().to_string())
    }
}
