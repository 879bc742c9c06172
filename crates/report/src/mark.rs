//! The symbols for buses. The page and the SVG both take them from here.

use pmuplace_network::BusIndex;
use pmuplace_observability::{Places, Reason};
use serde::Serialize;

use crate::{Content, Frame};

/// A symbol. Its outline is an SVG path around the origin, about 1 in radius.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Mark {
    pub(crate) key: &'static str,
    pub(crate) label: &'static str,
    pub(crate) outline: &'static str,
    pub(crate) fill: &'static str,
    pub(crate) stroke: &'static str,
    pub(crate) has_pmu: bool,
}

const SQUARE: &str = "M-1.1-1.1h2.2v2.2h-2.2z";
const DOT: &str = "M-.42 0a.42 .42 0 1 0 .84 0a.42 .42 0 1 0-.84 0z";
pub(crate) const STROKE_WIDTH: f64 = 0.26;
pub(crate) const BRANCH_COLOUR: &str = "#b4bcc4";
/// For the branch through which a PMU observes a bus.
pub(crate) const MEASURED_COLOUR: &str = "#3b86bd";
pub(crate) const MEASURED_LABEL: &str = "Observing branch";

/// In the order in which they are painted. The hues are Okabe and Ito's, which suit colour-blind
/// readers, and the shapes alone tell the kinds apart.
pub(crate) const MARKS: [Mark; 8] = [
    Mark {
        key: "direct",
        label: "Observed directly",
        outline: "M-.7 0a.7 .7 0 1 0 1.4 0a.7 .7 0 1 0-1.4 0z",
        fill: "#7fd1b9",
        stroke: "#007a59",
        has_pmu: false,
    },
    Mark {
        key: "inferred",
        label: "Inferred",
        outline: "M0-1.15L1.1 .8H-1.1z",
        fill: "#ffcf5c",
        stroke: "#9a6700",
        has_pmu: false,
    },
    Mark {
        key: "dark",
        label: "Dark",
        outline: "M-1-.6L-.6-1L0-.4L.6-1L1-.6L.4 0L1 .6L.6 1L0 .4L-.6 1L-1 .6L-.4 0z",
        fill: "#d55e00",
        stroke: "#a63d00",
        has_pmu: false,
    },
    Mark {
        key: "installed",
        label: "Installed PMU",
        outline: "M-1.1-1.1h2.2v2.2h-2.2zM-.3-.3h.6v.6h-.6z",
        fill: "#ffffff",
        stroke: "#003f66",
        has_pmu: true,
    },
    Mark {
        key: "pmu",
        label: "PMU",
        outline: SQUARE,
        fill: "#0072b2",
        stroke: "#003f66",
        has_pmu: true,
    },
    Mark {
        key: "added",
        label: "PMU added in this stage",
        outline: "M0-1.7L.5-.62L1.62-.52L.76 .26L1 1.38L0 .8L-1 1.38L-.76 .26L-1.62-.52L-.5-.62z",
        fill: "#cc79a7",
        stroke: "#7a2456",
        has_pmu: true,
    },
    Mark {
        key: "extra",
        label: "Not required, observed",
        outline: DOT,
        fill: "#8a949e",
        stroke: "#6b7580",
        has_pmu: false,
    },
    Mark {
        key: "optional",
        label: "Not required, dark",
        outline: DOT,
        fill: "#ffffff",
        stroke: "#8a949e",
        has_pmu: false,
    },
];

/// Branches that are picked out by a broad stroke beneath them.
pub(crate) struct Band<'a> {
    pub(crate) label: &'static str,
    pub(crate) colour: &'static str,
    pub(crate) branches: &'a [[BusIndex; 2]],
}

const HIGHLIGHT_COLOUR: &str = "#e3c1e8";
const VIOLATION_COLOUR: &str = "#f08a4b";
/// In units of a mark's radius.
pub(crate) const BAND_WIDTH: f64 = 1.1;

impl Content<'_> {
    /// Those in use, in the order in which they are painted.
    pub(crate) fn bands(&self) -> impl Iterator<Item = Band<'_>> {
        let mut bands = Vec::new();
        for highlight in self.highlights.iter().filter(|it| !it.branches.is_empty()) {
            bands.push(Band {
                label: highlight.label,
                colour: HIGHLIGHT_COLOUR,
                branches: &highlight.branches,
            });
        }
        for violation in &self.violations {
            if let Places::Branches(branches) = &violation.places {
                bands.push(Band {
                    label: violation.kind.label,
                    colour: VIOLATION_COLOUR,
                    branches,
                });
            }
        }
        bands.into_iter()
    }

    /// The position in [`MARKS`] of a bus's symbol.
    pub(crate) fn mark(&self, frame: &Frame, bus: BusIndex) -> usize {
        let is_optional = self.optional.binary_search(&bus).is_ok();
        let is_new = !self.earlier.is_empty() && frame.added.binary_search(&bus).is_ok();
        let key = match frame.explanation.reasons[bus.get()] {
            Reason::Dark if is_optional => "optional",
            Reason::Neighbour(_) | Reason::Inferred { .. } if is_optional => "extra",
            Reason::Neighbour(_) => "direct",
            Reason::Inferred { .. } => "inferred",
            Reason::OwnPmu if self.installed.binary_search(&bus).is_ok() => "installed",
            Reason::OwnPmu if is_new => "added",
            Reason::OwnPmu => "pmu",
            _ => "dark",
        };
        MARKS.iter().position(|mark| mark.key == key).expect("each key has a symbol")
    }
}
