//! Costs and budgets on large networks.

use pmuplace_output::{Sheet, blank, row};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::process::{Run, Scratch};
use crate::progress::progress;
use crate::results::{Results, rounded, show};
use crate::{Args, Result};

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    let costs = costs(args)?;
    let stages = stages(args)?;
    results.file("planning-costs.csv", costs.to_csv());
    results.file("planning-stages.csv", stages.to_csv());
    let parts = [
        ("seed", args.seed.to_string()),
        ("costs", show("Random costs", &costs)),
        ("stages", show("Three stages", &stages)),
    ];
    results.page("planning.md", include_str!("page.md"), &parts);
    Ok(())
}

fn costs(args: &Args) -> Result<Sheet> {
    let mut rows = Vec::new();
    for case in args.cases(&["case9241pegase", "case_ACTIVSg70k"])? {
        progress(&format!("Timing {}", case.name));
        let network = case.read()?;
        let scratch = Scratch::new()?;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(args.seed);
        for (kind, steps) in [("whole", 1), ("hundredths", 100)] {
            let costs = network.buses().map(|bus| {
                let cost = f64::from(random.random_range(steps..=10 * steps)) / f64::from(steps);
                row![network.id(bus), cost]
            });
            let table = scratch.file("costs.csv", &Sheet::new(["bus", "cost"], costs).to_csv())?;
            let (ours, highs) = Run::beside_highs(&["solve", &case.source, "--buses", &table])?;
            rows.push(row![
                case.name,
                kind,
                ours.text("cost"),
                ours.text("status"),
                rounded(ours.solve_s),
                highs.text("cost"),
                highs.text("status"),
                rounded(highs.solve_s),
                rounded(highs.solve_s / ours.solve_s)
            ]);
        }
    }
    Ok(Sheet::new(
        [
            "network",
            "costs",
            "cost",
            "status",
            "exact_s",
            "highs_cost",
            "highs_status",
            "highs_s",
            "ratio",
        ],
        rows,
    ))
}

fn stages(args: &Args) -> Result<Sheet> {
    let mut rows = Vec::new();
    for case in args.cases(&["ieee300", "case2383wp", "case_ACTIVSg70k"])? {
        progress(&format!("Planning {}", case.name));
        let full_cost = Run::once(&["solve", &case.source])?.value().unwrap_or(0.0);
        let budgets = [1.0, 2.0, 3.0].map(|thirds| (full_cost * thirds / 3.0).round().to_string());
        let plan = Run::once(&["plan", &case.source, "--budget", &budgets.join(",")])?;
        rows.push(row![
            case.name,
            budgets.join(" "),
            plan.text("score"),
            plan.text("upper_bound"),
            blank(plan.gap_percent().map(rounded)),
            plan.text("status"),
            rounded(plan.solve_s)
        ]);
    }
    Ok(Sheet::new(
        ["network", "budgets", "score", "upper_bound", "gap_percent", "status", "seconds"],
        rows,
    ))
}
