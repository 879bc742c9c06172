//! A network with its requirements, validated and ready for questions.

use pmuplace_cover::Cost;
use pmuplace_topology::{BusIndex, Network};

use crate::equations::{Equation, Equations};
use crate::resolver::Resolver;
use crate::{
    Contingency, Infeasible, InvalidRequirement, Meter, Requirements, Rule, Scale, Sites, sites,
};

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
    pub(crate) redundant: Vec<bool>,
    pub(crate) weights: Vec<(BusIndex, f64)>,
    /// If PMUs have few channels: the far ends that each node's PMUs measure.
    pub(crate) wiring: Option<Vec<Vec<BusIndex>>>,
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
            wiring: None,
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

    /// The number of buses that have a zero-injection equation.
    pub fn zero_injection_count(&self) -> usize {
        let at_bus = |equation: &&Equation| matches!(equation, Equation::ZeroInjection(at) if self.is_bus(*at));
        self.equations.all.iter().filter(at_bus).count()
    }

    /// Whether answers rest on equations whose rank is not tested.
    pub fn is_topological_only(&self) -> bool {
        self.has_equations() && !(self.numerical && self.equations.have_coefficients())
    }

    /// The conflict when the required sites cost more than the first budget.
    pub fn over_budget(&self, cost: f64, budget: f64) -> Infeasible {
        let required = self.sites.required();
        let list = self.network.ids(&required).join(", ");
        let reason = format!(
            "the required PMUs ({list}) cost {cost}, which is more than the first budget of {budget}"
        );
        Infeasible {
            bus: required.first().copied().unwrap_or(BusIndex::new(0)),
            forbidden: Vec::new(),
            reason,
        }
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
