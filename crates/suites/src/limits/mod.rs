//! Commands that are hard to stop: how long after their time limit they end, and in how much memory.

mod field_errors;

use pmuplace_output::{Sheet, blank, row};

use crate::cases::Case;
use crate::process::{Finished, Scratch};
use crate::progress::progress;
use crate::results::{Results, rounded, show};
use crate::{Args, Result};

const TIME_LIMIT_S: f64 = 5.0;
const MOST_OVERRUN_S: f64 = 1.0;
const MOST_MB: f64 = 2000.0;
/// Each has a name, and the words after `pmuplace`. The second word names the network.
const COMMANDS: [(&str, &str); 8] = [
    ("curve-70k", "plan case_ACTIVSg70k --curve --zib auto"),
    ("curve-error", "plan case_ACTIVSg10k --curve --zib auto --max-error 0.1"),
    (
        "plan-channels",
        "plan case9241pegase --channels 4 --budget 500,1000,2000 --survive pmu-loss,line-outage --zib auto",
    ),
    ("optima", "optima ieee300 --limit 100000000"),
    ("error-channels", "solve case_ACTIVSg2000 --channels 1 --max-error 0.03 --zib auto"),
    ("depth", "solve case_ACTIVSg70k --depth 500"),
    ("chain", "solve chain --zib all --survive line-outage"),
    ("complete", "solve complete --channels 150"),
];
const CHAIN_BUSES: usize = 50_000;
const COMPLETE_BUSES: usize = 300;

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    COMMANDS.into_iter().map(|(name, _)| name).chain([field_errors::NAME])
}

pub(crate) fn run(args: &Args, results: &mut Results) -> Result<()> {
    if !args.systems.is_empty() {
        return Err(
            "each command of the limits suite has its own network, so it takes no --systems".into(),
        );
    }
    let scratch = Scratch::new()?;
    let limit = TIME_LIMIT_S.to_string();
    let output = scratch.file("result.json", "")?;
    let mut rows = Vec::new();
    for (name, command) in COMMANDS.into_iter().filter(|(name, _)| args.wants(name)) {
        progress(&format!("Running {name}"));
        let mut words: Vec<&str> = command.split(' ').collect();
        let source = source(words[1], &scratch)?;
        words[1] = &source;
        words.extend(["--time-limit", &limit, "--output", &output]);
        let Finished { seconds, peak_mb, .. } = Finished::run(&words)?;
        let met =
            seconds <= TIME_LIMIT_S + MOST_OVERRUN_S && peak_mb.is_none_or(|peak| peak < MOST_MB);
        rows.push(row![name, command, rounded(seconds), blank(peak_mb.map(rounded)), met]);
    }
    let sheet = Sheet::new(["name", "command", "seconds", "peak_mb", "met"], rows);
    results.file("limits.csv", sheet.to_csv());
    let field_errors = field_errors::measure(args, &scratch)?;
    results.file("field-errors.csv", field_errors.to_csv());
    let parts = [
        ("field_errors", show("Errors in the field", &field_errors)),
        ("limit", limit),
        ("chain", pmuplace_output::grouped(CHAIN_BUSES)),
        ("complete", COMPLETE_BUSES.to_string()),
        ("table", show("Time limits", &sheet)),
    ];
    results.page("limits.md", include_str!("page.md"), &parts);
    Ok(())
}

/// A network's name for the command. The chain and the complete graph are written first.
fn source(network: &str, scratch: &Scratch) -> Result<String> {
    let branches: Vec<(usize, usize)> = match network {
        "chain" => (1..CHAIN_BUSES).map(|bus| (bus, bus + 1)).collect(),
        "complete" => {
            (1..=COMPLETE_BUSES).flat_map(|to| (1..to).map(move |from| (from, to))).collect()
        }
        _ => return Ok(Case::find(network)?.source),
    };
    let sheet = Sheet::new(["from", "to"], branches.into_iter().map(|(from, to)| row![from, to]));
    scratch.file(&format!("{network}.csv"), &sheet.to_csv())
}
