//! What a set of PMUs observes in one network, and what goes dark around one event.

use pmuplace_topology::BusIndex;

use crate::Pmu;
use crate::equations::{Cuts, Inference, Step, Unknown};
use crate::grid::{Grid, Target};

/// A state of the grid in which buses must be observed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scenario<'a> {
    Intact,
    /// The PMUs at these positions of the list are lost.
    Without(&'a [u32]),
    Out(Cuts<'a>),
}

impl<'a> Scenario<'a> {
    pub(crate) fn cuts(self) -> Cuts<'a> {
        if let Self::Out(cuts) = self { cuts } else { Cuts::NONE }
    }
}

/// What a scenario does to a target.
pub(crate) struct Breach {
    /// The dark nodes. For an event, those near it, and perhaps more if there are no offenders.
    pub(crate) dark: Vec<BusIndex>,
    /// The required buses that break the target, in order. For an event, only the new ones.
    pub(crate) offenders: Vec<BusIndex>,
}

pub(crate) struct Coverage<'a> {
    grid: &'a Grid<'a>,
    pmus: &'a [Pmu],
    inference: Inference<'a>,
    /// The PMUs and voltage meters that see each node directly.
    seen_by: Vec<u32>,
    /// The dark nodes of the intact network, and how the equations gave the others.
    pub(crate) dark: Vec<BusIndex>,
    pub(crate) steps: Vec<Step>,
    /// Worked out at the first event.
    dependence: Option<Dependence>,
}

/// What rests on what in the intact network, so that an event is followed only as far as it matters.
struct Dependence {
    unknown: Unknown,
    /// The node that each equation gave on its own, if any.
    gave: Vec<Option<BusIndex>>,
    offenders: Vec<BusIndex>,
    marked: Vec<bool>,
}

impl<'a> Coverage<'a> {
    pub(crate) fn new(grid: &'a Grid<'a>, pmus: &'a [Pmu]) -> Self {
        let mut seen_by = vec![0; grid.network.node_count()];
        pmus.iter().for_each(|pmu| grid.each_seen(pmu, |node| seen_by[node.get()] += 1));
        grid.metered.iter().for_each(|node| seen_by[node.get()] += 1);
        let (inference, dark, steps) = (grid.inference(), Vec::new(), Vec::new());
        let mut coverage = Self { grid, pmus, inference, seen_by, dark, steps, dependence: None };
        coverage.dark = coverage.unseen();
        coverage.inference.log = Some(Vec::new());
        coverage.inference.resolve(&mut coverage.dark, Cuts::NONE);
        coverage.steps = coverage.inference.log.take().unwrap_or_default();
        coverage
    }

    /// The nodes that nothing measures directly.
    pub(crate) fn unseen(&self) -> Vec<BusIndex> {
        self.grid.network.nodes().filter(|node| self.seen_by[node.get()] == 0).collect()
    }

    /// The sum, over all PMUs, of the buses that each observes directly.
    pub(crate) fn sori(&self) -> usize {
        let counts = self.seen_by[..self.grid.network.bus_count()].iter();
        counts.map(|&count| count as usize).sum::<usize>() - self.grid.metered.len()
    }

    /// How a scenario breaks a target. One coverage is asked about one target.
    pub(crate) fn breach(&mut self, scenario: Scenario, target: &Target) -> Breach {
        self.examine(scenario, target, false)
    }

    /// The nodes that are dark in a scenario, in all the regions that it touches.
    pub(crate) fn dark_near(&mut self, scenario: Scenario, target: &Target) -> Vec<BusIndex> {
        self.examine(scenario, target, true).dark
    }

    /// The buses that go dark without the voltage meters at these nodes, and without these equations.
    pub(crate) fn lost_without(
        &mut self,
        blinded: &[BusIndex],
        gone: &[u32],
        target: &Target,
    ) -> Vec<BusIndex> {
        let mut dependence = self.dependence.take().unwrap_or_else(|| self.depend(target));
        let spoilt = &mut dependence.unknown.equations;
        let were: Vec<_> =
            gone.iter().map(|&at| std::mem::replace(&mut spoilt[at as usize], true)).collect();
        blinded.iter().for_each(|node| self.seen_by[node.get()] -= 1);
        let mut lost =
            self.follow(blinded, gone, Cuts::NONE, target, &mut dependence, false).offenders;
        // Equations that are solved together may still give those through the dark nodes.
        if !lost.is_empty() && self.grid.is_joint() && !self.dark.is_empty() {
            let (mut dark, mut without) = (self.unseen(), Unknown::default());
            without.equations.resize(self.grid.equations.all.len(), false);
            gone.iter().for_each(|&at| without.equations[at as usize] = true);
            self.inference.resolve_beside(&mut dark, Cuts::NONE, &without);
            lost.retain(|bus| dark.binary_search(bus).is_ok());
        }
        blinded.iter().for_each(|node| self.seen_by[node.get()] += 1);
        gone.iter()
            .zip(were)
            .for_each(|(&at, was)| dependence.unknown.equations[at as usize] = was);
        self.dependence = Some(dependence);
        lost
    }

