//! A power network, and the readers that make one from a file.
//!
//! Every reader describes what it finds to a [`NetworkBuilder`], dead parts included. The builder
//! alone decides what that means, so service status, switches and three-winding transformers come
//! out the same in every format.
//!
//! ```
//! let network = pmuplace_topology::Network::built_in("ieee14").unwrap();
//! let bus = network.find("8").unwrap();
//! assert_eq!(network.neighbours(bus), [network.find("7").unwrap()]);
//! ```

mod built_in;
mod formats;
mod list;
mod network;
mod outages;
mod read;

pub use built_in::BUILT_IN;
pub use formats::Format;
pub use list::select_buses;
pub use network::{
    Branch, BuildError, Bus, BusIndex, BusKey, Impedance, Network, NetworkBuilder, Note,
    UnknownBus, bus_in, groups,
};
pub use outages::{Outage, read_outages};
pub use pmuplace_input::ReadError;
pub use read::Reader;

/// The version of the JSON in which a placement is stored. [`Network::read_list`] reads it.
pub const PLACEMENT_FORMAT: u32 = 1;
