//! What a table is about, by its name.

use pmuplace_input::normalise;

/// What the name of a sheet, a variable or a block says that it lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    /// Connections that may or may not be in the network, or that are no AC branch.
    Switching,
    Transformers,
    Cables,
    Lines,
    /// Things that stand at one bus, and figures about them.
    Equipment,
    Buses,
    Unknown,
}

/// In the order in which they are tried, since `tie lines` are not all the lines, and `bus loads`
/// are not all the buses. A short stem must begin a word.
const STEMS: [(Subject, &str); 6] = [
    (
        Subject::Switching,
        "tie open dc hvdc switch breaker jumper coupler outage outofservice contingen remov planned \
         seriescap seriesreact seriescomp",
    ),
    (Subject::Transformers, "transf trafo xfmr xfrm tapchang"),
    (Subject::Cables, "cable"),
    (
        Subject::Lines,
        "line branch edge link connect adj neighbo topolog incidence leitung linha rama ramo",
    ),
    (
        Subject::Equipment,
        "load gen pq pv slack shunt capacitor machine mac exc demand cost price weight pmu zib \
         zeroinj coord pos xy profile color label",
    ),
    (Subject::Buses, "bus node vertices vertex barra knoten"),
];

impl Subject {
    pub(super) fn of(name: &str) -> Self {
        const SHORT: usize = 3;
        let (whole, lower) = (normalise(name), name.to_lowercase());
        let has = |stem: &str| match stem {
            "open" => lower.split(|c: char| !c.is_alphabetic()).any(|word| word == stem),
            _ if stem.len() > SHORT || stem == "bus" => whole.contains(stem),
            _ => lower.split(|c: char| !c.is_alphabetic()).any(|word| word.starts_with(stem)),
        };
        if whole.contains("switchedshunt") {
            return Self::Equipment;
        }
        let found = STEMS.iter().find(|(_, stems)| stems.split_whitespace().any(has));
        found.map_or(Self::Unknown, |&(subject, _)| subject)
    }

    /// Whether it lists branches that are in the network.
    pub(super) fn is_branches(self) -> bool {
        matches!(self, Self::Lines | Self::Cables | Self::Transformers)
    }
}
