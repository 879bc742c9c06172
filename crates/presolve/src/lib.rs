//! Shrinks a cover, and maps a solution of what is left back to the original.
//!
//! Three reduction rules are applied until none changes anything. Work lists hold the rows and
//! columns that have changed, so only those are examined again.
//!
//! 1. *Row domination.* A row is deleted if it contains another row whose demand is at least as
//!    high. This rule alone is the deletion of redundant constraints in Theodorakatos et al.
//!    (2020).
//! 2. *Forced columns.* If a row has only as many columns as its demand, they are all chosen.
//! 3. *Column domination.* A column is deleted if other columns, as many as its rows demand, each
//!    cover all its rows at no more cost.
//!
//! [`Reduced`] holds what is left, the *kernel*, and maps solutions to it and from it.
//! [`components()`] then splits a kernel into parts that can be solved independently.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod components;
mod leaves;
mod reduced;
mod rules;
mod side;

pub use components::{Component, components};
pub use reduced::Reduced;
