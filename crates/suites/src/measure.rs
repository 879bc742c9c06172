//! Repeated timing.

use std::time::{Duration, Instant};

use crate::Result;

/// To reach this many runs, the time may grow to `OVERRUN` times the budget.
const FEWEST_RUNS: usize = 5;
const OVERRUN: u32 = 10;

/// The results of repeated runs, until `budget` is spent or `most` runs are made.
pub(crate) fn repeat<T>(
    budget: Duration,
    most: usize,
    mut run: impl FnMut(usize) -> Result<T>,
) -> Result<Vec<T>> {
    let began = Instant::now();
    let mut results = Vec::new();
    while results.len() < most {
        let limit = if results.len() < FEWEST_RUNS { budget * OVERRUN } else { budget };
        if began.elapsed() >= limit {
            break;
        }
        results.push(run(results.len())?);
    }
    Ok(results)
}

/// The value that this fraction of the values lie below. There must be at least one.
pub(crate) fn quantile(values: impl Iterator<Item = f64>, fraction: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let at = fraction * (values.len() - 1) as f64;
    let (below, above) = (values[at.floor() as usize], values[at.ceil() as usize]);
    below + (above - below) * at.fract()
}

/// The middle value, unless there are none.
pub(crate) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values = values.peekable();
    values.peek().is_some().then(|| quantile(values, 0.5))
}
