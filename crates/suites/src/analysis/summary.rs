//! `summary.csv` and `failures.csv`: each competitor on each problem.

use pmuplace_output::{Sheet, blank, row};
use statrs::statistics::Statistics;

use super::statistics::hit_interval;
use crate::experiment::{Experiment, Series};
use crate::measure::median;
use crate::results::{Results, Table, decimals, round_cell, rounded};

/// The figures of a series. Those on cost are of the runs that did not fail.
impl Series<'_> {
    /// The cells that say which series a row is about.
    pub(crate) fn names(&self) -> Vec<String> {
        row![
            self.problem.network,
            self.problem.scenario,
            self.competitor.solver,
            self.competitor.parameters()
        ]
    }

    fn costs(&self) -> Vec<f64> {
        self.found().map(|found| found.cost).collect()
    }

    pub(crate) fn failed(&self) -> usize {
        self.runs.len() - self.found().count()
    }

    fn mean_cost(&self) -> Option<f64> {
        let costs = self.costs();
        // Summing the excesses keeps the mean of equal costs exactly that cost.
        let least = costs.iter().copied().reduce(f64::min)?;
        Some(least + costs.iter().map(|cost| cost - least).sum::<f64>() / costs.len() as f64)
    }

    /// Hits over runs, failed ones included. Without a proved optimum there is none.
    pub(crate) fn hit_rate(&self) -> Option<f64> {
        self.problem.optimum.map(|_| self.hits().count() as f64 / self.runs.len() as f64)
    }

    /// The repeats of a solver that is not randomised are no sample, so it has no interval.
    fn hit_interval(&self) -> Option<(f64, f64)> {
        let is_sample = self.competitor.is_randomised && self.problem.optimum.is_some();
        is_sample.then(|| hit_interval(self.hits().count(), self.runs.len()))
    }

    /// The hit rate with its interval, such as `0.76 (0.69 to 0.82)`.
    pub(crate) fn hit_rate_in_words(&self) -> String {
        match (self.hit_rate(), self.hit_interval()) {
            (Some(rate), Some((low, high))) => format!("{rate:.3} ({low:.3} to {high:.3})"),
            (rate, _) => blank(rate.map(|rate| format!("{rate:.3}"))),
        }
    }

    pub(crate) fn seconds(&self) -> impl Iterator<Item = f64> {
        self.runs.iter().map(|run| run.seconds)
    }

    /// The expected time to the optimum when runs are repeated: the time of all runs over the hits.
    pub(crate) fn expected_seconds(&self) -> Option<f64> {
        let hits = self.hits().count();
        (hits > 0).then(|| self.seconds().sum::<f64>() / hits as f64)
    }

    pub(crate) fn median_evaluations(&self) -> Option<f64> {
        median(self.runs.iter().filter_map(|run| Some(run.evaluations? as f64)))
    }
}

/// The columns that [`Series::names`] fills.
pub(crate) const NAMES: [&str; 4] = ["network", "scenario", "solver", "parameters"];

/// Writes the summary, and gives the rows of the main competitors as a page shows them.
pub(crate) fn tabulate(experiment: &Experiment, results: &mut Results) -> Sheet {
    let figures = [
        "runs",
        "failed",
        "optimum",
        "best",
        "mean",
        "worst",
        "standard_deviation",
        "hit_rate",
        "expected_s",
        "hits",
        "hit_rate_low",
        "hit_rate_high",
        "median_s",
        "median_s_to_optimum",
        "median_iterations",
        "median_evaluations",
    ];
    let mut rows = Vec::new();
    let mut shown_rows = Vec::new();
    for series in &experiment.series {
        let costs = series.costs();
        let deviation =
            (costs.len() > 1).then(|| costs.iter().map(|cost| cost - costs[0]).std_dev());
        let (low, high) = series.hit_interval().unzip();
        let mut row = series.names();
        row.extend(row![
            series.runs.len(),
            series.failed(),
            blank(series.problem.optimum),
            blank(costs.iter().copied().reduce(f64::min)),
            blank(series.mean_cost()),
            blank(costs.iter().copied().reduce(f64::max)),
            blank(deviation),
        ]);
        if !series.competitor.is_variant {
            let expected = blank(series.expected_seconds().map(rounded));
            shown_rows.push([row.clone(), row![series.hit_rate_in_words(), expected]].concat());
        }
        row.extend(row![
            blank(series.hit_rate()),
            blank(series.expected_seconds()),
            blank(series.problem.optimum.map(|_| series.hits().count())),
            blank(low),
            blank(high),
            blank(median(series.seconds())),
            blank(median(series.hits().filter_map(|run| run.seconds_to_best()))),
            blank(median(series.runs.iter().filter_map(|run| Some(run.iterations? as f64)))),
            blank(series.median_evaluations()),
        ]);
        rows.push(row);
    }
    let shown = Sheet::new(NAMES.iter().chain(&figures[..9]), shown_rows)
        .map_columns(&["mean"], |cell| decimals(cell, 3))
        .map_columns(&["standard_deviation"], round_cell);
    results.table(Table {
        name: "summary",
        caption: "Costs, hit rates with 95% intervals, and expected seconds to the optimum",
        data: Sheet::new(NAMES.iter().chain(&figures), rows),
        shown,
    })
}

/// Writes the number of failed runs of each series, with the first cause, unless none failed.
pub(crate) fn failures(experiment: &Experiment, results: &mut Results) -> Option<Sheet> {
    let mut rows = Vec::new();
    for series in &experiment.series {
        if let Some(cause) = series.runs.iter().find_map(|run| run.outcome.as_ref().err()) {
            rows.push([series.names(), row![series.runs.len(), series.failed(), cause]].concat());
        }
    }
    if rows.is_empty() {
        return None;
    }
    let data = Sheet::new(NAMES.iter().chain(&["runs", "failed", "first_cause"]), rows);
    Some(results.table(Table {
        name: "failures",
        caption: "Failed runs",
        shown: data.clone(),
        data,
    }))
}
