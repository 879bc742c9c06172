//! Table A3 and Figure 4: the iterations of `sqp` and `rqp`.
//!
//! Recording iterations would slow the timed runs. A seed always gives the same iterations, so some of
//! the recorded runs are replayed instead.

use pmuplace::Presolve;
use pmuplace::cover::{Cover, SolveError};
use pmuplace::rqp::{Iteration, Rqp, Trace};
use pmuplace_cover::seed_of_start;
use pmuplace_output::{Sheet, blank, row};
use pmuplace_presolve::Reduced;
use pmuplace_sqp::Sqp;

use crate::experiment::{Experiment, Problem, Series};
use crate::measure::median;
use crate::progress::progress;
use crate::results::{Results, Table, markdown, round_cell};
use crate::{Args, Result, plot};

/// The rate of convergence is the geometric mean over this many last steps.
pub(super) const RATE_STEPS: usize = 3;
/// The steps that count as near the solution.
pub(super) const FINAL_STEPS: usize = 5;
/// One run is replayed for this many, up to a limit.
const RUNS_PER_REPLAY: usize = 5;
const MOST_REPLAYS: usize = 20;
/// A table with more iterations than this shows only the first, the last, and every twentieth.
const MOST_SHOWN: usize = 40;

/// A solver that can be traced.
struct Method {
    solver: &'static str,
    /// The name of its Table A3 and Figure 4.
    file: &'static str,
    trace: fn(&Cover, u64) -> std::result::Result<Trace, SolveError>,
}

const METHODS: [Method; 2] = [
    Method {
        solver: "sqp",
        file: "convergence-sqp",
        trace: |cover, seed| Sqp::default().trace(cover, seed_of_start(seed, 0)),
    },
    Method {
        solver: "rqp",
        file: "convergence",
        trace: |cover, seed| Rqp::new().seed(seed).trace(cover, 0),
    },
];

/// The replayed runs of an experiment.
pub(super) struct Traces<'a> {
    all: Vec<Traced<'a>>,
}

/// Those of one method on one problem: its cheapest run, and then its first few.
pub(super) struct Traced<'a> {
    series: &'a Series<'a>,
    runs: Vec<(u64, Trace)>,
}

impl<'a> Traces<'a> {
    pub(super) fn replay(args: &Args, experiment: &'a Experiment) -> Result<Self> {
        let mut all = Vec::new();
        // Under a time budget, a run is many starts.
        let is_one_start =
            |problem: &&Problem| problem.is_plain && args.experiment.time_limit.is_none();
        for problem in experiment.problems.iter().filter(is_one_start) {
            let cover = problem.study.cover()?;
            let reduced = Reduced::new(&cover, Presolve::Rows);
            for method in &METHODS {
                let Some(series) = experiment.find(problem, method.solver) else { continue };
                let Some((best, _)) = series.best() else { continue };
                progress(&format!("Tracing {} on {}", method.solver, problem.label()));
                let count = series.runs.len().div_ceil(RUNS_PER_REPLAY).min(MOST_REPLAYS);
                let others =
                    series.runs.iter().filter(|run| run.seed != best.seed && run.outcome.is_ok());
                let mut runs = Vec::new();
                for run in [best].into_iter().chain(others).take(count) {
                    runs.push((run.seed, (method.trace)(reduced.kernel(), run.seed)?));
                }
                all.push(Traced { series, runs });
            }
        }
        Ok(Self { all })
    }

    pub(super) fn of(&self, problem: &Problem, solver: &str) -> Option<&Traced<'a>> {
        self.by(solver).find(|traced| std::ptr::addr_eq(traced.series.problem, problem))
    }

    fn by(&self, solver: &str) -> impl Iterator<Item = &Traced<'a>> {
        self.all.iter().filter(move |traced| traced.series.competitor.solver == solver)
    }

    /// Writes the rates of all traced runs, and each method's table and figure on the largest system.
    pub(super) fn describe(&self, results: &mut Results) -> Result<String> {
        if self.all.is_empty() {
            return Ok(
                "This experiment has no single starts of `sqp` or `rqp` with their defaults."
                    .into(),
            );
        }
        let mut page = format!(
            "Some runs are replayed from their seeds (`convergence-rates.csv`). The rate is the ratio of a step's\n\
             norm to that of the one before, over the last {RATE_STEPS} steps of the median run. A rate above 1\n\
             means that the last steps grow, until one lands exactly on a placement.\n\n{}",
            markdown(&self.rates(results))
        );
        for method in &METHODS {
            if let Some(largest) =
                self.by(method.solver).max_by_key(|traced| traced.series.problem.buses())
            {
                page += &largest.describe(method, results)?;
            }
        }
        Ok(page)
    }

    fn rates(&self, results: &mut Results) -> Sheet {
        let header = [
            "network",
            "solver",
            "traced",
            "median_iterations",
            "rate",
            "share_of_full_steps",
            "ending_in_full_steps",
        ];
        let rows = self.all.iter().map(|traced| {
            let steps = || traced.converged().flatten();
            let full = steps().filter(|step| step.step_length == 1.0).count();
            row![
                traced.series.problem.network,
                traced.series.competitor.solver,
                traced.converged().count(),
                blank(median(traced.converged().map(|steps| steps.len() as f64))),
                blank(traced.median_rate()),
                full as f64 / steps().count().max(1) as f64,
                traced.ending_in_unit_steps()
            ]
        });
        let data = Sheet::new(header, rows);
        results.table(Table {
            name: "convergence-rates",
            caption: "How the traced runs converge",
            shown: data.map_columns(&["rate", "share_of_full_steps"], round_cell),
            data,
        })
    }
}

