//! Regenerates the paper's comparison, and measures the solvers on large networks.

mod measure;
mod memory;
mod paper;
mod planning;
mod plot;
mod results;
mod rules;
mod speed;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use pmuplace::topology::BUILT_IN;
use pmuplace::{Network, Solver, SolverOptions, solvers};
use pmuplace_output::printable;

use results::Results;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The root of the checkout.
fn root() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.ancestors().nth(2).unwrap_or(manifest)
}

/// Regenerate the tables in results/.
#[derive(Parser)]
struct Args {
    /// The suites to run. All but the paper's need scripts/get_cases.py first
    #[arg(value_enum, default_value = "paper")]
    suites: Vec<Suite>,
    /// Built-in systems, names in cases/, or network files [default: those of the suite]
    #[arg(long, value_delimiter = ',', value_name = "LIST", visible_alias = "files")]
    systems: Vec<String>,
    /// The solvers to compare [default: all]
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    solvers: Vec<String>,
    /// The number of RQP starts on each system
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    starts: u32,
    /// The seed of the starts
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The folder to write [default: results/]
    #[arg(long, visible_alias = "out", value_name = "FOLDER")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// The paper's tables, in about a minute
    Paper,
    /// The exact solver beside HiGHS, in about two minutes
    Speed,
    /// Zero injection and contingencies, in about five minutes
    Rules,
    /// Random costs and staged budgets, in about two minutes
    Planning,
}

impl Args {
    /// The chosen solvers, with RQP making this many starts from this seed.
    fn solvers(&self, starts: usize, seed: u64) -> Result<Vec<Box<dyn Solver>>> {
        let mut options = SolverOptions::default();
        options.rqp = options.rqp.starts(starts).seed(seed);
        let mut all = solvers(&options);
        let names: Vec<_> = all.iter().map(|solver| solver.name()).collect();
        if let Some(name) = self.solvers.iter().find(|name| !names.contains(&name.as_str())) {
            return Err(format!("--solvers: '{name}' is not one of {}", names.join(", ")).into());
        }
        all.retain(|solver| {
            self.solvers.is_empty() || self.solvers.iter().any(|n| n == solver.name())
        });
        Ok(all)
    }

    /// The chosen systems, or else those of the suite, each with its short name.
    fn systems(&self, suite: &[&str]) -> Result<Vec<(String, Network)>> {
        let chosen: Vec<_> = self.systems.iter().map(String::as_str).collect();
        if chosen.is_empty() { suite } else { &chosen }.iter().map(|name| load(name)).collect()
    }
}

fn load(name: &str) -> Result<(String, Network)> {
    if let Some(network) = Network::built_in(name) {
        return Ok((network.name().into(), network));
    }
    let (path, case) = (Path::new(name), root().join("cases").join(format!("{name}.m")));
    if !path.exists() && !case.exists() {
        return Err(
            format!("{name}: no such file; scripts/get_cases.py fetches the public cases").into()
        );
    }
    let path = if path.exists() { path } else { &case };
    Ok((path.file_stem().unwrap_or_default().to_string_lossy().into(), Network::read(path)?))
}

fn run(args: &Args) -> Result<()> {
    for suite in &args.suites {
        let mut results = Results::default();
        match suite {
            Suite::Paper => paper::run(args, &args.systems(BUILT_IN)?, &mut results)?,
            Suite::Speed => speed::run(args, &mut results)?,
            Suite::Planning => planning::run(args, &mut results)?,
            Suite::Rules => rules::run(args, &mut results)?,
        }
        results.save(&args.output.clone().unwrap_or_else(|| root().join("results")))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = run(&Args::parse()) else { return ExitCode::SUCCESS };
    let message = error.to_string();
    eprintln!("error: {}", message.lines().map(printable).collect::<Vec<_>>().join("\n"));
    ExitCode::from(2)
}
