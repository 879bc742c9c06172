//! Core-guided search, which is the OLL method of MaxSAT, in windows of the grid.
//!
//! `objective` rewrites the cost as a lower bound plus the weights of some terms. The incumbent is
//! *charged* for the terms that hold in it, and those charges add up to the gap. So they show where to
//! look. `sweep` puts a `window` of nearby columns around each, and `window_search` gives the window
//! to a SAT solver of its own. That finds a core, which raises the bound, or a cheaper solution. Either
//! removes a charge, and the incumbent is optimal when none is left.
//!
//! A core stays valid when rows are added. So rows can be generated lazily, by a [`Separator`], and
//! nothing is solved again.

mod encoding;
mod objective;
mod rows;
mod sat;
mod search;
mod state;
mod sweep;
mod window;
mod window_search;

pub use rows::{Aim, Row, Separator, Violated};
pub use search::CoreSearch;
