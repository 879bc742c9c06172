//! The trait that every solver implements.

use crate::{Control, Cover, Parameter, Solution};

/// A method for solving covers.
pub trait Solver: Send + Sync {
    /// Its name on the command line and in tables.
    fn name(&self) -> &'static str;

    /// Chooses columns that meet every demand. Once [`Control::should_stop`] is true, it should
    /// soon return its best solution so far. The cover may have no rows.
    fn solve(&self, cover: &Cover, control: &Control) -> Result<Solution, SolveError>;

    /// How far to shrink a cover first, unless the user says otherwise.
    fn presolve(&self) -> Presolve {
        Presolve::Rows
    }

    /// Whether it makes random starts from a seed, as a [`Multistart`](crate::Multistart) does.
    fn is_randomised(&self) -> bool {
        false
    }

    /// The settings that a user may change by name.
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        Vec::new()
    }

    /// Does start-up work, such as launching a program, before the clock of a solve starts.
    fn warm_up(&self, _control: &Control) -> Result<(), SolveError> {
        Ok(())
    }
}

/// How far a cover is shrunk before a solver sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Presolve {
    /// Not at all.
    None,
    /// Delete each row that another row implies. Every solution is kept.
    Rows,
    /// Also take forced columns and delete dominated ones. At least one optimum is kept.
    Full,
}

impl Presolve {
    /// Every level.
    pub const ALL: &[Self] = &[Self::None, Self::Rows, Self::Full];

    /// Its name on the command line and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Rows => "rows",
            Self::Full => "full",
        }
    }
}

/// Why a solver has no solution to give.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// It was told to stop before it had any.
    #[error("the solver was stopped before it had a solution")]
    Stopped,
    /// Its method failed, or does not suit this cover.
    #[error("{0}")]
    Failed(String),
}
