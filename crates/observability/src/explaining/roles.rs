//! What needs each PMU of a valid placement.
//!
//! Checking the placement without each PMU in turn would take a pass over the grid for each. So PMUs that lie
//! far apart are taken out together. A need that only one of them could have met shows that this one must
//! stay. The checker decides on the rest, in groups that it halves.

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;
use rustc_hash::FxHashSet;

use crate::{Demand, Explanation, Model, NeedRequest, Places, Pmu, Purpose, Scope, Violation};

/// With no more undecided PMUs than this, the checker decides on them all, since its words are the best.
const FEW: usize = 64;
/// The most places that a reason names.
const MOST_NAMED: usize = 5;

/// Whether a PMU can be struck from a placement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is there already, so striking it saves nothing.
    Installed,
    /// Every requirement holds without it, while all the others stay.
    Removable,
    /// What goes wrong without it.
    Needed(String),
    /// The time ran out.
    Undecided,
}

struct Search<'a> {
    model: &'a Model<'a>,
    pmus: &'a [Pmu],
    roles: Vec<Role>,
    control: &'a Control,
}

impl Model<'_> {
    /// The role of each PMU of a placement that meets every requirement.
    pub fn roles(&self, pmus: &[Pmu], explanation: &Explanation, control: &Control) -> Vec<Role> {
        let role = |pmu: &Pmu| if pmu.installed { Role::Installed } else { Role::Undecided };
        let mut search =
            Search { model: self, pmus, roles: pmus.iter().map(role).collect(), control };
        search.settle_critical(explanation);
        let groups = search.spread_out();
        let has_many = groups.iter().map(Vec::len).sum::<usize>() > FEW;
        for mut group in groups {
            if has_many && !control.should_stop() {
                search.settle_by_needs(&group);
                group.retain(|&at| search.roles[at] == Role::Undecided);
            }
            search.settle_by_checker(&group);
        }
        search.roles
    }
}

impl Search<'_> {
    /// The explanation already shows what goes dark in the intact network without a bus's only PMU.
    fn settle_critical(&mut self, explanation: &Explanation) {
        let target = &self.model.main().target;
        for failure in &explanation.critical {
            let &[bus] = failure.event.buses() else { continue };
            let mut lost = failure.lost.clone();
            lost.retain(|&bus| target.is_strict(bus));
            let at = self.pmus.partition_point(|pmu| pmu.bus < bus);
            if let Some(violation) = crate::UNOBSERVED.at(Places::Buses(lost))
                && Pmu::at(self.pmus, bus).len() == 1
                && self.roles[at] == Role::Undecided
            {
                self.roles[at] = Role::Needed(self.reason(&violation));
            }
        }
    }

    /// The undecided PMUs, in groups within which no two observe the same node.
    fn spread_out(&self) -> Vec<Vec<usize>> {
        let network = self.model.network();
        let mut groups: Vec<(Vec<usize>, FxHashSet<BusIndex>)> = Vec::new();
        for at in (0..self.pmus.len()).filter(|&at| self.roles[at] == Role::Undecided) {
            let bus = self.pmus[at].bus;
            let seen = || network.neighbours(bus).iter().copied().chain([bus]);
            let fitting =
                groups.iter().position(|(_, taken)| !seen().any(|node| taken.contains(&node)));
            let place = fitting.unwrap_or(groups.len());
            groups.resize_with(groups.len().max(place + 1), Default::default);
            groups[place].0.push(at);
            groups[place].1.extend(seen());
        }
        groups.into_iter().map(|(group, _)| group).collect()
    }

    /// The placement without some positions, which are in order.
    fn without(&self, struck: &[usize]) -> Vec<Pmu> {
        let kept = (0..self.pmus.len()).filter(|at| struck.binary_search(at).is_err());
        kept.map(|at| self.pmus[at].clone()).collect()
    }

    fn settle_by_needs(&mut self, group: &[usize]) {
        let pmus = self.without(group);
        let request = NeedRequest {
            pmus: &pmus,
            scope: Scope::Whole,
            purpose: Purpose::LowerBound,
            pass: 0,
            control: self.control,
        };
        for mut requirement in self.model.requirements() {
            // Finding the needs of an error limit takes longer than checking it.
            if requirement.has_heuristic_cuts() {
                continue;
            }
            for need in requirement.violated_needs(request) {
                let suppliers = need.channels.iter().filter_map(|&channel| {
                    let at = group[group
                        .binary_search_by_key(&channel.site, |&at| self.pmus[at].bus)
                        .ok()?];
                    self.pmus[at].has(channel).then_some(at)
                });
                let suppliers: FxHashSet<usize> = suppliers.collect();
                if let [only] = Vec::from_iter(suppliers)[..]
                    && self.roles[only] == Role::Undecided
                {
                    self.roles[only] = Role::Needed(match need.demand {
                        Demand::Two => format!(
                            "bus {} would not survive the loss of another PMU",
                            self.model.id(need.bus)
                        ),
                        _ => requirement.describe_unmet(&need),
                    });
                }
            }
        }
    }

    /// Fewer PMUs never mend a requirement, so if a whole group can go, any one of it can.
    fn settle_by_checker(&mut self, group: &[usize]) {
        if group.is_empty() || self.control.should_stop() {
            return;
        }
        match (self.model.check(&self.without(group)).violations.first(), group) {
            (None, _) => {
                for &at in group {
                    self.roles[at] = Role::Removable;
                }
            }
            (Some(violation), &[at]) => self.roles[at] = Role::Needed(self.reason(violation)),
            (Some(_), _) => {
                let (first, second) = group.split_at(group.len() / 2);
                self.settle_by_checker(first);
                self.settle_by_checker(second);
            }
        }
    }

    fn reason(&self, violation: &Violation) -> String {
        let network = self.model.network();
        let mut names = violation.places.names(network);
        if names.len() > MOST_NAMED {
            names.splice(MOST_NAMED.., ["…".into()]);
        }
        format!("{}: {}", violation.describe(network), names.join(", "))
    }
}
