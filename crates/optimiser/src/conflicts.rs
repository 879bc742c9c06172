//! Every bus and branch that no placement can serve.

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;
use pmuplace_observability::{
    Infeasible, Need, NeedRequest, Pmu, Purpose, Requirement, Scope, Site,
};
use rustc_hash::FxHashSet;

use crate::Catalogue;
use crate::rows::why_infeasible;

/// A bus or a branch whose requirement cannot be met.
pub struct Conflict {
    /// The ends of the branch, if it is one.
    pub branch: Option<[BusIndex; 2]>,
    /// The bus, the reason, and the forbidden sites that would help.
    pub cause: Infeasible,
}

/// What fails even with a PMU wherever one is allowed, in file order. A bus has only its first reason.
pub fn conflicts(catalogue: &Catalogue, control: &Control) -> Vec<Conflict> {
    let model = catalogue.model();
    let buses = || model.network().buses();
    let allowed = buses().filter(|&bus| model.sites().state(bus) != Site::Forbidden);
    let mut pmus = model.pmus_on_all_branches(&Vec::from_iter(allowed));
    if model.spec().sites.is_wired() {
        // A bus may hold several devices, and two survive the loss of one.
        let most = |bus| {
            let installed = Pmu::at(model.wired_already(), bus).len().max(1);
            if model.sites().is_closed(bus) { installed } else { 2 }
        };
        pmus = pmus.into_iter().flat_map(|pmu| vec![pmu.clone(); most(pmu.bus)]).collect();
    }
    let mut conflicts = Vec::new();
    let mut listed = FxHashSet::default();
    let mut add = |requirement: &dyn Requirement, need: &Need| {
        let branch = requirement.branch_of(need);
        if listed.insert((need.bus, branch)) {
            conflicts
                .push(Conflict { branch, cause: why_infeasible(catalogue, requirement, need) });
        }
    };
    let every_bus = vec![true; buses().count()];
    for mut requirement in model.requirements() {
        if requirement.has_heuristic_cuts() {
            // Its first needs are exactly those that nothing can meet.
            let requirement = &*requirement;
            let _ = requirement.initial_needs(control, &mut |need| {
                add(requirement, need);
                Ok(())
            });
            continue;
        }
        // A need for each bus is wanted, but a requirement on branches gives none for that scope.
        for scope in [Scope::Buses(&every_bus), Scope::Whole] {
            let request =
                NeedRequest { pmus: &pmus, scope, purpose: Purpose::LowerBound, pass: 0, control };
            let needs = requirement.violated_needs(request);
            for need in &needs {
                add(&*requirement, need);
            }
            if !needs.is_empty() {
                break;
            }
        }
    }
    conflicts.sort_by_key(|conflict| (conflict.branch, conflict.cause.bus));
    conflicts
}
