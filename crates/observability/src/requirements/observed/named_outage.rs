//! Named sets of the main network's branches that go out together.

use pmuplace_topology::{Network, Outage};
use rustc_hash::FxHashMap;

use super::{Case, Scenarios, Setting};
use crate::checking::Scenario;
use crate::equations::{Cut, Cuts};
use crate::{Event, InvalidRequirement, Model, Pmu, Requirement, Specification, invalid};

pub(in super::super) fn of<'a>(model: &'a Model) -> Option<Box<dyn Requirement + 'a>> {
    let outages = &model.asked.outages[..];
    let cuts = outages.iter().map(|outage| cuts(model.network(), outage)).collect();
    (!outages.is_empty())
        .then(|| Setting::new(model, model.main()).through(Named { outages, cuts }))
}

pub(in super::super) fn validate(
    network: &Network,
    asked: &Specification,
) -> Result<(), InvalidRequirement> {
    let is_foreign =
        |outage: &&Outage| outage.branches.iter().any(|&at| at >= network.branches().len());
    asked.outages.iter().find(is_foreign).map_or(Ok(()), |outage| {
        Err(invalid(format!("the outage '{}' names a branch that this network lacks", outage.name)))
    })
}

fn cuts(network: &Network, outage: &Outage) -> Vec<Cut> {
    let (mut branches, mut out) = (outage.branches.clone(), FxHashMap::<_, usize>::default());
    branches.sort_unstable();
    branches.dedup();
    let cut = |branch: usize| {
        let ends @ [a, b] = [network.branches()[branch].from, network.branches()[branch].to];
        let circuits_out = out.entry([a.min(b), a.max(b)]).or_default();
        *circuits_out += 1;
        Cut { branch, ends, severs: *circuits_out == network.circuits(a, b) }
    };
    branches.into_iter().map(cut).collect()
}

struct Named<'a> {
    outages: &'a [Outage],
    cuts: Vec<Vec<Cut>>,
}

impl Scenarios for Named<'_> {
    fn each(&self, _: &[Pmu], visit: &mut dyn FnMut(Case)) {
        for (key, cuts) in self.cuts.iter().enumerate() {
            visit(Case { key, scenario: Scenario::Out(Cuts(cuts)) });
        }
    }

    fn event(&self, Case { key, .. }: Case, _: &[Pmu]) -> Option<Event> {
        let ends = self.cuts[key].iter().flat_map(|cut| cut.ends).collect();
        Some(Event::Outage { name: self.outages[key].name.clone(), ends })
    }

    fn circumstance(&self, key: usize) -> String {
        format!(" during the outage '{}'", self.outages[key].name)
    }

    fn cut_branches(&self) -> bool {
        true
    }
}
