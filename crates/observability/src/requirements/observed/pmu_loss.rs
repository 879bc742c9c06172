//! The loss of any one PMU, or of all the PMUs in one substation if whole substations are bought.

use super::contingency::Survivable;
use super::{Case, Context, Scenarios};
use crate::checking::Scenario;
use crate::equations::OutOfService;
use crate::grid::Grid;
use crate::{Event, Model, Pmu, Requirement};

pub(super) const SURVIVABLE: Survivable =
    Survivable { phrase: "survive the loss of any one PMU", requirements };

/// Critical buses must survive the loss of a PMU too, so this applies without `--survive`.
fn requirements<'a>(model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
    let mut all = Vec::new();
    for grid in &model.grids {
        if let Some(target) = &grid.loss_target {
            all.push(Context { model, grid, target }.requirement(PmuLoss { model, grid }));
        }
    }
    all
}

/// The sets of PMUs that are lost together, by their positions in a list.
pub(crate) struct Losses {
    positions: Vec<u32>,
    /// For each PMU, a key that it shares with the PMUs that are lost with it.
    units: Vec<u32>,
}

impl Losses {
    pub(crate) fn new(model: &Model, pmus: &[Pmu]) -> Self {
        let mut positions = Vec::from_iter(0..pmus.len() as u32);
        let units = if model.spec.sites.per_substation {
            pmus.iter().map(|pmu| model.sites.unit(pmu.bus)).collect()
        } else {
            positions.clone()
        };
        positions.sort_by_key(|&at| units[at as usize]);
        Self { positions, units }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.positions.chunk_by(|&a, &b| self.units[a as usize] == self.units[b as usize])
    }

    pub(crate) fn event(pmus: &[Pmu], lost: &[u32]) -> Event {
        Event::PmuLoss(lost.iter().map(|&at| pmus[at as usize].bus).collect())
    }
}

struct PmuLoss<'a> {
    model: &'a Model<'a>,
    grid: &'a Grid<'a>,
}

impl Scenarios for PmuLoss<'_> {
    fn each(&self, pmus: &[Pmu], visit: &mut dyn FnMut(Case)) {
        for lost in Losses::new(self.model, pmus).iter() {
            let key = self.model.sites.unit(pmus[lost[0] as usize].bus) as usize;
            visit(Case { key, scenario: Scenario::Without(lost, OutOfService::NONE) });
        }
    }

    fn event(&self, case: Case, pmus: &[Pmu]) -> Option<Event> {
        let Scenario::Without(lost, _) = case.scenario else { return None };
        let nodes = lost.iter().filter_map(|&at| self.grid.node(pmus[at as usize].bus));
        Some(Event::PmuLoss(nodes.collect()))
    }
}
