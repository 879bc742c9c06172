//! Table A3 and Figure 4: the iterations of one RQP start.

use pmuplace::rqp::{Iteration, Rqp};
use pmuplace::{Presolve, Solver};
use pmuplace_output::{Sheet, row};

use super::System;
use crate::results::{Results, rounded, show};
use crate::{Args, Result, plot};

/// The page shows the first and last iterations, and a few between.
const SHOWN_FIRST: usize = 3;
const SHOWN_EVERY: usize = 20;
const SHOWN_LAST: usize = 5;

/// Traces the first start that reaches the best count, on the largest system.
pub(super) fn trace(args: &Args, systems: &[System], results: &mut Results) -> Result<String> {
    let rqp = Rqp::new().seed(args.seed);
    let with_rqp = systems.iter().filter_map(|system| Some((system, system.answer(rqp.name())?)));
    let Some((system, answer)) =
        with_rqp.max_by_key(|(system, _)| system.study.network().bus_count())
    else {
        return Ok("RQP was not part of this run.".into());
    };
    let cover = system.study.cover()?;
    let reduced = pmuplace_presolve::Reduced::new(&cover, Presolve::Rows);
    let (start, trace) = (0..args.starts as usize)
        .filter_map(|start| Some((start, rqp.trace(reduced.kernel(), start).ok()?)))
        .find(|(_, trace)| {
            trace.columns.as_ref().is_some_and(|columns| columns.len() <= answer.count)
        })
        .ok_or("no start reached the count that RQP reported")?;

    let iterations = &trace.iterations;
    let title = format!("RQP on {}, start {} of seed {}", system.name, start + 1, args.seed);
    results.file("convergence.csv", sheet(iterations.iter(), |value| value.to_string()).to_csv());
    results.file("convergence.svg", plot::convergence(&title, iterations)?);
    let shown = iterations.iter().filter(|at| {
        at.number < SHOWN_FIRST
            || at.number % SHOWN_EVERY == 0
            || at.number + SHOWN_LAST >= iterations.len()
    });
    let table = show(&title, &sheet(shown, rounded));
    Ok(format!(
        "{title}: the first start that reaches {} PMUs. Some iterations are left out here.\n\n{table}\n![{title}](convergence.svg)",
        answer.count
    ))
}

fn sheet<'a>(iterations: impl Iterator<Item = &'a Iteration>, number: fn(f64) -> String) -> Sheet {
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
        let step = |value| if at.number == 0 { String::new() } else { number(value) };
        row![
            at.number,
            at.evaluations,
            number(at.objective),
            number(at.feasibility),
            step(at.step_length),
            step(at.step_norm),
            number(at.optimality)
        ]
    });
    Sheet::new(header, rows)
}
