//! `--outages`: named sets of the main network's branches that go out together.

use std::path::Path;

use clap::Args;
use pmuplace_network::{Network, Outage, read_outages_with_warnings};
use pmuplace_output::counted;
use rustc_hash::FxHashMap;

use super::{Case, Context, Scenarios};
use crate::checking::Scenario;
use crate::equations::{BranchOut, OutOfService};
use crate::options::{Fault, Inputs, List, OptionGroup, Relaxation, THROUGH_WHAT, items};
use crate::{Event, InvalidRequirement, Model, Pmu, Requirement, Specification, invalid};

/// The named outages to survive.
#[derive(Args, Clone, Debug, Default)]
pub struct NamedOutageOptions {
    /// Named outages: a table with name, from, to and perhaps circuit, or a PSS/E .con file
    #[arg(long, value_name = "FILE", help_heading = THROUGH_WHAT)]
    pub outages: Vec<List<Outage>>,
}

impl OptionGroup for NamedOutageOptions {
    fn describe(&self, _: &Model) -> Vec<String> {
        match items(&self.outages).count() {
            0 => Vec::new(),
            count => vec![format!("survive {}", counted(count, "named outage", "named outages"))],
        }
    }

    fn resolve(&mut self, network: &Network, inputs: &mut Inputs) -> Result<(), Fault> {
        for list in &mut self.outages {
            list.resolve(|path| {
                let path = inputs.add_table(Path::new(path));
                let (outages, notes) = read_outages_with_warnings(path, network)?;
                inputs
                    .warnings
                    .extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
                Ok(outages)
            })?;
        }
        Ok(())
    }

    fn validate(&self, _: &Specification, network: &Network) -> Result<(), InvalidRequirement> {
        for outage in items(&self.outages) {
            if outage.branches.iter().any(|&at| at >= network.branches().len()) {
                let name = &outage.name;
                return Err(invalid(format!(
                    "the outage '{name}' names a branch that this network lacks"
                )));
            }
        }
        Ok(())
    }

    fn relaxations(&self, spec: &Specification) -> Vec<Relaxation> {
        let relax = || Relaxation::new("outages", spec, |spec| spec.named_outages.outages.clear());
        Vec::from_iter((!self.outages.is_empty()).then(relax))
    }

    fn requirements<'a>(&'a self, model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
        let outages: Vec<_> = items(&self.outages).collect();
        if outages.is_empty() {
            return Vec::new();
        }
        let branches_out =
            outages.iter().map(|outage| branches_out(model.network(), outage)).collect();
        vec![Context::new(model, model.main()).requirement(Named { outages, branches_out })]
    }
}

fn branches_out(network: &Network, outage: &Outage) -> Vec<BranchOut> {
    let mut branches = outage.branches.clone();
    branches.sort_unstable();
    branches.dedup();
    let mut out = FxHashMap::<_, usize>::default();
    let branch_out = |branch: usize| {
        let ends @ [a, b] = [network.branches()[branch].from, network.branches()[branch].to];
        let circuits_out = out.entry([a.min(b), a.max(b)]).or_default();
        *circuits_out += 1;
        let severs = *circuits_out == network.circuits(a, b);
        BranchOut { branch, ends, severs }
    };
    branches.into_iter().map(branch_out).collect()
}

struct Named<'a> {
    outages: Vec<&'a Outage>,
    branches_out: Vec<Vec<BranchOut>>,
}

impl Scenarios for Named<'_> {
    fn each(&self, _: &[Pmu], visit: &mut dyn FnMut(Case)) {
        for (key, branches) in self.branches_out.iter().enumerate() {
            let excused = &self.outages[key].dead_buses;
            let outage = OutOfService { excused, ..OutOfService::branches(branches) };
            visit(Case { key, scenario: Scenario::Out(outage) });
        }
    }

    fn event(&self, Case { key, .. }: Case, _: &[Pmu]) -> Option<Event> {
        let ends = self.branches_out[key].iter().flat_map(|branch_out| branch_out.ends).collect();
        Some(Event::Outage { name: self.outages[key].name.clone(), ends })
    }

    fn circumstance(&self, key: usize) -> String {
        format!(" during the outage '{}'", self.outages[key].name)
    }

    fn has_outages(&self) -> bool {
        true
    }
}
