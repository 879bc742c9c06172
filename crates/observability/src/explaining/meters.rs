//! What the existing meters do for a placement.

use pmuplace_network::BusIndex;

use crate::checking::{Coverage, Scenario};
use crate::equations::OutOfService;
use crate::grid::Target;
use crate::{Equation, Meter, Model};

/// A meter without which some bus goes dark.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CriticalMeter {
    /// The meter.
    pub meter: Meter,
    /// The buses that go dark, in file order.
    pub lost: Vec<BusIndex>,
}

impl Model<'_> {
    /// The critical meters and the spare ones, each in the order given.
    pub(super) fn classify_meters(
        &self,
        coverage: &mut Coverage,
        target: &Target,
    ) -> (Vec<CriticalMeter>, Vec<Meter>) {
        let grid = self.main();
        let (mut critical, mut spare) = (Vec::new(), Vec::new());
        for (&meter, loss) in grid.meters.iter().zip(Scenario::meter_losses(grid)) {
            let lost =
                loss.map_or_else(Vec::new, |loss| coverage.impact(loss, target).failing_buses);
            if lost.is_empty() {
                spare.push(meter)
            } else {
                critical.push(CriticalMeter { meter, lost })
            }
        }
        (critical, spare)
    }

    /// The groups of dark buses that meters tie together, so that one phasor would observe a whole
    /// group. An equation merges two groups if it involves no third.
    pub(super) fn unanchored(&self, dark: &[BusIndex]) -> Vec<Vec<BusIndex>> {
        let network = self.network();
        let equations = &self.main().equations;
        if !self.spec.equations.has_meters() {
            return Vec::new();
        }
        let mut group_of = vec![None; network.node_count()];
        for (group, node) in dark.iter().enumerate() {
            group_of[node.get()] = Some(group);
        }
        let mut groups: Vec<_> = dark.iter().map(|&node| vec![node]).collect();
        let mut is_metered = vec![false; dark.len()];
        let mut to_examine: Vec<u32> = (0..equations.all.len() as u32).collect();
        while let Some(equation) = to_examine.pop() {
            let members = equations.members(equation, OutOfService::NONE);
            let mut tied: Vec<usize> = members.filter_map(|node| group_of[node.get()]).collect();
            tied.sort_unstable_by_key(|&group| (groups[group].len(), group));
            tied.dedup();
            let [small, large] = tied[..] else { continue };
            let by_meter = matches!(equations.all[equation as usize], Equation::Meter(_));
            is_metered[large] |= is_metered[small] || by_meter;
            for node in std::mem::take(&mut groups[small]) {
                group_of[node.get()] = Some(large);
                groups[large].push(node);
                to_examine.extend(equations.of(node, OutOfService::NONE));
            }
        }
        let metered = groups.into_iter().zip(is_metered).filter(|&(_, is_metered)| is_metered);
        let mut groups: Vec<_> = metered.map(|(group, _)| group).collect();
        for group in &mut groups {
            group.retain(|&node| !network.is_star_point(node));
            group.sort_unstable();
        }
        groups.retain(|group| group.len() > 1);
        groups.sort_unstable();
        groups
    }
}