/// The mean ratio of a step's norm to that of the one before, at the end of a run.
pub(super) fn final_rate(norms: &[f64]) -> Option<f64> {
    let last = &norms[norms.len().saturating_sub(RATE_STEPS + 1)..];
    let [first, .., end] = last else { return None };
    Some((end / first).powf(1.0 / (last.len() - 1) as f64)).filter(|rate| rate.is_finite())
}

impl Traced<'_> {
    /// The steps of each run that converged. The starting point is no step.
    pub(super) fn converged(&self) -> impl Iterator<Item = &[Iteration]> {
        let traces = self.runs.iter().map(|(_, trace)| trace);
        traces.filter(|trace| trace.columns.is_some()).map(|trace| &trace.iterations[1..])
    }

    pub(super) fn median_rate(&self) -> Option<f64> {
        let norms =
            |steps: &[Iteration]| steps.iter().map(|step| step.step_norm).collect::<Vec<_>>();
        median(self.converged().filter_map(|steps| final_rate(&norms(steps))))
    }

    /// The number of runs whose final steps are all taken in full.
    pub(super) fn ending_in_unit_steps(&self) -> usize {
        let is_full = |step: &Iteration| step.step_length == 1.0;
        self.converged().filter(|steps| steps.iter().rev().take(FINAL_STEPS).all(is_full)).count()
    }

    /// Writes the table and the figure of the cheapest run.
    fn describe(&self, method: &Method, results: &mut Results) -> Result<String> {
        let (seed, Trace { iterations, columns, .. }) = &self.runs[0];
        let count = columns.as_ref().map_or(0, Vec::len);
        let title = format!(
            "{} on {}, seed {seed}: {count} PMUs",
            method.solver, self.series.problem.network
        );
        let is_shown = |at: &&Iteration| {
            iterations.len() <= MOST_SHOWN
                || at.number < 3
                || at.number.is_multiple_of(20)
                || at.number + FINAL_STEPS >= iterations.len()
        };
        let table = results.table(Table {
            name: method.file,
            caption: &format!("Iterations of {title}"),
            data: sheet(iterations.iter()),
            shown: sheet(iterations.iter().filter(is_shown))
                .map_columns(&["objective"], |cell| crate::results::decimals(cell, 4))
                .map_columns(
                    &["feasibility", "step_length", "step_norm", "first_order_optimality"],
                    round_cell,
                ),
        });
        let (file, solver) = (method.file, method.solver);
        results.file(&format!("{file}.svg"), plot::convergence(&title, iterations)?);
        let some =
            if iterations.len() > MOST_SHOWN { " Some iterations are left out here." } else { "" };
        Ok(format!(
            "\n### The cheapest run of `{solver}` on the largest system (`{file}.csv`)\n\n\
             ![Figure 4 for {solver}]({file}.svg)\n\nIt has seed {seed}, and ends with {count} PMUs.{some}\n\n{}",
            markdown(&table)
        ))
    }
}

fn sheet<'a>(iterations: impl Iterator<Item = &'a Iteration>) -> Sheet {
    let header = [
        "iteration",
        "evaluations",
        "objective",
        "feasibility",
        "step_length",
        "step_norm",
        "first_order_optimality",
    ];
    let rows = iterations.map(|at| {
        let step = |value: f64| if at.number == 0 { String::new() } else { value.to_string() };
        row![
            at.number,
            at.evaluations,
            at.objective,
            at.feasibility,
            step(at.step_length),
            step(at.step_norm),
            at.optimality
        ]
    });
    Sheet::new(header, rows)
}
