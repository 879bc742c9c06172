//! A network with what must be observed in it, and the need that a fort gives there.

use pmuplace_network::BusIndex;

use super::Case;
use crate::equations::OutOfService;
use crate::grid::{Grid, Target};
use crate::{Demand, Model, Need};

/// A network, and what must be observed in it.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) grid: &'a Grid<'a>,
    pub(super) target: &'a Target,
}

impl<'a> Context<'a> {
    pub(super) fn new(model: &'a Model<'a>, grid: &'a Grid<'a>) -> Self {
        Self { model, grid, target: &grid.target }
    }

    /// Whether the target is violated when these nodes are dark.
    pub(super) fn is_violated_by(self, outage: OutOfService, dark: &[BusIndex]) -> bool {
        self.target.is_violated_by(self.grid.network, outage, dark)
    }

    /// The buses that are a fort on their own, and may never be dark.
    pub(super) fn lone_forts(self) -> impl Iterator<Item = BusIndex> {
        let Self { grid, target, .. } = self;
        grid.network.nodes().filter(move |&node| {
            target.is_strict(node)
                && grid.equations.of(node, OutOfService::NONE).next().is_none()
                && grid.metered.binary_search(&node).is_err()
        })
    }

    /// The need to measure some node of a fort that violates the target. It is attributed to `bus`
    /// if one is given, and otherwise to the fort's first required bus.
    pub(super) fn need(self, fort: &[BusIndex], bus: Option<BusIndex>, case: Case) -> Need {
        let mut need = Need {
            channels: Vec::new(),
            demand: Demand::One,
            bus: BusIndex::new(0),
            case: case.key,
        };
        self.fill_need(&mut need, fort, bus, case.scenario.outage());
        need
    }

    /// Like [`need`](Self::need), but overwrites an existing need, to reuse its allocation.
    #[inline]
    pub(super) fn fill_need(
        self,
        need: &mut Need,
        fort: &[BusIndex],
        bus: Option<BusIndex>,
        outage: OutOfService,
    ) {
        let Self { grid, mut target, .. } = self;
        need.channels.clear();
        for &node in fort {
            grid.channels_to(node, outage, &mut need.channels);
        }
        let at_stake = match &bus {
            Some(bus) => std::slice::from_ref(bus),
            None => fort,
        };
        need.demand = Demand::One;
        // With no branch out, whatever must survive the loss of a PMU needs two PMUs from the start.
        if let Some(loss_target) = &grid.loss_target
            && !outage.has_branches()
            && loss_target.is_violated_by(grid.network, outage, at_stake)
        {
            need.demand = Demand::Two;
            target = loss_target;
        }
        let required =
            at_stake.iter().filter(|&&node| target.is_required(node) && !outage.excuses(node));
        if let Some(first) = required.filter_map(|&node| grid.in_main(node)).min() {
            need.bus = first;
        }
    }
}
