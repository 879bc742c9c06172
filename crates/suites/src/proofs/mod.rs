//! Everyday studies on everyday grids: the share that is proved against time, beside HiGHS.

use pmuplace_output::{Sheet, row};

use crate::plot::{self, Panel, Steps};
use crate::process::{HIGHS, Run};
use crate::progress::progress;
use crate::results::{Results, rounded, show};
use crate::{Args, Result};

const GRIDS: [&str; 7] = [
    "ieee300",
    "case1354pegase",
    "case_ACTIVSg2000",
    "case2383wp",
    "pglib_opf_case3970_goc",
    "case6515rte",
    "case_ACTIVSg10k",
];
const STUDIES: [(&str, &str); 12] = [
    ("pmu-loss", "--survive pmu-loss"),
    ("line-outage", "--survive line-outage"),
    ("channels", "--channels 3"),
    ("depth", "--depth 1"),
    ("monitor", "--monitor all"),
    ("zib", "--zib auto"),
    ("zib-joint", "--zib auto --rule joint"),
    ("zib-pmu-loss", "--zib auto --survive pmu-loss"),
    ("zib-both-losses", "--zib auto --survive pmu-loss,line-outage"),
    ("zib-channels", "--zib auto --channels 3"),
    ("zib-site-cost", "--zib auto --site-cost 4"),
    ("zib-error", "--zib auto --max-error 0.5"),
];
const SOLVERS: [(&str, &[&str]); 2] = [("exact", &[]), ("HiGHS", &HIGHS)];
const TIME_LIMIT: &str = "20";
/// The times at which the summary counts proofs.
const CHECKPOINTS: [f64; 3] = [0.1, 1.0, 10.0];
const COLUMNS: [&str; 9] =
    ["network", "study", "solver", "status", "cost", "bound", "gap_percent", "seconds", "peak_mb"];

/// One study on one grid, with a run of each solver.
struct Instance {
    network: String,
    study: &'static str,
    runs: Vec<Run>,
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    STUDIES.into_iter().map(|(name, _)| name)
}

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    let mut instances = Vec::new();
    for case in args.cases(&GRIDS)? {
        for (study, options) in STUDIES.into_iter().filter(|(name, _)| args.wants(name)) {
            progress(&format!("Running {study} on {}", case.name));
            let mut words = vec!["solve", &case.source, "--time-limit", TIME_LIMIT];
            words.extend(options.split(' '));
            let runs = SOLVERS.iter().map(|(_, solver)| Run::once(&[&words, *solver].concat()));
            let instance =
                Instance { network: case.name.clone(), study, runs: runs.collect::<Result<_>>()? };
            instance.compare_solvers()?;
            instances.push(instance);
        }
    }
    let all =
        instances.iter().flat_map(|instance| (0..SOLVERS.len()).map(|solver| instance.row(solver)));
    results.file("proofs.csv", Sheet::new(COLUMNS, all).to_csv());
    results.file("proofs.svg", plot(&instances)?);
    let unproved = instances.iter().filter(|instance| !instance.runs[0].is_proved());
    let unproved = Sheet::new(COLUMNS, unproved.map(|instance| instance.row(0)));
    let parts = [
        ("limit", TIME_LIMIT.into()),
        ("summary", show("Studies proved", &summary(&instances))),
        ("unproved", show("Left unproved", &unproved.without(&["solver", "status", "seconds"]))),
        (
            "studies",
            crate::results::markdown(&Sheet::new(
                ["study", "options"],
                STUDIES.map(|(name, options)| row![name, options]),
            )),
        ),
    ];
    results.page("proofs.md", include_str!("page.md"), &parts);
    Ok(())
}

impl Instance {
    /// Fails if one solver's bound is above the other's placement.
    fn compare_solvers(&self) -> Result<()> {
        let highest_bound = self.runs.iter().filter_map(Run::bound).fold(0.0, f64::max);
        if self.runs.iter().filter_map(Run::value).any(|cost| cost < highest_bound) {
            return Err(format!(
                "{} on {}: the solvers contradict each other",
                self.study, self.network
            )
            .into());
        }
        Ok(())
    }

    fn row(&self, solver: usize) -> Vec<String> {
        [row![self.network, self.study, SOLVERS[solver].0], self.runs[solver].cells()].concat()
    }
}

/// The seconds that each of a solver's proofs took, in order.
fn proof_times(instances: &[Instance], solver: usize) -> Vec<f64> {
    let runs = instances.iter().map(|instance| &instance.runs[solver]);
    let mut times = Vec::from_iter(runs.filter(|run| run.is_proved()).map(|run| run.solve_s));
    times.sort_by(f64::total_cmp);
    times
}

fn summary(instances: &[Instance]) -> Sheet {
    let mut header = row!["solver", "studies"];
    header.extend(CHECKPOINTS.map(|seconds| format!("proved in {seconds} s")));
    header.extend(row!["proved in all", "widest gap percent"]);
    let rows = SOLVERS.iter().enumerate().map(|(solver, (name, _))| {
        let times = proof_times(instances, solver);
        let gaps =
            instances.iter().map(|instance| instance.runs[solver].gap_percent().unwrap_or(100.0));
        let mut row = row![name, instances.len()];
        row.extend(
            CHECKPOINTS.map(|seconds| times.partition_point(|&time| time <= seconds).to_string()),
        );
        row.extend(row![times.len(), rounded(gaps.fold(0.0, f64::max))]);
        row
    });
    Sheet::new(header, rows)
}

fn plot(instances: &[Instance]) -> Result<String> {
    let line = |solver| {
        let counted = proof_times(instances, solver).into_iter().zip(1..);
        let share = |count: u32| 100.0 * f64::from(count) / instances.len() as f64;
        Steps { style: solver, points: counted.map(|(time, count)| (time, share(count))).collect() }
    };
    let panel = Panel {
        title: format!("{} studies, with {TIME_LIMIT} s for each", instances.len()),
        x_label: "Seconds",
        x_limit: TIME_LIMIT.parse().ok(),
        y_label: "Proved optimal, in per cent",
        y_range: 0.0..100.5,
        y_ticks: 11,
        level: None,
        lines: (0..SOLVERS.len()).map(line).collect(),
    };
    plot::steps(&[panel], 1, &SOLVERS.map(|(name, _)| name.to_owned()))
}
