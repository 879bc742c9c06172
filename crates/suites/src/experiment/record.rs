//! The record of runs: `runs.csv`, and `curves.csv` for the improvements within them.
//!
//! A run's improvements are appended first, and its own line last. So whenever the experiment is
//! stopped, each whole line of `runs.csv` is a run with its whole curve.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pmuplace::BusIndex;
use pmuplace_output::{blank, csv_lines, defused, row, write_whole};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::run::{Found, Improvement, Run};
use super::{Problem, Series, folder};
use crate::Result;
use crate::cases::positions;

pub(super) const RUNS: &str = "runs.csv";
pub(super) const CURVES: &str = "curves.csv";
const RUNS_HEADER: &str = "network,scenario,solver,parameters,seed,status,cost,optimum,seconds,\
    seconds_to_best,iterations,evaluations,pmus,count,sori,positions,cause\n";
const CURVES_HEADER: &str = "network,scenario,solver,parameters,seed,seconds,evaluations,cost\n";

/// The first five cells of a line in either file, which say which run it belongs to.
type Key = [String; 5];

fn key(series: &Series, seed: u64) -> Key {
    let Series { problem, competitor, .. } = series;
    let (parameters, seed) = (competitor.parameters(), seed.to_string());
    [problem.network, problem.scenario, competitor.solver, &parameters, &seed]
        .map(|cell| defused(cell).into())
}

/// The two files, open for appending.
pub(super) struct Record {
    folder: PathBuf,
    runs: File,
    curves: File,
}

impl Record {
    /// Leaves only the `stored` runs in the folder, and none of the tables of an earlier experiment.
    pub(super) fn open(folder: &Path, stored: &Stored) -> Result<Self> {
        let failed = |error| folder::unwritable(folder, &error);
        let open = |name| File::options().append(true).create(true).open(folder.join(name));
        fs::create_dir_all(folder).map_err(failed)?;
        let mut runs = open(RUNS).map_err(failed)?;
        if let Err(TryLockError::WouldBlock) = runs.try_lock() {
            return Err(format!("another experiment is writing to {}", folder.display()).into());
        }
        folder::clear(folder, stored.len() > 0).map_err(failed)?;
        runs.set_len(stored.bytes as u64).map_err(failed)?;
        if stored.bytes == 0 {
            runs.write_all(RUNS_HEADER.as_bytes()).map_err(failed)?;
        }
        let mut curves = CURVES_HEADER.to_owned();
        for key in &stored.order {
            curves += &curve_lines(key, &stored.runs[key].curve);
        }
        write_whole(&folder.join(CURVES), curves.as_bytes()).map_err(failed)?;
        Ok(Self { folder: folder.into(), runs, curves: open(CURVES).map_err(failed)? })
    }

    pub(super) fn append(&mut self, series: &Series, run: &Run) -> Result<()> {
        let key = key(series, run.seed);
        let found = run.outcome.as_ref().ok();
        let status = match found {
            Some(found) if found.is_proved => "optimal",
            Some(_) => "feasible",
            None => "failed",
        };
        let pmus = found.map_or(&[][..], |found| &found.pmus);
        let mut line = key.to_vec();
        line.extend(row![
            status,
            blank(run.cost()),
            blank(series.problem.optimum),
            run.seconds,
            blank(run.seconds_to_best()),
            blank(run.iterations),
            blank(run.evaluations),
            series.problem.study.network().ids(pmus).join(" "),
            blank(found.map(|found| found.count)),
            blank(found.map(|found| found.sori)),
            positions(pmus),
            blank(run.outcome.as_ref().err()),
        ]);
        let written = self.curves.write_all(curve_lines(&key, &run.curve).as_bytes());
        let written = written.and_then(|()| self.runs.write_all(csv_lines([&line]).as_bytes()));
        written.map_err(|error| folder::unwritable(&self.folder, &error))
    }
}

fn curve_lines(key: &Key, curve: &[Improvement]) -> String {
    let line = |at: &Improvement| {
        [key.to_vec(), row![at.seconds, blank(at.evaluations), at.cost]].concat()
    };
    csv_lines(&curve.iter().map(line).collect::<Vec<_>>())
}

/// The runs that a folder has from an earlier start of the same experiment.
#[derive(Default)]
pub(super) struct Stored {
    path: PathBuf,
    /// The length of the whole lines of `runs.csv`.
    bytes: usize,
    order: Vec<Key>,
    runs: HashMap<Key, StoredRun>,
}

struct StoredRun {
    line: u64,
    cells: RunCells,
    curve: Vec<Improvement>,
}

