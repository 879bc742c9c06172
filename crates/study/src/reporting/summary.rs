//! What every report says of its study: the input, the requirements and what is observed.

use pmuplace_observability::{Explanation, Model, Reason};
use pmuplace_output::{grouped, per_cent};
use pmuplace_report::{Content, Frame, Tone};

use crate::Study;
use crate::render::text::size_of;

impl<'a> Study<'a> {
    /// The content that all reports share. `last` is the final frame, or the only one.
    pub(super) fn content(
        &self,
        model: &Model,
        headline: String,
        verdict: (Tone, String),
        last: Frame,
    ) -> Content<'a> {
        let network = self.network;
        let mut figures = bus_counts(&last.explanation, network.bus_count());
        let worst = model.worst(&last.explanation.errors);
        if let Some(worst) = worst {
            figures.push(("Worst error".into(), per_cent(worst.error)));
        }
        let mut content = Content::new(network, headline, verdict, last);
        content.figures = figures;
        content.error_limit = self.spec.accuracy.threshold();
        content.installed = model.sites().installed().to_vec();
        content.optional = network.buses().filter(|&bus| !model.is_required(bus)).collect();
        content.highlights = model.highlights();

        let mut requirements = model.describe();
        if self.complete {
            requirements.push("the last stage meets every requirement".into());
        }
        if self.maximize_redundancy {
            requirements.push("the highest redundancy among the cheapest placements".into());
        }
        let format = network.format().map(|format| format!(" ({format})")).unwrap_or_default();
        content.facts = vec![
            ("Requirements".into(), capitalised(&requirements.join("; "))),
            ("Network".into(), format!("{}{format}: {}", network.name(), size_of(network))),
        ];
        if worst.is_some() {
            let assumptions = self.spec.error_assumptions();
            content.facts.push(("Errors assume".into(), capitalised(&assumptions)));
        }
        if !self.tables.is_empty() {
            content.facts.push(("Other input".into(), self.tables.join(", ")));
        }

        let notes = network.notes().iter().filter(|note| note.warning);
        let mut warnings: Vec<_> = notes.map(|note| note.to_string()).collect();
        if model.is_topological_only() {
            warnings.push(
                "the rank of the equations was not tested, so this result is topological only"
                    .into(),
            );
        }
        warnings.extend(self.spec.warnings(network));
        warnings.extend(self.spec.error_warning(network, worst));
        for warning in &warnings {
            content.facts.push(("Warning".into(), capitalised(warning)));
        }
        content
    }
}

/// How many buses are observed in each way.
fn bus_counts(explanation: &Explanation, buses: usize) -> Vec<(String, String)> {
    let count = |wanted: fn(&Reason) -> bool| {
        explanation.reasons[..buses].iter().filter(|reason| wanted(reason)).count()
    };
    let counts = [
        ("Buses measured", count(|reason| matches!(reason, Reason::OwnPmu | Reason::Neighbour(_)))),
        ("Buses inferred", count(|reason| matches!(reason, Reason::Inferred { .. }))),
        ("Buses dark", count(|reason| *reason == Reason::Dark)),
    ];
    counts
        .into_iter()
        .filter(|&(_, count)| count > 0)
        .map(|(label, count)| (label.into(), grouped(count)))
        .collect()
}

pub(super) fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    match chars.next() {
        Some(first) => first.to_uppercase().chain(chars).collect(),
        None => String::new(),
    }
}
