//! Parsers for option values. clap adds the option's name to their messages.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pmuplace_bilp::Dialect;

/// One of `all`, by its name.
pub(super) fn named<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |given| {
        all.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(&given)).ok_or("unknown")
    })
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| seconds.is_finite() && *seconds > 0.0);
    let seconds = seconds.ok_or("expected a number of seconds above 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Budgets that each include the one before.
#[derive(Clone)]
pub(crate) struct Budgets {
    pub(crate) amounts: Vec<f64>,
}

pub(super) fn amount(text: &str) -> Result<f64, &'static str> {
    let amount = text.trim().parse().ok().filter(|amount| (0.0..f64::INFINITY).contains(amount));
    amount.ok_or("expected a number, 0 or more")
}

pub(super) fn budgets(text: &str) -> Result<Budgets, &'static str> {
    let amounts: Result<Vec<f64>, _> = text.split(',').map(amount).collect();
    let amounts = amounts.map_err(|_| "expected numbers, 0 or more, such as 30,60,87")?;
    let falling = "budgets are cumulative, so none can be less than the one before; write no commas within a number";
    amounts.is_sorted().then_some(Budgets { amounts }).ok_or(falling)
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

/// A whole number from 1 to `most`.
pub(super) fn count(most: usize) -> impl Fn(&str) -> Result<NonZeroUsize, String> + Clone {
    move |text| {
        let count = text.parse::<NonZeroUsize>().ok().filter(|count| count.get() <= most);
        count.ok_or_else(|| format!("expected a whole number from 1 to {most}"))
    }
}
