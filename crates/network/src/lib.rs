//! The model of a power network. It knows no file format of networks.
//!
//! A reader describes what it finds to a [`NetworkBuilder`], dead parts included. The builder alone
//! decides what that means, so service status, switches and three-winding transformers come out the
//! same in every format. This crate also finds the buses and branches that users name in lists,
//! filters and files of outages.
//!
//! The readers are in `pmuplace-topology`. Code that only computes on a network depends on this
//! crate, and so compiles without waiting for them.

mod list;
mod network;
mod outages;

pub use list::{gaps_in_filters, select_buses};
pub use network::{
    AsNetwork, Branch, BuildError, Bus, BusIndex, BusKey, Impedance, Injection, InjectionData,
    MAX_BUSES, Network, NetworkBuilder, Note, Notes, Parallel, Sets, UnknownBus, bus_in, groups,
    model,
};
pub use outages::{Outage, read_outages, read_outages_with_warnings};
pub use pmuplace_input::ReadError;

/// The version of the JSON in which a placement is stored. [`Network::read_list`] reads it.
pub const PLACEMENT_FORMAT: u32 = 1;
