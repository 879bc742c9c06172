//! What a set of PMUs sees directly, and what goes dark around one event.

use pmuplace_cover::Column;
use pmuplace_topology::BusIndex;

use crate::equations::Outage;
use crate::resolver::Resolver;
use crate::{Model, Rule};

/// The state of the grid in which buses must be observed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scenario {
    Intact,
    /// The PMUs of this column are lost.
    Without(Column),
    Out([BusIndex; 2]),
}

impl Scenario {
    pub(crate) fn outage(self) -> Outage {
        match self {
            Self::Out(ends) => Outage(Some(ends)),
            _ => Outage::NONE,
        }
    }
}

pub(crate) struct Sight<'a> {
    model: &'a Model<'a>,
    resolver: Resolver<'a>,
    has_pmu: Vec<bool>,
    /// The PMUs that see each node directly.
    seen_by: Vec<u32>,
    marked: Vec<bool>,
}

impl<'a> Sight<'a> {
    /// The sight of these PMUs and the installed ones.
    pub(crate) fn new(model: &'a Model<'a>, pmus: &[BusIndex]) -> Self {
        let nodes = model.network.node_count();
        let mut sight = Self {
            model,
            resolver: model.resolver(),
            has_pmu: vec![false; nodes],
            seen_by: vec![0; nodes],
            marked: vec![false; nodes],
        };
        pmus.iter().chain(&model.sites.installed()).for_each(|&bus| sight.set(bus, true));
        sight
    }

    pub(crate) fn has_pmu(&self, node: BusIndex) -> bool {
        self.has_pmu[node.get()]
    }

    pub(crate) fn set(&mut self, bus: BusIndex, present: bool) {
        if std::mem::replace(&mut self.has_pmu[bus.get()], present) != present {
            for node in self.model.measured(bus).iter().chain([&bus]) {
                let count = &mut self.seen_by[node.get()];
                *count = if present { *count + 1 } else { *count - 1 };
            }
        }
    }

    #[inline]
    pub(crate) fn sees(&self, node: BusIndex, outage: Outage) -> bool {
        self.seen_by[node.get()] > outage.lost_by(node).is_some_and(|far| self.has_pmu(far)).into()
    }

    pub(crate) fn sori(&self) -> usize {
        self.seen_by[..self.model.network.bus_count()].iter().map(|&count| count as usize).sum()
    }

    pub(crate) fn unseen(&self) -> Vec<BusIndex> {
        self.model.network.nodes().filter(|node| self.seen_by[node.get()] == 0).collect()
    }

    /// The loss of each column that has a PMU.
    pub(crate) fn losses(&self) -> Vec<Scenario> {
        let pmus: Vec<_> = self.model.network.buses().filter(|&bus| self.has_pmu(bus)).collect();
        self.model.sites.columns(&pmus).into_iter().map(Scenario::Without).collect()
    }

    /// Every event that the requirements name.
    pub(crate) fn events(&self) -> Vec<Scenario> {
        let mut events = if self.model.any_redundant() { self.losses() } else { Vec::new() };
        events.extend(self.model.outages().map(Scenario::Out));
        events
    }

    /// The nodes that are dark in a scenario. For an event, only those that it can affect.
    pub(crate) fn dark(&mut self, scenario: Scenario) -> Vec<BusIndex> {
        let mut set = self.exposed(scenario);
        self.resolver.resolve(&mut set, scenario.outage());
        set
    }

    /// The nodes that no PMU sees in a scenario. For an event, only those that it can affect.
    pub(crate) fn exposed(&mut self, scenario: Scenario) -> Vec<BusIndex> {
        let network = self.model.network;
        match scenario {
            Scenario::Intact => self.unseen(),
            Scenario::Without(column) => {
                let lost: Vec<_> =
                    self.model.sites.buses(column).filter(|&bus| self.has_pmu(bus)).collect();
                lost.iter().for_each(|&bus| self.set(bus, false));
                let seeds =
                    lost.iter().flat_map(|bus| network.neighbours(*bus).iter().chain([bus]));
                let set = self.spread(seeds.copied(), Outage::NONE);
                lost.iter().for_each(|&bus| self.set(bus, true));
                set
            }
            Scenario::Out(ends) => {
                // Only the equations at the two ends change, and each of those speaks of its end.
                let equations = &self.model.equations;
                let own = |&end: &BusIndex| {
                    equations
                        .of(end, Outage::NONE)
                        .any(|at| equations.all[at as usize].ends().0 == end)
                };
                let around = ends
                    .into_iter()
                    .filter(own)
                    .flat_map(|end| network.neighbours(end).iter().copied());
                self.spread(ends.into_iter().chain(around), scenario.outage())
            }
        }
    }

    /// The unseen nodes among `seeds`, and all that equations tie to them.
    fn spread(&mut self, seeds: impl Iterator<Item = BusIndex>, outage: Outage) -> Vec<BusIndex> {
        let mut set = Vec::new();
        seeds.for_each(|node| self.reach(node, outage, &mut set));
        let (model, mut next) = (self.model, 0);
        while let Some(&node) = set.get(next) {
            next += 1;
            for equation in model.equations.of(node, outage) {
                model
                    .equations
                    .members(equation, outage)
                    .for_each(|other| self.reach(other, outage, &mut set));
            }
            // The joint rule must see the whole of an island that has lost its last PMU.
            if model.rule == Rule::Joint && model.has_equations() {
                outage
                    .neighbours(model.network, node)
                    .for_each(|other| self.reach(other, outage, &mut set));
            }
        }
        set.iter().for_each(|node| self.marked[node.get()] = false);
        set
    }

    #[inline]
    fn reach(&mut self, node: BusIndex, outage: Outage, set: &mut Vec<BusIndex>) {
        if !self.sees(node, outage) && !std::mem::replace(&mut self.marked[node.get()], true) {
            set.push(node);
        }
    }
}

impl Model<'_> {
    /// The connections that one branch alone makes, if outages are to be survived.
    pub(crate) fn outages(&self) -> impl Iterator<Item = [BusIndex; 2]> {
        let branches = if self.line_outage { self.network.branches() } else { &[] };
        branches
            .iter()
            .map(|branch| [branch.from, branch.to])
            .filter(|&[a, b]| self.network.circuits(a, b) == 1)
    }

    /// Whether a node must be observed in a scenario.
    #[inline]
    pub(crate) fn must_observe(&self, node: BusIndex, scenario: Scenario) -> bool {
        if matches!(scenario, Scenario::Without(_)) {
            self.is_redundant(node)
        } else {
            self.is_bus(node)
        }
    }
}
