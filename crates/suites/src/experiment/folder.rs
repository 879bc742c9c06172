//! The folder of an experiment. It never holds files from two experiments, and loses none of the user's.

use std::path::{Path, PathBuf};
use std::{fs, io};

use pmuplace_study::Fault;
use pmuplace_study::options::Inputs;

use super::manifest::{self, MANIFEST};
use super::record::{CURVES, RUNS};
use crate::Result;
use crate::progress::progress;

/// The tables that an experiment may write, each as CSV and as LaTeX.
const TABLES: [&str; 15] = [
    "audit",
    "claims",
    "convergence",
    "convergence-rates",
    "convergence-sqp",
    "counts",
    "failures",
    "optima",
    "penalty",
    "placements",
    "presolved",
    "profiles",
    "summary",
    "tests",
    "timings",
];
const OTHER_FILES: [&str; 6] = [
    "README.md",
    "convergence.svg",
    "convergence-sqp.svg",
    "curves.svg",
    "profiles.svg",
    "tables.tex",
];

/// Every file that is derived from the runs.
fn derived(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let tables = TABLES.iter().flat_map(|table| [format!("{table}.csv"), format!("{table}.tex")]);
    tables.chain(OTHER_FILES.map(String::from)).map(|name| folder.join(name))
}

/// Whether the next experiment in the same folder would remove a file of this name.
pub(crate) fn is_derived(name: &str) -> bool {
    derived(Path::new("")).any(|path| path == Path::new(name))
}

/// What the benchmark wrote before it had a manifest. The first two were always there.
const FILES_WITHOUT_MANIFEST: [&str; 8] = [
    "counts.csv",
    "timings.csv",
    "optima.csv",
    "placements.csv",
    "audit.csv",
    "convergence.csv",
    "convergence.svg",
    "README.md",
];

/// Whether an earlier experiment in the folder would have written this file.
fn is_from_an_experiment(folder: &Path, path: &Path) -> bool {
    let earlier = FILES_WITHOUT_MANIFEST.map(|name| folder.join(name));
    manifest::is_in(folder)
        || earlier[..2].iter().all(|path| path.exists()) && earlier.iter().any(|it| it == path)
}

/// Refuses a folder in which the experiment would replace an input, or a file that it did not write.
pub(super) fn vet(folder: &Path, inputs: &Inputs) -> Result<()> {
    let record = [RUNS, CURVES, MANIFEST].map(|name| folder.join(name));
    let has_content = |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() > 0);
    for path in derived(folder).chain(record).filter(has_content) {
        let whose = if inputs.include(&path) {
            "an input"
        } else if !is_from_an_experiment(folder, &path) {
            "not from an experiment"
        } else {
            continue;
        };
        let path = path.display();
        return Err(
            format!("{path} is {whose}, and would be replaced; choose another --output").into()
        );
    }
    Ok(())
}

/// Removes the tables and plots of the experiment that is there.
pub(super) fn clear(folder: &Path, resumes: bool) -> io::Result<()> {
    if !resumes && is_from_an_experiment(folder, &folder.join("counts.csv")) {
        progress(&format!("Replacing the earlier experiment in {}", folder.display()));
    }
    for path in derived(folder).filter(|path| path.exists()) {
        fs::remove_file(path)?;
    }
    Ok(())
}

pub(crate) fn unwritable(folder: &Path, error: &io::Error) -> Fault {
    format!("cannot write to {}: {error}", folder.display()).into()
}
