//! The substations of a study, numbered in the order of their first buses.

use pmuplace_cover::Lists;
use pmuplace_network::{BusIndex, Network};
use pmuplace_output::brief;
use rustc_hash::FxHashMap;

use super::SiteOptions;
use crate::{InvalidRequirement, invalid};

#[derive(Clone, Debug, Default)]
pub(crate) struct Substations {
    pub(super) of_bus: Vec<u32>,
    pub(super) buses: Lists,
    pub(crate) names: Vec<String>,
}

impl Substations {
    pub(crate) fn new(network: &Network, options: &SiteOptions) -> Self {
        let mut names: Vec<String> = Vec::new();
        let mut positions = FxHashMap::default();
        let mut of_bus = Lists::default();
        for name in network.substations(&options.substations) {
            let position = *positions.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() as u32 - 1
            });
            of_bus.push([position]);
        }
        Self { buses: of_bus.transpose(names.len()), of_bus: of_bus.items().to_vec(), names }
    }

    /// The position of a node's substation, if it is a bus of the main network.
    pub(crate) fn of(&self, node: BusIndex) -> Option<usize> {
        self.of_bus.get(node.get()).map(|&at| at as usize)
    }

    /// Each substation's site cost. It may be given at any of its buses, but those must agree.
    pub(super) fn charges(
        &self,
        network: &Network,
        options: &SiteOptions,
    ) -> Result<Vec<f64>, InvalidRequirement> {
        let mut given = vec![None; self.names.len()];
        for &(bus, cost) in &options.site_costs {
            let at = self.of_bus[bus.get()] as usize;
            if let Some((other, differing)) = given[at].replace((bus, cost))
                && (other != bus && differing != cost)
            {
                let name = &self.names[at];
                let [first, second] = [other, bus].map(|bus| network.id(bus));
                let [differing, cost] = [differing, cost].map(brief);
                return Err(invalid(format!(
                    "substation {name} has two site costs: {differing} at bus {first}, and {cost} at bus {second}; keep one"
                )));
            }
        }
        let usual = options.site_cost.unwrap_or(0.0);
        Ok(given.into_iter().map(|given| given.map_or(usual, |(_, cost)| cost)).collect())
    }
}
