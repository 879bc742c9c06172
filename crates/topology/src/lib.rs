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

mod archive;
mod branch;
mod builder;
mod built_in;
mod bus;
mod error;
mod formats;
mod lookup;
mod network;
mod note;
mod read;
mod sets;
mod substations;
mod table;
mod text;

pub use branch::{Branch, Impedance};
pub use builder::{BuildError, BusKey, NetworkBuilder};
pub use built_in::BUILT_IN;
pub use bus::{Bus, BusIndex};
pub use error::ReadError;
pub use formats::Format;
pub use lookup::UnknownBus;
pub use network::Network;
pub use note::Note;
pub use read::Reader;
#[doc(hidden)]
pub use table::{Columns, Record, Table};

/// The version of the JSON in which a placement is stored. [`Network::read_list`] reads it.
pub const PLACEMENT_FORMAT: u32 = 1;
