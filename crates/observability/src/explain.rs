//! Why each bus is observed, in steps that a person can follow.

use pmuplace_topology::{BusIndex, Network, groups};
use rustc_hash::FxHashMap;

use crate::equations::Outage;
use crate::resolver::Step;
use crate::sight::Sight;
use crate::{Equation, Failure, Model, Rule};

/// Why a node is observed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It has a PMU.
    OwnPmu,
    /// The PMU at this neighbour sees it.
    Neighbour(BusIndex),
    /// An equation gives it, once the earlier steps are done.
    #[non_exhaustive]
    Inferred {
        /// The equation.
        equation: Equation,
        /// The step, counted from 1.
        step: usize,
        /// Whether the equations of this step have to be solved together.
        jointly: bool,
    },
    /// It is not observed.
    Dark,
}

impl Reason {
    /// One word for it: `pmu`, `direct`, `inferred` or `dark`.
    pub fn name(self) -> &'static str {
        match self {
            Self::OwnPmu => "pmu",
            Self::Neighbour(_) => "direct",
            Self::Inferred { .. } => "inferred",
            Self::Dark => "dark",
        }
    }

    /// The reason in words.
    pub fn describe(self, network: &Network) -> String {
        match self {
            Self::OwnPmu => "its own PMU".into(),
            Self::Neighbour(pmu) => format!("the PMU at {}", network.id(pmu)),
            Self::Inferred { equation, step, jointly } => {
                let how = if jointly { ", solved together with the rest of this step" } else { "" };
                format!("step {step}: {}{how}", equation.describe(network))
            }
            Self::Dark => "not observed".into(),
        }
    }
}

/// The proof of what a placement observes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The reason for each node, by its index. Star points follow the buses.
    pub reasons: Vec<Reason>,
    /// The observed buses, grouped by the branches between observed nodes.
    pub islands: Vec<Vec<BusIndex>>,
    /// The PMUs without which some bus goes dark, and those buses.
    pub critical: Vec<Failure>,
    /// The other PMUs. Any one of them can go, and the intact network stays as observed.
    pub spare: Vec<BusIndex>,
}

impl Model<'_> {
    /// Explains what PMUs at these buses, with the installed ones, observe.
    pub fn explain(&self, pmus: &[BusIndex]) -> Explanation {
        let network = self.network;
        let sight = Sight::new(self, pmus);
        let direct = |node: BusIndex| match network.neighbours(node).iter().find(|&&other| {
            sight.has_pmu(other) && self.measured(other).binary_search(&node).is_ok()
        }) {
            _ if sight.has_pmu(node) => Reason::OwnPmu,
            Some(&pmu) => Reason::Neighbour(pmu),
            None => Reason::Dark,
        };
        let mut reasons: Vec<Reason> = network.nodes().map(direct).collect();

        let (mut dark, mut resolver) = (sight.unseen(), self.resolver());
        resolver.log = Some(Vec::new());
        resolver.resolve(&mut dark, Outage::NONE);
        let steps = resolver.log.into_iter().flatten().flat_map(|step| match step {
            Step::Single(node, equation) => vec![vec![(node, equation)]],
            Step::Together(nodes) => self.separate_systems(nodes),
        });
        for (nodes, step) in steps.zip(1..) {
            for &(node, equation) in &nodes {
                let equation = self.equations.all[equation as usize];
                reasons[node.get()] = Reason::Inferred { equation, step, jointly: nodes.len() > 1 };
            }
        }

        // One at a time, an equation with a dark node observes nothing, with all the PMUs or with
        // fewer. Without those equations, a loss is not followed through the whole dark region.
        let lit = (self.rule != Rule::Joint && self.has_equations() && !dark.is_empty())
            .then(|| Self { equations: self.equations.avoiding(network, &dark), ..self.clone() });
        let mut sight = Sight::new(lit.as_ref().unwrap_or(self), pmus);
        let losses = sight.losses().into_iter();
        let critical: Vec<_> = losses
            .filter_map(|loss| self.failure(&mut sight, loss, &dark, |node| self.is_bus(node)))
            .collect();
        let mut spare = vec![true; network.bus_count()];
        critical
            .iter()
            .flat_map(|failure| failure.event.buses())
            .for_each(|bus| spare[bus.get()] = false);
        Explanation {
            islands: groups(network, |node| reasons[node.get()] != Reason::Dark, |_, _| true),
            spare: network.buses().filter(|&bus| sight.has_pmu(bus) && spare[bus.get()]).collect(),
            reasons,
            critical,
        }
    }

    /// Splits nodes that were fixed together into the systems that share no unknown.
    fn separate_systems(&self, nodes: Vec<(BusIndex, u32)>) -> Vec<Vec<(BusIndex, u32)>> {
        let mut left: FxHashMap<BusIndex, u32> = nodes.iter().copied().collect();
        let mut systems = Vec::new();
        for (first, _) in nodes {
            let mut system = Vec::from_iter(left.remove_entry(&first));
            let mut next = 0;
            while let Some(&(node, _)) = system.get(next) {
                next += 1;
                let tied = self
                    .equations
                    .of(node, Outage::NONE)
                    .flat_map(|at| self.equations.members(at, Outage::NONE));
                system.extend(tied.filter_map(|other| left.remove_entry(&other)));
            }
            systems.extend((!system.is_empty()).then_some(system));
        }
        systems
    }
}
