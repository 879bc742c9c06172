//! What the second release, commit 638a2c5, added to the first.
//!
//! `inputs/` has small networks and tables. `stored/` has what that release's own program wrote
//! from them, so it must never be regenerated with a later one.

mod cover;
mod csv;
mod flags;
mod json;
mod library;
mod models;
mod read_back;
mod topology;

use std::path::{Path, PathBuf};

/// The path of a file in `inputs/` or `stored/`, such as `inputs/lines.csv`.
fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/all/release/second").join(name)
}

fn stored(name: &str) -> String {
    std::fs::read_to_string(fixture("stored").join(name)).unwrap()
}

/// A scratch folder with a copy of each input and of each stored result.
struct Scratch {
    folder: tempfile::TempDir,
}

impl Scratch {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for source in ["inputs", "stored"] {
            for file in std::fs::read_dir(fixture(source)).unwrap() {
                let file = file.unwrap();
                std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
            }
        }
        Self { folder }
    }

    /// Runs a command that must give an answer, which may be that a requirement is not met.
    #[track_caller]
    fn answer(&self, line: &str) -> crate::Ran {
        let ran = crate::run_in(self.folder.path(), line);
        assert!(ran.code < 2, "{line}: {}", ran.errors);
        ran
    }

    #[track_caller]
    fn json(&self, line: &str) -> serde_json::Value {
        self.answer(&format!("{line} --format json")).json()
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap()
    }
}
