//! The outage of any one branch.

use clap::Args;
use pmuplace_cover::Control;
use pmuplace_network::{BusIndex, Network};

use super::contingency::Survivable;
use super::{Case, Context, Scenarios};
use crate::checking::Scenario;
use crate::equations::{BranchOut, OutOfService};
use crate::options::{OptionGroup, THROUGH_WHAT};
use crate::{
    Contingency, Event, Infeasible, InvalidRequirement, Model, NeedSink, Pmu, Requirement,
    Specification, invalid,
};

/// A bus with more branches than this gets its needs only lazily, when they are violated.
const MOST_BRANCHES: usize = 32;

pub(super) const SURVIVABLE: Survivable =
    Survivable { phrase: "survive the outage of any one branch", requirements };

/// Which outages count.
#[derive(Args, Clone, Debug, Default)]
pub struct LineOutageOptions {
    /// Leave out of line-outage the outages that split an island
    #[arg(long, help_heading = THROUGH_WHAT)]
    pub skip_radial: bool,
}

impl OptionGroup for LineOutageOptions {
    fn describe(&self, _: &Model) -> Vec<String> {
        if self.skip_radial {
            vec!["outages that split an island are left out".into()]
        } else {
            Vec::new()
        }
    }

    fn validate(&self, spec: &Specification, _: &Network) -> Result<(), InvalidRequirement> {
        if self.skip_radial && !is_asked_for(spec) {
            return Err(invalid("--skip-radial needs --survive line-outage"));
        }
        Ok(())
    }
}

fn is_asked_for(spec: &Specification) -> bool {
    spec.contingencies.survive.contains(&Contingency::LineOutage)
}

fn requirements<'a>(model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
    if !is_asked_for(&model.spec) {
        return Vec::new();
    }
    let mut all = Vec::new();
    for grid in &model.grids {
        let network = grid.network;
        let skipped =
            if model.spec.line_outage.skip_radial { bridges(network) } else { Vec::new() };
        let mut branches = Vec::new();
        for (at, branch) in network.branches().iter().enumerate() {
            let [a, b] = [branch.from, branch.to];
            let severs = network.circuits(a, b) == 1;
            // A parallel circuit keeps the connection, but not for a device that measures only this one.
            let matters = if severs {
                skipped.binary_search(&[a.min(b), a.max(b)]).is_err()
            } else {
                grid.wires_one_circuit
            };
            if matters {
                branches.push(BranchOut { branch: at, ends: [a, b], severs });
            }
        }
        all.push(Context::new(model, grid).requirement(LineOutage { network, branches }));
    }
    all
}

struct LineOutage<'a> {
    network: &'a Network,
    branches: Vec<BranchOut>,
}

impl LineOutage<'_> {
    fn cases(&self) -> impl Iterator<Item = Case<'_>> {
        let outages = self.branches.chunks(1).enumerate();
        outages.map(|(key, branch)| Case {
            key,
            scenario: Scenario::Out(OutOfService::branches(branch)),
        })
    }
}

impl Scenarios for LineOutage<'_> {
    fn each(&self, _: &[Pmu], visit: &mut dyn FnMut(Case)) {
        for case in self.cases() {
            visit(case);
        }
    }

    fn event(&self, case: Case, _: &[Pmu]) -> Option<Event> {
        Some(Event::LineOutage(self.branches[case.key].ends))
    }

    fn circumstance(&self, key: usize) -> String {
        format!(" with branch {} out", self.network.ids(&self.branches[key].ends).join("-"))
    }

    /// A need for each end of a branch that appears in no equation while the branch is out.
    fn initial_needs(
        &self,
        context: Context,
        _: &Control,
        sink: NeedSink,
    ) -> Result<(), Infeasible> {
        let Context { grid, target, .. } = context;
        for case in self.cases() {
            for end in self.branches[case.key].ends {
                if target.is_strict(end)
                    && grid.equations.of(end, case.scenario.outage()).next().is_none()
                    && grid.metered.binary_search(&end).is_err()
                    && self.network.neighbours(end).len() <= MOST_BRANCHES
                    // Two PMUs on separate sites survive any outage already.
                    && grid.loss_target.as_ref().is_none_or(|target| !target.is_strict(end))
                {
                    sink(&context.need(&[end], None, case))?;
                }
            }
        }
        Ok(())
    }

    fn has_outages(&self) -> bool {
        true
    }
}

/// The connections whose loss splits an island, in order, by Tarjan's method.
fn bridges(network: &Network) -> Vec<[BusIndex; 2]> {
    struct Visit {
        node: BusIndex,
        /// The position of the next neighbour to look at.
        next: usize,
        /// The low link: the least depth that its subtree reaches without the edge to its parent.
        low: usize,
    }
    let mut depths = vec![None; network.node_count()];
    let mut bridges = Vec::new();
    let mut path: Vec<Visit> = Vec::new();
    for root in network.nodes() {
        if depths[root.get()].is_none() {
            depths[root.get()] = Some(0);
            path.push(Visit { node: root, next: 0, low: 0 });
        }
        while let Some(mut visit) = path.pop() {
            let depth = path.len();
            let parent = path.last_mut();
            if let Some(&other) = network.neighbours(visit.node).get(visit.next) {
                visit.next += 1;
                let known = depths[other.get()];
                if parent.is_none_or(|parent| parent.node != other) {
                    visit.low = visit.low.min(known.unwrap_or(depth));
                }
                path.push(visit);
                if known.is_none() {
                    depths[other.get()] = Some(depth + 1);
                    path.push(Visit { node: other, next: 0, low: depth + 1 });
                }
            } else if let Some(parent) = parent {
                parent.low = parent.low.min(visit.low);
                if visit.low == depth {
                    bridges.push([parent.node.min(visit.node), parent.node.max(visit.node)]);
                }
            }
        }
    }
    bridges.sort_unstable();
    bridges
}
