//! `cargo run -p bench`: tests for the tools that HiGHS needs, then builds and runs `suites`.
//!
//! Without libclang, HiGHS fails only after it has compiled for minutes. A build script cannot warn
//! sooner, since cargo first builds the crates with the most dependants. So the test is a crate of
//! its own, which compiles in seconds.

mod tools;

use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let words: Vec<OsString> = env::args_os().skip(1).collect();
    let missing = tools::missing();
    // For scripts/setup.sh.
    if words == ["--missing-tools"] {
        println!("{}", missing.join(" "));
        return ExitCode::SUCCESS;
    }
    let outcome = if missing.is_empty() {
        build_and_run(&words).map_err(|error| format!("cannot run the suites: {error}"))
    } else {
        Err(format!(
            "compiling HiGHS needs tools that are missing: {}.\n\
             Run scripts/bench.sh, which installs them and then runs the comparison.",
            missing.join(", ")
        ))
    };
    outcome.unwrap_or_else(|message| {
        eprintln!("error: {message}");
        ExitCode::from(2)
    })
}

/// Builds the suites beside this program, in the same profile.
fn build_and_run(words: &[OsString]) -> io::Result<ExitCode> {
    let suites = env::current_exe()?.with_file_name(format!("suites{EXE_SUFFIX}"));
    let folder = suites.parent().ok_or(io::ErrorKind::NotFound)?;
    // Cargo builds the `dev` profile in `debug/`, and any other in a folder of its own name.
    let profile = folder.file_name().filter(|&name| name != "debug").unwrap_or("dev".as_ref());
    let mut status = Command::new(env::var_os("CARGO").unwrap_or(env!("CARGO").into()))
        // From here, cargo finds .cargo/config.toml.
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")))
        .args(["build", "--package", "suites", "--profile"])
        .arg(profile)
        .arg("--target-dir")
        .arg(folder.parent().ok_or(io::ErrorKind::NotFound)?)
        .status()?;
    if status.success() {
        status = Command::new(&suites).args(words).status()?;
    }
    Ok(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1).into())
}
