//! The command line of `cargo run -p bench`.

use std::path::PathBuf;
use std::time::Duration;

use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches, Parser, ValueEnum};
use pmuplace::{Solver, SolverOptions, solvers};
use pmuplace_study::options::values::{self, Named, Sweep};
use pmuplace_study::options::{Specification, TypedOptions};
use pmuplace_study::{program_named, solver_named};

use crate::cases::Case;
use crate::progress::progress;
use crate::{Result, limits, proofs, root, speed, studies};

/// Compare the solvers, and regenerate the tables in results/.
///
/// Only a whole suite, with no options, writes to results/. Any other run writes to --output, or else
/// to experiment/. docs/experiments.md describes the options and the files.
#[derive(Parser)]
#[command(
    bin_name = "bench",
    after_help = "\
Examples:
  cargo run -p bench
  cargo run -p bench -- --solvers rqp,bpso --systems ieee118 --time-limit 0.5 --starts 30
  cargo run -p bench -- --solvers bpso --set bpso.particles=5,20,80 --output swarm
  cargo run -p bench -- --scenario plain= --scenario 'n-1=--zib auto --survive pmu-loss'
  cargo run -p bench -- --solvers bilp --external 'mine=python3 mine.py'"
)]
pub(crate) struct Args {
    /// The suites to run. All but the paper's need scripts/get_cases.py first
    #[arg(value_enum, default_value = "paper")]
    pub(crate) suites: Vec<Suite>,
    /// Built-in systems, names in cases/, or network files [default: those of the suite]
    #[arg(long, value_delimiter = ',', value_name = "LIST", visible_alias = "files")]
    pub(crate) systems: Vec<String>,
    /// The solvers to compare [default: all]
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    solvers: Vec<String>,
    /// Only the tables of `speed` and the rows of `studies`, `proofs` and `limits` whose names begin so [default: all]
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    only: Vec<String>,
    /// The number of runs of each randomised competitor [default: 200, or fewer for slow methods]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) starts: Option<u32>,
    /// The seed of the first run. Each further run has the next number
    #[arg(long, default_value_t = 1)]
    pub(crate) seed: u64,
    /// The folder to write [default: results/ for a whole suite, and else experiment/]
    #[arg(long, visible_alias = "out", value_name = "FOLDER")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) experiment: ExperimentArgs,
    #[command(flatten)]
    requirements: Specification,
    /// Those requirements as they were typed. Every scenario begins with them.
    #[arg(skip)]
    pub(crate) typed: TypedOptions,
    /// Whether the options make it anything but the whole suite.
    #[arg(skip)]
    is_partial: bool,
}

/// The options that only the paper suite takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Experiments")]
pub(crate) struct ExperimentArgs {
    /// An equal budget for each run, in which a randomised solver starts again and again
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = values::seconds)]
    pub(crate) time_limit: Option<Duration>,
    /// A solver's parameter. Each combination of values is a competitor; repeatable
    #[arg(long, value_name = "SOLVER.NAME=V[,V…]", value_parser = values::sweep)]
    pub(crate) set: Vec<Sweep>,
    /// Requirements under a name, as in 'n-1=--zib auto --survive pmu-loss'; repeatable
    #[arg(long, value_name = "NAME=OPTIONS", value_parser = values::name_and_text)]
    pub(crate) scenario: Vec<Named>,
    /// Another program as a solver, under this name; repeatable
    #[arg(long, value_name = "NAME=COMMAND", value_parser = values::name_and_text)]
    pub(crate) external: Vec<Named>,
    /// Add each adapter in adapters/ that can run on this machine
    #[arg(long)]
    pub(crate) peers: bool,
    /// Keep the runs that the folder has, if it was made by the same version, options and files
    #[arg(long)]
    pub(crate) resume: bool,
}

