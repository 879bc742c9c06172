//! `tests.csv`: whether the competitors' costs differ by more than chance would explain.

use pmuplace_output::{Sheet, row};

use super::statistics::{
    ALPHA, Outcome, friedman, holm, kruskal_wallis, mann_whitney, mean_ranks, ranks, wilcoxon,
};
use crate::experiment::{Experiment, Problem, Series};
use crate::results::{Results, Table, round_cell};

/// A failed run has no cost, and ranks after every run that has one.
const LAST: f64 = f64::MAX;

/// One test of all the competitors, and then one of each pair.
struct Family<'a> {
    problem: Option<&'a Problem<'a>>,
    labels: Vec<String>,
    /// The name and outcome of the test of all.
    overall: (&'static str, Outcome),
    pairwise_test: &'static str,
}

/// Two competitors, by their places in a family.
struct Pair {
    first: usize,
    second: usize,
    outcome: Outcome,
    /// Whether the first tends to cost less.
    favours_first: bool,
}

/// Writes the tests, and gives them as a page shows them.
pub(crate) fn tabulate(experiment: &Experiment, results: &mut Results) -> Sheet {
    let mut rows = Vec::new();
    for problem in experiment.problems {
        rows.extend(within(experiment, problem));
    }
    rows.extend(across(experiment));
    let header =
        ["test", "network", "scenario", "competitors", "statistic", "p", "p_adjusted", "cheaper"];
    let data = Sheet::new(header, rows);
    results.table(Table {
        name: "tests",
        caption: "Rank tests on cost, with Holm's correction of the pairwise tests",
        shown: data.map_columns(&["statistic", "p", "p_adjusted"], round_cell),
        data,
    })
}

/// Tests the runs of the randomised competitors on one problem, as independent samples.
fn within(experiment: &Experiment, problem: &Problem) -> Vec<Vec<String>> {
    let mut labels = Vec::new();
    let mut samples: Vec<Vec<f64>> = Vec::new();
    for series in experiment.main_on(problem).filter(|series| series.competitor.is_randomised) {
        labels.push(series.competitor.label());
        samples.push(costs_to_rank(series));
    }
    if samples.len() < 2 {
        return Vec::new();
    }
    let overall = ("Kruskal-Wallis", kruskal_wallis(&samples));
    Family { problem: Some(problem), labels, overall, pairwise_test: "Mann-Whitney" }.rows(
        |a, b| {
            let outcome = mann_whitney(&samples[a], &samples[b]);
            (outcome, 2.0 * outcome.statistic < (samples[a].len() * samples[b].len()) as f64)
        },
    )
}

fn costs_to_rank(series: &Series) -> Vec<f64> {
    series.runs.iter().map(|run| run.cost().unwrap_or(LAST)).collect()
}

/// Tests all competitors over the problems, as paired samples. A competitor's value on a problem is
/// the mean rank of its runs among all runs there, over their number. A mean cost would hide failures.
fn across(experiment: &Experiment) -> Vec<Vec<String>> {
    let mut blocks: Vec<Vec<f64>> = Vec::new();
    for problem in experiment.problems {
        let samples: Vec<_> = experiment.main_on(problem).map(costs_to_rank).collect();
        let runs = samples.iter().map(Vec::len).sum::<usize>() as f64;
        blocks.push(mean_ranks(&samples).iter().map(|rank| rank / runs).collect());
    }
    let labels: Vec<_> = experiment.entrants.main().map(|competitor| competitor.label()).collect();
    if blocks.len() < 2 || labels.len() < 2 {
        return Vec::new();
    }
    let overall = ("Friedman", friedman(&blocks));
    Family { problem: None, labels, overall, pairwise_test: "Wilcoxon signed-rank" }.rows(|a, b| {
        let mut differences: Vec<f64> = blocks.iter().map(|block| block[a] - block[b]).collect();
        differences.retain(|&difference| difference != 0.0);
        let sizes: Vec<f64> = differences.iter().map(|difference| difference.abs()).collect();
        let signed =
            ranks(&sizes).into_iter().zip(&differences).map(|(rank, it)| rank.copysign(*it));
        (wilcoxon(&differences), signed.sum::<f64>() < 0.0)
    })
}

impl Family<'_> {
    /// `compare` tests two competitors, and says whether the first tends to cost less.
    fn rows(&self, compare: impl Fn(usize, usize) -> (Outcome, bool)) -> Vec<Vec<String>> {
        let mut pairs = Vec::new();
        for first in 0..self.labels.len() {
            for second in first + 1..self.labels.len() {
                let (outcome, favours_first) = compare(first, second);
                pairs.push(Pair { first, second, outcome, favours_first });
            }
        }
        let adjusted = holm(&pairs.iter().map(|pair| pair.outcome.p).collect::<Vec<_>>());

        let (name, outcome) = self.overall;
        let mut rows = vec![self.row(name, self.labels.join(" vs "), outcome, outcome.p, "")];
        for (pair, p_adjusted) in pairs.iter().zip(adjusted) {
            let (first, second) = (&self.labels[pair.first], &self.labels[pair.second]);
            let cheaper = match pair.favours_first {
                _ if p_adjusted >= ALPHA => "",
                true => first,
                false => second,
            };
            let competitors = format!("{first} vs {second}");
            rows.push(self.row(self.pairwise_test, competitors, pair.outcome, p_adjusted, cheaper));
        }
        rows
    }

    fn row(
        &self,
        test: &str,
        competitors: String,
        outcome: Outcome,
        p_adjusted: f64,
        cheaper: &str,
    ) -> Vec<String> {
        let (network, scenario) = self.problem.map_or(("", ""), |it| (it.network, it.scenario));
        let number = |p: f64| if p < 1e-4 { format!("{p:e}") } else { p.to_string() };
        row![
            test,
            network,
            scenario,
            competitors,
            outcome.statistic,
            number(outcome.p),
            number(p_adjusted),
            cheaper
        ]
    }
}
