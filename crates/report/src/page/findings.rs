//! The lists of what fails, or could: conflicts, failed contingencies and critical measurements.

use pmuplace_observability::Failure;
use pmuplace_output::counted;

use super::list;
use crate::Content;
use crate::markup::{escape, event_text, with_names};

/// A longer list is folded until it is asked for.
const MOST_UNFOLDED: usize = 20;

/// A list that can be folded, or nothing if it is empty.
fn section(
    id: &str,
    [one, many]: [&str; 2],
    hint: &str,
    items: &[String],
    is_open: bool,
) -> String {
    if items.is_empty() {
        return String::new();
    }
    let open = if is_open && items.len() <= MOST_UNFOLDED { " open" } else { "" };
    format!(
        "<details id=\"{id}\" class=\"findings\"{open}>\n<summary>{}</summary>\n<p class=\"hint\">{hint}</p>\n<ul>\n{}</ul>\n</details>\n",
        counted(items.len(), one, many),
        items.concat()
    )
}

fn without(content: &Content, failure: &Failure) -> String {
    format!("Without {}", escape(&event_text(content.network, &failure.event)))
}

pub(super) fn conflicts(content: &Content) -> String {
    let network = content.network;
    let item = |(bus, reason): &(Option<_>, String)| {
        let near = bus.map(|bus| [&[bus], network.neighbours(bus)].concat()).unwrap_or_default();
        let reason = escape(&with_names(network, reason.clone(), &near));
        format!("<li><span>{}</span><span>{reason}</span></li>\n", list(content, bus.as_slice()))
    };
    let items: Vec<_> = content.conflicts.iter().map(item).collect();
    section("conflicts", ["conflict", "conflicts"], "No placement can serve these.", &items, true)
}

pub(super) fn failures(content: &Content) -> String {
    let item = |(at, failure): (usize, Failure)| {
        let (event, lost) = (without(content, &failure), list(content, &failure.lost));
        format!(
            "<li><button class=\"event\" data-failure=\"{at}\">{event}</button><span>{lost}</span></li>\n"
        )
    };
    let items: Vec<_> = content.failures().enumerate().map(item).collect();
    let hint = "Each leaves the buses beside it dark. They have a ring in the drawing.";
    section("failures", ["failed contingency", "failed contingencies"], hint, &items, true)
}

pub(super) fn critical_measurements(content: &Content) -> String {
    let item = |failure: &Failure| {
        format!(
            "<li><span>{}</span><span>{}</span></li>\n",
            without(content, failure),
            list(content, &failure.lost)
        )
    };
    let items: Vec<_> = content.last.explanation.critical_measurements.iter().map(item).collect();
    let hint = "Without any one of these, the buses beside it go dark. So an estimator cannot detect a gross \
                error in it. <code>--survive measurement-loss</code> asks for a placement that has none.";
    section("critical", ["critical measurement", "critical measurements"], hint, &items, false)
}
