//! A network with its requirements, validated and ready for questions.

use std::sync::OnceLock;

use pmuplace_cover::Cost;
use pmuplace_estimation::{EstimationError, Estimator};
use pmuplace_topology::{BusIndex, Network};

use crate::equations::Cuts;
use crate::grid::{Counterparts, Grid};
use crate::{
    Contingency, InvalidRequirement, Meter, Pmu, Scale, Site, Sites, Specification, invalid, sites,
};

/// A network with its requirements.
#[derive(Clone, Debug)]
pub struct Model<'a> {
    pub(crate) asked: Specification<'a>,
    /// The main network, and then the others.
    pub(crate) grids: Vec<Grid<'a>>,
    pub(crate) sites: Sites,
    /// The ids of the nodes that only other networks have.
    strangers: Vec<String>,
    pub(crate) estimator: OnceLock<Result<Estimator, EstimationError>>,
}

impl<'a> Model<'a> {
    /// With `numerical`, equations are tested against the impedances, where those are known.
    pub fn new(
        network: &'a Network,
        asked: &Specification<'a>,
        numerical: bool,
    ) -> Result<Self, InvalidRequirement> {
        validate(network, asked)?;
        let mut grids = vec![Grid::new(network, None, network, asked, numerical)?];
        let mut strangers = Vec::new();
        for &other in &asked.also {
            let counterparts = Counterparts::new(network, other, &mut strangers)?;
            grids.push(Grid::new(other, Some(counterparts), network, asked, numerical)?);
        }
        let (sites, estimator) = (Sites::new(network, asked)?, OnceLock::new());
        let model = Self { asked: asked.clone(), grids, sites, strangers, estimator };
        crate::requirements::accuracy::validate(&model)?;
        Ok(model)
    }

    #[inline]
    pub(crate) fn main(&self) -> &Grid<'a> {
        &self.grids[0]
    }

    /// The main network.
    #[inline]
    pub fn network(&self) -> &'a Network {
        self.main().network
    }

    /// What was asked.
    pub fn asked(&self) -> &Specification<'a> {
        &self.asked
    }

    /// Where PMUs may go, and at what cost.
    #[inline]
    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    /// Whether a bus of the main network is required to be observed.
    pub fn is_required(&self, bus: BusIndex) -> bool {
        self.main().target.is_required(bus)
    }

    /// What each bus is worth to a plan, in whole units. One that is not required is worth nothing.
    pub fn weights(&self) -> Result<(Vec<Cost>, Scale), InvalidRequirement> {
        let network = self.network();
        let mut weights = vec![1.0; network.bus_count()];
        self.asked.weights.iter().for_each(|&(bus, weight)| weights[bus.get()] = weight);
        network.buses().filter(|&b| !self.is_required(b)).for_each(|b| weights[b.get()] = 0.0);
        sites::in_units(&weights, |at| format!("weight of bus {}", network.id(BusIndex::new(at))))
    }

    /// Whether there are any equations.
    pub fn has_equations(&self) -> bool {
        self.grids.iter().any(|grid| !grid.equations.is_empty())
    }

    /// The main network's nodes whose currents add up to zero, star points included, in order.
    pub fn zero_injection(&self) -> &[BusIndex] {
        &self.main().zero_injection
    }

    /// Whether answers rest on equations whose rank is not tested.
    pub fn is_topological_only(&self) -> bool {
        let tested = |grid: &Grid| grid.numerical && grid.equations.have_coefficients();
        self.grids.iter().any(|grid| !grid.equations.is_empty() && !tested(grid))
    }

    /// The number of nodes that a PMU can be wired to: the main network's, and then those that only
    /// other networks have.
    pub fn node_count(&self) -> usize {
        self.network().node_count() + self.strangers.len()
    }

    /// The id of one of those nodes.
    pub fn id(&self, node: BusIndex) -> &str {
        match node.get().checked_sub(self.network().node_count()) {
            Some(stranger) => &self.strangers[stranger],
            None => self.network().id(node),
        }
    }

    /// The nodes that a PMU at this bus can be wired to in any of the networks, in order.
    pub fn far_ends(&self, bus: BusIndex) -> Vec<BusIndex> {
        let mut ends = Vec::new();
        for (grid, at) in self.grids.iter().filter_map(|grid| Some((grid, grid.node(bus)?))) {
            ends.extend(Cuts::NONE.neighbours(grid.network, at).flat_map(|far| grid.members(far)));
        }
        ends.sort_unstable();
        ends.dedup();
        ends
    }

    /// PMUs that measure every branch: at these buses, and the installed ones. They are in order.
    pub fn unwired(&self, buses: &[BusIndex]) -> Vec<Pmu> {
        let mut buses = [buses, self.sites.installed()].concat();
        buses.sort_unstable();
        buses.dedup();
        let installed = |bus| self.sites.state(bus) == Site::Installed;
        buses.into_iter().map(|bus| Pmu { bus, installed: installed(bus), wires: None }).collect()
    }

    /// Refuses an index that is not one of the main network's buses.
    pub fn vet(&self, buses: &[BusIndex]) -> Result<(), InvalidRequirement> {
        in_range(self.network(), buses.iter().copied())
    }
}

fn in_range(
    network: &Network,
    mut buses: impl Iterator<Item = BusIndex>,
) -> Result<(), InvalidRequirement> {
    match buses.find(|bus| bus.get() >= network.bus_count()) {
        Some(bus) => Err(invalid(format!("index {} is not a bus of this network", bus.get()))),
        None => Ok(()),
    }
}

fn validate(network: &Network, asked: &Specification) -> Result<(), InvalidRequirement> {
    in_range(network, asked.buses())?;
    for &meter in &asked.meters {
        if let Meter::Flow(at, to) = meter
            && network.circuits(at, to) == 0
        {
            let (at, to) = (network.id(at), network.id(to));
            return Err(invalid(format!(
                "a flow meter is on {at}-{to}, but no branch in service joins them"
            )));
        }
    }
    if let Some(kind) = asked.survive.iter().find(|kind| !Contingency::ALL.contains(kind)) {
        return Err(invalid(format!("'{}' cannot be survived by name", kind.name())));
    }
    if asked.channels.is_some() && asked.per_substation {
        return Err(invalid("--channels cannot be combined with --per-substation"));
    }
    crate::requirements::validate(network, asked)
}
