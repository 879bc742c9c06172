//! Repeated timing.

use std::time::{Duration, Instant};

use crate::Result;

/// The results and times of repeated runs.
pub(crate) struct Sample<T> {
    pub(crate) results: Vec<T>,
    /// In rising order.
    seconds: Vec<f64>,
}

impl<T> Sample<T> {
    /// Runs until `budget` is spent or `most` runs are made. Runs that are not slow beside the
    /// budget are made at least five times.
    pub(crate) fn take(
        budget: Duration,
        most: usize,
        mut run: impl FnMut(usize) -> Result<T>,
    ) -> Result<Self> {
        let began = Instant::now();
        let (mut results, mut seconds) = (Vec::new(), Vec::new());
        while results.len() < most
            && began.elapsed() < budget * if results.len() < 5 { 10 } else { 1 }
        {
            let start = Instant::now();
            let result = run(results.len())?;
            seconds.push(start.elapsed().as_secs_f64());
            results.push(result);
        }
        seconds.sort_by(f64::total_cmp);
        Ok(Self { results, seconds })
    }

    pub(crate) fn quantile(&self, share: f64) -> f64 {
        let at = share * (self.seconds.len() - 1) as f64;
        let (below, above) = (self.seconds[at.floor() as usize], self.seconds[at.ceil() as usize]);
        below + (above - below) * at.fract()
    }

    pub(crate) fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    pub(crate) fn total(&self) -> f64 {
        self.seconds.iter().sum()
    }
}
