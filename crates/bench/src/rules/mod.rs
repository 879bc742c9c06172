//! Zero injection and contingencies: the IEEE counts, and speed on large networks.

mod assignment;

use std::time::Instant;

use pmuplace::topology::BUILT_IN;
use pmuplace::{Contingency, Placement, Rule, Status, Study};
use pmuplace_output::{Sheet, blank, row};

use crate::results::{Results, progress, rounded, show};
use crate::speed::{plain, time};
use crate::{Args, Result, load};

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
        rows.extend(largest()?);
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
    let systems = args.systems(BUILT_IN)?;
    let both = Contingency::ALL;
    let mut rows = Vec::new();
    for rule in [None].into_iter().chain(Rule::ALL.iter().map(Some)) {
        for events in [&[], &both[..1], &both[1..], both] {
            let names: Vec<_> = events.iter().map(|event| event.name()).collect();
            let mut row = row![rule.map_or("none", |rule| rule.name()), names.join(" ")];
            for (_, network) in &systems {
                let study = events.iter().copied().fold(Study::new(network), Study::survive);
                let found = rule
                    .into_iter()
                    .fold(study, |study, &rule| study.detect_zero_injection().rule(rule))
                    .solve()?;
                row.push(format!(
                    "{}{}",
                    found.count,
                    if found.status == Status::Optimal { "" } else { "?" }
                ));
            }
            rows.push(row);
        }
    }
    Ok(Sheet::new(
        ["zero_injection", "survive"]
            .into_iter()
            .chain(systems.iter().map(|system| system.0.as_str())),
        rows,
    ))
}

/// One line of the speed table. `highs` is its count, bound and seconds, if it ran.
fn line(
    name: &str,
    requirement: &str,
    (seconds, found): (f64, Placement),
    highs: Option<[f64; 3]>,
) -> Vec<String> {
    let mut row = row![
        name,
        requirement,
        found.count,
        blank(found.lower_bound),
        found.status,
        rounded(seconds)
    ];
    row.extend(highs.map_or_else(Default::default, |[count, bound, theirs]| {
        [count.to_string(), bound.to_string(), rounded(theirs), rounded(theirs / seconds)]
    }));
    row
}

fn beside_assignment(case: &str) -> Result<Vec<Vec<String>>> {
    let (name, network) = load(case)?;
    progress(&format!("Timing {name}"));
    let began = Instant::now();
    let (count, bound) = assignment::solve(&network)?;
    let highs = [count as f64, bound as f64, began.elapsed().as_secs_f64()];
    let study = Study::new(&network).detect_zero_injection();
    Rule::ALL
        .iter()
        .map(|&rule| Ok(line(&name, rule.name(), time(&study.clone().rule(rule))?, Some(highs))))
        .collect()
}

fn largest() -> Result<Vec<Vec<String>>> {
    let (name, network) = load("case_ACTIVSg70k")?;
    progress(&format!("Timing {name}"));
    let study = Study::new(&network).survive(Contingency::PmuLoss);
    let (seconds, highs) = time(&plain(&study))?;
    let mut rows = vec![line(
        &name,
        "pmu-loss",
        time(&study)?,
        Some([highs.cost, highs.lower_bound.unwrap_or(0.0), seconds]),
    )];
    for &rule in Rule::ALL {
        rows.push(line(
            &name,
            rule.name(),
            time(&Study::new(&network).detect_zero_injection().rule(rule))?,
            None,
        ));
    }
    Ok(rows)
}
