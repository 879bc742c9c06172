//! The exact solver beside HiGHS, on networks up to 82,000 buses.

mod scaling;

use std::time::Duration;

use pmuplace::SolverOptions;
use pmuplace::topology::BUILT_IN;
use pmuplace_output::{Sheet, blank, row};

use crate::cases::Case;
use crate::measure::repeat;
use crate::process::{HIGHS, Run, Scratch};
use crate::progress::progress;
use crate::results::{Results, rounded, show};
use crate::{Args, Result, plot};

/// Networks that dynamic programming solves alone.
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
/// Networks with a component of large treewidth.
const WIDE: [&str; 2] = ["case_ACTIVSg2000", "case_SyntheticUSA"];
/// The pglib networks that are too hard to prove.
const HARD: [&str; 5] = ["3970_goc", "9591_goc", "10480_goc", "19402_goc", "78484_epigrids"];
const LARGEST: &str = "case_ACTIVSg70k";
/// The page gives the least ratio among the networks of more buses than this.
const LARGE: usize = 1000;
/// A randomised solver makes single starts for this long, and at most this many.
const STARTS_BUDGET: Duration = Duration::from_secs(3);
const MAX_STARTS: usize = 100;

/// The first table, which is run on whichever networks the user names.
const PLAIN: &str = "plain";
type Table = fn(&Args) -> Result<Sheet>;
/// The tables that always use the same networks.
const FIXED: [(&str, Table); 5] = [
    ("command", command),
    ("errors", errors),
    ("scaling", scaling::measure),
    ("rqp", one_start),
    ("hard", hard),
];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    [PLAIN].into_iter().chain(FIXED.map(|(name, _)| name))
}

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    let left_out = || String::from("Left out of this run.");
    let mut parts =
        vec![(PLAIN, if args.wants(PLAIN) { plain(args, results)? } else { left_out() })];
    for (name, measure) in FIXED {
        if !args.systems.is_empty() || !args.wants(name) {
            parts.push((name, left_out()));
            continue;
        }
        progress(&format!("Measuring: {name}"));
        let sheet = measure(args)?;
        results.file(&format!("speed-{name}.csv"), sheet.to_csv());
        parts.push((name, show(name, &sheet)));
    }
    results.page("speed.md", include_str!("page.md"), &parts);
    Ok(())
}

fn plain(args: &Args, results: &mut Results) -> Result<String> {
    let mut rows = Vec::new();
    let mut points = Vec::new();
    let mut logarithms = Vec::new();
    let mut least: Option<f64> = None;
    for case in args.cases(&[BUILT_IN, &NARROW, &WIDE].concat())? {
        progress(&format!("Timing {}", case.name));
        let buses = case.read()?.bus_count();
        let (ours, highs) = Run::beside_highs(&["solve", &case.source])?;
        let ratio = highs.solve_s / ours.solve_s;
        rows.push(row![
            case.name,
            buses,
            ours.text("count"),
            ours.text("status"),
            rounded(ours.solve_s),
            highs.text("status"),
            rounded(highs.solve_s),
            rounded(ratio)
        ]);
        points.push(plot::Timing { buses: buses as f64, ours: ours.solve_s, highs: highs.solve_s });
        if !WIDE.contains(&case.name.as_str()) {
            logarithms.push(ratio.ln());
        }
        if buses > LARGE {
            least = Some(least.map_or(ratio, |least| least.min(ratio)));
        }
    }
    let sheet = Sheet::new(
        ["network", "buses", "count", "status", "exact_s", "highs_status", "highs_s", "ratio"],
        rows,
    );
    results.file("speed.csv", sheet.to_csv());
    results.file("speed.svg", plot::speed(&points)?);
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    let mut summary = String::new();
    if mean.is_finite() {
        summary += &format!(
            "Without ACTIVSg2000 and SyntheticUSA, which have a wide core, the exact solver is\n**{} times faster in geometric mean**.\n",
            rounded(mean)
        );
    }
    if let Some(least) = least {
        summary += &format!(
            "It is at least {} times faster on each network of over 1,000 buses.\n",
            rounded(least)
        );
    }
    let table = show("Exact beside HiGHS", &sheet);
    progress(&summary.replace('\n', " "));
    Ok(format!("{summary}\n{table}\n![Time against buses, both on log scales](speed.svg)"))
}

