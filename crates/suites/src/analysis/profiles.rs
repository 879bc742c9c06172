//! Performance profiles, after Dolan and Moré (2002), on the expected time to the optimum.
//!
//! A competitor's profile gives, for each factor, the share of the problems on which it is within
//! that factor of the fastest. A problem on which it has no hit is never within any factor.

use pmuplace_output::{Sheet, row};

use crate::Result;
use crate::experiment::Experiment;
use crate::plot::{self, Panel, Steps};
use crate::results::{Results, Table, round_cell};

/// Writes `profiles.csv` and its plot. False if no problem has a hit, so that there is no plot.
pub(crate) fn write(experiment: &Experiment, results: &mut Results) -> Result<bool> {
    let labels: Vec<_> = experiment.entrants.main().map(|competitor| competitor.label()).collect();
    let mut factors = vec![Vec::new(); labels.len()];
    let mut problems = 0.0;
    for problem in experiment.problems.iter().filter(|problem| problem.optimum.is_some()) {
        let times: Vec<_> =
            experiment.main_on(problem).map(|series| series.expected_seconds()).collect();
        let fastest = times.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        for (factors, time) in factors.iter_mut().zip(times) {
            factors.extend(time.map(|time| time / fastest));
        }
        problems += 1.0;
    }

    let mut rows = Vec::new();
    let mut lines = Vec::new();
    for (style, (competitor, mut factors)) in experiment.entrants.main().zip(factors).enumerate() {
        factors.sort_by(f64::total_cmp);
        let mut points = vec![(1.0, 0.0)];
        for (factor, within) in factors.into_iter().zip(1..) {
            points.retain(|&(earlier, _)| earlier < factor);
            points.push((factor, f64::from(within) / problems));
        }
        for (factor, share) in &points {
            rows.push(row![competitor.solver, competitor.parameters(), factor, share]);
        }
        lines.push(Steps { style, points });
    }
    let data = Sheet::new(["solver", "parameters", "factor", "share_of_problems"], rows);
    results.table(Table {
        name: "profiles",
        caption: "Performance profiles on the expected time to the optimum",
        shown: data.map_columns(&["factor", "share_of_problems"], round_cell),
        data,
    });
    if lines.iter().flat_map(|line| &line.points).all(|&(_, share)| share == 0.0) {
        return Ok(false);
    }
    let panel = Panel {
        title: "Performance profiles: expected time to the optimum".into(),
        x_label: "Factor over the fastest competitor",
        x_limit: None,
        y_label: "Share of problems",
        y_range: -0.02..1.02,
        y_ticks: 6,
        level: None,
        lines,
    };
    results.file("profiles.svg", plot::steps(&[panel], 1, &labels)?);
    Ok(true)
}
