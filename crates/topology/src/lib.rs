//! The readers that make a power network from a file.
//!
//! Each format is a module of `formats`. It recognises its files by their content, and describes
//! what it finds to the builder of `pmuplace-network`, which holds the model. The [`Network`] and
//! [`NetworkBuilder`] here are the library's stable faces of that model.
//!
//! ```
//! let network = pmuplace_topology::Network::built_in("ieee14").unwrap();
//! let bus = network.find("8").unwrap();
//! assert_eq!(network.neighbours(bus), [network.find("7").unwrap()]);
//! ```

mod builder;
mod built_in;
mod formats;
mod network;
mod read;

pub use builder::NetworkBuilder;
pub use built_in::BUILT_IN;
pub use formats::Format;
pub use network::Network;
pub use pmuplace_network::{
    Branch, BuildError, Bus, BusIndex, BusKey, Impedance, Note, Outage, PLACEMENT_FORMAT,
    ReadError, UnknownBus, read_outages, select_buses,
};
pub use read::Reader;
