//! One topology of a study: the main network or another, with its equations and required buses.

mod circuits;
mod counterparts;
mod target;

use pmuplace_network::{BusIndex, Network, Parallel};

pub(crate) use circuits::ForeignCircuits;
pub(crate) use counterparts::Counterparts;
pub(crate) use target::Target;

use crate::equations::{EquationOptions, Equations, Inference, OutOfService};
use crate::options::items;
use crate::{
    Channel, Contingency, InvalidRequirement, Meter, Pmu, Rule, Specification, Wire, invalid,
};

/// A network with its equations and required buses.
///
/// PMUs and channels are given by the main network's indices. All else here is by this network's.
#[derive(Clone, Debug)]
pub(crate) struct Grid<'a> {
    pub(crate) network: &'a Network,
    pub(crate) equations: Equations,
    pub(crate) rule: Rule,
    pub(crate) numerical: bool,
    /// Whether a wire measures only one of some parallel circuits.
    pub(crate) wires_one_circuit: bool,
    /// The nodes whose currents add up to zero, star points included.
    pub(crate) zero_injection: Vec<BusIndex>,
    /// The existing meters that it has, in the order given.
    pub(crate) meters: Vec<Meter>,
    /// The nodes with a voltage meter.
    pub(crate) metered: Vec<BusIndex>,
    /// What must be observed.
    pub(crate) target: Target,
    /// What must stay observed without any one PMU, if anything must.
    pub(crate) loss_target: Option<Target>,
    /// `None` for the main network.
    pub(crate) counterparts: Option<Counterparts>,
    /// By branch, if this is another network and a wire measures one circuit: the study's names for it.
    matched_circuits: Vec<Parallel>,
    /// Its copy from [`with_currents`](Self::with_currents), if the loss of a measurement must be survived.
    pub(crate) for_measurement_loss: Option<Box<Self>>,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(
        network: &'a Network,
        counterparts: Option<Counterparts>,
        main: &Network,
        spec: &Specification,
        numerical: bool,
    ) -> Result<Self, InvalidRequirement> {
        let mut grid = Self {
            network,
            equations: Equations::default(),
            rule: spec.equations.rule,
            numerical,
            wires_one_circuit: spec.sites.inputs.is_some(),
            zero_injection: Vec::new(),
            meters: Vec::new(),
            metered: Vec::new(),
            target: Target::default(),
            loss_target: None,
            counterparts,
            matched_circuits: Vec::new(),
            for_measurement_loss: None,
        };
        let meters: Vec<_> =
            spec.equations.all_meters().filter_map(|meter| grid.meter(meter)).collect();
        for meter in &meters {
            if let Meter::Voltage(at) = *meter {
                grid.metered.push(at);
            }
        }
        grid.metered.sort_unstable();
        grid.metered.dedup();
        grid.zero_injection = grid.find_zero_injection(main, &spec.equations)?;
        grid.equations = Equations::new(network, &grid.zero_injection, &meters);
        grid.meters = meters;

        let required = grid.any_of(spec.target.required_buses(main));
        let critical = grid.any_of(spec.target.critical_buses(main));
        grid.target = Target::new(required, &critical, spec.target.depth);
        if spec.contingencies.survive.contains(&Contingency::PmuLoss) {
            grid.loss_target = Some(grid.target.clone());
        } else if critical.contains(&true) {
            grid.loss_target = Some(Target::new(critical.clone(), &critical, 0));
        }
        if spec.contingencies.survive.contains(&Contingency::MeasurementLoss) {
            grid.for_measurement_loss = Some(Box::new(grid.with_currents()));
        }
        Ok(grid)
    }

    /// The same grid, in which a scenario can turn the currents of a PMU into equations.
    pub(crate) fn with_currents(&self) -> Self {
        let equations = self.equations.with_currents(self.network);
        Self { equations, for_measurement_loss: None, ..self.clone() }
    }

    /// The zero-injection nodes. The user's options override this network's file. If that file has
    /// no injection data, the main network's is used.
    fn find_zero_injection(
        &self,
        main: &Network,
        options: &EquationOptions,
    ) -> Result<Vec<BusIndex>, InvalidRequirement> {
        if !options.uses_zero_injection() {
            return Ok(Vec::new());
        }
        let detects_own = options.detect_zero_injection && self.network.zero_injection().is_some();
        let mut stated = vec![None; main.bus_count()];
        if options.detect_zero_injection && !detects_own {
            let Some(detected) = main.zero_injection() else {
                let name = main.name();
                return Err(invalid(format!(
                    "{name} says nothing of injections, so zero-injection buses must be listed"
                )));
            };
            for bus in detected.into_iter().filter(|&bus| options.detects(main.bus(bus))) {
                stated[bus.get()] = Some(true);
            }
        }
        for bus in items(&options.zib) {
            stated[bus.get()] = Some(true);
        }
        for &(bus, is_zero) in &options.zib_overrides {
            stated[bus.get()] = Some(is_zero);
        }
        let is_zero = |&node: &BusIndex| {
            let detected = detects_own && options.detects(self.network.bus(node));
            let has_no_injection =
                |bus: BusIndex| stated.get(bus.get()).copied().flatten().unwrap_or(detected);
            // Buses that are merged here inject if any of them does.
            self.network.is_star_point(node) || self.members(node).all(has_no_injection)
        };
        Ok(self.network.nodes().filter(is_zero).collect())
    }

    /// A meter in this network's terms, if what it measures is here.
    fn meter(&self, meter: Meter) -> Option<Meter> {
        Some(match meter {
            Meter::Injection(at) => Meter::Injection(self.node(at)?),
            Meter::Voltage(at) => Meter::Voltage(self.node(at)?),
            Meter::Flow(at, to) => {
                let (at, to) = (self.node(at)?, self.node(to)?);
                if self.network.circuits(at, to) == 0 {
                    return None;
                }
                Meter::Flow(at, to)
            }
        })
    }

    /// For each node, whether it stands for one of the main network's marked buses.
    fn any_of(&self, mut marked: Vec<bool>) -> Vec<bool> {
        let Some(counterparts) = &self.counterparts else {
            marked.resize(self.network.node_count(), false);
            return marked;
        };
        let is_marked = |bus: BusIndex| marked.get(bus.get()) == Some(&true);
        let stands_for = |node| self.members(node).chain(counterparts.main_bus(node));
        self.network.nodes().map(|node| stands_for(node).any(is_marked)).collect()
    }

    pub(crate) fn is_main(&self) -> bool {
        self.counterparts.is_none()
    }

    /// This network's index for one of the study's nodes, if it has that node.
    #[inline]
    pub(crate) fn node(&self, of_study: BusIndex) -> Option<BusIndex> {
        match &self.counterparts {
            None => (of_study.get() < self.network.node_count()).then_some(of_study),
            Some(counterparts) => counterparts.node(of_study),
        }
    }

    /// The study's nodes that a node stands for: one, unless switches merge them here.
    #[inline]
    pub(crate) fn members(&self, node: BusIndex) -> impl Iterator<Item = BusIndex> + Clone {
        let listed = self.counterparts.as_ref().map(|counterparts| counterparts.members(node));
        let listed = listed.unwrap_or_default().iter().map(|&at| BusIndex::new(at as usize));
        // The main network has no list, and each of its nodes stands for itself.
        listed.chain(self.is_main().then_some(node))
    }

    /// The node of the main network that a message or a result names for this one.
    pub(crate) fn in_main(&self, node: BusIndex) -> Option<BusIndex> {
        self.counterparts.as_ref().map_or(Some(node), |counterparts| counterparts.main_bus(node))
    }

    /// Visits each node whose voltage a PMU measures directly.
    #[inline]
    pub(crate) fn each_seen(&self, pmu: &Pmu, mut visit: impl FnMut(BusIndex)) {
        let Some(at) = self.node(pmu.bus) else { return };
        visit(at);
        match &pmu.wires {
            None => {
                for &far in self.network.neighbours(at) {
                    visit(far);
                }
            }
            Some(wires) => {
                for &wire in wires {
                    if let Some(far) = self.far_end(at, wire, OutOfService::NONE) {
                        visit(far);
                    }
                }
            }
        }
    }

    /// The node that a wire at `at` observes, unless none of its circuits is in service.
    #[inline]
    pub(crate) fn far_end(
        &self,
        at: BusIndex,
        wire: Wire,
        outage: OutOfService,
    ) -> Option<BusIndex> {
        let far = self.node(wire.far)?;
        let is_live = match wire.circuit {
            None => self.network.circuits(at, far) > 0 && !outage.sever(at, far),
            Some(number) => self.live_circuits(at, far, outage).any(|live| live == number),
        };
        is_live.then_some(far)
    }

    /// The numbers of the circuits in service between two nodes.
    fn live_circuits(
        &self,
        a: BusIndex,
        b: BusIndex,
        outage: OutOfService,
    ) -> impl Iterator<Item = u32> {
        let is_live =
            move |it: &&Parallel| outage.branches.iter().all(|out| out.branch != it.branch);
        self.parallels(a, b).filter(is_live).map(|it| it.number)
    }

    /// What a wire between two nodes can measure: any one circuit in service, or else all at once.
    pub(crate) fn circuits(
        &self,
        a: BusIndex,
        b: BusIndex,
        outage: OutOfService,
    ) -> Vec<Option<u32>> {
        if self.wires_one_circuit {
            self.live_circuits(a, b, outage).map(Some).collect()
        } else {
            vec![None]
        }
    }

    /// Adds the channels that would measure a node directly.
    #[inline]
    pub(crate) fn channels_to(
        &self,
        seen: BusIndex,
        outage: OutOfService,
        channels: &mut Vec<Channel>,
    ) {
        if self.is_main() && !outage.has_branches() && !self.wires_one_circuit {
            let sites = [&seen].into_iter().chain(self.network.neighbours(seen));
            channels.extend(sites.map(|&site| Channel::new(site, seen)));
            return;
        }
        for node in self.members(seen) {
            channels.push(Channel::new(node, node));
            for near in outage.neighbours(self.network, seen) {
                for circuit in self.circuits(near, seen, outage) {
                    channels.extend(self.members(near).map(|site| Channel { site, node, circuit }));
                }
            }
        }
    }

    pub(crate) fn inference(&self) -> Inference<'_> {
        Inference::new(self.network, &self.equations, self.rule, self.numerical)
    }

    /// Whether equations are solved together. An island with no PMU is then known to be dark only
    /// when it is examined as a whole, so searches must follow branches as well as equations.
    pub(crate) fn is_joint(&self) -> bool {
        self.rule == Rule::Joint && !self.equations.is_empty()
    }
}
