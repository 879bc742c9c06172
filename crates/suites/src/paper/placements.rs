//! What each solver found: counts, placements and distinct optima.

use pmuplace::Presolve;
use pmuplace_output::{Sheet, blank, row};
use pmuplace_presolve::Reduced;

use super::published::Paper;
use crate::cases::positions;
use crate::experiment::Experiment;
use crate::results::{Results, Table, round_cell};
use crate::{Args, Result};

/// The most placements listed for one solver on one system.
const LISTED: usize = 12;

pub(super) fn counts(
    args: &Args,
    experiment: &Experiment,
    paper: &Paper,
    results: &mut Results,
) -> Result<Sheet> {
    let mut header = row![
        "network",
        "buses",
        "constraints",
        "constraints_presolved",
        "paper_constraints",
        "paper_count"
    ];
    header.extend(experiment.entrants.main().map(|competitor| competitor.label()));
    // Programs may take every column after the sixth for a solver's, so this is there only on request.
    let has_scenarios = !args.experiment.scenario.is_empty();
    header.extend(has_scenarios.then(|| "scenario".into()));
    let (mut rows, mut shown_rows) = (Vec::new(), Vec::new());
    for problem in experiment.problems {
        let cover = problem.study.cover()?;
        let published = paper.summary(problem);
        let mut row = row![
            problem.network,
            problem.buses(),
            cover.row_count(),
            Reduced::new(&cover, Presolve::Rows).kernel().row_count(),
            blank(published.map(|paper| paper.constraints)),
            blank(published.map(|paper| paper.pmus))
        ];
        let mut shown_row = row.clone();
        for series in experiment.main_on(problem) {
            let best = series.best().map(|(_, best)| best);
            row.push(blank(best.map(|best| best.count)));
            shown_row.push(match best {
                Some(best) if best.cost != best.count as f64 => {
                    format!("{} (cost {})", best.count, best.cost)
                }
                best => blank(best.map(|best| best.count)),
            });
        }
        row.extend(has_scenarios.then(|| problem.scenario.into()));
        shown_row.extend(has_scenarios.then(|| problem.scenario.into()));
        rows.push(row);
        shown_rows.push(shown_row);
    }
    let mut shown = Sheet::new(&header, shown_rows);
    // A sweep has too many columns for a page. The summary has its best costs.
    if args.experiment.set.iter().any(|sweep| sweep.values.len() > 1) {
        shown =
            shown.only(&["network", "scenario", "buses", "constraints", "constraints_presolved"]);
    }
    let caption = "Constraints, and the number of PMUs in each solver's cheapest run";
    Ok(results.table(Table { name: "counts", caption, shown, data: Sheet::new(header, rows) }))
}

pub(super) fn optima(experiment: &Experiment, paper: &Paper, results: &mut Results) -> Sheet {
    let header = [
        "network",
        "solver",
        "starts",
        "hit_rate",
        "failed",
        "distinct_optima",
        "paper_optima",
        "all_optima",
        "percent_found",
        "paper_percent",
        "scenario",
        "parameters",
    ];
    let mut rows = Vec::new();
    for problem in experiment.problems {
        let randomised: Vec<_> =
            experiment.main_on(problem).filter(|series| series.competitor.is_randomised).collect();
        // Under some requirements, and on wide networks, the optima cannot be counted.
        let is_worth_counting = problem.optimum.is_some() && !randomised.is_empty();
        let all = is_worth_counting.then(|| problem.study.optima().ok()).flatten();
        let total = all.and_then(|all| all.total().map(ToString::to_string));
        let percent = |found: Option<usize>| {
            Some(100.0 * found? as f64 / total.as_ref()?.parse::<f64>().ok()?)
        };
        let published = paper.distinct_optima(problem);
        for series in randomised {
            rows.push(row![
                problem.network,
                series.competitor.solver,
                series.runs.len(),
                blank(series.hit_rate()),
                series.failed(),
                blank(series.distinct_optima()),
                blank(published),
                blank(total.as_ref()),
                blank(percent(series.distinct_optima())),
                blank(percent(published)),
                problem.scenario,
                series.competitor.parameters()
            ]);
        }
    }
    let data = Sheet::new(header, rows);
    results.table(Table {
        name: "optima",
        caption: "Distinct optimal placements",
        shown: data.map_columns(&["hit_rate", "percent_found", "paper_percent"], round_cell),
        data,
    })
}

/// Writes the placements, and gives the first of each solver.
pub(super) fn list(experiment: &Experiment, results: &mut Results) -> Sheet {
    let header = [
        "network",
        "solver",
        "count",
        "sori",
        "pmus",
        "positions",
        "cost",
        "scenario",
        "parameters",
    ];
    let (mut rows, mut firsts) = (Vec::new(), Vec::new());
    for series in experiment.series.iter().filter(|series| !series.competitor.is_variant) {
        let first = rows.len();
        for found in series.distinct_best().into_iter().take(LISTED) {
            rows.push(row![
                series.problem.network,
                series.competitor.solver,
                found.count,
                found.sori,
                series.problem.study.network().ids(&found.pmus).join(" "),
                positions(&found.pmus),
                found.cost,
                series.problem.scenario,
                series.competitor.parameters()
            ]);
        }
        firsts.extend(rows.get(first).cloned());
    }
    let shown = ["network", "scenario", "solver", "parameters", "count", "cost", "sori", "pmus"];
    results.table(Table {
        name: "placements",
        caption: "The cheapest placement of each solver",
        data: Sheet::new(header, rows),
        shown: Sheet::new(header, firsts).only(&shown),
    })
}
