//! Table A5: how long each solver and variant takes.

use std::num::NonZeroUsize;
use std::time::Duration;

use pmuplace::cover::SolveError;
use pmuplace::rqp::{Gradients, Hessian, Rqp};
use pmuplace::{Error, Presolve, Solver};
use pmuplace_output::{Sheet, blank, row};

use super::System;
use super::published::Paper;
use crate::args::starts_from;
use crate::measure::{Sample, quantile};
use crate::results::{Results, progress, rounded, show};
use crate::{Args, Result};

const HEADER: [&str; 12] = [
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
];
const BUDGET: Duration = Duration::from_millis(1500);
/// Other randomised solvers than the paper's get less. All their starts are tallied in Table A4 anyway.
const SHORT_BUDGET: Duration = Duration::from_millis(200);
/// The dense and finite-difference variants take too long on larger networks.
const VARIANT_BUSES: usize = 1000;

/// One way to run a solver.
#[derive(Clone, Copy)]
struct Variant {
    solver: &'static str,
    presolve: Presolve,
    budget: Duration,
    /// The choices that the paper compares, if this is its solver.
    rqp: Option<(Hessian, Gradients)>,
}

/// The table of one system.
pub(super) struct Timings {
    system: String,
    sheet: Sheet,
}

pub(super) fn show_all(tables: &[Timings]) -> String {
    let each = tables.iter().map(|Timings { system, sheet }| {
        let table = show(&format!("Seconds on {system}"), &sheet.only(&HEADER[1..]));
        format!("### {system}\n\n{table}\n")
    });
    each.collect()
}

pub(super) fn tabulate(
    args: &Args,
    systems: &[System],
    paper: &Paper,
    results: &mut Results,
) -> Result<Vec<Timings>> {
    let (mut all, mut tables) = (Vec::new(), Vec::new());
    for (system, number) in systems.iter().zip(1..) {
        let mut rows = Vec::new();
        let solvers = args.solvers(&starts_from(1, args.seed))?;
        for solver in solvers.iter().filter(|solver| system.answer(solver.name()).is_some()) {
            let place = format!("{number} of {}", systems.len());
            progress(&format!("Timing {} on {} ({place})", solver.name(), system.name));
            for variant in variants(&**solver, system) {
                rows.push(time(args, system, variant)?);
            }
        }
        rows.extend(published(system.name, paper));
        tables
            .push(Timings { system: system.name.into(), sheet: Sheet::new(HEADER, rows.clone()) });
        all.append(&mut rows);
    }
    results.file("timings.csv", Sheet::new(HEADER, all).to_csv());
    Ok(tables)
}

/// With the solver's own presolve and with none.
fn variants(solver: &dyn Solver, system: &System) -> Vec<Variant> {
    let mut kinds = vec![None];
    if solver.name() == Rqp::new().name() {
        let all =
            Hessian::ALL.iter().flat_map(|&h| Gradients::ALL.iter().map(move |&g| Some((h, g))));
        let is_large = system.study.network().bus_count() > VARIANT_BUSES;
        kinds = all.take(if is_large { 1 } else { usize::MAX }).collect();
    }
    let budget = if solver.is_randomised() && kinds[0].is_none() { SHORT_BUDGET } else { BUDGET };
    let mut levels = vec![solver.presolve(), Presolve::None];
    levels.dedup();
    let at = |presolve| {
        kinds.iter().map(move |&rqp| Variant { solver: solver.name(), presolve, budget, rqp })
    };
    levels.into_iter().flat_map(at).collect()
}

/// Times whole solves on one thread, each with a seed of its own.
fn time(args: &Args, system: &System, variant: Variant) -> Result<Vec<String>> {
    let study = system.study.clone().presolve(variant.presolve).threads(NonZeroUsize::MIN);
    let Sample { results, seconds } =
        Sample::take(variant.budget, args.starts as usize, |repeat| {
            let mut options = starts_from(1, args.seed.wrapping_add(repeat as u64));
            if let Some((hessian, gradients)) = variant.rqp {
                options.rqp = options.rqp.hessian(hessian).gradients(gradients);
            }
            let solver =
                pmuplace::solvers(&options).into_iter().find(|s| s.name() == variant.solver);
            match study.clone().solver(solver.ok_or("a solver left the list")?).solve() {
                Err(Error::Solver(SolveError::Failed(_))) => Ok(false),
                placement => Ok(placement.map(|found| !found.fallback && system.is_best(&found))?),
            }
        })?;
    let hits = results.iter().filter(|&&hit| hit).count() as f64;
    let (hessian, gradients) = variant.rqp.map(|(h, g)| (h.name(), g.name())).unzip();
    let mut row = row![
        system.name,
        variant.solver,
        blank(hessian),
        blank(gradients),
        variant.presolve.name(),
        "this",
        results.len()
    ];
    row.extend([0.5, 0.25, 0.75].map(|share| rounded(quantile(seconds.iter().copied(), share))));
    row.extend([hits / results.len() as f64, seconds.iter().sum::<f64>() / hits].map(rounded));
    Ok(row)
}

fn published(network: &str, paper: &Paper) -> Vec<Vec<String>> {
    let Some(paper) = paper.summary(network) else { return Vec::new() };
    let times = [
        ("paper Gurobi", "", "", paper.gurobi_s),
        ("paper MOSEK", "", "", paper.mosek_s),
        ("paper intlinprog", "", "", paper.intlinprog_s),
        ("paper SCIP", "", "", paper.scip_s),
        ("paper RQP", "bfgs", "analytic", paper.rqp_analytic_s),
        ("paper RQP", "bfgs", "finite", paper.rqp_finite_s),
    ];
    let rows = times.map(|(solver, hessian, gradients, seconds)| {
        row![network, solver, hessian, gradients, "", "another", "", seconds, "", "", "", ""]
    });
    rows.into()
}
