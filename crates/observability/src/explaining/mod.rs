//! Why each bus is observed, in steps that a person can follow.

mod meters;
mod roles;

use pmuplace_network::{AsNetwork, BusIndex, groups};
use rustc_hash::FxHashMap;

pub use meters::CriticalMeter;
pub use roles::Role;

use crate::checking::{Coverage, Scenario};
use crate::equations::{Derivation, OutOfService, Step};
use crate::grid::Target;
use crate::requirements::{Losses, critical_measurements};
use crate::{Equation, Failure, Meter, Model, Pmu};

/// Why a node is observed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It has a PMU.
    OwnPmu,
    /// The PMU at this neighbour sees it.
    Neighbour(BusIndex),
    /// An equation determines it, once the earlier steps are done.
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
    pub fn describe(self, network: &impl AsNetwork) -> String {
        let network = network.as_network();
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
    /// For each PMU, the buses that go dark without it.
    #[doc(hidden)] // It is not part of the stable API.
    pub lost_by_pmu: Vec<Vec<BusIndex>>,
    /// The other PMUs. Any one of them can go, and no bus of the intact network goes dark.
    pub spare: Vec<BusIndex>,
    /// The measurements without which a required bus goes dark. A gross error in one cannot be detected.
    pub critical_measurements: Vec<Failure>,
    /// The meters without which some bus goes dark.
    pub critical_meters: Vec<CriticalMeter>,
    /// The other meters. Any one of them can go.
    pub spare_meters: Vec<Meter>,
    /// The groups of dark buses that meters tie together, but that lack a phasor.
    pub unanchored: Vec<Vec<BusIndex>>,
    /// Each node's error in per cent, or `None` if it is dark. Empty if errors were not computed.
    pub errors: Vec<Option<f64>>,
}

impl Model<'_> {
    /// Explains what PMUs observe in the main network. They are as [`check`](Self::check) takes them.
    pub fn explain(&self, pmus: &[Pmu]) -> Explanation {
        let grid = self.main();
        let network = self.network();
        let mut reasons = vec![Reason::Dark; network.node_count()];
        for pmu in pmus.iter().rev() {
            grid.each_seen(pmu, |node| reasons[node.get()] = Reason::Neighbour(pmu.bus));
        }
        for pmu in pmus {
            reasons[pmu.bus.get()] = Reason::OwnPmu;
        }

        let mut step = 0;
        let mut infer = |nodes: &[(BusIndex, Equation)]| {
            if nodes.iter().all(|&(node, _)| reasons[node.get()] == Reason::Dark) {
                step += 1;
                for &(node, equation) in nodes {
                    reasons[node.get()] =
                        Reason::Inferred { equation, step, jointly: nodes.len() > 1 };
                }
            }
        };
        for &at in &grid.metered {
            infer(&[(at, Equation::Meter(Meter::Voltage(at)))]);
        }
        let mut coverage = Coverage::new(grid, pmus);
        let systems = coverage.steps.iter().flat_map(|step| match step {
            Step::Single(derivation) => vec![vec![*derivation]],
            Step::Together(derivations) => self.separate_systems(derivations),
        });
        for system in systems {
            let named = |at: &Derivation| (at.node, grid.equations.all[at.equation as usize]);
            infer(&system.iter().map(named).collect::<Vec<_>>());
        }

        let losses = Losses::new(self, pmus);
        let every_bus = Target::every_bus(network);
        let mut critical = Vec::new();
        let mut lost_by_pmu = vec![Vec::new(); pmus.len()];
        for lost_pmus in losses.iter() {
            let lost = coverage
                .impact(Scenario::Without(lost_pmus, OutOfService::NONE), &every_bus)
                .failing_buses;
            if !lost.is_empty() {
                for &at in lost_pmus {
                    lost_by_pmu[at as usize].clone_from(&lost);
                }
                critical.push(Failure { event: Losses::event(pmus, lost_pmus), lost });
            }
        }
        let spare = pmus.iter().zip(&lost_by_pmu).filter(|(_, lost)| lost.is_empty());
        let mut spare: Vec<_> = spare.map(|(pmu, _)| pmu.bus).collect();
        spare.dedup();
        let islands = groups(network, |node| reasons[node.get()] != Reason::Dark, |_, _| true);
        let (critical_meters, spare_meters) = self.classify_meters(&mut coverage, &every_bus);
        let unanchored = self.unanchored(&coverage.dark);
        let errors = self.errors(pmus).unwrap_or_default();
        Explanation {
            islands,
            lost_by_pmu,
            spare,
            reasons,
            critical,
            critical_measurements: critical_measurements(self, pmus),
            critical_meters,
            spare_meters,
            unanchored,
            errors,
        }
    }

    /// Splits nodes that were solved for together into the systems that share no unknown.
    fn separate_systems(&self, together: &[Derivation]) -> Vec<Vec<Derivation>> {
        let mut left: FxHashMap<_, _> = together.iter().map(|&at| (at.node, at)).collect();
        let mut systems = Vec::new();
        for first in together {
            let Some(first) = left.remove(&first.node) else { continue };
            let mut system = vec![first];
            let mut next = 0;
            while let Some(&Derivation { node, .. }) = system.get(next) {
                next += 1;
                let tied = self.main().equations.tied_to(node, OutOfService::NONE);
                system.extend(tied.filter_map(|other| left.remove(&other)));
            }
            systems.push(system);
        }
        systems
    }
}
