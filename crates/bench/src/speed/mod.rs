//! The exact solver beside HiGHS, on networks up to 82,000 buses.

mod command;
mod scaling;

use std::time::Duration;

use pmuplace::rqp::Rqp;
use pmuplace::topology::BUILT_IN;
use pmuplace::{Placement, Presolve, Status, Study};
use pmuplace_bilp::Bilp;
use pmuplace_output::{Sheet, blank, row};

use crate::measure::Sample;
use crate::results::{Results, progress, rounded, show};
use crate::{Args, Result, load, plot};

const NARROW: [&str; 9] = [
    "case1354pegase",
    "case2383wp",
    "case2869pegase",
    "case6515rte",
    "case9241pegase",
    "case_ACTIVSg10k",
    "case13659pegase",
    "case_ACTIVSg25k",
    "case_ACTIVSg70k",
];
const WIDE: [&str; 2] = ["case_ACTIVSg2000", "case_SyntheticUSA"];
const HARD: [&str; 5] = ["3970_goc", "9591_goc", "10480_goc", "19402_goc", "78484_epigrids"];

/// The median time of a study, and its answer.
pub(crate) fn time(study: &Study) -> Result<(f64, Placement)> {
    let mut sample = Sample::take(Duration::from_millis(500), 2000, |_| Ok(study.solve()?))?;
    Ok((sample.median(), sample.results.swap_remove(0)))
}

/// The same study, given to HiGHS as it stands.
pub(crate) fn plain<'a>(study: &Study<'a>) -> Study<'a> {
    study.clone().solver(Box::new(Bilp::new())).presolve(Presolve::None)
}

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    let (mut rows, mut points, mut ratios) = (Vec::new(), Vec::new(), Vec::new());
    for (name, network) in args.systems(&[BUILT_IN, &NARROW, &WIDE].concat())? {
        progress(&format!("Timing {name}"));
        let study = Study::new(&network);
        let ((ours, exact), (theirs, highs)) = (time(&study)?, time(&plain(&study))?);
        if exact.status == Status::Optimal
            && highs.status == Status::Optimal
            && exact.count != highs.count
        {
            return Err(format!("{name}: the solvers prove different optima").into());
        }
        rows.push(row![
            name,
            network.bus_count(),
            exact.count,
            exact.status,
            rounded(ours),
            highs.status,
            rounded(theirs),
            rounded(theirs / ours)
        ]);
        points.push((network.bus_count() as f64, [ours, theirs]));
        ratios.extend((!WIDE.contains(&name.as_str())).then_some(theirs / ours));
    }
    let sheet = Sheet::new(
        ["network", "buses", "count", "status", "exact_s", "highs_status", "highs_s", "ratio"],
        rows,
    );
    results.file("speed.csv", sheet.to_csv());
    results.file("speed.svg", plot::speed(&points)?);
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let mut parts = vec![
        ("speed", show("Exact beside HiGHS", &sheet)),
        ("mean", rounded(mean)),
        ("least", rounded(ratios.into_iter().fold(f64::INFINITY, f64::min))),
    ];
    type Table = fn() -> Result<Sheet>;
    let fixed: [(&str, Table); 4] = [
        ("command", command::measure),
        ("scaling", scaling::measure),
        ("rqp", rqp),
        ("hard", hard),
    ];
    for (name, measure) in fixed {
        if !args.systems.is_empty() {
            parts.push((name, "Left out, since this run chose its own systems.".into()));
            continue;
        }
        progress(&format!("Measuring: {name}"));
        let sheet = measure()?;
        results.file(&format!("speed-{name}.csv"), sheet.to_csv());
        parts.push((name, show(name, &sheet)));
    }
    results.page("speed.md", include_str!("page.md"), &parts);
    Ok(())
}

fn rqp() -> Result<Sheet> {
    let mut rows = Vec::new();
    for (name, network) in [load("ieee300")?, load("case_ACTIVSg10k")?] {
        let study = Study::new(&network);
        let (theirs, highs) = time(&plain(&study))?;
        let start = |seed| {
            Ok(study
                .clone()
                .solver(Box::new(Rqp::new().starts(1).seed(seed as u64)))
                .solve()?
                .count)
        };
        let sample = Sample::take(Duration::from_secs(3), 100, start)?;
        let (counts, ours) = (sample.results.iter(), sample.median());
        rows.push(row![
            name,
            highs.count,
            counts.len(),
            blank(counts.clone().min()),
            blank(counts.max()),
            rounded(ours),
            rounded(theirs),
            rounded(ours / theirs)
        ]);
    }
    Ok(Sheet::new(
        ["network", "optimum", "starts", "best", "worst", "start_s", "highs_s", "start_over_highs"],
        rows,
    ))
}

fn hard() -> Result<Sheet> {
    let mut rows = Vec::new();
    for case in HARD {
        let (name, network) = load(&format!("pglib_opf_case{case}"))?;
        let found = Study::new(&network).time_limit(Duration::from_secs(10)).solve()?;
        let gap = blank(found.gap().map(|gap| rounded(100.0 * gap)));
        rows.push(row![
            name,
            network.bus_count(),
            found.count,
            blank(found.lower_bound),
            gap,
            rounded(found.elapsed.as_secs_f64())
        ]);
    }
    Ok(Sheet::new(["network", "buses", "count", "lower_bound", "gap_percent", "seconds"], rows))
}