/// The whole command on a large file: starting, reading, solving and printing.
fn command(_: &Args) -> Result<Sheet> {
    let case = Case::find(LARGEST)?;
    let (ours, highs) = Run::beside_highs(&["solve", &case.source])?;
    let figures = [ours.command_s, highs.solve_s, ours.command_s / highs.solve_s].map(rounded);
    Ok(Sheet::new(
        ["network", "command_s", "highs_solve_s", "share", "peak_mb"],
        [[row![case.name], figures.into(), row![blank(ours.peak_mb.map(rounded))]].concat()],
    ))
}

/// Times a check that computes every bus's error, against only reading the file.
fn errors(_: &Args) -> Result<Sheet> {
    let case = Case::find(LARGEST)?;
    let scratch = Scratch::new()?;
    let placed = Run::once(&["solve", &case.source, "--zib", "auto", "--time-limit", "5"])?;
    let pmus = format!("@{}", scratch.file("placement.json", &placed.to_string())?);
    let read = Run::median(&["info", &case.source])?;
    let check = Run::once(&["check", &case.source, "--zib", "auto", "--pmus", &pmus])?;
    Ok(Sheet::new(
        ["network", "info_s", "check_s", "ratio", "peak_mb", "worst_error"],
        [row![
            case.name,
            rounded(read.command_s),
            rounded(check.command_s),
            rounded(check.command_s / read.command_s),
            blank(check.peak_mb.map(rounded)),
            blank(check.number("worst_error").map(rounded))
        ]],
    ))
}

/// Single starts of each randomised solver, each from a seed of its own.
fn one_start(args: &Args) -> Result<Sheet> {
    let mut rows = Vec::new();
    for case in args.cases(&["ieee300", "case_ACTIVSg10k"])? {
        let highs = Run::median(&[&["solve", &case.source], &HIGHS[..]].concat())?;
        let mut solvers = args.solvers(&SolverOptions::default())?;
        // `sqp` is dense, and refuses large networks.
        solvers.retain(|solver| solver.is_randomised() && solver.name() != "sqp");
        for solver in solvers {
            let words =
                ["solve", &case.source, "--solver", solver.name(), "--starts", "1", "--seed"];
            let start = |seed: usize| Run::once(&[&words[..], &[&seed.to_string()]].concat());
            let runs = repeat(STARTS_BUDGET, MAX_STARTS, start)?;
            let counts: Vec<f64> = runs.iter().filter_map(|run| run.number("count")).collect();
            let seconds = Run::median_of(runs).solve_s;
            rows.push(row![
                case.name,
                highs.text("count"),
                counts.len(),
                blank(counts.iter().copied().reduce(f64::min)),
                blank(counts.iter().copied().reduce(f64::max)),
                rounded(seconds),
                rounded(highs.solve_s),
                rounded(seconds / highs.solve_s),
                solver.name()
            ]);
        }
    }
    Ok(Sheet::new(
        [
            "network",
            "optimum",
            "starts",
            "best",
            "worst",
            "start_s",
            "highs_s",
            "start_over_highs",
            "solver",
        ],
        rows,
    ))
}

fn hard(_: &Args) -> Result<Sheet> {
    let mut rows = Vec::new();
    for name in HARD {
        let case = Case::find(&format!("pglib_opf_case{name}"))?;
        let found = Run::once(&["solve", &case.source, "--time-limit", "10"])?;
        rows.push(row![
            case.name,
            case.read()?.bus_count(),
            found.text("count"),
            found.text("lower_bound"),
            blank(found.gap_percent().map(rounded)),
            rounded(found.solve_s)
        ]);
    }
    Ok(Sheet::new(["network", "buses", "count", "lower_bound", "gap_percent", "seconds"], rows))
}
