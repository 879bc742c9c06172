//! Each question and its options. The command, the benchmark and Python all parse theirs here. The
//! options that say what a placement must do are those of [`Specification`].

mod solver;
mod sources;
mod study_file;
mod typed;
pub mod values;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Subcommand};
use pmuplace_topology::{Format, Network, Reader};

pub use pmuplace_observability::Specification;
pub use pmuplace_observability::options::Inputs;
use pmuplace_observability::options::START_HERE;
pub use solver::SolverArgs;
pub(crate) use sources::buses_at_positions;
pub use sources::{read_network, read_other_networks, study_of};
pub use study_file::StudyFile;
pub use typed::TypedOptions;

use crate::Fault;

/// What a user asks.
#[derive(Subcommand)]
pub enum Question {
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
}

/// The networks that a question is about.
pub struct Networks {
    /// The main one.
    pub main: Network,
    /// Those of `--also`.
    pub others: Vec<Network>,
}

impl Question {
    /// Reads its networks.
    pub fn networks(&self, settings: &Settings, inputs: &mut Inputs) -> Result<Networks, Fault> {
        let (Self::Solve(Solve { source, .. })
        | Self::Check(Check { source, .. })
        | Self::Optima(Optima { source, .. })
        | Self::Plan(Plan { source, .. })
        | Self::Info(Info { source })) = self;
        let main = read_network(&source.network, &source.reader(settings), inputs)?;
        let others = match self.requirements() {
            Some(spec) => read_other_networks(spec, inputs)?,
            None => Vec::new(),
        };
        Ok(Networks { main, others })
    }

    /// Whether it runs a search, which shows its progress and can be stopped early.
    pub fn searches(&self) -> bool {
        !matches!(self, Self::Info(_) | Self::Check(Check { optimum: false, .. }))
    }

    /// The files that it asks for besides the result, each after its option.
    pub fn outputs(&self) -> Vec<(&'static str, &Path)> {
        let mut outputs = Vec::new();
        if let Some(ExtraOutputs { report, svg, measurements, bill }) = self.extra_outputs() {
            for (flag, path) in [
                ("--report", report),
                ("--svg", svg),
                ("--measurements", measurements),
                ("--bill", bill),
            ] {
                outputs.extend(path.as_deref().map(|path| (flag, path)));
            }
        }
        if let Self::Solve(Solve { export_model: Some(file), .. }) = self {
            outputs.push(("--export-model", &file.path));
        }
        outputs
    }

    pub(crate) fn requirements(&self) -> Option<&Specification> {
        match self {
            Self::Solve(Solve { requirements, .. })
            | Self::Check(Check { requirements, .. })
            | Self::Optima(Optima { requirements, .. })
            | Self::Plan(Plan { requirements, .. }) => Some(requirements),
            Self::Info(_) => None,
        }
    }

