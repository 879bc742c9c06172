//! What each kind of contingency must provide: its scenarios, and the words for them.

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;

use super::Context;
use crate::checking::Scenario;
use crate::{Event, Infeasible, Need, NeedSink, Pmu};

/// A scenario, with a key that identifies it within its family.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    /// It stays the same when PMUs are added.
    pub(super) key: usize,
    pub(super) scenario: Scenario<'a>,
}

/// Nodes that stay dark in a case, and violate the target.
#[derive(Clone, Copy)]
pub(super) struct Fort<'a> {
    pub(super) nodes: &'a [BusIndex],
    /// The one bus that the needs are for, unless they are for the target as a whole.
    pub(super) bus: Option<BusIndex>,
    pub(super) case: Case<'a>,
}

/// A family of scenarios of one network, such as every single-branch outage.
pub(super) trait Scenarios: Sync {
    /// Visits each of them.
    fn each(&self, pmus: &[Pmu], visit: &mut dyn FnMut(Case));

    /// The event to report for a case, by its own network's indices. `None` for the intact network.
    fn event(&self, case: Case, pmus: &[Pmu]) -> Option<Event>;

    /// The end of a sentence such as "bus 8 cannot be observed with branch 7-8 out".
    fn circumstance(&self, _key: usize) -> String {
        String::new()
    }

    /// Adds the needs of a fort that was found for these PMUs. They must violate at least one.
    fn add_needs(&self, context: Context, fort: Fort, _pmus: &[Pmu], needs: &mut Vec<Need>) {
        needs.push(context.need(fort.nodes, fort.bus, fort.case));
    }

    /// The needs that are known before any placement is.
    fn initial_needs(
        &self,
        _context: Context,
        _control: &Control,
        _sink: NeedSink,
    ) -> Result<(), Infeasible> {
        Ok(())
    }

    /// Whether a placement that meets the initial needs may still fail.
    fn is_lazy(&self, Context { grid, target, .. }: Context) -> bool {
        !grid.equations.is_empty() || target.has_depth() || self.has_outages()
    }

    /// Whether a fort is redundant if its sites include another fort's. Listing all needs relies on that.
    fn can_enumerate(&self) -> bool {
        true
    }

    /// Whether a second PMU, at the same bus and with the same wiring, can help.
    fn uses_identical_pmus(&self) -> bool {
        false
    }

    /// Whether anything is lost in them.
    fn has_events(&self) -> bool {
        true
    }

    /// Whether any branch is out in them.
    fn has_outages(&self) -> bool {
        false
    }
}
