//! The command line of `cargo run -p bench`.

use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args as _, CommandFactory, FromArgMatches, Parser, ValueEnum};
use pmuplace::{Solver, SolverOptions, solvers};
use pmuplace_study::options::RequirementArgs;

use crate::cases::Case;
use crate::{Result, root, speed, studies};

/// Regenerate the tables in results/.
///
/// With requirements, the paper suite compares the solvers under them, and leaves out the paper's
/// figures. A run with requirements or --only writes its files only if --output is given.
#[derive(Parser)]
#[command(bin_name = "bench")]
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
    /// Only the tables of `speed` and the rows of `studies` whose names begin so [default: all]
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    only: Vec<String>,
    /// The number of starts that each randomised solver makes on each system
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) starts: u32,
    /// The seed of the starts
    #[arg(long, default_value_t = 1)]
    pub(crate) seed: u64,
    /// The folder to write [default: results/]
    #[arg(long, visible_alias = "out", value_name = "FOLDER")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) requirements: RequirementArgs,
    /// The requirements as they were typed. Empty for the paper's own problem.
    #[arg(skip)]
    pub(crate) typed: String,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Suite {
    /// The paper's tables, in about a minute
    Paper,
    /// The exact solver beside HiGHS, in about three minutes
    Speed,
    /// Zero injection and contingencies, in about two minutes
    Rules,
    /// Random costs and staged budgets, in about two minutes
    Planning,
    /// Planners' studies against their targets, in up to a quarter of an hour
    Studies,
}

impl Args {
    pub(crate) fn read() -> Result<Self> {
        let matches = Self::command().get_matches();
        let args =
            Self { typed: typed_requirements(&matches), ..Self::from_arg_matches(&matches)? };
        if !args.typed.is_empty() && args.suites.iter().any(|&suite| suite != Suite::Paper) {
            return Err(format!("{}: only the paper suite takes requirements", args.typed).into());
        }
        let mut names = Vec::new();
        for suite in &args.suites {
            match suite {
                Suite::Speed => names.extend(speed::names().map(String::from)),
                Suite::Studies => names.extend(studies::names()?),
                _ if args.only.is_empty() => {}
                _ => return Err("--only is for the suites speed and studies".into()),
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

    /// Where the files go, if anywhere.
    pub(crate) fn folder(&self) -> Option<PathBuf> {
        let whole = self.typed.is_empty() && self.only.is_empty();
        self.output.clone().or(whole.then(|| root().join("results")))
    }

    /// The chosen solvers.
    pub(crate) fn solvers(&self, options: &SolverOptions) -> Result<Vec<Box<dyn Solver>>> {
        let mut all = solvers(options);
        let names: Vec<_> = all.iter().map(|solver| solver.name()).collect();
        if let Some(name) = self.solvers.iter().find(|name| !names.contains(&name.as_str())) {
            return Err(format!("--solvers: '{name}' is not one of {}", names.join(", ")).into());
        }
        all.retain(|solver| {
            self.solvers.is_empty() || self.solvers.iter().any(|n| n == solver.name())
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

/// The options for this many starts from this seed.
pub(crate) fn starts_from(starts: usize, seed: u64) -> SolverOptions {
    let mut options = SolverOptions::default();
    (options.starts, options.seed) = (Some(starts), Some(seed));
    options
}

fn typed_requirements(matches: &ArgMatches) -> String {
    let mut words = Vec::new();
    for option in RequirementArgs::augment_args(clap::Command::new("")).get_arguments() {
        let id = option.get_id().as_str();
        if matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        for values in matches.get_raw_occurrences(id).into_iter().flatten() {
            let values: Vec<_> = values.map(|value| value.to_string_lossy()).collect();
            words.push(format!("--{}", option.get_long().unwrap_or(id)));
            words.extend(option.get_action().takes_values().then(|| values.join(",")));
        }
    }
    words.join(" ")
}
