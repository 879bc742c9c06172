//! The tables that a study takes besides its network.

mod bus_table;
mod meters;
mod pairs;
mod wiring;

pub use bus_table::BusTable;
pub use meters::read_meters;
pub(crate) use pairs::read_pairs;
pub(crate) use wiring::read_wiring;
