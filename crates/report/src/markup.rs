//! Escapes users' text for HTML and SVG.

use pmuplace_network::{BusIndex, Network};
use pmuplace_output::printable;

/// Safe in an element or a quoted attribute, in HTML and in XML.
pub(crate) fn escape(text: &str) -> String {
    // XML forbids these two, even as references.
    quick_xml::escape::escape(printable(text)).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// What the drawing calls a bus: its id, or its name where the id is too long to be meant for people.
pub(crate) fn label(network: &Network, bus: BusIndex) -> String {
    const LONGEST: usize = 18;
    let bus = network.bus(bus);
    let fits = |text: &str| text.chars().count() <= LONGEST;
    let text = match &bus.name {
        Some(name) if !fits(&bus.id) => name,
        _ => &bus.id,
    };
    if fits(text) { text.clone() } else { text.chars().take(LONGEST - 1).chain(['…']).collect() }
}
