//! `curves.svg`: each competitor's median cost so far, against time and against evaluations.

use crate::Result;
use crate::experiment::{Experiment, Improvement, Problem, Series};
use crate::plot::{self, Panel, Steps};
use crate::results::Results;

/// Early costs above this multiple of the least are left out, since they would flatten the rest.
const HIGHEST_SHOWN: f64 = 1.5;

type Axis = (&'static str, fn(&Improvement) -> Option<f64>);
const SECONDS: Axis = ("Seconds", |at| Some(at.seconds));
const EVALUATIONS: Axis = ("Evaluations", |at| at.evaluations.map(|count| count as f64));

pub(crate) fn write(experiment: &Experiment, results: &mut Results) -> Result<()> {
    let mut axes = vec![SECONDS];
    if experiment.series.iter().any(|series| series.median_evaluations().is_some()) {
        axes.push(EVALUATIONS);
    }
    let mut panels = Vec::new();
    for problem in experiment.problems {
        panels.extend(axes.iter().map(|&axis| panel(experiment, problem, axis)));
    }
    let labels: Vec<_> = experiment.entrants.main().map(|competitor| competitor.label()).collect();
    results.file("curves.svg", plot::steps(&panels, axes.len(), &labels)?);
    Ok(())
}

fn panel(experiment: &Experiment, problem: &Problem, (x_label, x): Axis) -> Panel {
    let curves = experiment.main_on(problem).map(|series| median_curve(series, x));
    let lines: Vec<_> = curves.enumerate().map(|(style, points)| Steps { style, points }).collect();
    let finals = lines.iter().filter_map(|line| Some(line.points.last()?.1)).chain(problem.optimum);
    let least = finals.clone().reduce(f64::min).unwrap_or(0.0);
    let costs = lines.iter().flat_map(|line| &line.points).map(|&(_, cost)| cost);
    let shown = costs.filter(|&cost| cost <= HIGHEST_SHOWN * least).chain(finals);
    let top = shown.fold(least + 1.0, f64::max);
    let margin = 0.08 * (top - least);
    Panel {
        title: problem.label(),
        x_label,
        x_limit: None,
        y_label: "Median cost so far",
        y_range: least - margin..top + margin,
        y_ticks: (top - least + 2.0).min(6.0) as usize,
        level: problem.optimum,
        lines,
    }
}

/// The median of the costs so far, wherever it falls. A run with no placement yet counts as dearest.
fn median_curve(series: &Series, x: fn(&Improvement) -> Option<f64>) -> Vec<(f64, f64)> {
    let mut events = Vec::new();
    for (number, run) in series.runs.iter().enumerate() {
        events.extend(run.curve.iter().filter_map(|at| Some((x(at)?, number, at.cost))));
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut of_run = vec![f64::INFINITY; series.runs.len()];
    let mut sorted = of_run.clone();
    let mut points: Vec<(f64, f64)> = Vec::new();
    for (x, number, cost) in events {
        let old = std::mem::replace(&mut of_run[number], cost);
        sorted.remove(sorted.partition_point(|&other| other < old));
        sorted.insert(sorted.partition_point(|&other| other < cost), cost);
        let median = sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2]);
        if median < points.last().map_or(f64::INFINITY, |last| last.1) {
            points.pop_if(|last| last.0 == x);
            points.push((x, median));
        }
    }
    points
}
