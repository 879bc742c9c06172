//! The answers of a study, and the forms that they are written in.

mod device;
pub(crate) mod forms;
mod placement;
mod plan;

pub use device::Device;
pub use placement::{Placement, Starts, Status};
pub use plan::{Plan, Stage};
