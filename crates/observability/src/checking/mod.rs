//! What given PMUs observe, and the verdict on them.

mod coverage;
mod scenario;
mod tracker;
mod verdict;
mod violation;

pub(crate) use coverage::Coverage;
pub(crate) use scenario::Scenario;
pub use tracker::ObservedWeight;
pub use verdict::{CheckedPmus, Verdict};
pub use violation::{Consequence, Places, Violation, ViolationKind, summarise};
