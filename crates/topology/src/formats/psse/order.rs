//! Which section of a RAW file comes next: by its version's order, or as its comments say.

use rustc_hash::FxHashSet;

use super::record::Record;
use super::version::{NEWEST, TAPS_IN_BRANCHES};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Section {
    Bus,
    Load,
    FixedShunt,
    Generator,
    Branch,
    Switch,
    Transformer,
    Adjustment,
    TwoTerminalDc,
    VscDc,
    Correction,
    MultiTerminalDc,
    MultiSectionLine,
    Facts,
    SwitchedShunt,
    Generic,
    InductionMachine,
    Substation,
    /// One that holds no equipment, by its name.
    Unread(&'static str),
}

/// A place in the order of the sections.
pub(super) struct Slot {
    pub(super) section: Section,
    pub(super) name: &'static str,
    /// Another name that comments give it.
    alias: &'static str,
    /// The first and last version that have it here.
    versions: [u32; 2],
}

const fn read(section: Section, names: [&'static str; 2], versions: [u32; 2]) -> Slot {
    Slot { section, name: names[0], alias: names[1], versions }
}

const fn unread(names: [&'static str; 2], versions: [u32; 2]) -> Slot {
    read(Section::Unread(names[0]), names, versions)
}

const ALL: [u32; 2] = [0, NEWEST];

const ORDER: [Slot; 28] = [
    read(Section::Bus, ["bus", "buses"], ALL),
    read(Section::Load, ["load", "loads"], [24, NEWEST]),
    read(Section::FixedShunt, ["fixed shunt", "fixed bus shunt"], [31, NEWEST]),
    unread(["voltage droop control", "voltage droop"], [36, NEWEST]),
    read(Section::Generator, ["generator", "generators"], ALL),
    unread(["switching device rating set", "switching device rating table"], [36, NEWEST]),
    read(Section::Branch, ["branch", "non-transformer branch"], ALL),
    read(Section::Switch, ["switching device", "system switching device"], [34, NEWEST]),
    read(Section::Transformer, ["transformer", "transformers"], [TAPS_IN_BRANCHES + 1, NEWEST]),
    read(
        Section::Adjustment,
        ["transformer adjustment", "transformer control"],
        [0, TAPS_IN_BRANCHES],
    ),
    unread(["area", "area interchange"], ALL),
    read(Section::TwoTerminalDc, ["two-terminal DC", "two-terminal DC line"], ALL),
    read(Section::VscDc, ["VSC DC line", "voltage source converter"], [29, NEWEST]),
    read(Section::SwitchedShunt, ["switched shunt", "switched shunts"], [0, 30]),
    read(Section::Correction, ["impedance correction", "transformer impedance correction"], ALL),
    read(Section::MultiTerminalDc, ["multi-terminal DC", "multi-terminal DC line"], ALL),
    read(Section::MultiSectionLine, ["multi-section line", "multi-section line group"], ALL),
    unread(["zone", "zones"], ALL),
    unread(["inter-area transfer", "area transaction"], ALL),
    unread(["owner", "owners"], [25, NEWEST]),
    read(Section::Facts, ["FACTS device", "FACTS control device"], [26, NEWEST]),
    read(Section::SwitchedShunt, ["switched shunt", "switched shunts"], [31, NEWEST]),
    read(Section::Generic, ["GNE device", "GNE"], [32, NEWEST]),
    read(Section::InductionMachine, ["induction machine", "induction motor"], [33, NEWEST]),
    unread(["load type", "load types"], [36, NEWEST]),
    unread(["interface", "interfaces"], [36, NEWEST]),
    unread(["interface element", "interface elements"], [36, NEWEST]),
    read(Section::Substation, ["substation", "substation node"], [34, NEWEST]),
];

/// The name between `before` and `DATA` in a comment such as `END OF BUS DATA, BEGIN LOAD DATA`.
pub(super) fn label(end: Option<&Record>, before: &str) -> Option<String> {
    let comment = end?.comment.to_uppercase();
    Some(comment.split_once(before)?.1.split_once(" DATA")?.0.trim().to_owned())
}

pub(super) fn named(label: &str) -> Option<&'static Slot> {
    let plain = |name: &str| name.replace([' ', '-'], "").to_uppercase();
    let label = plain(label);
    ORDER.iter().find(|slot| label == plain(slot.name) || label == plain(slot.alias))
}

/// The sections that are still to come.
pub(super) struct Order {
    left: Vec<&'static Slot>,
    read: FxHashSet<Section>,
}

impl Order {
    pub(super) fn new(version: u32) -> Self {
        let has = |slot: &&Slot| (slot.versions[0]..=slot.versions[1]).contains(&version);
        Self { left: ORDER.iter().filter(has).collect(), read: FxHashSet::default() }
    }

    pub(super) fn expected(&self) -> Option<&'static Slot> {
        self.left.first().copied()
    }

    pub(super) fn awaits(&self, sections: &[Section]) -> bool {
        self.left.iter().any(|slot| sections.contains(&slot.section))
    }

    /// The next section, given what the comments before and after it call it.
    ///
    /// Other programs than PSS/E add sections and leave them out, and then only the comments tell.
    /// A comment can be wrong too, so the order stands unless every name that is known is against it.
    pub(super) fn next(&mut self, labels: [Option<&'static Slot>; 2]) -> Option<&'static Slot> {
        let expected = self.expected();
        let confirms = |slot: &Slot| expected.is_some_and(|own| own.section == slot.section);
        let mut known = labels.into_iter().flatten();
        let slot = match labels {
            _ if known.clone().any(confirms) => expected?,
            [Some(before), Some(after)] if before.section == after.section => before,
            _ => known.find(|slot| !self.read.contains(&slot.section)).or(expected)?,
        };
        if let Some(at) = self.left.iter().position(|own| own.section == slot.section) {
            self.left.drain(..=at);
        }
        self.read.insert(slot.section);
        Some(slot)
    }
}