    fn examine(&mut self, scenario: Scenario, target: &Target, through_dark: bool) -> Breach {
        if let Scenario::Intact = scenario {
            let is_dark = |node| self.dark.binary_search(&node).is_ok();
            let offenders = target.offenders(self.grid.network, Cuts::NONE, &self.dark, is_dark);
            return Breach { dark: self.dark.clone(), offenders };
        }
        let mut dependence = self.dependence.take().unwrap_or_else(|| self.depend(target));
        let blinded = self.blinded(scenario);
        blinded.iter().for_each(|node| self.seen_by[node.get()] -= 1);
        let cuts = scenario.cuts();
        // Only the equations at the ends of a branch change when it is out.
        let equations = &self.grid.equations;
        let own = |end: BusIndex| {
            let at_end = move |&at: &u32| equations.all[at as usize].node() == end;
            equations.of(end, Cuts::NONE).filter(at_end)
        };
        let changed: Vec<u32> = cuts.iter().flat_map(|cut| cut.ends).flat_map(own).collect();

        // Taking the dark to stay dark keeps the work local, and can only overstate the loss. It does
        // if an outage frees an equation of a dark node, or if equations are solved together.
        let mut breach =
            self.follow(&blinded, &changed, cuts, target, &mut dependence, through_dark);
        let freed = changed.iter().any(|&at| dependence.unknown.equations[at as usize]);
        let overstated = freed || self.grid.is_joint() && !self.dark.is_empty();
        if overstated && !through_dark && !breach.offenders.is_empty() {
            breach = self.follow(&blinded, &changed, cuts, target, &mut dependence, true);
        }
        blinded.iter().for_each(|node| self.seen_by[node.get()] += 1);
        self.dependence = Some(dependence);
        breach
    }

    fn depend(&mut self, target: &Target) -> Dependence {
        let (nodes, equations) = (self.seen_by.len(), &self.grid.equations);
        let mut unknown =
            Unknown { nodes: vec![false; nodes], equations: vec![false; equations.all.len()] };
        for &node in &self.dark {
            unknown.nodes[node.get()] = true;
            equations.of(node, Cuts::NONE).for_each(|at| unknown.equations[at as usize] = true);
        }
        let mut gave = vec![None; equations.all.len()];
        for step in &self.steps {
            if let Step::Single(derivation) = step {
                gave[derivation.equation as usize] = Some(derivation.node);
            }
        }
        let offenders = self.breach(Scenario::Intact, target).offenders;
        Dependence { unknown, gave, offenders, marked: vec![false; nodes] }
    }

    /// One entry for each direct measurement that a scenario takes away.
    fn blinded(&self, scenario: Scenario) -> Vec<BusIndex> {
        let (grid, mut blinded) = (self.grid, Vec::new());
        if let Scenario::Without(lost) = scenario {
            lost.iter()
                .for_each(|&at| grid.each_seen(&self.pmus[at as usize], |n| blinded.push(n)));
        }
        for [a, b] in scenario.cuts().iter().filter(|cut| cut.severs).map(|cut| cut.ends) {
            for (near, far) in [(a, b), (b, a)] {
                for pmu in grid.members(near).flat_map(|bus| Pmu::at(self.pmus, bus)) {
                    let is_far = |&&wire: &&BusIndex| grid.node(wire) == Some(far);
                    let wires =
                        pmu.wires.as_ref().map_or(1, |all| all.iter().filter(is_far).count());
                    blinded.extend(std::iter::repeat_n(far, wires));
                }
            }
        }
        blinded
    }

    /// Works out again all that may rest on the blinded nodes or the changed equations. Only with
    /// `through_dark` does that take in nodes which were dark already.
    fn follow(
        &mut self,
        blinded: &[BusIndex],
        changed: &[u32],
        cuts: Cuts,
        target: &Target,
        Dependence { unknown, gave, offenders: known, marked }: &mut Dependence,
        through_dark: bool,
    ) -> Breach {
        let (grid, equations) = (self.grid, &self.grid.equations);
        let widely = through_dark || grid.is_joint();
        let mut reach = |node: BusIndex, set: &mut Vec<BusIndex>| {
            let open =
                self.seen_by[node.get()] == 0 && (through_dark || !unknown.nodes[node.get()]);
            if open && !std::mem::replace(&mut marked[node.get()], true) {
                set.push(node);
            }
        };
        let resting_on = |equation: u32| {
            let all = widely.then(|| equations.members(equation, Cuts::NONE));
            all.into_iter().flatten().chain(gave[equation as usize])
        };
        let (mut set, mut next) = (Vec::new(), 0);
        let ends = cuts.iter().flat_map(|cut| cut.ends).filter(|_| widely);
        let seeds = blinded.iter().copied().chain(changed.iter().copied().flat_map(resting_on));
        seeds.chain(ends).for_each(|node| reach(node, &mut set));
        while let Some(&node) = set.get(next) {
            next += 1;
            equations.of(node, cuts).flat_map(resting_on).for_each(|other| reach(other, &mut set));
            if grid.is_joint() || through_dark && target.has_depth() {
                cuts.neighbours(grid.network, node).for_each(|other| reach(other, &mut set));
            }
        }

        let mut dark = set.clone();
        let beside = if through_dark { &Unknown::default() } else { &*unknown };
        self.inference.resolve_beside(&mut dark, cuts, beside);
        dark.sort_unstable();
        let is_dark = |node: BusIndex| match marked[node.get()] {
            true => dark.binary_search(&node).is_ok(),
            false => unknown.nodes[node.get()],
        };
        let mut offenders = target.offenders(grid.network, cuts, &dark, is_dark);
        offenders.retain(|node| known.binary_search(node).is_err());
        set.iter().for_each(|node| marked[node.get()] = false);
        Breach { dark, offenders }
    }
}
