//! Table A5: how long each solver and variant takes.

use std::num::NonZeroUsize;
use std::time::Duration;

use pmuplace::cover::SolveError;
use pmuplace::rqp::{Gradients, Hessian, Rqp};
use pmuplace::{Error, Presolve, Solver, Study};
use pmuplace_output::{Sheet, row};

use super::System;
use super::published::Paper;
use crate::measure::Sample;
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
/// The dense and finite-difference variants take too long on larger networks.
const VARIANT_BUSES: usize = 1000;

/// One table for each system.
pub(super) struct Timings(Vec<(String, Sheet)>);

impl Timings {
    pub(super) fn show(&self) -> String {
        let tables = self.0.iter().map(|(name, sheet)| {
            format!(
                "### {name}\n\n{}\n",
                show(&format!("Seconds on {name}"), &sheet.only(&HEADER[1..]))
            )
        });
        tables.collect()
    }
}

pub(super) fn tabulate(
    args: &Args,
    systems: &[System],
    paper: &Paper,
    results: &mut Results,
) -> Result<Timings> {
    let (mut all, mut tables) = (Vec::new(), Vec::new());
    for (at, system) in systems.iter().enumerate() {
        let mut rows = Vec::new();
        for (place, solver) in args.solvers(1, args.seed)?.iter().enumerate() {
            progress(&format!(
                "Timing {} on {} ({} of {})",
                solver.name(),
                system.name,
                at + 1,
                systems.len()
            ));
            for presolve in [solver.presolve(), Presolve::None] {
                if solver.name() != "rqp" {
                    rows.push(time(args, system, ["", ""], presolve, |seed| {
                        Ok(args.solvers(1, seed)?.swap_remove(place))
                    })?);
                    continue;
                }
                let variants =
                    Hessian::ALL.iter().flat_map(|&h| Gradients::ALL.iter().map(move |&g| (h, g)));
                let affordable =
                    if system.network.bus_count() > VARIANT_BUSES { 1 } else { usize::MAX };
                for (hessian, gradients) in variants.take(affordable) {
                    let rqp = Rqp::new().starts(1).hessian(hessian).gradients(gradients);
                    rows.push(time(
                        args,
                        system,
                        [hessian.name(), gradients.name()],
                        presolve,
                        |seed| Ok(Box::new(rqp.seed(seed))),
                    )?);
                }
            }
        }
        rows.extend(published(system.name, paper));
        tables.push((system.name.to_owned(), Sheet::new(HEADER, rows.clone())));
        all.append(&mut rows);
    }
    results.file("timings.csv", Sheet::new(HEADER, all).to_csv());
    Ok(Timings(tables))
}

/// Times whole solves on one thread, each with a seed of its own.
fn time(
    args: &Args,
    system: &System,
    [hessian, gradients]: [&str; 2],
    presolve: Presolve,
    solver: impl Fn(u64) -> Result<Box<dyn Solver>>,
) -> Result<Vec<String>> {
    let study = Study::new(system.network).presolve(presolve).threads(NonZeroUsize::MIN);
    let sample = Sample::take(BUDGET, args.starts as usize, |repeat| {
        match study.clone().solver(solver(args.seed.wrapping_add(repeat as u64))?).solve() {
            Err(Error::Solver(SolveError::Failed(_))) => Ok(false),
            placement => Ok(placement?.count <= system.best()),
        }
    })?;
    let repeats = sample.results.len();
    let hits = sample.results.iter().filter(|&&hit| hit).count() as f64;
    let mut row =
        row![system.name, solver(0)?.name(), hessian, gradients, presolve.name(), "this", repeats];
    row.extend(
        [
            sample.median(),
            sample.quantile(0.25),
            sample.quantile(0.75),
            hits / repeats as f64,
            sample.total() / hits,
        ]
        .map(rounded),
    );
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
