//! What a placement observes, and the covering rows that say so. It shares no logic with the
//! solvers.

use pmuplace_cover::{Column, Cover, CoverError};
use pmuplace_topology::{BusIndex, Network};

/// The verdict on a placement.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The buses that are not observed, in file order.
    pub unobserved: Vec<BusIndex>,
    /// The sum, over all PMUs, of the buses that each observes directly.
    pub sori: usize,
}

impl Check {
    /// Whether every requirement holds.
    pub fn is_observable(&self) -> bool {
        self.unobserved.is_empty()
    }
}

/// Works out what PMUs at these distinct buses observe.
pub fn check(network: &Network, pmus: &[BusIndex]) -> Check {
    let mut seen = vec![0; network.node_count()];
    for pmu in pmus {
        network.neighbours(*pmu).iter().chain([pmu]).for_each(|bus| seen[bus.get()] += 1);
    }
    let unobserved = network.buses().filter(|bus| seen[bus.get()] == 0).collect();
    Check { unobserved, sori: seen[..network.bus_count()].iter().sum() }
}

/// One column and one row for each bus.
pub fn cover(network: &Network) -> Result<Cover, CoverError> {
    let mut cover = Cover::new(vec![1; network.bus_count()])?;
    for bus in network.buses() {
        let sites = network
            .neighbours(bus)
            .iter()
            .chain([&bus])
            .filter(|&&site| !network.is_star_point(site));
        cover.add_row(&sites.map(|site| site.get() as Column).collect::<Vec<_>>(), 1)?;
    }
    Ok(cover)
}
