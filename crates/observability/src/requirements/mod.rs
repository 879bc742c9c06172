//! What must hold: one file for each requirement. `options/mod.rs` lists them.
//!
//! A requirement knows nothing of what is for sale, or of which question is asked. It judges PMUs,
//! and names the measurements that they lack. That is why requirements combine.

pub(crate) mod accuracy;
pub(crate) mod monitor;
mod need;
pub(crate) mod observed;

use pmuplace_cover::Control;
use pmuplace_topology::BusIndex;

pub use need::{Demand, Need};
pub(crate) use observed::Losses;

use crate::{Infeasible, Inspected, Pmu, Violation};

/// Takes needs one at a time, and fails on one that nothing can meet.
pub type Sink<'a> = &'a mut dyn FnMut(&Need) -> Result<(), Infeasible>;

/// What a search for violated needs is about.
#[derive(Clone, Copy, Debug)]
pub enum Scope<'a> {
    /// The requirement as a whole. Every valid placement meets each need.
    Whole,
    /// The buses marked here, each on its own. A need is met wherever its bus does not fail.
    Buses(&'a [bool]),
}

/// What needs are wanted for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// Only for a proof, so none may be a guess.
    Prove,
    /// For a proof, and to mend the PMUs at hand.
    Mend,
    /// Only to find a placement. A guess lists what does at least this share of the best one's good.
    Guess(f64),
}

/// PMUs that are put to a requirement.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    /// In the order of their buses, with the installed ones.
    pub pmus: &'a [Pmu],
    /// What is wanted.
    pub scope: Scope<'a>,
    /// What for.
    pub aim: Aim,
    /// 0 for a new placement. Later passes have the PMUs of the pass before, and more.
    pub pass: usize,
    /// Once it says to stop, haste matters more than the number and strength of the needs.
    pub control: &'a Control,
}

/// Something that must hold. More PMUs or channels never break it.
pub trait Requirement {
    /// Each way in which a placement fails it. This is the checker, and makes no use of needs.
    fn violations(&self, placement: Inspected) -> Vec<Violation>;

    /// Needs that these PMUs do not meet. Of the whole, there is at least one unless it holds.
    fn violated(&mut self, probe: Probe) -> Vec<Need>;

    /// Why one of its needs cannot be met, such as "bus 8 cannot be observed".
    fn obstacle(&self, need: &Need) -> String;

    /// The needs that are known before any placement is.
    fn first_needs(&self, _control: &Control, _sink: Sink) -> Result<(), Infeasible> {
        Ok(())
    }

    /// Whether a placement that meets all first needs may still fail.
    fn is_on_demand(&self) -> bool {
        true
    }

    /// Whether some of its needs are only [`Demand::Likely`].
    fn guesses(&self) -> bool {
        false
    }

    /// Whether a second device that is wired like another can be of use.
    fn uses_twins(&self) -> bool {
        false
    }

    /// Gives every need that can matter to a placement which has the `sure` PMUs, and others only at
    /// `doubtful` buses. False if that is too long a job.
    fn every_need(
        &self,
        _sure: &[Pmu],
        _doubtful: &dyn Fn(BusIndex) -> bool,
        _control: &Control,
        _sink: Sink,
    ) -> bool {
        !self.is_on_demand()
    }
}
