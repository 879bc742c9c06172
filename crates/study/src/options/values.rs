//! Parsers for option values. clap adds the option's name to their messages.

use std::path::PathBuf;
use std::time::Duration;

use pmuplace_bilp::Dialect;

pub(super) use pmuplace_observability::options::values::{amount, count, named};

/// A time limit.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| seconds.is_finite() && *seconds > 0.0);
    let seconds = seconds.ok_or("expected a number of seconds above 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Budgets that each include the one before.
#[derive(Clone)]
pub(crate) struct Budgets {
    pub(crate) amounts: Vec<f64>,
}

pub(super) fn budgets(text: &str) -> Result<Budgets, &'static str> {
    let amounts: Result<Vec<f64>, _> = text.split(',').map(amount).collect();
    let amounts = amounts.map_err(|_| "expected numbers, 0 or more, such as 30,60,87")?;
    if !amounts.is_sorted() {
        return Err(
            "budgets are cumulative, so none can be less than the one before; write no commas within a number",
        );
    }
    Ok(Budgets { amounts })
}

/// Where a model goes. Its name says what kind of file it is.
#[derive(Clone)]
pub(crate) struct ModelFile {
    pub(crate) path: PathBuf,
    pub(crate) dialect: Dialect,
}

pub(super) fn model_file(text: &str) -> Result<ModelFile, &'static str> {
    let path = PathBuf::from(text);
    let dialect = match path.extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "lp" => Dialect::Lp,
        Some(ending) if ending == "mps" => Dialect::Mps,
        _ => return Err("the name must end in .lp or .mps"),
    };
    Ok(ModelFile { path, dialect })
}

pub(super) fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (from, to) = text.split_once(',').ok_or("expected two columns, such as 2,3")?;
    Ok((from.trim().into(), to.trim().into()))
}

/// Text under a name, as in `NAME=COMMAND`.
#[derive(Clone)]
pub struct Named {
    /// What stands before the first `=`.
    pub name: String,
    /// What follows it.
    pub text: String,
}

/// Reads `NAME=TEXT`.
pub fn name_and_text(text: &str) -> Result<Named, &'static str> {
    match text.split_once('=') {
        Some((name, text)) if !name.trim().is_empty() => {
            Ok(Named { name: name.trim().into(), text: text.trim().into() })
        }
        _ => Err("expected a name and = first"),
    }
}

/// The values that `--set` gives one parameter of one solver.
#[derive(Clone)]
pub struct Sweep {
    /// The solver.
    pub solver: String,
    /// The parameter.
    pub name: String,
    /// One value or more.
    pub values: Vec<String>,
}

/// Reads `SOLVER.NAME=V[,V…]`.
pub fn sweep(text: &str) -> Result<Sweep, &'static str> {
    let usage = "expected SOLVER.NAME=VALUE, such as bpso.particles=50";
    let Named { name, text } = name_and_text(text).map_err(|_| usage)?;
    let (solver, name) = name.split_once('.').ok_or(usage)?;
    let values: Vec<String> = text.split(',').map(|value| value.trim().into()).collect();
    if name.is_empty() || values.iter().any(String::is_empty) {
        return Err(usage);
    }
    Ok(Sweep { solver: solver.into(), name: name.into(), values })
}
