//! Regenerates the paper's comparison, and measures the solvers on large networks.
//!
//! For the comparison, `experiment` makes the runs and records each as it ends. `analysis` and `paper` then
//! derive the tables and plots from that record. Each other suite is a folder with the template of its page,
//! and times its commands in new processes, through `process`. `results` writes the files of all of them.

mod analysis;
mod args;
mod cases;
mod experiment;
mod hardware;
mod latex;
mod limits;
mod measure;
mod paper;
mod planning;
mod plot;
mod process;
mod progress;
mod proofs;
mod results;
mod rules;
mod speed;
mod studies;

use std::path::Path;
use std::process::ExitCode;

use pmuplace_output::printable;

use args::{Args, Suite};
use results::Results;

type Result<T> = std::result::Result<T, pmuplace_study::Fault>;

/// The root of the checkout.
fn root() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.ancestors().nth(2).unwrap_or(manifest)
}

fn run() -> Result<()> {
    let args = &Args::read()?;
    let folder = &args.folder();
    for suite in &args.suites {
        let mut results = Results::default();
        match suite {
            Suite::Paper => paper::run(args, folder, &mut results)?,
            Suite::Speed => speed::run(args, &mut results)?,
            Suite::Planning => planning::run(args, &mut results)?,
            Suite::Rules => rules::run(args, &mut results)?,
            Suite::Proofs => proofs::run(args, &mut results)?,
            Suite::Limits => limits::run(args, &mut results)?,
            Suite::Studies => studies::run(args, &mut results)?,
        }
        results.save(folder)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|word| word == process::AS_COMMAND) {
        return process::be_command(std::env::args_os().skip(1));
    }
    let Err(error) = run() else { return ExitCode::SUCCESS };
    let message = error.to_string();
    eprintln!("error: {}", message.lines().map(printable).collect::<Vec<_>>().join("\n"));
    ExitCode::from(2)
}
