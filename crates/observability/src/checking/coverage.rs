//! What a set of PMUs observes in one network, and what goes dark in each contingency.
//!
//! The intact network is worked out once. A contingency then recomputes only the nodes whose
//! observation may depend on what it takes away.

use pmuplace_network::BusIndex;

use super::Scenario;
use crate::equations::{DarkOutside, Inference, OutOfService, Step};
use crate::grid::{Grid, Target};
use crate::{Pmu, Wire};

/// An outage that affects more nodes than this makes their inference avoid its equations from then on.
const LARGE_EFFECT: usize = 64;

/// What a scenario does to a target.
pub(crate) struct Impact {
    /// The dark nodes. For an event, only those near it. They may be overstated if no bus fails.
    pub(crate) dark: Vec<BusIndex>,
    /// The required buses that violate the target, in order. For an event, only the new ones.
    pub(crate) failing_buses: Vec<BusIndex>,
}

/// What a set of PMUs observes in one network.
pub(crate) struct Coverage<'a> {
    grid: &'a Grid<'a>,
    pmus: &'a [Pmu],
    inference: Inference<'a>,
    /// How many PMUs and voltage meters measure each node directly.
    seen_by: Vec<u32>,
    /// The dark nodes of the intact network, in order.
    pub(crate) dark: Vec<BusIndex>,
    /// How the equations determined the other unmeasured nodes.
    pub(crate) steps: Vec<Step>,
    /// Worked out at the first event.
    dependence: Option<Dependence>,
}

/// How the inferences in the intact network depend on each other. It limits what an event recomputes.
struct Dependence {
    outside: DarkOutside,
    /// The node that each equation determined on its own, if any.
    determined: Vec<Option<BusIndex>>,
    /// The buses that fail even with no event.
    failing_buses: Vec<BusIndex>,
    /// Scratch space, which is all false between events.
    marked: Vec<bool>,
    /// The nodes that the last event may have affected.
    affected: Vec<BusIndex>,
}

impl<'a> Coverage<'a> {
    pub(crate) fn new(grid: &'a Grid<'a>, pmus: &'a [Pmu]) -> Self {
        let mut seen_by = vec![0; grid.network.node_count()];
        for pmu in pmus {
            grid.each_seen(pmu, |node| seen_by[node.get()] += 1);
        }
        for node in &grid.metered {
            seen_by[node.get()] += 1;
        }
        let mut coverage = Self {
            grid,
            pmus,
            inference: grid.inference(),
            seen_by,
            dark: Vec::new(),
            steps: Vec::new(),
            dependence: None,
        };
        coverage.dark = coverage.unseen();
        coverage.inference.log = Some(Vec::new());
        coverage.inference.remove_observed(&mut coverage.dark, OutOfService::NONE);
        coverage.steps = coverage.inference.log.take().unwrap_or_default();
        coverage
    }

    /// The nodes that nothing measures directly.
    pub(crate) fn unseen(&self) -> Vec<BusIndex> {
        self.grid.network.nodes().filter(|node| self.seen_by[node.get()] == 0).collect()
    }

    /// The system observability redundancy index: the number of buses that each PMU observes
    /// directly, summed over the PMUs.
    pub(crate) fn sori(&self) -> usize {
        let counts = self.seen_by[..self.grid.network.bus_count()].iter();
        counts.map(|&count| count as usize).sum::<usize>() - self.grid.metered.len()
    }

    /// What a scenario does to a target. Results are cached, so every call must give the same target.
    pub(crate) fn impact(&mut self, scenario: Scenario, target: &Target) -> Impact {
        self.examine(scenario, target, false)
    }

    /// The nodes that are dark in a scenario, in all the regions that it touches.
    pub(crate) fn dark_near(&mut self, scenario: Scenario, target: &Target) -> Vec<BusIndex> {
        self.examine(scenario, target, true).dark
    }

    fn remove_measurements(&mut self, nodes: &[BusIndex]) {
        for node in nodes {
            self.seen_by[node.get()] -= 1;
        }
    }

    fn restore_measurements(&mut self, nodes: &[BusIndex]) {
        for node in nodes {
            self.seen_by[node.get()] += 1;
        }
    }

