//! The command line: the library's questions, and where their answers go.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use pmuplace_study::Style;
use pmuplace_study::options::{Question, Settings};

fn long_version() -> &'static str {
    const WITHOUT_HIGHS: &str = concat!(
        env!("CARGO_PKG_VERSION"),
        "\nBuilt without HiGHS: no plan or --solver bilp, no --channels at hubs, and very meshed networks may stay unproved."
    );
    if pmuplace_study::HAS_HIGHS { env!("CARGO_PKG_VERSION") } else { WITHOUT_HIGHS }
}

/// Place phasor measurement units (PMUs) so that a power grid is observable at the least cost.
#[derive(Parser)]
#[command(
    name = "pmuplace",
    version,
    long_version = long_version(),
    after_help = "\
Examples:
  pmuplace solve ieee118 --report ieee118.html
  pmuplace check ieee14 --pmus 2,6,7,9
  pmuplace plan ieee118 --budget 11,22,32
  pmuplace info grid.raw

Exit codes: 0 answered; 1 the requirements are not met; 2 bad input or usage."
)]
pub struct Cli {
    /// What is asked.
    #[command(subcommand)]
    pub command: Command,
    /// Where the answer goes.
    #[command(flatten)]
    pub output: Output,
    /// The options of every question.
    #[command(flatten)]
    pub settings: Settings,
}

/// The first word of a command line.
#[derive(Subcommand)]
pub enum Command {
    /// One of the library's questions.
    #[command(flatten)]
    Question(Box<Question>),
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

/// Where an answer goes, and in which form.
#[derive(Args)]
#[command(next_help_heading = "Input and output", next_display_order = 100)]
pub struct Output {
    /// How to print the result
    #[arg(long, global = true, value_enum, default_value_t = Style::Table)]
    pub(crate) format: Style,
    /// Write the result to this file, not to standard output
    #[arg(long, short, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Show no progress or warnings
    #[arg(long, short, global = true)]
    pub quiet: bool,
}
