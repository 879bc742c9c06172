//! The stable part of the builder. The readers use the whole of it, in `pmuplace-network`.

use pmuplace_network::InjectionData;

use crate::{BuildError, Bus, BusKey, Impedance, Network};

/// Makes a [`Network`] from buses, branches and switches.
///
/// ```
/// use pmuplace_topology::{Bus, NetworkBuilder};
///
/// let mut builder = NetworkBuilder::new();
/// let north = builder.bus(Bus::new("north"))?;
/// let south = builder.bus(Bus::new("south"))?;
/// builder.line(north, south, None);
/// assert_eq!(builder.build()?.connection_count(), 1);
/// # Ok::<(), pmuplace_topology::BuildError>(())
/// ```
#[derive(Debug, Default)]
pub struct NetworkBuilder(pmuplace_network::NetworkBuilder);

impl NetworkBuilder {
    /// An empty description.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a bus in service.
    pub fn bus(&mut self, bus: Bus) -> Result<BusKey, BuildError> {
        self.0.bus(bus)
    }

    /// The bus that was added with this id.
    pub fn find(&self, id: &str) -> Result<BusKey, BuildError> {
        self.0.find(id)
    }

    /// Adds a line in service.
    pub fn line(&mut self, from: BusKey, to: BusKey, impedance: Option<Impedance>) {
        self.0.line(from, to, impedance);
    }

    /// Adds a two-winding transformer in service.
    pub fn transformer(&mut self, from: BusKey, to: BusKey, impedance: Option<Impedance>) {
        self.0.transformer(from, to, impedance);
    }

    /// Adds a three-winding transformer by its windings in service, each with its impedance to
    /// the star point. With two windings left it is an ordinary branch.
    pub fn three_winding(&mut self, windings: &[(BusKey, Option<Impedance>)]) {
        self.0.three_winding(windings);
    }

    /// Adds a closed switch, which makes one bus of two. The earlier bus gives its id.
    pub fn closed_switch(&mut self, a: BusKey, b: BusKey) {
        self.0.closed_switch(a, b);
    }

    /// Makes the network.
    pub fn build(mut self) -> Result<Network, BuildError> {
        self.0.injection_data = InjectionData::ForEachBus;
        Ok(Network { model: self.0.build()?, format: None })
    }
}
