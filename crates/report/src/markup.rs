//! Escapes users' text for HTML and SVG.

use pmuplace_network::{BusIndex, Network};
use pmuplace_observability::{Event, Reason, parts_of};
use pmuplace_output::printable;

/// A longer id is not meant for people.
const LONGEST: usize = 18;

/// Safe in an element or a quoted attribute, in HTML and in XML.
pub(crate) fn escape(text: &str) -> String {
    // XML forbids these two, even as references.
    quick_xml::escape::escape(printable(text)).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// What the drawing calls a bus: its id, or its name where the id is too long to be meant for people.
pub(crate) fn label(network: &Network, bus: BusIndex) -> String {
    let bus = network.bus(bus);
    let fits = |text: &str| text.chars().count() <= LONGEST;
    let text = match &bus.name {
        Some(name) if !fits(&bus.id) => name,
        _ => &bus.id,
    };
    if fits(text) { text.clone() } else { text.chars().take(LONGEST - 1).chain(['…']).collect() }
}

/// A text about these nodes, with the name of each in place of an id that is not meant for people.
pub(crate) fn with_names(network: &Network, mut text: String, nodes: &[BusIndex]) -> String {
    for &node in nodes {
        // A star point's id is made of those of its buses.
        let buses = if network.is_star_point(node) { network.neighbours(node) } else { &[node] };
        for bus in buses.iter().map(|&bus| network.bus(bus)) {
            if let Some(name) = bus.name.as_ref().filter(|_| bus.id.chars().count() > LONGEST) {
                text = text.replace(&bus.id, name);
            }
        }
    }
    text
}

/// What is lost in an event, with names.
pub(crate) fn event_text(network: &Network, event: &Event) -> String {
    with_names(network, event.describe(network), event.buses())
}

/// Why a node is observed, with names.
pub(crate) fn reason_text(network: &Network, reason: Reason) -> String {
    let nodes = match reason {
        Reason::Neighbour(pmu) => vec![pmu],
        Reason::Inferred { equation, .. } => {
            let (_, at, far) = parts_of(equation);
            [at].into_iter().chain(far).collect()
        }
        _ => Vec::new(),
    };
    with_names(network, reason.describe(network), &nodes)
}

/// A path without its folders, which are its author's own business.
pub fn file_name(path: &str) -> &str {
    std::path::Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}
