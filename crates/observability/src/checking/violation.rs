//! One way in which a placement fails a requirement. It carries its own words, so that the text, the
//! JSON, the CSV and the page can show it without knowing the requirement.

use pmuplace_network::{BusIndex, Network};
use pmuplace_output::counted;

use crate::{Event, Failure};

/// What fails, where, and under which event.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    /// What fails.
    pub kind: &'static ViolationKind,
    /// Where. There is at least one place.
    pub places: Places,
    /// The contingency in which it fails, unless it does so in the intact network.
    pub event: Option<Event>,
    /// Why the requirement could not be tested, if that is why it counts as failing.
    pub untested_because: Option<String>,
}

/// A way to fail. Each requirement defines its own, as a constant.
#[derive(Debug, PartialEq)]
pub struct ViolationKind {
    /// Its name in JSON and CSV.
    pub name: &'static str,
    /// What stands before a list of its places, such as "Not monitored".
    pub label: &'static str,
    /// What follows a count of 1, such as "branch is not monitored".
    pub one: &'static str,
    /// What follows any other count.
    pub many: &'static str,
    /// What it means for a plan.
    pub consequence: Consequence,
}

/// What a violation means for a stage of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consequence {
    /// Its buses do not count towards the score.
    BusesFail,
    /// The score is unchanged, but the stage is not complete.
    Incomplete,
    /// No stage may have it.
    NotAllowed,
}

/// The places of a violation, in file order.
#[derive(Clone, Debug, PartialEq)]
pub enum Places {
    /// Buses.
    Buses(Vec<BusIndex>),
    /// Branches, each by its ends.
    Branches(Vec<[BusIndex; 2]>),
}

impl Places {
    fn count(&self) -> usize {
        match self {
            Self::Buses(buses) => buses.len(),
            Self::Branches(branches) => branches.len(),
        }
    }

    /// Each as a user names it, such as `7` or `7-8`.
    pub fn names(&self, network: &Network) -> Vec<String> {
        match self {
            Self::Buses(buses) => buses.iter().map(|&bus| network.id(bus).into()).collect(),
            Self::Branches(all) => all.iter().map(|ends| network.ids(ends).join("-")).collect(),
        }
    }
}

impl ViolationKind {
    /// A violation at these places of the intact network, unless there are none.
    pub(crate) fn at(&'static self, places: Places) -> Option<Violation> {
        if places.count() == 0 {
            return None;
        }
        Some(Violation { kind: self, places, event: None, untested_because: None })
    }
}

impl Violation {
    /// Its buses, or the ends of its branches.
    pub fn buses(&self) -> &[BusIndex] {
        match &self.places {
            Places::Buses(buses) => buses,
            Places::Branches(branches) => branches.as_flattened(),
        }
    }

    /// Its event with the buses that it loses, if it has an event.
    pub fn as_failure(&self) -> Option<Failure> {
        Some(Failure { event: self.event.clone()?, lost: self.buses().into() })
    }

    /// In words, such as "2 buses are dark without branch 7-8".
    pub fn describe(&self, network: &Network) -> String {
        if let Some(cause) = &self.untested_because {
            return cause.clone();
        }
        let what = counted(self.places.count(), self.kind.one, self.kind.many);
        match &self.event {
            Some(event) => format!("{what} without {}", event.describe(network)),
            None => what,
        }
    }
}

/// One phrase for each violation in the intact network, and then one for all those under events.
pub fn summarise(violations: &[Violation], network: &Network) -> Vec<String> {
    let intact = violations.iter().filter(|violation| violation.event.is_none());
    let mut phrases: Vec<_> = intact.map(|violation| violation.describe(network)).collect();
    let events = violations.len() - phrases.len();
    if events > 0 {
        phrases.push(counted(
            events,
            "contingency leaves buses dark",
            "contingencies leave buses dark",
        ));
    }
    phrases
}
