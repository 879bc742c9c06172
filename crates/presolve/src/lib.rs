//! Shrinks a cover, and maps a solution of what is left back to the original.
//!
//! Three rules run to a fixed point from work lists:
//!
//! 1. A row that contains another row with no less demand goes. This alone is the paper's deletion
//!    of redundant constraints.
//! 2. A row with no more columns than its demand takes them all.
//! 3. A column goes if others, as many as its rows demand, cover all its rows at no more cost.
//!
//! This is an inner part of `pmuplace`. Only what that crate re-exports is kept stable.

mod components;
mod leaves;
mod reduced;
mod rules;
mod side;

pub use components::{Component, components};
pub use reduced::Reduced;
