//! Parses a command line, with the options of its `--study` file.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::{ContextKind, ContextValue};
use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches};
use pmuplace_study::Fault;
use pmuplace_study::options::{Inputs, StudyFile, TypedOptions};

use crate::Cli;

/// The options that say where a result goes. A result does not record them, so that running its study
/// again overwrites nothing.
const NOT_RECORDED: [&str; 9] =
    ["study", "format", "output", "quiet", "report", "svg", "measurements", "bill", "export-model"];

/// A parsed command line.
pub struct Invocation {
    /// What it asks.
    pub cli: Cli,
    /// The options that its result records.
    pub options: TypedOptions,
    /// The study file, with the warnings about it.
    pub inputs: Inputs,
}

/// Why a command line is not run.
pub enum NotRun {
    /// It is wrong, or asks for help or the version.
    Usage(clap::Error),
    /// Its study file is faulty.
    Study(Fault),
}

impl Invocation {
    /// The first word is the program's name. `switched_off` has the long names of the switches that
    /// the caller turns off, whatever the study file says. Python can ask that, and a shell cannot.
    pub fn parse(mut words: Vec<OsString>, switched_off: &[String]) -> Result<Self, NotRun> {
        let mut inputs = Inputs::default();
        let study = add_study(&mut words, switched_off, &mut inputs).map_err(NotRun::Study)?;
        let mut program = Cli::command();
        let matches = program.try_get_matches_from_mut(&words).map_err(|error| {
            match study.as_ref().and_then(|(file, added)| in_study(&error, file, added)) {
                Some(fault) => NotRun::Study(fault),
                None => NotRun::Usage(error),
            }
        })?;
        let mut options = TypedOptions::default();
        if let Some((question, given)) = question(&program, &matches) {
            let is_recorded = |option: &&Arg| {
                option
                    .get_long()
                    .is_some_and(|name| name != "help" && !NOT_RECORDED.contains(&name))
            };
            options = TypedOptions::given(question.get_arguments().filter(is_recorded), given);
        }
        Ok(Self { cli: Cli::from_arg_matches(&matches).map_err(NotRun::Usage)?, options, inputs })
    }
}

fn question<'a>(
    program: &'a Command,
    matches: &'a ArgMatches,
) -> Option<(&'a Command, &'a ArgMatches)> {
    let (name, given) = matches.subcommand()?;
    Some((program.find_subcommand(name)?, given))
}

/// Adds the words of the study file, if there is one. Gives the file, and the options that were added.
fn add_study(
    words: &mut Vec<OsString>,
    switched_off: &[String],
    inputs: &mut Inputs,
) -> Result<Option<(StudyFile, Vec<String>)>, Fault> {
    if !words.iter().any(|word| word.as_encoded_bytes().starts_with(b"--study")) {
        return Ok(None);
    }
    // What is missing may be in the file, and any other error is found by the second parse.
    let mut program = Cli::command().ignore_errors(true);
    program.build();
    let Ok(matches) = program.try_get_matches_from_mut(&*words) else { return Ok(None) };
    let Some((question, given)) = question(&program, &matches) else { return Ok(None) };
    let Ok(Some(path)) = given.try_get_one::<PathBuf>("study") else { return Ok(None) };

    let mut file = StudyFile::read(path)?;
    file.remove(switched_off);
    inputs.add_options_file(path);
    inputs.warnings.append(&mut file.warnings);
    let added = file.words(&program, question, given)?;
    let end_of_options = words.iter().position(|word| word == "--");
    let at = end_of_options.unwrap_or(words.len());
    words.splice(at..at, added.iter().map(OsString::from));
    if !given.contains_id("network")
        && let Some(network) = file.network()?
    {
        words.extend(end_of_options.is_none().then(|| "--".into()));
        words.push(network.into());
    }
    Ok(Some((file, added)))
}

/// A usage error at its line of the study file, if it is about one of the options that came from there.
fn in_study(error: &clap::Error, file: &StudyFile, added: &[String]) -> Option<Fault> {
    let ContextValue::String(option) = error.get(ContextKind::InvalidArg)? else { return None };
    let flag = option.split(' ').next()?;
    added.iter().find(|word| word.split('=').next() == Some(flag))?;
    let text = error.to_string();
    let cause = text.trim_start_matches("error: ").split("\n\n").next()?;
    Some(file.place(flag, &cause.split_whitespace().collect::<Vec<_>>().join(" "))?.into())
}
