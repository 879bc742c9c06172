//! Zero injection and contingencies: the IEEE counts, and speed on large networks.

mod assignment;

use std::time::Instant;

use pmuplace::topology::BUILT_IN;
use pmuplace::{Contingency, Rule, Status, Study};
use pmuplace_output::{Sheet, row};

use crate::cases::Case;
use crate::process::Run;
use crate::progress::progress;
use crate::results::{Results, rounded, show};
use crate::{Args, Result};

const HEADER: [&str; 10] = [
    "network",
    "requirement",
    "count",
    "lower_bound",
    "status",
    "seconds",
    "highs_count",
    "highs_bound",
    "highs_s",
    "ratio",
];

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    let counts = counts(args)?;
    results.file("rules.csv", counts.to_csv());
    let counts = show("PMU counts", &counts);
    let mut rows = Vec::new();
    if args.systems.is_empty() {
        for case in ["case2383wp", "case9241pegase", "case_ACTIVSg10k"] {
            rows.extend(beside_assignment(case)?);
        }
        rows.push(largest()?);
    }
    let speed = Sheet::new(HEADER, rows);
    results.file("rules-speed.csv", speed.to_csv());
    results.page(
        "rules.md",
        include_str!("page.md"),
        &[("counts", counts), ("speed", show("Speed", &speed))],
    );
    Ok(())
}

fn counts(args: &Args) -> Result<Sheet> {
    let cases = args.cases(BUILT_IN)?;
    let networks = cases.iter().map(Case::read).collect::<Result<Vec<_>>>()?;
    let both = &[Contingency::PmuLoss, Contingency::LineOutage][..];
    let mut rows = Vec::new();
    for rule in [None].into_iter().chain(Rule::ALL.iter().map(Some)) {
        for events in [&[], &both[..1], &both[1..], both] {
            let names: Vec<_> = events.iter().map(|event| event.name()).collect();
            let mut row = row![rule.map_or("none", |rule| rule.name()), names.join(" ")];
            for network in &networks {
                let mut study = Study::new(network);
                for &event in events {
                    study = study.survive(event);
                }
                if let Some(&rule) = rule {
                    study = study.detect_zero_injection().rule(rule);
                }
                let found = study.solve()?;
                let unproved = if found.status == Status::Optimal { "" } else { "?" };
                row.push(format!("{}{unproved}", found.count));
            }
            rows.push(row);
        }
    }
    Ok(Sheet::new(
        ["zero_injection", "survive"]
            .into_iter()
            .chain(cases.iter().map(|case| case.name.as_str())),
        rows,
    ))
}

/// The result of HiGHS.
struct Highs {
    count: String,
    bound: String,
    seconds: f64,
}

/// One line of the speed table.
fn line(case: &Case, requirement: &str, ours: &Run, highs: &Highs) -> Vec<String> {
    row![
        case.name,
        requirement,
        ours.text("count"),
        ours.text("lower_bound"),
        ours.text("status"),
        rounded(ours.solve_s),
        highs.count,
        highs.bound,
        rounded(highs.seconds),
        rounded(highs.seconds / ours.solve_s)
    ]
}

fn beside_assignment(name: &str) -> Result<Vec<Vec<String>>> {
    let case = Case::find(name)?;
    progress(&format!("Timing {name}"));
    let network = case.read()?;
    let began = Instant::now();
    let (count, bound) = assignment::solve(&network)?;
    let seconds = began.elapsed().as_secs_f64();
    let highs = Highs { count: count.to_string(), bound: bound.to_string(), seconds };
    let measure = |rule: &Rule| {
        let ours = Run::median(&["solve", &case.source, "--zib", "auto", "--rule", rule.name()])?;
        Ok(line(&case, rule.name(), &ours, &highs))
    };
    Rule::ALL.iter().map(measure).collect()
}

fn largest() -> Result<Vec<String>> {
    let case = Case::find("case_ACTIVSg70k")?;
    progress(&format!("Timing {}", case.name));
    let (ours, highs) = Run::beside_highs(&["solve", &case.source, "--survive", "pmu-loss"])?;
    let (count, bound) = (highs.text("count"), highs.text("lower_bound"));
    Ok(line(&case, "pmu-loss", &ours, &Highs { count, bound, seconds: highs.solve_s }))
}
