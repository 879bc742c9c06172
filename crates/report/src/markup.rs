//! Users' text as markup that stays text.

use pmuplace_output::printable;
use pmuplace_topology::{BusIndex, Network};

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
    let text = bus.name.as_ref().filter(|_| !fits(&bus.id)).unwrap_or(&bus.id);
    if fits(text) { text.clone() } else { text.chars().take(LONGEST - 1).chain(['…']).collect() }
}

/// Replaces each `{{name}}`, in one pass, so that no part is itself searched for names.
pub(crate) fn fill(template: &str, parts: &[(&str, &str)]) -> String {
    let mut pieces = template.split("{{");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (name, rest) in pieces.filter_map(|piece| piece.split_once("}}")) {
        text.extend(parts.iter().filter(|part| part.0 == name).map(|part| part.1).chain([rest]));
    }
    text
}
