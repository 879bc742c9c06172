//! The list of the buses with the largest errors, and what gave each.

use pmuplace_output::per_cent;

use super::list;
use crate::Content;
use crate::markup::{escape, reason_text};

const LISTED: usize = 10;

pub(super) fn write(content: &Content) -> String {
    let (network, explanation) = (content.network, &content.last.explanation);
    let errors = network.buses().zip(&explanation.errors);
    let errors = errors.filter(|(bus, _)| content.optional.binary_search(bus).is_err());
    let mut worst: Vec<_> = errors.filter_map(|(bus, error)| Some((bus, (*error)?))).collect();
    if worst.is_empty() {
        return String::new();
    }
    worst.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let items = worst.into_iter().take(LISTED).map(|(bus, error)| {
        let reason = escape(&reason_text(network, explanation.reasons[bus.get()]));
        let (bus, error) = (list(content, &[bus]), per_cent(error));
        format!("<li><span>{bus}</span><b>{error}</b><span>{reason}</span></li>\n")
    });
    let when = if content.earlier.is_empty() { "" } else { " After the last stage." };
    format!(
        "<section id=\"worst\">\n<h2>Least accurate buses</h2>\n<p class=\"hint\">The root-mean-square \
         error of each estimated voltage, and what observes it.{when}</p>\n<ol>\n{}</ol>\n</section>\n",
        items.collect::<String>()
    )
}
