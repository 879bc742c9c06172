//! The answers to a study, as the library gives them. `render` writes them out.

mod check;
mod device;
mod placement;
mod plan;

pub use check::Check;
pub use device::Device;
pub use placement::{Placement, Starts, Status};
pub(crate) use plan::REFUSED;
pub use plan::{Plan, Stage};
