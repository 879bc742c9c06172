//! The `pmuplace` command.
//!
//! The `study` crate defines the options, answers the question and renders the result. This crate
//! adds only what a process needs: the standard streams, the output files, the progress line,
//! Ctrl-C and the exit code. It is a library so that the program, the Python package and the
//! benchmark can all run the same command.
//!
//! This is an inner part of `pmuplace`. Only the command's behaviour is kept stable.

mod args;
mod interrupt;
mod invocation;
mod progress;
mod streams;

use std::ffi::OsString;

use clap::CommandFactory;
use pmuplace_bilp::Host;
use pmuplace_cover::Cancel;
use pmuplace_study::options::{Inputs, Question, TypedOptions};
use pmuplace_study::{Error, Fault, Job, Provenance, Style};

pub use args::{Cli, Command, Output};
pub use invocation::{Invocation, NotRun};
use streams::{emit, tell, warn};
pub use streams::{save, vet_outputs};

/// Runs the command as all that this process does. It then need not wait for HiGHS to stop.
pub fn run_as_process(words: impl IntoIterator<Item = OsString>) -> u8 {
    Host::AbandonedThread.choose();
    run(words)
}

/// Runs the command, and gives its exit code. The first word is the program's name.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    interrupt::listen();
    let outcome = match Invocation::parse(words.into_iter().collect(), &[]) {
        Err(NotRun::Usage(error)) => error.exit(),
        Err(NotRun::Study(fault)) => Err(fault),
        Ok(Invocation { cli, options, inputs }) => match &cli.command {
            Command::Question(question) => answer(question, &cli, options, inputs),
            Command::Completions { shell } => completions(*shell, &cli.output).map(|()| true),
        },
    };
    match outcome {
        Ok(true) => 0,
        Ok(false) => 1,
        Err(fault) => {
            tell("error", &fault.to_string());
            if matches!(fault.downcast_ref(), Some(Error::OutOfTime(_))) { 3 } else { 2 }
        }
    }
}

/// Answers a question and writes its outputs. Returns whether the requirements are met.
fn answer(
    question: &Question,
    Cli { output, settings, .. }: &Cli,
    options: TypedOptions,
    mut inputs: Inputs,
) -> Result<bool, Fault> {
    let networks = question.networks(settings, &mut inputs);
    warn(output, std::mem::take(&mut inputs.warnings));
    // The program is about to end, and freeing a large network takes as long as solving it.
    let job = Job::new(question, settings, Box::leak(Box::new(networks?)), &mut inputs)?;
    warn(output, std::mem::take(&mut inputs.warnings));
    vet_outputs(question, output, &inputs)?;

    let cancel = Cancel::new();
    let mut job = job.streaming();
    // Only JSON has the hashes, which take as long as reading a large network.
    if output.format == Style::Json {
        job = job.recording(Provenance::new(options, &inputs));
    }
    let answer =
        if question.searches() { progress::watch(job, &cancel, output.quiet) } else { job.run() }?;
    if let Some(conflict) = answer.conflict() {
        tell("infeasible", conflict);
    }
    let write = || emit(&|out| answer.write(output.format, out), output);
    if answer.is_streamed() {
        interrupt::cancellable(&cancel, write)?;
        warn(output, answer.warnings());
    } else {
        warn(output, answer.warnings());
        write()?;
    }
    for (path, content) in &answer.files()? {
        save(path, content)?;
    }
    Ok(answer.holds())
}

fn completions(shell: clap_complete::Shell, output: &Output) -> Result<(), Fault> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "pmuplace", &mut script);
    emit(&|out| out.write_all(&script), output)
}
