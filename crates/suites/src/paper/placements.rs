//! What each solver found: counts, placements and distinct optima.

use pmuplace::{BusIndex, Placement, Presolve, SolverOptions};
use pmuplace_output::{Sheet, blank, row};
use pmuplace_presolve::Reduced;

use super::System;
use super::published::Paper;
use crate::results::{Results, rounded, show};
use crate::{Args, Result};

/// The most placements listed for one solver on one system.
const LISTED: usize = 12;

pub(super) fn counts(
    args: &Args,
    systems: &[System],
    paper: &Paper,
    results: &mut Results,
) -> Result<String> {
    let fixed = [
        "network",
        "buses",
        "constraints",
        "constraints_presolved",
        "paper_constraints",
        "paper_count",
    ];
    let solvers = args.solvers(&SolverOptions::default())?;
    let solvers = solvers.iter().map(|solver| solver.name());
    let mut rows = Vec::new();
    for system in systems {
        let cover = system.study.cover()?;
        let (before, after) =
            (cover.row_count(), Reduced::new(&cover, Presolve::Rows).kernel().row_count());
        let published = paper.summary(system.name);
        let (constraints, count) = published.map(|paper| (paper.constraints, paper.pmus)).unzip();
        let mut row = row![
            system.name,
            system.study.network().bus_count(),
            before,
            after,
            blank(constraints),
            blank(count)
        ];
        row.extend(
            solvers.clone().map(|name| blank(system.answer(name).map(|answer| answer.count))),
        );
        rows.push(row);
    }
    let sheet = Sheet::new(fixed.into_iter().chain(solvers), rows);
    results.file("counts.csv", sheet.to_csv());
    Ok(show("PMU counts", &sheet.without_empty_columns()))
}

pub(super) fn optima(systems: &[System], paper: &Paper, results: &mut Results) -> String {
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
    ];
    let mut rows = Vec::new();
    for system in systems {
        // Under some requirements the optima cannot be counted.
        let total = system.study.optima().ok().and_then(|all| all.total().map(ToString::to_string));
        let percent =
            |found: usize| {
                blank(total.as_ref().and_then(|total| {
                    Some(rounded(100.0 * found as f64 / total.parse::<f64>().ok()?))
                }))
            };
        for answer in &system.answers {
            let Some(starts) = &answer.starts else { continue };
            let optimal = system.is_best(answer);
            let (hits, distinct) =
                if optimal { (starts.best, starts.alternatives.len()) } else { (0, 0) };
            let hit_rate = rounded(hits as f64 / starts.total as f64);
            let published = paper.distinct_optima(system.name);
            rows.push(row![
                system.name,
                answer.solver,
                starts.total,
                hit_rate,
                starts.failed,
                distinct,
                blank(published),
                blank(total.as_ref()),
                percent(distinct),
                blank(published.map(percent))
            ]);
        }
    }
    let sheet = Sheet::new(header, rows);
    results.file("optima.csv", sheet.to_csv());
    show("Distinct optima", &sheet.without_empty_columns())
}

/// Writes the placements, and gives the first of each solver as Markdown.
pub(super) fn list(systems: &[System], results: &mut Results) -> Result<String> {
    let header = ["network", "solver", "count", "sori", "pmus", "positions"];
    let (mut rows, mut firsts) = (Vec::new(), Vec::new());
    for System { name, study, answers } in systems {
        for answer in answers {
            let first = rows.len();
            for pmus in alternatives(answer).iter().take(LISTED) {
                let sori = if *pmus == answer.pmus { answer.sori } else { study.check(pmus)?.sori };
                let positions: Vec<_> =
                    pmus.iter().map(|pmu| (pmu.get() + 1).to_string()).collect();
                rows.push(row![
                    name,
                    answer.solver,
                    pmus.len(),
                    sori,
                    study.network().ids(pmus).join(" "),
                    positions.join(" ")
                ]);
            }
            firsts.extend(rows.get(first).cloned());
        }
    }
    results.file("placements.csv", Sheet::new(header, rows).to_csv());
    let table = Sheet::new(header, firsts).only(&header[..5]).to_markdown();
    // Padding to the width of the longest placement would make the source unreadable.
    Ok(table
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n")
        .collect())
}

fn alternatives(answer: &Placement) -> &[Vec<BusIndex>] {
    answer.starts.as_ref().map_or(std::slice::from_ref(&answer.pmus), |starts| &starts.alternatives)
}
