//! Costs and budgets on large networks.

use pmuplace::Study;
use pmuplace_output::{Sheet, row};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::results::{Results, progress, rounded, show};
use crate::speed::{plain, time};
use crate::{Args, Result};

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    let (costs, stages) = (costs(args)?, stages(args)?);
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
    for (name, network) in args.systems(&["case9241pegase", "case_ACTIVSg70k"])? {
        progress(&format!("Timing {name}"));
        let mut random = Xoshiro256PlusPlus::seed_from_u64(args.seed);
        for (kind, steps) in [("whole", 1), ("hundredths", 100)] {
            let costs = network.buses().map(|bus| {
                (bus, f64::from(random.random_range(steps..=10 * steps)) / f64::from(steps))
            });
            let study = Study::new(&network).costs(costs);
            let ((ours, exact), (theirs, highs)) = (time(&study)?, time(&plain(&study))?);
            rows.push(row![
                name,
                kind,
                exact.cost,
                exact.status,
                rounded(ours),
                highs.cost,
                highs.status,
                rounded(theirs),
                rounded(theirs / ours)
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
    for (name, network) in args.systems(&["ieee300", "case2383wp", "case_ACTIVSg70k"])? {
        progress(&format!("Planning {name}"));
        let study = Study::new(&network);
        let whole = study.solve()?.cost;
        let budgets = [1.0, 2.0, 3.0].map(|thirds| (whole * thirds / 3.0).round());
        let plan = study.plan(&budgets)?;
        let budgets = budgets.map(|budget| budget.to_string()).join(" ");
        rows.push(row![
            name,
            budgets,
            plan.score,
            plan.upper_bound,
            rounded(100.0 * plan.gap()),
            plan.status,
            rounded(plan.elapsed.as_secs_f64())
        ]);
    }
    Ok(Sheet::new(
        ["network", "budgets", "score", "upper_bound", "gap_percent", "status", "seconds"],
        rows,
    ))
}
