//! What every report says of its study: the input, the requirements and what is observed.

use pmuplace_observability::{Contingency, Explanation, Model, Reason};
use pmuplace_output::{counted, grouped};
use pmuplace_report::{Content, Frame, Tone};
use pmuplace_topology::BusIndex;

use super::Study;

impl<'a> Study<'a> {
    /// What every report has.
    pub(super) fn content(
        &self,
        model: &Model,
        headline: String,
        verdict: (Tone, String),
        last: Frame,
    ) -> Content<'a> {
        let network = self.network;
        let figures = tally(&last.explanation, network.bus_count());
        let mut content = Content::new(network, headline, verdict, last);
        content.figures = figures;
        content.installed = model.sites().installed();
        let format = network.format().map(|format| format!(" ({format})")).unwrap_or_default();
        let size = format!(
            "{}, {}",
            counted(network.bus_count(), "bus", "buses"),
            counted(network.branches().len(), "branch", "branches")
        );
        content.facts = vec![
            ("Requirements".into(), capitalised(&self.terms(model).join("; "))),
            ("Network".into(), format!("{}{format}: {size}", network.name())),
        ];
        let warnings =
            network.notes().iter().filter(|note| note.warning).map(|note| note.to_string());
        let untested = model.is_topological_only().then(|| {
            "the rank of the equations was not tested, so this result is topological only".into()
        });
        content.facts.extend(
            warnings.chain(untested).map(|warning| ("Warning".into(), capitalised(&warning))),
        );
        content
    }

    /// The requirements, in words.
    fn terms(&self, model: &Model) -> Vec<String> {
        let asked = &self.requirements;
        let named = |buses: &[BusIndex], what: &str| {
            (!buses.is_empty()).then(|| format!("{what} {}", some(self.network.ids(buses))))
        };
        let when = |holds: bool, text: &str| holds.then(|| text.to_owned());
        let zero = model.zero_injection_count();
        let terms = [
            Some(if zero == 0 {
                "zero injection is not used".into()
            } else {
                counted(zero, "zero-injection bus", "zero-injection buses")
            }),
            when(
                !asked.meters.is_empty(),
                &counted(asked.meters.len(), "existing meter", "existing meters"),
            ),
            when(model.has_equations(), &format!("the {} rule", asked.rule.name())),
            when(asked.survive.contains(&Contingency::PmuLoss), "survive the loss of any one PMU"),
            when(
                asked.survive.contains(&Contingency::LineOutage),
                "survive the outage of any one branch",
            ),
            named(&asked.critical, "no one PMU's loss darkens"),
            named(&asked.required, "a PMU is required at"),
            named(&asked.forbidden, "no PMU is allowed at"),
            when(asked.per_substation, "whole substations are bought"),
            self.channels.map(|channels| {
                format!("a PMU measures at most {}", counted(channels.get(), "current", "currents"))
            }),
            Some(
                if asked.costs.iter().all(|cost| cost.1 == 1.0) {
                    "each site costs 1"
                } else {
                    "costs are given by bus"
                }
                .into(),
            ),
            when(asked.weights.iter().any(|weight| weight.1 != 1.0), "weights are given by bus"),
            when(self.maximize_redundancy, "the highest redundancy among the cheapest placements"),
        ];
        terms.into_iter().flatten().collect()
    }
}

/// How many buses are observed in each way.
fn tally(explanation: &Explanation, buses: usize) -> Vec<(String, String)> {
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
        .filter(|entry| entry.1 > 0)
        .map(|(label, count)| (label.into(), grouped(count)))
        .collect()
}

/// The first few of a list.
pub(super) fn some(items: Vec<&str>) -> String {
    const SHOWN: usize = 40;
    match items.split_at_checked(SHOWN) {
        Some((shown, rest @ [_, ..])) => {
            format!("{} and {} more", shown.join(", "), grouped(rest.len()))
        }
        _ => items.join(", "),
    }
}

pub(super) fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}
