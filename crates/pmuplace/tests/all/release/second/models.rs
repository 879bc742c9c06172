//! The models of `--export-model` keep their variables' names, their objective and their rows.

use super::{Scratch, stored};
use crate::release::is_built;

/// The lines of a model, sorted, without its comments and without the numbers of its rows. The
/// order of the rows is no promise.
fn statements(model: &str) -> Vec<String> {
    let mut statements = Vec::new();
    for line in model.lines().filter(|line| !line.starts_with(['\\', '*'])) {
        let words =
            line.split_whitespace().map(|word| if word.starts_with("row") { "row" } else { word });
        statements.push(words.collect::<Vec<_>>().join(" "));
    }
    statements.sort();
    statements
}

#[test]
fn models_are_those_that_the_release_wrote() {
    let models = [
        ("model.lp", "solve summer.csv"),
        ("model.mps", "solve summer.csv"),
        ("wired.lp", "solve summer.csv --channels 1 --site-cost 2"),
    ];
    let scratch = Scratch::new();
    for (name, line) in models {
        if is_built(line) {
            scratch.answer(&format!("{line} --export-model new-{name}"));
            let written = scratch.read(&format!("new-{name}"));
            assert_eq!(statements(&written), statements(&stored(name)), "{name}");
        }
    }
}