    pub(crate) fn extra_outputs(&self) -> Option<&ExtraOutputs> {
        match self {
            Self::Solve(Solve { extra_outputs, .. })
            | Self::Check(Check { extra_outputs, .. })
            | Self::Plan(Plan { extra_outputs, .. }) => Some(extra_outputs),
            Self::Optima(_) | Self::Info(_) => None,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input and output")]
pub(crate) struct ExtraOutputs {
    /// Also write a self-contained page with the answer and a drawing to explore
    #[arg(long, value_name = "FILE.html", help_heading = START_HERE, display_order = 50)]
    pub(crate) report: Option<PathBuf>,
    /// Also write the drawing alone
    #[arg(long, value_name = "FILE")]
    pub(crate) svg: Option<PathBuf>,
    /// Also write the measurement set, as a table for a state estimator
    #[arg(long, value_name = "FILE.csv")]
    pub(crate) measurements: Option<PathBuf>,
    /// Also write the bill of materials: each device and site cost, by stage and substation
    #[arg(long, value_name = "FILE.csv")]
    pub(crate) bill: Option<PathBuf>,
}

/// The command line has taken in this file's options by the time that it is parsed.
#[derive(Args)]
struct FromFile {
    /// Take options from a TOML file or a stored result; those given here replace them
    #[arg(long, value_name = "FILE", help_heading = START_HERE, display_order = 40)]
    study: Option<PathBuf>,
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

impl Source {
    fn reader(&self, settings: &Settings) -> Reader {
        let mut reader = Reader::new();
        if let Some(format) = settings.input_format {
            reader = reader.format(format);
        }
        if let Some(sheet) = &self.sheet {
            reader = reader.sheet(sheet);
        }
        if let Some((from, to)) = &self.columns {
            reader = reader.columns(from, to);
        }
        reader
    }
}

/// The options of `solve`. The help shows its groups in the order of these fields.
#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace solve grid.m
  pmuplace solve ieee118 --zib auto --survive pmu-loss,line-outage --explain
  pmuplace solve ieee118 --observe 'kv>=230' --monitor 'kv>=345' --site-cost 12
  pmuplace solve ieee300 --solver rqp --starts 200 --format json

A LIST is ids such as 2,6,7, or @FILE, or a filter such as 'kv>=230&area=3,generation'.")]
pub struct Solve {
    /// Among the cheapest placements, find one with the highest SORI
    #[arg(long)]
    pub(crate) maximize_redundancy: bool,
    /// Also say why each bus is observed, and which PMUs are critical
    #[arg(long)]
    pub(crate) explain: bool,
    /// Also say what each requirement costs, and what losing each chosen site would
    #[arg(long)]
    pub(crate) prices: bool,
    #[command(flatten)]
    pub(crate) requirements: Specification,
    #[command(flatten)]
    _from_file: FromFile,
    #[command(flatten)]
    pub(crate) solver: SolverArgs,
    #[command(flatten)]
    pub(crate) extra_outputs: ExtraOutputs,
    /// Also write the rows that proved the answer, for any MILP solver: FILE.lp or FILE.mps
    #[arg(long, value_name = "FILE", help_heading = "Input and output", value_parser = values::model_file)]
    pub(crate) export_model: Option<values::ModelFile>,
    #[command(flatten)]
    pub(crate) source: Source,
}

/// The options of `check`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace check ieee14 --pmus 2,6,7,9
  pmuplace check grid.m --pmus @placement.txt
  pmuplace check ieee300 --pmus @printed.txt --positions --optimum")]
pub struct Check {
    /// The buses with a PMU: 2,6,7 or @FILE. With --channels or --inputs, a stored result or a table bus,to,device
    #[arg(long, value_name = "LIST")]
    pub(crate) pmus: String,
    /// Read --pmus as positions in the bus table, from 1, as papers often print them
    #[arg(long)]
    pub(crate) positions: bool,
    /// Also solve the study, and give the least cost beside that of this placement
    #[arg(long)]
    pub(crate) optimum: bool,
    /// Also test the rank of the equations, with the file's impedances
    #[arg(long)]
    pub(crate) numerical: bool,
    #[command(flatten)]
    pub(crate) requirements: Specification,
    #[command(flatten)]
    _from_file: FromFile,
    #[command(flatten)]
    pub(crate) extra_outputs: ExtraOutputs,
    #[command(flatten)]
    pub(crate) source: Source,
}

/// The options of `optima`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace optima ieee57 --limit 20
  pmuplace optima ieee300 --sample 5 --seed 7")]
pub struct Optima {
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
    pub(crate) requirements: Specification,
    #[command(flatten)]
    _from_file: FromFile,
    #[command(flatten)]
    pub(crate) source: Source,
}

/// The options of `plan`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace plan ieee118 --budget 11,22,32
  pmuplace plan grid.raw --buses buses.csv --zib auto --curve")]
pub struct Plan {
    /// The money to spend by the end of each stage
    #[arg(long, value_name = "B[,B…]", required_unless_present = "curve", allow_hyphen_values = true, value_parser = values::budgets)]
    pub(crate) budget: Option<values::Budgets>,
    /// Give the whole curve of coverage against budget
    #[arg(long)]
    pub(crate) curve: bool,
    /// The last stage must meet every requirement
    #[arg(long, requires = "budget")]
    pub(crate) complete: bool,
    #[command(flatten)]
    pub(crate) requirements: Specification,
    #[command(flatten)]
    _from_file: FromFile,
    #[command(flatten)]
    pub(crate) extra_outputs: ExtraOutputs,
    #[command(flatten)]
    pub(crate) source: Source,
}

/// The options of `info`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  pmuplace info grid.raw
  pmuplace info grid.raw --format csv --output buses.csv    (a table to edit, for --buses)")]
pub struct Info {
    #[command(flatten)]
    pub(crate) source: Source,
}

/// The options of every question.
#[derive(Args)]
#[command(next_help_heading = "Input and output", next_display_order = 110)]
pub struct Settings {
    /// The network's format [default: found from its content]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true, value_parser = values::named(Format::ALL, Format::name))]
    pub(crate) input_format: Option<Format>,
    /// Give the best answer so far after this long
    #[arg(long, global = true, value_name = "SECONDS", default_value = "60", allow_negative_numbers = true, value_parser = values::seconds)]
    pub(crate) time_limit: Duration,
    /// The most threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true, value_parser = values::count(1024))]
    pub(crate) threads: Option<NonZeroUsize>,
}
