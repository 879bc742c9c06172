//! What given PMUs observe, and the verdict on them.

mod coverage;
mod tracker;
mod verdict;

pub(crate) use coverage::{Coverage, Scenario};
pub use tracker::Tracker;
pub use verdict::{Check, Event, Failure, failing};
