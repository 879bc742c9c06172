//! The `pmuplace` command.

mod args;
mod commands;
mod input;
mod interrupt;
mod present;
mod progress;
mod view;

use std::process::ExitCode;

use clap::Parser;

/// Any failure that ends the run with exit code 2.
type Failure = Box<dyn std::error::Error>;

fn main() -> ExitCode {
    interrupt::listen();
    match commands::run(args::Cli::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(failure) => {
            present::tell("error", &failure.to_string());
            ExitCode::from(2)
        }
    }
}
