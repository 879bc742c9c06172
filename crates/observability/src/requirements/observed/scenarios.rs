//! What each kind of contingency must provide: its scenarios, and the words for them.

use pmuplace_cover::Control;

use super::Context;
use crate::checking::Scenario;
use crate::{Event, Infeasible, NeedSink, Pmu};

/// A scenario, with a key that identifies it within its family.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    /// It stays the same when PMUs are added.
    pub(super) key: usize,
    pub(super) scenario: Scenario<'a>,
}

/// A family of scenarios of one network, such as every single-branch outage.
pub(super) trait Scenarios {
    /// Visits each of them.
    fn each(&self, pmus: &[Pmu], visit: &mut dyn FnMut(Case));

    /// The event to report for a case, by its own network's indices. `None` for the intact network.
    fn event(&self, case: Case, pmus: &[Pmu]) -> Option<Event>;

    /// The end of a sentence such as "bus 8 cannot be observed with branch 7-8 out".
    fn circumstance(&self, _key: usize) -> String {
        String::new()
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

    /// Whether anything is lost in them.
    fn has_events(&self) -> bool {
        true
    }

    /// Whether any branch is out in them.
    fn has_outages(&self) -> bool {
        false
    }
}
