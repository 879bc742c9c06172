//! A network with its requirements, validated and ready for questions.

use std::sync::OnceLock;

use pmuplace_cover::Cost;
use pmuplace_estimation::{EstimationError, Estimator};
use pmuplace_network::{BusIndex, Network, Parallel};

use crate::equations::OutOfService;
use crate::grid::{Counterparts, ForeignCircuits, Grid};
use crate::sites::Substations;
use crate::{InvalidRequirement, Pmu, Scale, Site, Sites, Specification, Wire, invalid, sites};

/// A network with its requirements.
#[derive(Clone, Debug)]
pub struct Model<'a> {
    pub(crate) spec: Specification,
    /// The main network, and then the others.
    pub(crate) grids: Vec<Grid<'a>>,
    pub(crate) sites: Sites,
    /// The ids of the nodes that only other networks have.
    foreign_ids: Vec<String>,
    wired_already: Vec<Pmu>,
    substations: OnceLock<Substations>,
    pub(crate) estimator: OnceLock<Result<Estimator, EstimationError>>,
}

impl<'a> Model<'a> {
    /// `others` are further topologies that the same PMUs must serve. With `numerical`, equations
    /// are tested against the impedances, where those are known.
    pub fn new(
        network: &'a Network,
        others: &[&'a Network],
        spec: &Specification,
        numerical: bool,
    ) -> Result<Self, InvalidRequirement> {
        for group in spec.groups() {
            in_range(network, &group.buses())?;
        }
        for group in spec.groups() {
            group.validate(spec, network)?;
        }
        let mut grids = vec![Grid::new(network, None, network, spec, numerical)?];
        let mut foreign_ids = Vec::new();
        let mut foreign_circuits = ForeignCircuits::default();
        for &other in others {
            let counterparts = Counterparts::new(network, other, &mut foreign_ids)?;
            let mut grid = Grid::new(other, Some(counterparts), network, spec, numerical)?;
            if grid.wires_one_circuit {
                grid.match_circuits(network, &mut foreign_circuits);
            }
            grids.push(grid);
        }
        let sites = Sites::new(network, &spec.sites, others.len())?;
        let model = Self {
            spec: spec.clone(),
            grids,
            sites,
            foreign_ids,
            wired_already: Vec::new(),
            substations: OnceLock::new(),
            estimator: OnceLock::new(),
        };
        for group in spec.groups() {
            group.validate_model(&model)?;
        }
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

    /// The options that it was made from.
    pub fn spec(&self) -> &Specification {
        &self.spec
    }

    /// Where PMUs may go, and at what cost.
    #[inline]
    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    pub(crate) fn substations(&self) -> &Substations {
        self.substations.get_or_init(|| Substations::new(self.network(), &self.spec.sites))
    }

    /// Whether a bus of the main network is required to be observed.
    pub fn is_required(&self, bus: BusIndex) -> bool {
        self.main().target.is_required(bus)
    }

    /// The number of buses that are required to be observed.
    pub fn required_count(&self) -> usize {
        self.network().buses().filter(|&bus| self.is_required(bus)).count()
    }

    /// What each bus is worth to a plan, in whole units. One that is not required is worth nothing.
    pub fn weights(&self) -> Result<(Vec<Cost>, Scale), InvalidRequirement> {
        let network = self.network();
        let mut weights = vec![1.0; network.bus_count()];
        for &(bus, weight) in &self.spec.target.weights {
            weights[bus.get()] = weight;
        }
        for bus in network.buses().filter(|&bus| !self.is_required(bus)) {
            weights[bus.get()] = 0.0;
        }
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
        self.network().node_count() + self.foreign_ids.len()
    }

    /// The id of one of those nodes.
    pub fn id(&self, node: BusIndex) -> &str {
        match node.get().checked_sub(self.network().node_count()) {
            Some(at) => &self.foreign_ids[at],
            None => self.network().id(node),
        }
    }

    /// All that an input of a PMU at this bus can be wired to, in any of the networks, in order.
    pub fn wires(&self, bus: BusIndex) -> Vec<Wire> {
        let mut wires = Vec::new();
        for (grid, at) in self.grids.iter().filter_map(|grid| Some((grid, grid.node(bus)?))) {
            for &node in grid.network.neighbours(at) {
                for circuit in grid.circuits(at, node, OutOfService::NONE) {
                    wires.extend(grid.members(node).map(|far| Wire { far, circuit }));
                }
            }
        }
        wires.sort_unstable();
        wires.dedup();
        wires
    }

    /// The circuits that a wire at this bus measures, in the first network that has any.
    pub fn circuits_of(&self, bus: BusIndex, wire: Wire) -> Vec<&Parallel> {
        let measured = self.grids.iter().find_map(|grid| {
            let parallels = grid.parallels(grid.node(bus)?, grid.node(wire.far)?);
            let measured =
                parallels.filter(|it| wire.circuit.is_none_or(|number| it.number == number));
            Some(measured.collect::<Vec<_>>()).filter(|measured| !measured.is_empty())
        });
        measured.unwrap_or_default()
    }

    /// Whether a wire at this bus measures anything in the main network.
    pub fn is_in_main(&self, bus: BusIndex, wire: Wire) -> bool {
        self.main().far_end(bus, wire, OutOfService::NONE).is_some()
    }

    /// The installed devices whose wiring is known, in the order of their buses.
    pub fn wired_already(&self) -> &[Pmu] {
        &self.wired_already
    }

    /// Sets those devices. Their buses must be among the installed ones.
    pub fn set_wired_already(&mut self, mut devices: Vec<Pmu>) {
        devices.sort_by_key(|device| device.bus);
        self.wired_already = devices;
    }

    /// The bus of each installed device, in order. Only a known wiring can put several at one bus.
    pub fn installed(&self) -> Vec<BusIndex> {
        let each = |&bus: &BusIndex| {
            std::iter::repeat_n(bus, Pmu::at(&self.wired_already, bus).len().max(1))
        };
        self.sites.installed().iter().flat_map(each).collect()
    }

    /// The position of a bus's substation, in the order of their first buses.
    pub fn substation_position(&self, bus: BusIndex) -> Option<usize> {
        self.substations().of(bus)
    }

    /// The name of a bus's substation.
    pub fn substation_of(&self, bus: BusIndex) -> &str {
        let substations = self.substations();
        substations.of(bus).map_or("", |at| &substations.names[at])
    }

    /// PMUs that measure every branch: at these buses, and the installed ones. They are in order.
    pub fn pmus_on_all_branches(&self, buses: &[BusIndex]) -> Vec<Pmu> {
        let mut buses = [buses, self.sites.installed()].concat();
        buses.sort_unstable();
        buses.dedup();
        let installed = |bus| self.sites.state(bus) == Site::Installed;
        buses.into_iter().map(|bus| Pmu { bus, installed: installed(bus), wires: None }).collect()
    }

    /// Refuses an index that is not one of the main network's buses.
    pub fn validate_buses(&self, buses: &[BusIndex]) -> Result<(), InvalidRequirement> {
        in_range(self.network(), buses)
    }
}

fn in_range(network: &Network, buses: &[BusIndex]) -> Result<(), InvalidRequirement> {
    match buses.iter().find(|bus| bus.get() >= network.bus_count()) {
        Some(bus) => Err(invalid(format!("index {} is not a bus of this network", bus.get()))),
        None => Ok(()),
    }
}
