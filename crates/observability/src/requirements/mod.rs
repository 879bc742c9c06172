//! What must hold: one file for each requirement, and the list of them.
//!
//! A requirement knows nothing of what is for sale, or of what is asked. It judges PMUs, and names
//! the channels that they lack. So each combines with every other.

pub(crate) mod accuracy;
mod monitor;
mod need;
mod observed;

use pmuplace_cover::Control;
use pmuplace_topology::{BusIndex, Network};

pub use monitor::between;
pub use need::{Demand, Need};
pub(crate) use observed::Losses;

use crate::{Check, Infeasible, InvalidRequirement, Model, Pmu, Specification};

impl Model<'_> {
    /// Everything that must hold. A repair meets them in this order.
    pub fn requirements(&self) -> Vec<Box<dyn Requirement + '_>> {
        let mut all = Vec::new();
        // One line for each requirement.
        all.extend(observed::intact::of(self));
        all.extend(observed::pmu_loss::of(self));
        all.extend(observed::line_outage::of(self));
        all.extend(observed::named_outage::of(self));
        all.extend(monitor::of(self));
        all.extend(accuracy::of(self));
        all
    }
}

/// Refuses what a requirement cannot make sense of.
pub(crate) fn validate(network: &Network, asked: &Specification) -> Result<(), InvalidRequirement> {
    observed::line_outage::validate(asked)?;
    observed::named_outage::validate(network, asked)?;
    monitor::validate(network, asked)
}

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
    /// Adds what these PMUs fail to the verdict. This is the checker, and makes no use of needs.
    fn check(&self, pmus: &[Pmu], check: &mut Check);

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