impl ExperimentArgs {
    /// Whether the user has designed the experiment. Then the paper's variants are not added to it.
    pub(crate) fn is_users_own(&self) -> bool {
        self.time_limit.is_some()
            || !self.set.is_empty()
            || !self.scenario.is_empty()
            || !self.external.is_empty()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Suite {
    /// The comparison of solvers, and the paper's tables, in about two minutes
    Paper,
    /// The exact solver beside HiGHS, in about three minutes
    Speed,
    /// Zero injection and contingencies, in about two minutes
    Rules,
    /// Random costs and staged budgets, in about two minutes
    Planning,
    /// Planners' studies against their targets, in up to a quarter of an hour
    Studies,
    /// Twelve studies on seven grids, proved against time beside HiGHS, in about a quarter of an hour
    Proofs,
    /// Commands that are hard to stop, against their time limit, in about a minute
    Limits,
}

impl Args {
    pub(crate) fn read() -> Result<Self> {
        let matches = Self::command().get_matches();
        let mut args = Self::from_arg_matches(&matches)?;
        args.typed = TypedOptions::from_matches::<Specification>(&matches);
        let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
        let experiment = &args.experiment;
        let is_experiment = !args.typed.is_empty() || experiment.is_users_own();
        args.is_partial = is_experiment
            || ["systems", "solvers", "only", "starts", "seed"].into_iter().any(is_given);
        if (is_experiment || experiment.peers || experiment.resume)
            && args.suites.iter().any(|&suite| suite != Suite::Paper)
        {
            return Err(
                "only the paper suite takes requirements and the options of experiments".into()
            );
        }
        let mut names = Vec::new();
        for suite in &args.suites {
            match suite {
                Suite::Speed => names.extend(speed::names().map(String::from)),
                Suite::Studies => names.extend(studies::names()?),
                Suite::Proofs => names.extend(proofs::names().map(String::from)),
                Suite::Limits => names.extend(limits::names().map(String::from)),
                _ if args.only.is_empty() => {}
                _ => {
                    return Err("--only is for the suites speed, studies, proofs and limits".into());
                }
            }
        }
        match args.only.iter().find(|&start| !names.iter().any(|name| name.starts_with(start))) {
            Some(start) => {
                Err(format!("--only: '{start}' begins none of {}", names.join(", ")).into())
            }
            None => Ok(args),
        }
    }

    /// Whether `--only` leaves this table or row in.
    pub(crate) fn wants(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|start| name.starts_with(start))
    }

    /// Where the files go. Only a whole suite replaces the published results.
    pub(crate) fn folder(&self) -> PathBuf {
        match &self.output {
            Some(folder) => folder.clone(),
            None if self.is_partial => {
                let folder = root().join("experiment");
                progress(&format!(
                    "This is not a whole suite, so it leaves results/ alone and writes to {}",
                    folder.display()
                ));
                folder
            }
            None if self.experiment.peers => root().join("results/peers"),
            None => root().join("results"),
        }
    }

    /// The chosen solvers. External ones are among them, unless `--solvers` names some and not others.
    pub(crate) fn solvers(&self, options: &SolverOptions) -> Result<Vec<Box<dyn Solver>>> {
        for name in &self.solvers {
            solver_named(options, name).map_err(|error| format!("--solvers: {error}"))?;
        }
        let is_external = |name: &str| program_named(options, name).is_some();
        let chooses_externals = self.solvers.iter().any(|name| is_external(name));
        let mut all = solvers(options);
        all.retain(|solver| {
            self.solvers.is_empty()
                || self.solvers.iter().any(|name| name == solver.name())
                || is_external(solver.name()) && !chooses_externals
        });
        Ok(all)
    }

    /// The chosen systems, or else those of the suite.
    pub(crate) fn cases(&self, suite: &[&str]) -> Result<Vec<Case>> {
        let chosen: Vec<_> = self.systems.iter().map(String::as_str).collect();
        if chosen.is_empty() { suite } else { &chosen }
            .iter()
            .map(|name| Case::find(name))
            .collect()
    }
}
