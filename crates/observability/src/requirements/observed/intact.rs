//! Each network as it stands.

use pmuplace_cover::Control;
use pmuplace_topology::BusIndex;

use super::{Case, Forts, Scenarios, Setting};
use crate::checking::Scenario;
use crate::equations::Cuts;
use crate::{Event, Infeasible, Model, Pmu, Requirement, Sink};

/// The most nodes to look through for a fort before the first solve.
const FIRST_BALL: usize = 32;
/// The seeds between looks at the clock.
const BATCH: usize = 256;
pub(super) const INTACT: Case = Case { key: 0, scenario: Scenario::Intact };

pub(in super::super) fn of<'a>(
    model: &'a Model,
) -> impl Iterator<Item = Box<dyn Requirement + 'a>> {
    model.grids.iter().map(|grid| Setting::new(model, grid).through(Intact))
}

struct Intact;

impl Scenarios for Intact {
    fn each(&self, _: &[Pmu], visit: &mut dyn FnMut(Case)) {
        visit(INTACT);
    }

    fn event(&self, _: Case, _: &[Pmu]) -> Option<Event> {
        None
    }

    /// A small fort around each bus. Without equations these are the paper's rows, in order.
    fn first_needs(
        &self,
        setting: Setting,
        control: &Control,
        sink: Sink,
    ) -> Result<(), Infeasible> {
        let Setting { grid, target, .. } = setting;
        let (mut need, mut tied) = (setting.need(&[], None, INTACT), Vec::new());
        for node in grid.network.nodes().filter(|node| grid.metered.binary_search(node).is_err()) {
            if target.is_strict(node) && grid.equations.of(node, Cuts::NONE).next().is_none() {
                setting.fill(&mut need, &[node], None, Cuts::NONE);
                sink(&need)?;
            } else {
                tied.push(node);
            }
        }
        if tied.is_empty() {
            return Ok(());
        }
        // A fort that holds one of the buses above is not minimal, so those stay out of the pool.
        let mut forts = Forts::new(setting);
        forts.pool(&tied);
        tied.retain(|&node| target.is_required(node));
        let breaks = |set: &[BusIndex]| setting.is_broken_by(Cuts::NONE, set);
        for &seed in tied.chunks(BATCH).take_while(|_| !control.should_stop()).flatten() {
            let holds_seed = |set: &[BusIndex]| set.first() == Some(&seed) && breaks(set);
            if let Some(fort) = forts.near(seed, FIRST_BALL, Cuts::NONE, &holds_seed) {
                let fort = forts.tighten(fort, Cuts::NONE, &holds_seed);
                setting.fill(
                    &mut need,
                    &forts.tighten(fort, Cuts::NONE, &breaks),
                    None,
                    Cuts::NONE,
                );
                sink(&need)?;
            }
        }
        Ok(())
    }
}
