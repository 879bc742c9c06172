//! The command line.

mod requirements;
mod solver;
mod values;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use pmuplace::topology::Format;

pub(crate) use requirements::RequirementArgs;
use solver::SolverArgs;

#[cfg(feature = "highs")]
const BUILD: &str = env!("CARGO_PKG_VERSION");
#[cfg(not(feature = "highs"))]
const BUILD: &str = concat!(
    env!("CARGO_PKG_VERSION"),
    "\nBuilt without HiGHS: no plan, --channels or --solver bilp, and very meshed networks may stay unproved."
);

/// Place phasor measurement units (PMUs) so that a power grid is observable at the least cost.
#[derive(Parser)]
#[command(
    name = "pmuplace",
    version,
    long_version = BUILD,
    after_help = "\
Examples:
  pmuplace solve ieee118 --report ieee118.html
  pmuplace check ieee14 --pmus 2,6,7,9
  pmuplace plan ieee118 --budget 11,22,32
  pmuplace info grid.raw

Exit codes: 0 answered; 1 the requirements are not met; 2 bad input or usage."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find where the fewest, or cheapest, PMUs go
    Solve(Solve),
    /// Test a placement against the requirements
    Check(Check),
    /// Count and list the optimal placements
    Optima(Optima),
    /// Observe the most within a budget, or within staged budgets
    Plan(Plan),
    /// Show what was read from a network file
    Info(Info),
    /// Write a script that completes these commands in a shell
    #[command(after_help = "\
Examples:
  pmuplace completions bash > ~/.local/share/bash-completion/completions/pmuplace
  pmuplace completions fish > ~/.config/fish/completions/pmuplace.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Input and output")]
pub(crate) struct Pictures {
    /// Also write a self-contained page with the answer and a drawing to explore
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
    /// Also write the drawing alone
    #[arg(long, value_name = "FILE")]
    pub(crate) svg: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Source {
    /// A network file or folder, - for standard input, or ieee14, ieee30, ieee57, ieee118 or ieee300
    pub(crate) network: PathBuf,
    /// The sheet of a workbook that holds the network, by name or number
    #[arg(long, value_name = "NAME", help_heading = "Input and output")]
    pub(crate) sheet: Option<String>,
    /// The columns of an edge list that hold the two buses, by heading or number
    #[arg(long, value_name = "FROM,TO", help_heading = "Input and output", value_parser = values::pair)]
    pub(crate) columns: Option<(String, String)>,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace solve grid.m
  pmuplace solve ieee118 --zib auto --survive pmu-loss,line-outage --explain
  pmuplace solve ieee300 --solver rqp --starts 200 --format json")]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) source: Source,
    /// Among the cheapest placements, find one with the highest SORI
    #[arg(long)]
    pub(crate) maximize_redundancy: bool,
    /// Also say why each bus is observed, and which PMUs are critical
    #[arg(long)]
    pub(crate) explain: bool,
    #[command(flatten)]
    pub(crate) requirements: RequirementArgs,
    #[command(flatten)]
    pub(crate) solver: SolverArgs,
    #[command(flatten)]
    pub(crate) pictures: Pictures,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace check ieee14 --pmus 2,6,7,9
  pmuplace check grid.m --pmus @placement.txt")]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) source: Source,
    /// The buses with a PMU: 2,6,7 or @FILE
    #[arg(long, value_name = "LIST")]
    pub(crate) pmus: String,
    /// Also test the rank of the equations, with the file's impedances
    #[arg(long)]
    pub(crate) numerical: bool,
    #[command(flatten)]
    pub(crate) requirements: RequirementArgs,
    #[command(flatten)]
    pub(crate) pictures: Pictures,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace optima ieee57 --limit 20
  pmuplace optima ieee300 --sample 5 --seed 7")]
pub(crate) struct Optima {
    #[command(flatten)]
    pub(crate) source: Source,
    /// List at most this many placements
    #[arg(long, value_name = "N", default_value_t = 10, allow_negative_numbers = true)]
    pub(crate) limit: usize,
    /// List this many, drawn uniformly from all of them
    #[arg(long, value_name = "N", conflicts_with = "limit", allow_negative_numbers = true, value_parser = values::count(100_000_000))]
    pub(crate) sample: Option<NonZeroUsize>,
    /// The seed of the sample
    #[arg(
        long,
        value_name = "S",
        default_value_t = 1,
        requires = "sample",
        allow_negative_numbers = true
    )]
    pub(crate) seed: u64,
    /// Keep only the placements with the highest SORI
    #[arg(long)]
    pub(crate) maximize_redundancy: bool,
    #[command(flatten)]
    pub(crate) requirements: RequirementArgs,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace plan ieee118 --budget 11,22,32
  pmuplace plan grid.raw --buses buses.csv --zib auto --curve")]
pub(crate) struct Plan {
    #[command(flatten)]
    pub(crate) source: Source,
    /// The money to spend by the end of each stage
    #[arg(long, value_name = "B[,B…]", required_unless_present = "curve", allow_hyphen_values = true, value_parser = values::budgets)]
    pub(crate) budget: Option<values::Budgets>,
    /// Give the whole curve of coverage against budget
    #[arg(long)]
    pub(crate) curve: bool,
    #[command(flatten)]
    pub(crate) requirements: RequirementArgs,
    #[command(flatten)]
    pub(crate) pictures: Pictures,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace info grid.raw
  pmuplace info grid.raw --format csv --output buses.csv    (a table to edit, for --buses)")]
pub(crate) struct Info {
    #[command(flatten)]
    pub(crate) source: Source,
}

#[derive(Args)]
#[command(next_help_heading = "Input and output", next_display_order = 100)]
pub(crate) struct Common {
    /// How to print the result
    #[arg(long, global = true, value_enum, default_value_t = Style::Table)]
    pub(crate) format: Style,
    /// Write the result to this file, not to standard output
    #[arg(long, short, global = true, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The network's format [default: found from its content]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true, value_parser = values::named(Format::ALL, Format::name))]
    pub(crate) input_format: Option<Format>,
    /// Give the best answer so far after this long
    #[arg(long, global = true, value_name = "SECONDS", default_value = "60", allow_negative_numbers = true, value_parser = values::seconds)]
    pub(crate) time_limit: Duration,
    /// The most threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true, value_parser = values::count(1024))]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Show no progress or warnings
    #[arg(long, short, global = true)]
    pub(crate) quiet: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Style {
    Table,
    Json,
    Csv,
}
