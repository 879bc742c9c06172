//! The benchmark, as its user runs it.

mod experiments;
#[cfg(unix)]
mod external;
mod paper;
mod release;
mod resuming;

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::{Command, Output};

/// A line of a CSV file, by its headings.
type Line = HashMap<String, String>;

/// A scratch folder to run the benchmark in. Its results go to `out` there.
struct Lab {
    folder: tempfile::TempDir,
}

impl Lab {
    fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap() }
    }

    /// A new one, in which this command line has succeeded.
    #[track_caller]
    fn after(line: &str) -> Self {
        let lab = Self::new();
        lab.run(line);
        lab
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, content: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_suites"));
        command.current_dir(&self.folder).args(shell_words::split(line).unwrap());
        command.args(["--output", "out"]);
        command
    }

    /// Gives its standard error, once it has ended with this code.
    #[track_caller]
    fn ending_with(&self, code: i32, line: &str) -> String {
        let Output { status, stderr, .. } = self.command(line).output().unwrap();
        let errors = String::from_utf8(stderr).unwrap();
        assert_eq!(status.code(), Some(code), "{line}: {errors}");
        errors
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        self.ending_with(0, line)
    }

    #[track_caller]
    fn assert_refuses(&self, line: &str, cause: &str) {
        let errors = self.ending_with(2, line);
        assert!(errors.contains(cause), "{line}: {errors}");
    }

    fn has(&self, result: &str) -> bool {
        self.path("out").join(result).exists()
    }

    fn text(&self, result: &str) -> String {
        std::fs::read_to_string(self.path("out").join(result)).unwrap()
    }

    fn table(&self, result: &str) -> Vec<Line> {
        csv::Reader::from_reader(self.text(result).as_bytes())
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// The lines of a solver with its default parameters.
    fn lines_of(&self, result: &str, solver: &str) -> Vec<Line> {
        let mut lines = self.table(result);
        lines.retain(|line| line["solver"] == solver && line["parameters"].is_empty());
        lines
    }
}

fn column<'a>(lines: &'a [Line], name: &str) -> Vec<&'a str> {
    lines.iter().map(|line| line[name].as_str()).collect()
}

fn number(line: &Line, name: &str) -> f64 {
    line[name].parse().unwrap()
}

/// An edge list of this many buses in a row.
fn chain(buses: usize) -> String {
    (1..buses).fold("from,to\n".into(), |text, bus| text + &format!("{bus},{}\n", bus + 1))
}
