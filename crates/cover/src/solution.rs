//! What a solver gives back.

use crate::{Column, Cost, Cover};

/// Columns that meet every demand, and what is known of their quality.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The chosen columns, in order.
    pub columns: Vec<Column>,
    /// Their total cost.
    pub cost: Cost,
    /// A proved lower bound: no solution costs less.
    pub lower_bound: Option<Cost>,
    /// The outcome of the starts, if the solver makes several.
    pub starts: Option<Starts>,
}

impl Solution {
    /// A solution with these columns, and no lower bound.
    pub fn new(cover: &Cover, mut columns: Vec<Column>) -> Self {
        columns.sort_unstable();
        columns.dedup();
        Self { cost: cover.cost_of(&columns), columns, lower_bound: None, starts: None }
    }

    /// Adds a proved lower bound.
    #[must_use]
    pub fn with_bound(self, bound: Cost) -> Self {
        Self { lower_bound: Some(bound), ..self }
    }

    /// Whether the bound proves that nothing is cheaper.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == Some(self.cost)
    }
}

/// The outcome of a solver that runs from many starting points.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Starts {
    /// The starts that came to an end, with a solution or without.
    pub total: usize,
    /// Those that did not end in a solution.
    pub failed: usize,
    /// Each distinct solution at the best cost, with the number of starts that reached it.
    pub best: Vec<(Vec<Column>, usize)>,
}
