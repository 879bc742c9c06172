//! The library and the command, as their users meet them.

mod accuracy;
mod cli;
mod conformance;
#[cfg(all(unix, feature = "highs"))]
mod docs;
mod exact;
mod field;
#[cfg(feature = "highs")]
mod hubs;
mod inputs;
mod limits;
mod mixtures;
mod oracle;
mod order;
mod paper;
#[cfg(feature = "highs")]
mod planning;
mod release;
mod report;
mod requirements;
mod rules;
mod solvers;
mod stopping;
mod study_files;
mod violations;

use std::path::Path;
use std::process::Command;

use pmuplace::{Network, Solver, SolverOptions, solvers};

fn ieee(size: usize) -> Network {
    Network::built_in(&format!("ieee{size}")).unwrap()
}

fn ieee_systems() -> [Network; 5] {
    [14, 30, 57, 118, 300].map(ieee)
}

fn all_solvers() -> Vec<Box<dyn Solver>> {
    let mut options = SolverOptions::default();
    options.starts = Some(10);
    solvers(&options)
}

/// What a run of the command gave.
struct Ran {
    code: i32,
    out: String,
    errors: String,
}

impl Ran {
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.errors))
    }

    #[track_caller]
    fn assert_refused(&self, parts: &[&str]) {
        assert_eq!((self.code, self.out.as_str()), (2, ""), "{}", self.errors);
        for part in parts {
            assert!(self.errors.contains(part), "no '{part}' in: {}", self.errors);
        }
    }
}

fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pmuplace"));
    command.current_dir(folder).args(line.split_whitespace());
    command
}

fn run_in(folder: &Path, line: &str) -> Ran {
    let output = command(folder, line).output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { code: output.status.code().unwrap(), out, errors }
}

fn run(line: &str) -> Ran {
    run_in(Path::new("."), line)
}

/// A scratch folder that holds these files.
fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}