    fn examine(&mut self, scenario: Scenario, target: &Target, include_dark: bool) -> Impact {
        if let Scenario::Intact = scenario {
            let is_dark = |node| self.dark.binary_search(&node).is_ok();
            let failing_buses =
                target.failing_buses(self.grid.network, OutOfService::NONE, &self.dark, is_dark);
            return Impact { dark: self.dark.clone(), failing_buses };
        }
        let mut dependence = self.dependence.take().unwrap_or_else(|| self.find_dependence(target));
        let unmeasured = self.measurements_lost_in(scenario);
        self.remove_measurements(&unmeasured);
        let outage = scenario.outage();
        // Only the equations at the ends of a branch change when it is out.
        let equations = &self.grid.equations;
        let equations_at = |end: BusIndex| {
            let at_end = move |&at: &u32| equations.all[at as usize].node() == end;
            equations.of(end, OutOfService::NONE).filter(at_end)
        };
        let ends = outage.branches.iter().flat_map(|out| out.ends);
        let changed: Vec<u32> = ends.flat_map(equations_at).chain(outage.lost_equation).collect();

        // Assuming that dark nodes stay dark keeps the work local, and can only overstate the loss.
        // That can happen if an outage removes a dark node from an equation, or if equations are
        // solved together. A failure is then confirmed without the assumption.
        let mut impact =
            self.recompute(&unmeasured, &changed, outage, target, &mut dependence, include_dark);
        let may_free_equation = changed.iter().any(|&at| dependence.outside.equations[at as usize]);
        let may_overstate = may_free_equation || (self.grid.is_joint() && !self.dark.is_empty());
        if may_overstate && !include_dark && !impact.failing_buses.is_empty() {
            impact = self.recompute(&unmeasured, &changed, outage, target, &mut dependence, true);
        }
        self.restore_measurements(&unmeasured);
        if dependence.affected.len() > LARGE_EFFECT && !changed.is_empty() && !self.grid.is_joint()
        {
            self.infer_again_avoiding(&changed, &mut dependence);
        }
        self.dependence = Some(dependence);
        impact
    }

    /// Infers the affected nodes again in the intact network, with these equations as a last resort.
    ///
    /// Along a chain of zero-injection buses, each depends on all those before it, so each outage would
    /// affect half the chain. After this, the inferences from its two ends meet at the last outage, and
    /// the outage of the next branch affects only a few nodes.
    fn infer_again_avoiding(&mut self, avoided: &[u32], dependence: &mut Dependence) {
        let Dependence { outside, determined, affected, .. } = dependence;
        let mut nodes = std::mem::take(affected);
        nodes.retain(|node| self.seen_by[node.get()] == 0 && !outside.nodes[node.get()]);
        for &node in &nodes {
            for equation in self.grid.equations.of(node, OutOfService::NONE) {
                determined[equation as usize].take_if(|&mut own| own == node);
            }
        }
        let usable = Vec::from_iter(avoided.iter().filter(|&&at| !outside.equations[at as usize]));
        self.inference.log = Some(Vec::new());
        for is_unusable in [true, false] {
            for &&equation in &usable {
                outside.equations[equation as usize] = is_unusable;
            }
            self.inference.remove_observed_given(&mut nodes, OutOfService::NONE, outside);
        }
        debug_assert!(nodes.is_empty(), "they were all observed in the intact network");
        record_steps(&self.inference.log.take().unwrap_or_default(), determined);
    }

    fn find_dependence(&mut self, target: &Target) -> Dependence {
        let nodes = self.seen_by.len();
        let equations = &self.grid.equations;
        let mut outside =
            DarkOutside { nodes: vec![false; nodes], equations: vec![false; equations.all.len()] };
        for &node in &self.dark {
            outside.nodes[node.get()] = true;
            for equation in equations.of(node, OutOfService::NONE) {
                outside.equations[equation as usize] = true;
            }
        }
        let mut determined = vec![None; equations.all.len()];
        record_steps(&self.steps, &mut determined);
        let failing_buses = self.impact(Scenario::Intact, target).failing_buses;
        Dependence {
            outside,
            determined,
            failing_buses,
            marked: vec![false; nodes],
            affected: Vec::new(),
        }
    }

