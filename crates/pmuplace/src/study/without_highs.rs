//! What a build without the `highs` feature says in place of budgets and channel limits.

use super::Study;
use crate::{Error, InvalidRequirement, Placement, Plan};

fn needs_highs(what: &str) -> Error {
    InvalidRequirement::new(format!(
        "{what} needs HiGHS, and this build was made without it (the `highs` feature)"
    ))
    .into()
}

impl Study<'_> {
    /// Needs the `highs` feature.
    pub fn plan(&self, _budgets: &[f64]) -> Result<Plan, Error> {
        Err(needs_highs("a plan"))
    }

    /// Needs the `highs` feature.
    pub fn coverage_curve(&self) -> Result<Vec<Plan>, Error> {
        Err(needs_highs("a plan"))
    }

    pub(super) fn solve_with_channels(&self, _channels: usize) -> Result<Placement, Error> {
        Err(needs_highs("--channels"))
    }
}