#[derive(Deserialize)]
struct RunCells {
    status: String,
    cost: Option<f64>,
    optimum: Option<f64>,
    seconds: f64,
    iterations: Option<u64>,
    evaluations: Option<u64>,
    count: Option<usize>,
    sori: Option<usize>,
    positions: String,
    cause: String,
}

#[derive(Deserialize)]
struct CurveCells {
    seconds: f64,
    evaluations: Option<u64>,
    cost: f64,
}

pub(super) fn read(folder: &Path) -> Result<Stored> {
    let path = folder.join(RUNS);
    let text = whole_lines(&path)?;
    let mut stored = Stored { bytes: text.len(), ..Stored::default() };
    for (line, key, cells) in parse(&path, &text, RUNS_HEADER)? {
        if stored.runs.insert(key.clone(), StoredRun { line, cells, curve: Vec::new() }).is_some() {
            return Err(format!("{}, line {line}: this run is there twice", path.display()).into());
        }
        stored.order.push(key);
    }
    stored.path = path;

    let path = folder.join(CURVES);
    for (_, key, cells) in parse(&path, &whole_lines(&path)?, CURVES_HEADER)? {
        let CurveCells { seconds, evaluations, cost } = cells;
        if let Some(run) = stored.runs.get_mut(&key) {
            run.curve.push(Improvement { seconds, evaluations, cost });
        }
    }
    Ok(stored)
}

/// A file's content, without a last line that was cut short.
fn whole_lines(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        bytes => bytes.map_err(|error| format!("cannot read {}: {error}", path.display()))?,
    };
    bytes.truncate(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1));
    Ok(bytes)
}

/// Each line's number, its key and its other cells.
fn parse<T: DeserializeOwned>(
    path: &Path,
    text: &[u8],
    header: &str,
) -> Result<Vec<(u64, Key, T)>> {
    let fault = |line: u64, cause: &dyn std::fmt::Display| {
        format!(
            "{}, line {line}: {cause}; --resume needs this file as it was written",
            path.display()
        )
    };
    let mut reader = csv::Reader::from_reader(text);
    let headings = reader.headers().map_err(|error| fault(1, &error))?.clone();
    if !text.is_empty() && headings.iter().ne(header.trim_end().split(',')) {
        return Err(fault(1, &"these are not its headings").into());
    }
    let mut lines = Vec::new();
    for record in reader.records() {
        let record = record
            .map_err(|error| fault(error.position().map_or(1, csv::Position::line), &error))?;
        let line = record.position().map_or(1, csv::Position::line);
        let cells = record.deserialize(Some(&headings)).map_err(|error| fault(line, &error))?;
        lines.push((line, std::array::from_fn(|at| record[at].to_owned()), cells));
    }
    Ok(lines)
}

impl Stored {
    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    /// The optimum that this problem's runs were judged by, if it has any runs.
    pub(super) fn optimum_of(&self, problem: &Problem) -> Option<Option<f64>> {
        let names = [problem.network, problem.scenario].map(defused);
        let key = self.order.iter().find(|key| key[..2] == names)?;
        Some(self.runs[key].cells.optimum)
    }

    pub(super) fn run(&self, series: &Series, seed: u64) -> Result<Option<Run>> {
        let Some(StoredRun { line, cells, curve }) = self.runs.get(&key(series, seed)) else {
            return Ok(None);
        };
        let outcome = if cells.status == "failed" {
            Err(cells.cause.clone())
        } else {
            let is_whole = |found: &Found| curve.last().is_some_and(|last| last.cost == found.cost);
            let found = cells.placement(series.problem.buses()).filter(is_whole);
            let cause = format!("this run lacks its placement, or its lines in {CURVES}");
            Ok(found.ok_or_else(|| format!("{}, line {line}: {cause}", self.path.display()))?)
        };
        let RunCells { seconds, iterations, evaluations, .. } = *cells;
        Ok(Some(Run { seed, outcome, seconds, iterations, evaluations, curve: curve.clone() }))
    }
}

impl RunCells {
    fn placement(&self, buses: usize) -> Option<Found> {
        let bus = |word: &str| {
            let position = word.parse().ok().filter(|position| (1..=buses).contains(position))?;
            Some(BusIndex::new(position - 1))
        };
        Some(Found {
            cost: self.cost?,
            is_proved: self.status == "optimal",
            count: self.count?,
            sori: self.sori?,
            pmus: self.positions.split_whitespace().map(bus).collect::<Option<_>>()?,
        })
    }
}
