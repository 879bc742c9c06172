//! Table A5: how long each solver and variant takes.

use pmuplace_output::{Sheet, blank, row};
use pmuplace_study::PRESOLVE;

use super::penalty;
use super::published::Paper;
use crate::experiment::{Experiment, Problem, Series};
use crate::measure::quantile;
use crate::results::{Results, Table, markdown, round_cell};

const HEADER: [&str; 14] = [
    "network",
    "solver",
    "hessian",
    "gradients",
    "presolve",
    "machine",
    "repeats",
    "median_s",
    "lower_quartile_s",
    "upper_quartile_s",
    "hit_rate",
    "expected_s",
    "scenario",
    "parameters",
];

/// Writes the table, and gives it as Markdown.
pub(super) fn tabulate(experiment: &Experiment, paper: &Paper, results: &mut Results) -> String {
    // The paper's columns cannot tell this variant from `rqp` itself, and it has a table of its own.
    let is_listed = |series: &&Series| {
        !series.competitor.is_variant || series.competitor.label() != penalty::FIXED
    };
    let mut rows = Vec::new();
    for problem in experiment.problems {
        rows.extend(experiment.on(problem).filter(is_listed).map(measured));
        rows.extend(published(problem, paper));
    }
    let data = Sheet::new(HEADER, rows);
    let mut shown = data.map_columns(&HEADER[7..12], round_cell);
    if experiment.entrants.main().all(|competitor| competitor.parameters().is_empty()) {
        shown = shown.without(&["parameters"]);
    }
    markdown(&results.table(Table { name: "timings", caption: "Seconds for one run", data, shown }))
}

fn measured(series: &Series) -> Vec<String> {
    let Series { problem, competitor, runs } = series;
    let value = |name: &str| blank(competitor.values.get(name));
    let hessian = if competitor.solver == "sqp" { "bfgs".into() } else { value("hessian") };
    let seconds = |share: f64| quantile(series.seconds(), share);
    row![
        problem.network,
        competitor.solver,
        hessian,
        value("gradients"),
        value(PRESOLVE),
        "this",
        runs.len(),
        seconds(0.5),
        seconds(0.25),
        seconds(0.75),
        blank(series.hit_rate()),
        blank(series.expected_seconds()),
        problem.scenario,
        competitor.parameters()
    ]
}

fn published(problem: &Problem, paper: &Paper) -> Vec<Vec<String>> {
    let Some(paper) = paper.summary(problem) else { return Vec::new() };
    let times = [
        ("paper Gurobi", "", "", paper.gurobi_s),
        ("paper MOSEK", "", "", paper.mosek_s),
        ("paper intlinprog", "", "", paper.intlinprog_s),
        ("paper SCIP", "", "", paper.scip_s),
        ("paper RQP", "bfgs", "analytic", paper.rqp_analytic_s),
        ("paper RQP", "bfgs", "finite", paper.rqp_finite_s),
    ];
    let rows = times.map(|(solver, hessian, gradients, seconds)| {
        row![
            problem.network,
            solver,
            hessian,
            gradients,
            "",
            "another",
            "",
            seconds,
            "",
            "",
            "",
            "",
            problem.scenario,
            ""
        ]
    });
    rows.into()
}
