//! Repeated timing.

use std::time::{Duration, Instant};

use crate::Result;

/// This many runs are made even if that takes `OVERRUN` times the budget.
const FEWEST_RUNS: usize = 5;
const OVERRUN: u32 = 10;

/// The results and times of repeated runs.
pub(crate) struct Sample<T> {
    pub(crate) results: Vec<T>,
    pub(crate) seconds: Vec<f64>,
}

impl<T> Sample<T> {
    /// Runs until `budget` is spent or `most` runs are made.
    pub(crate) fn take(
        budget: Duration,
        most: usize,
        mut run: impl FnMut(usize) -> Result<T>,
    ) -> Result<Self> {
        let began = Instant::now();
        let (mut results, mut seconds) = (Vec::new(), Vec::new());
        while results.len() < most
            && began.elapsed() < budget * if results.len() < FEWEST_RUNS { OVERRUN } else { 1 }
        {
            let start = Instant::now();
            let result = run(results.len())?;
            seconds.push(start.elapsed().as_secs_f64());
            results.push(result);
        }
        Ok(Self { results, seconds })
    }
}

/// The value that this share of them lie below. There must be at least one.
pub(crate) fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let at = share * (values.len() - 1) as f64;
    let (below, above) = (values[at.floor() as usize], values[at.ceil() as usize]);
    below + (above - below) * at.fract()
}