    /// One entry for each direct measurement that a scenario takes away.
    fn measurements_lost_in(&self, scenario: Scenario) -> Vec<BusIndex> {
        let grid = self.grid;
        let mut unmeasured = Vec::new();
        match scenario {
            Scenario::Without(lost, _) => {
                for &at in lost {
                    grid.each_seen(&self.pmus[at as usize], |node| unmeasured.push(node));
                }
            }
            Scenario::WithoutReading(node) => unmeasured.push(node),
            Scenario::Intact | Scenario::Out(_) => {}
        }
        for out in scenario.outage().branches {
            let [a, b] = out.ends;
            for (near, far) in [(a, b), (b, a)] {
                let is_lost = |wire: &&Wire| {
                    grid.node(wire.far) == Some(far)
                        && wire
                            .circuit
                            .map_or(out.severs, |number| grid.circuit_number(out.branch) == number)
                };
                for pmu in grid.members(near).flat_map(|bus| Pmu::at(self.pmus, bus)) {
                    let readings = match &pmu.wires {
                        Some(wires) => wires.iter().filter(is_lost).count(),
                        None => usize::from(out.severs),
                    };
                    unmeasured.extend(std::iter::repeat_n(far, readings));
                }
            }
        }
        unmeasured
    }

    /// Recomputes every node that may depend on the lost measurements or the changed equations.
    /// Nodes that were already dark are included only with `include_dark`.
    fn recompute(
        &mut self,
        unmeasured: &[BusIndex],
        changed: &[u32],
        outage: OutOfService,
        target: &Target,
        dependence: &mut Dependence,
        include_dark: bool,
    ) -> Impact {
        let Dependence {
            outside,
            determined,
            failing_buses: already_failing,
            marked,
            affected: last_affected,
        } = dependence;
        let grid = self.grid;
        let equations = &grid.equations;
        // Without this, only the node that an equation determined depends on that equation.
        let all_members_depend = include_dark || grid.is_joint();
        let mut add = |node: BusIndex, affected: &mut Vec<BusIndex>| {
            let may_change =
                self.seen_by[node.get()] == 0 && (include_dark || !outside.nodes[node.get()]);
            if may_change && !marked[node.get()] {
                marked[node.get()] = true;
                affected.push(node);
            }
        };
        let dependents = |equation: u32| {
            let members =
                all_members_depend.then(|| equations.members(equation, OutOfService::NONE));
            members.into_iter().flatten().chain(determined[equation as usize])
        };
        let mut affected = Vec::new();
        for &node in unmeasured {
            add(node, &mut affected);
        }
        for &equation in changed {
            for node in dependents(equation) {
                add(node, &mut affected);
            }
        }
        if all_members_depend {
            for end in outage.branches.iter().flat_map(|out| out.ends) {
                add(end, &mut affected);
            }
        }
        let mut next = 0;
        while let Some(&node) = affected.get(next) {
            next += 1;
            for equation in equations.of(node, outage) {
                for other in dependents(equation) {
                    add(other, &mut affected);
                }
            }
            if grid.is_joint() || (include_dark && target.has_depth()) {
                for other in outage.neighbours(grid.network, node) {
                    add(other, &mut affected);
                }
            }
        }

        let mut dark = affected.clone();
        let dark_outside = if include_dark { &DarkOutside::default() } else { &*outside };
        self.inference.remove_observed_given(&mut dark, outage, dark_outside);
        dark.sort_unstable();
        let is_dark = |node: BusIndex| {
            if marked[node.get()] {
                dark.binary_search(&node).is_ok()
            } else {
                outside.nodes[node.get()]
            }
        };
        let mut failing_buses = target.failing_buses(grid.network, outage, &dark, is_dark);
        failing_buses.retain(|node| already_failing.binary_search(node).is_err());
        for node in &affected {
            marked[node.get()] = false;
        }
        *last_affected = affected;
        Impact { dark, failing_buses }
    }
}

/// Notes the node that each equation determined on its own.
fn record_steps(steps: &[Step], determined: &mut [Option<BusIndex>]) {
    for step in steps {
        if let Step::Single(derivation) = step {
            determined[derivation.equation as usize] = Some(derivation.node);
        }
    }
}
