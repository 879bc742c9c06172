//! What given PMUs observe, and the verdict on them.

mod coverage;
mod tracker;
mod verdict;
mod violation;

pub(crate) use coverage::{Coverage, Scenario};
pub use tracker::Tracker;
pub use verdict::{Inspected, Verdict};
pub use violation::{Consequence, Places, Violation, ViolationKind, summarise};
