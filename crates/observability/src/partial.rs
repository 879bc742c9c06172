//! Questions about placements that need not observe everything, or every neighbour.

use pmuplace_cover::{Column, Control};
use pmuplace_topology::BusIndex;

use crate::Model;
use crate::equations::Outage;
use crate::forts::Forts;
use crate::sight::{Scenario, Sight};

impl Model<'_> {
    /// The same model, but a PMU at each bus measures the currents only to the nodes listed for it.
    #[must_use]
    pub fn with_wiring(&self, mut wiring: Vec<Vec<BusIndex>>) -> Self {
        wiring.resize(self.network.node_count(), Vec::new());
        for (node, far_ends) in self.network.nodes().zip(&mut wiring) {
            far_ends.sort_unstable();
            far_ends.dedup();
            far_ends.retain(|&far| self.network.circuits(node, far) > 0);
        }
        Self { wiring: Some(wiring), ..self.clone() }
    }

    /// The neighbours whose voltage a PMU at this bus gives.
    #[inline]
    pub(crate) fn measured(&self, bus: BusIndex) -> &[BusIndex] {
        self.wiring
            .as_ref()
            .map_or_else(|| self.network.neighbours(bus), |wiring| &wiring[bus.get()])
    }

    /// The nodes, star points included, that these PMUs and the installed ones leave dark.
    pub fn dark(&self, pmus: &[BusIndex]) -> Vec<BusIndex> {
        Sight::new(self, pmus).dark(Scenario::Intact)
    }

    /// For each of some buses among the `dark` nodes, a small fort that holds it: a set of nodes of
    /// which one must be measured directly, or else none of them is observed.
    pub fn forts(
        &self,
        dark: &[BusIndex],
        buses: &[BusIndex],
        control: &Control,
    ) -> Vec<(BusIndex, Vec<BusIndex>)> {
        let mut forts = Forts::new(self);
        forts.set_pool(dark, true);
        let buses = buses.iter().take_while(|_| !self.has_equations() || !control.should_stop());
        buses.filter_map(|&bus| Some((bus, forts.least_around(bus)?))).collect()
    }

    /// The open columns that see a fort directly, in order.
    pub fn columns_seeing(&self, fort: &[BusIndex]) -> Vec<Column> {
        let mut columns: Vec<Column> = self.columns_around(fort, Outage::NONE).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }
}
