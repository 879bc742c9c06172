//! An experiment: every competitor on every problem, from many seeds.
//!
//! A *run* is one whole solve, from the network in memory to the checked placement, by one competitor
//! from one seed. Each run goes into the [`record`] as it ends. Every table and plot is then derived
//! from those runs, so no two tables can disagree, and a stopped experiment can resume.

mod competitors;
pub(crate) mod folder;
mod manifest;
mod peers;
mod problems;
mod record;
mod run;

use std::path::Path;
use std::time::Duration;

use pmuplace_output::counted;

pub(crate) use competitors::{Competitor, Entrants};
pub(crate) use problems::{DEFAULT_SCENARIO, Problem, Sources};
pub(crate) use run::{Found, Improvement, Run};

use crate::progress::progress;
use crate::{Args, Result};
use manifest::Manifest;
use record::Record;

/// A solver that is not randomised is repeated only to time it, and only if it is faster than this.
const WORTH_REPEATING: Duration = Duration::from_secs(1);

/// The runs of one competitor on one problem, in the order of their seeds.
pub(crate) struct Series<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) competitor: &'a Competitor,
    pub(crate) runs: Vec<Run>,
}

/// A finished experiment.
pub(crate) struct Experiment<'a> {
    pub(crate) problems: &'a [Problem<'a>],
    pub(crate) entrants: &'a Entrants,
    /// By problem, and then by competitor.
    pub(crate) series: Vec<Series<'a>>,
}

impl<'a> Experiment<'a> {
    /// Makes each run that the folder does not have already.
    pub(crate) fn conduct<'s: 'a>(
        args: &Args,
        sources: &Sources,
        problems: &'a mut [Problem<'s>],
        entrants: &'a Entrants,
        folder: &Path,
    ) -> Result<Self> {
        let manifest = Manifest::new(args, sources, entrants)?;
        folder::vet(folder, &sources.inputs)?;
        let resumes = args.experiment.resume && manifest.matches_the_one_in(folder)?;
        let stored = if resumes { record::read(folder)? } else { record::Stored::default() };
        for problem in problems.iter_mut() {
            match stored.optimum_of(problem) {
                Some(optimum) => problem.take_optimum(optimum, args)?,
                None => problem.prove_optimum(args)?,
            }
        }
        let problems = &*problems;

        let mut record = Record::open(folder, &stored)?;
        manifest.save(folder)?;
        if resumes {
            progress(&format!("Resuming, with {} kept", counted(stored.len(), "run", "runs")));
        }
        progress(&format!(
            "Each run goes into {} as it ends. If this is stopped, repeat it with --resume.",
            folder.join(record::RUNS).display()
        ));
        let mut series = Vec::new();
        for (problem, number) in problems.iter().zip(1..) {
            for group in entrants.competitors.chunk_by(|a, b| a.solver == b.solver) {
                let solver = group[0].solver;
                let place = format!("{number} of {}", problems.len());
                progress(&format!("Running {solver} on {} ({place})", problem.label()));
                let mut own = Vec::new();
                for competitor in group.iter().filter(|competitor| competitor.suits(problem)) {
                    own.push(Series { problem, competitor, runs: Vec::new() });
                }
                fill(&mut own, args, &stored, &mut record)?;
                series.append(&mut own);
            }
        }
        Ok(Self { problems, entrants, series })
    }

    /// The series of one problem, variants included.
    pub(crate) fn on(&self, problem: &Problem) -> impl Iterator<Item = &Series<'a>> {
        self.series.iter().filter(move |series| std::ptr::addr_eq(series.problem, problem))
    }

    /// The series of one problem, without the variants.
    pub(crate) fn main_on(&self, problem: &Problem) -> impl Iterator<Item = &Series<'a>> {
        self.on(problem).filter(|series| !series.competitor.is_variant)
    }

    /// The series of the competitor with this label, such as `sqp gradients=finite`.
    pub(crate) fn find(&self, problem: &Problem, label: &str) -> Option<&Series<'a>> {
        self.on(problem).find(|series| series.competitor.label() == label)
    }
}

/// Makes the runs of one solver on one problem. Its settings take turns at each seed, so that a drift
/// in the machine's speed favours none of them.
fn fill(
    group: &mut [Series],
    args: &Args,
    stored: &record::Stored,
    record: &mut Record,
) -> Result<()> {
    for number in 0.. {
        let seed = args.seed.wrapping_add(number);
        let mut is_complete = true;
        for series in group.iter_mut().filter(|series| series.needs_another_run(args)) {
            is_complete = false;
            let run = match stored.run(series, seed)? {
                Some(run) => run,
                None => {
                    let run = Run::make(series, seed, args.experiment.time_limit)?;
                    record.append(series, &run)?;
                    series.tell_of_failure(&run);
                    series.tell_of_long_wait(&run, args);
                    run
                }
            };
            series.runs.push(run);
        }
        if is_complete {
            break;
        }
    }
    Ok(())
}

impl Series<'_> {
    fn needs_another_run(&self, args: &Args) -> bool {
        let is_slow = |run: &Run| run.seconds > WORTH_REPEATING.as_secs_f64();
        if !self.competitor.is_randomised && self.runs.first().is_some_and(is_slow) {
            return false;
        }
        self.runs.len() < self.competitor.planned_runs(self.problem, args)
    }

    /// Shows the first failure of a series. The record has them all.
    fn tell_of_failure(&self, run: &Run) {
        if let Err(cause) = &run.outcome
            && self.runs.iter().all(|earlier| earlier.outcome.is_ok())
        {
            let (competitor, problem) = (self.competitor.label(), self.problem.label());
            progress(&format!(
                "warning: {competitor} failed on {problem}, seed {}: {cause}",
                run.seed
            ));
        }
    }

    /// After the first run, says how long the series will take if that is over a minute.
    fn tell_of_long_wait(&self, run: &Run, args: &Args) {
        let runs = self.competitor.planned_runs(self.problem, args);
        let minutes = run.seconds * runs as f64 / 60.0;
        if self.runs.is_empty() && self.competitor.is_randomised && minutes > 1.0 {
            let label = self.competitor.label();
            progress(&format!(
                "The {runs} runs of {label} may take {minutes:.0} min; --starts sets their number"
            ));
        }
    }

    /// The placements of the runs that did not fail.
    pub(crate) fn found(&self) -> impl Iterator<Item = &Found> {
        self.runs.iter().filter_map(|run| run.outcome.as_ref().ok())
    }

    /// The first of the cheapest runs.
    pub(crate) fn best(&self) -> Option<(&Run, &Found)> {
        let found = self.runs.iter().filter_map(|run| Some((run, run.outcome.as_ref().ok()?)));
        found.min_by(|(_, a), (_, b)| a.cost.total_cmp(&b.cost))
    }

    /// The runs whose cost is the proved optimum.
    pub(crate) fn hits(&self) -> impl Iterator<Item = &Run> {
        self.runs.iter().filter(|run| run.cost().is_some() && run.cost() == self.problem.optimum)
    }

    /// The placements at its own least cost, each once, in the order of the runs.
    pub(crate) fn distinct_best(&self) -> Vec<&Found> {
        let least = self.best().map(|(_, found)| found.cost);
        let mut seen = std::collections::HashSet::new();
        self.found().filter(|found| Some(found.cost) == least && seen.insert(&found.pmus)).collect()
    }

    /// The number of different optimal placements that it found, if the optimum is proved.
    pub(crate) fn distinct_optima(&self) -> Option<usize> {
        let has_hit = self.hits().next().is_some();
        self.problem.optimum.map(|_| if has_hit { self.distinct_best().len() } else { 0 })
    }
}
