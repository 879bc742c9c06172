//! The `pmuplace` command. The library parses its options and writes its results; this adds the
//! streams, the files, the progress line and Ctrl-C.
//!
//! This is an inner part of `pmuplace`. Only the command's behaviour is kept stable.

mod args;
mod interrupt;
mod progress;
mod streams;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use pmuplace_study::options::{Inputs, Question};
use pmuplace_study::{Fault, Job};

pub use args::{Cli, Command, Output};
use streams::{emit, tell, warn};
pub use streams::{save, vet_outputs};

/// Runs the command, and gives its exit code. The first word is the program's name.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    interrupt::listen();
    let cli = Cli::parse_from(words);
    let outcome = match &cli.command {
        Command::Question(question) => answer(question, &cli),
        Command::Completions { shell } => completions(*shell, &cli.output).map(|()| true),
    };
    outcome.map(|holds| u8::from(!holds)).unwrap_or_else(|fault| {
        tell("error", &fault.to_string());
        2
    })
}

/// False if the requirements are not met.
fn answer(question: &Question, Cli { output, settings, .. }: &Cli) -> Result<bool, Fault> {
    let mut inputs = Inputs::default();
    let networks = question.networks(settings, &mut inputs);
    inputs.warnings.drain(..).for_each(|message| warn(output, &message));
    // The program is about to end, and freeing a large network takes as long as solving it.
    let job = Job::new(question, settings, Box::leak(Box::new(networks?)), &mut inputs)?;
    inputs.warnings.drain(..).for_each(|message| warn(output, &message));
    vet_outputs(question, output, &inputs)?;

    let answer = if question.searches() { progress::watch(job, output.quiet) } else { job.run() }?;
    answer.conflict().inspect(|conflict| tell("infeasible", conflict));
    answer.warnings().iter().for_each(|message| warn(output, message));
    emit(&output.printed(&answer), output)?;
    answer.files()?.iter().try_for_each(|(path, content)| save(path, content))?;
    Ok(answer.holds())
}

fn completions(shell: clap_complete::Shell, output: &Output) -> Result<(), Fault> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "pmuplace", &mut script);
    emit(&String::from_utf8(script)?, output)
}
