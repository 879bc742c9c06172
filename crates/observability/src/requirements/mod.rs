//! What must hold: one file for each requirement. `options/mod.rs` lists them.
//!
//! A requirement does not know which PMUs can be bought, or which question is asked. It checks a
//! placement, and names the measurements that the placement lacks. Requirements are therefore
//! independent of each other, and the optimiser can generate their constraints lazily.
//!
//! A node is *dark* if it is unobserved: nothing measures its voltage, and no equation determines it.

pub(crate) mod accuracy;
pub(crate) mod monitor;
mod need;
pub(crate) mod observed;

use pmuplace_cover::Control;
use pmuplace_network::BusIndex;

pub use need::{Demand, Need};
pub(crate) use observed::{Losses, critical_measurements};

use crate::{CheckedPmus, Infeasible, Pmu, Violation};

/// A callback that receives needs one at a time. It fails on a need that no placement can meet.
pub type NeedSink<'a> = &'a mut dyn FnMut(&Need) -> Result<(), Infeasible>;

/// The part of a requirement in which to look for violated needs.
#[derive(Clone, Copy, Debug)]
pub enum Scope<'a> {
    /// The requirement as a whole. Every valid placement meets each need.
    Whole,
    /// The buses marked here, each on its own. A need holds in every placement that serves its bus.
    Buses(&'a [bool]),
}

/// What the caller will use the needs for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// Only for a lower bound, so none may be a heuristic cut.
    LowerBound,
    /// For a lower bound, and to repair the current placement.
    Repair,
    /// Only to find a placement. A heuristic cut keeps the candidates whose gain is at least this
    /// fraction of the best.
    HeuristicCuts(f64),
}

/// A request for the needs that a placement violates.
#[derive(Clone, Copy)]
pub struct NeedRequest<'a> {
    /// The placement, sorted by bus. It includes the installed PMUs.
    pub pmus: &'a [Pmu],
    /// Where to look.
    pub scope: Scope<'a>,
    /// What the needs will be used for.
    pub purpose: Purpose,
    /// 0 for a new placement. Each later pass only adds PMUs to those of the pass before.
    pub pass: usize,
    /// Once it says to stop, returning quickly matters more than the number and strength of the needs.
    pub control: &'a Control,
}

/// Something that must hold. More PMUs or channels never break it.
pub trait Requirement {
    /// Each way in which a placement fails it. This is the checker, and makes no use of needs.
    fn violations(&self, placement: CheckedPmus) -> Vec<Violation>;

    /// Needs that these PMUs do not meet. With [`Scope::Whole`], there is at least one unless the
    /// requirement holds.
    fn violated_needs(&mut self, request: NeedRequest) -> Vec<Need>;

    /// Why one of its needs cannot be met, such as "bus 8 cannot be observed".
    fn describe_unmet(&self, need: &Need) -> String;

    /// The ends of the branch that a need is for, if it is not for a bus.
    fn branch_of(&self, _need: &Need) -> Option<[BusIndex; 2]> {
        None
    }

    /// The needs that are known before any placement is.
    fn initial_needs(&self, _control: &Control, _sink: NeedSink) -> Result<(), Infeasible> {
        Ok(())
    }

    /// Whether a placement that meets all initial needs may still fail, so that further needs must be
    /// generated lazily.
    fn is_lazy(&self) -> bool {
        true
    }

    /// Whether it holds or fails only by which nodes are observed in the intact main network.
    fn asks_only_what_is_observed(&self) -> bool {
        false
    }

    /// Whether some of its needs are heuristic cuts: [`Demand::Heuristic`].
    fn has_heuristic_cuts(&self) -> bool {
        false
    }

    /// Whether identical PMUs, at one bus and with the same wiring, can help to meet it.
    fn uses_identical_pmus(&self) -> bool {
        false
    }

    /// Gives every need that can matter to a placement which has the `fixed` PMUs, and others only at
    /// `undecided` buses. Returns false if it gives up before it has listed them all.
    fn enumerate_needs(
        &self,
        _fixed: &[Pmu],
        _undecided: &dyn Fn(BusIndex) -> bool,
        _control: &Control,
        _sink: NeedSink,
    ) -> bool {
        !self.is_lazy()
    }
}
