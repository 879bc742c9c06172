//! The studies that planners run, each a command in `data/studies.csv` with its target.

use pmuplace_output::{Sheet, row};
use serde::Deserialize;

use crate::cases::Case;
use crate::process::Run;
use crate::progress::progress;
use crate::results::{Results, show};
use crate::{Args, Result};

const HEADER: [&str; 10] = [
    "name",
    "command",
    "status",
    "value",
    "bound",
    "gap_percent",
    "seconds",
    "peak_mb",
    "target",
    "met",
];

/// One line of `data/studies.csv`.
#[derive(Deserialize)]
struct Benchmark {
    name: String,
    /// The words after `pmuplace`. The second names the network.
    command: String,
    most_gap_percent: Option<f64>,
    least_value: Option<f64>,
}

fn benchmarks() -> Result<Vec<Benchmark>> {
    crate::results::records(include_str!("../../data/studies.csv"))
}

pub(crate) fn names() -> Result<Vec<String>> {
    Ok(benchmarks()?.into_iter().map(|benchmark| benchmark.name).collect())
}

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    let mut lines = Vec::new();
    for benchmark in benchmarks()?.iter().filter(|benchmark| args.wants(&benchmark.name)) {
        let network = benchmark.command.split(' ').nth(1);
        for case in args.cases(network.as_slice())? {
            progress(&format!("Running {} on {}", benchmark.name, case.name));
            lines.push(benchmark.measure(&case, args.systems.is_empty()));
        }
    }
    let sheet = Sheet::new(HEADER, lines);
    results.file("studies.csv", sheet.to_csv());
    results.page("studies.md", include_str!("page.md"), &[("studies", show("Studies", &sheet))]);
    Ok(())
}

impl Benchmark {
    /// One line of the table. The target applies only on the benchmark's own network. A command
    /// that fails misses its target, and the other benchmarks still run.
    fn measure(&self, case: &Case, own_network: bool) -> Vec<String> {
        let mut words: Vec<&str> = self.command.split(' ').collect();
        words[1] = &case.name;
        let mut line = row![self.name, words.join(" ")];
        words[1] = &case.source;
        let run = match Run::once(&words) {
            Ok(run) => Some(run),
            Err(error) => {
                progress(&error.to_string());
                None
            }
        };
        line.extend(match &run {
            None => row!["failed", "", "", "", "", ""],
            Some(run) => run.cells(),
        });
        let met = run.is_some_and(|run| self.is_met_by(&run));
        line.extend(if own_network { row![self.target(), met] } else { row!["", ""] });
        line
    }

    fn target(&self) -> String {
        match (self.most_gap_percent, self.least_value) {
            (Some(0.0), _) => "a proof".into(),
            (Some(gap), _) => format!("a gap of {gap}%"),
            (None, Some(value)) => format!("a value of {value}"),
            (None, None) => "a valid answer".into(),
        }
    }

    fn is_met_by(&self, run: &Run) -> bool {
        self.most_gap_percent.is_none_or(|most| run.gap_percent().is_some_and(|gap| gap <= most))
            && run.value() >= self.least_value
    }
}
