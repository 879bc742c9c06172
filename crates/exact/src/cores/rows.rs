//! Rows, which a search may find only as it goes.

use pmuplace_cover::Column;

/// A constraint: at least `demand` of these columns are chosen.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    /// The columns, in order.
    pub columns: Vec<Column>,
    /// 1 or 2.
    pub demand: u8,
}

/// What a window is searched for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// Cores, which raise the lower bound.
    Bound,
    /// A cheaper solution.
    Solution,
}

/// Rows that a selection violates. There are none only if it is valid.
#[derive(Default)]
pub struct Violated {
    /// Every valid selection meets these.
    pub rows: Vec<Row>,
    /// Heuristic cuts, which may exclude valid selections. There are none for [`Aim::Bound`].
    pub cuts: Vec<Row>,
    /// The work that it took to find them, in the units of [`Settings`](crate::Settings).
    pub work: u64,
}

impl Violated {
    /// Whether the selection is valid.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty() && self.cuts.is_empty()
    }
}

/// Tests a selection, or gives `None` if it cannot.
pub type Separator<'a> = &'a (dyn Fn(&[Column], Aim) -> Option<Violated> + Sync);
