//! A network with its requirements, validated and ready for questions.

use pmuplace_cover::Cost;
use pmuplace_topology::{BusIndex, Network};

use crate::equations::Equations;
use crate::resolver::Resolver;
use crate::{Contingency, InvalidRequirement, Meter, Requirements, Rule, Scale, Sites, sites};

/// A network with its requirements.
#[derive(Clone, Debug)]
pub struct Model<'a> {
    pub(crate) network: &'a Network,
    pub(crate) equations: Equations,
    pub(crate) sites: Sites,
    pub(crate) rule: Rule,
    pub(crate) numerical: bool,
    pub(crate) line_outage: bool,
    /// For each node, whether it must stay observed without any one PMU. Empty if none must.
    redundant: Vec<bool>,
    weights: Vec<(BusIndex, f64)>,
}

impl<'a> Model<'a> {
    /// With `numerical`, equations are tested against the impedances, where those are known.
    pub fn new(
        network: &'a Network,
        asked: &Requirements,
        numerical: bool,
    ) -> Result<Self, InvalidRequirement> {
        validate(network, asked)?;
        let pmu_loss = asked.survive.contains(&Contingency::PmuLoss);
        let mut redundant = Vec::new();
        if pmu_loss || !asked.critical.is_empty() {
            redundant.extend(network.nodes().map(|node| pmu_loss && !network.is_star_point(node)));
            asked.critical.iter().for_each(|bus| redundant[bus.get()] = true);
        }
        Ok(Self {
            network,
            equations: Equations::new(network, asked),
            sites: Sites::new(network, asked)?,
            rule: asked.rule,
            numerical,
            line_outage: asked.survive.contains(&Contingency::LineOutage),
            redundant,
            weights: asked.weights.clone(),
        })
    }

    /// The network.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// What can be bought.
    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    /// Each bus's weight, in whole units.
    pub fn weights(&self) -> Result<(Vec<Cost>, Scale), InvalidRequirement> {
        sites::amounts(self.network, &self.weights, "weight")
    }

    /// Whether there are any equations.
    pub fn has_equations(&self) -> bool {
        !self.equations.is_empty()
    }

    /// Whether answers rest on equations whose rank is not tested.
    pub fn is_topological_only(&self) -> bool {
        self.has_equations() && !(self.numerical && self.equations.have_coefficients())
    }

    /// Refuses an index that is not one of this network's buses.
    pub fn vet(&self, buses: &[BusIndex]) -> Result<(), InvalidRequirement> {
        in_range(self.network, buses.iter().copied())
    }

    pub(crate) fn resolver(&self) -> Resolver<'_> {
        Resolver::new(self.network, &self.equations, self.rule, self.numerical)
    }

    pub(crate) fn any_redundant(&self) -> bool {
        !self.redundant.is_empty()
    }

    #[inline]
    pub(crate) fn is_redundant(&self, node: BusIndex) -> bool {
        self.redundant.get(node.get()) == Some(&true)
    }

    #[inline]
    pub(crate) fn is_bus(&self, node: BusIndex) -> bool {
        !self.network.is_star_point(node)
    }

    /// The buses that a PMU here observes directly.
    pub fn reach(&self, bus: BusIndex) -> usize {
        1 + self.network.neighbours(bus).partition_point(|&node| self.is_bus(node))
    }
}

fn in_range(
    network: &Network,
    mut buses: impl Iterator<Item = BusIndex>,
) -> Result<(), InvalidRequirement> {
    match buses.find(|bus| bus.get() >= network.bus_count()) {
        Some(bus) => {
            Err(InvalidRequirement(format!("index {} is not a bus of this network", bus.get())))
        }
        None => Ok(()),
    }
}

fn validate(network: &Network, asked: &Requirements) -> Result<(), InvalidRequirement> {
    let lists = [&asked.critical, &asked.installed, &asked.required, &asked.forbidden];
    let listed = lists.into_iter().chain(&asked.zero_injection).flatten().copied();
    let valued = asked.costs.iter().chain(&asked.weights).map(|entry| entry.0);
    let metered = asked.meters.iter().flat_map(|&meter| match meter {
        Meter::Injection(at) => [at, at],
        Meter::Flow(at, to) => [at, to],
    });
    in_range(
        network,
        listed.chain(valued).chain(metered).chain(asked.substations.iter().map(|entry| entry.0)),
    )?;
    for &meter in &asked.meters {
        if let Meter::Flow(at, to) = meter
            && network.circuits(at, to) == 0
        {
            let (at, to) = (network.id(at), network.id(to));
            return Err(InvalidRequirement(format!(
                "a flow meter is on {at}-{to}, but no branch in service joins them"
            )));
        }
    }
    Ok(())
}
