//! The loss of any one PMU, or of one substation's where those are bought.

use super::{Case, Scenarios, Setting};
use crate::checking::Scenario;
use crate::grid::Grid;
use crate::{Event, Model, Pmu, Requirement};

pub(in super::super) fn of<'a>(
    model: &'a Model,
) -> impl Iterator<Item = Box<dyn Requirement + 'a>> {
    model.grids.iter().filter_map(|grid| {
        Some(
            Setting { model, grid, target: grid.loss_target.as_ref()? }
                .through(PmuLoss { model, grid }),
        )
    })
}

/// The sets of PMUs that are lost together, by their positions in a list.
pub(crate) struct Losses {
    positions: Vec<u32>,
    /// What each PMU is lost with.
    units: Vec<u32>,
}

impl Losses {
    pub(crate) fn new(model: &Model, pmus: &[Pmu]) -> Self {
        let mut positions = Vec::from_iter(0..pmus.len() as u32);
        let units = match model.asked.per_substation {
            true => pmus.iter().map(|pmu| model.sites.unit(pmu.bus)).collect(),
            false => positions.clone(),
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
            visit(Case { key, scenario: Scenario::Without(lost) });
        }
    }

    fn event(&self, case: Case, pmus: &[Pmu]) -> Option<Event> {
        let Scenario::Without(lost) = case.scenario else { return None };
        let nodes = lost.iter().filter_map(|&at| self.grid.node(pmus[at as usize].bus));
        Some(Event::PmuLoss(nodes.collect()))
    }
}
