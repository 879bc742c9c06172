//! What every report says of its study: the input, the requirements and what is observed.

use pmuplace_observability::{Contingency, Explanation, Model, Reason};
use pmuplace_output::{counted, grouped, per_cent};
use pmuplace_report::{Content, Frame, Tone};
use pmuplace_topology::BusIndex;

use crate::Study;
use crate::results::forms::Worst;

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
        let mut figures = tally(&last.explanation, network.bus_count());
        let (bus, error) = model.worst(&last.explanation.errors);
        figures.extend(error.map(|error| ("Worst error".into(), per_cent(error))));
        let mut content = Content::new(network, headline, verdict, last);
        content.figures = figures;
        content.error_limit = self.asked.max_error.unwrap_or(content.error_limit);
        content.installed = model.sites().installed().to_vec();
        content.optional = network.buses().filter(|&bus| !model.is_required(bus)).collect();
        content.monitored = model.monitored();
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
        if !self.tables.is_empty() {
            content.facts.push(("Other input".into(), self.tables.join(", ")));
        }
        let warnings =
            network.notes().iter().filter(|note| note.warning).map(|note| note.to_string());
        let untested = model.is_topological_only().then(|| {
            "the rank of the equations was not tested, so this result is topological only".into()
        });
        content.facts.extend(
            warnings
                .chain(untested)
                .chain(Worst { bus, error }.warning(self))
                .map(|warning| ("Warning".into(), capitalised(&warning))),
        );
        content
    }

    /// The requirements, in words.
    fn terms(&self, model: &Model) -> Vec<String> {
        let asked = &self.asked;
        let named = |buses: &[BusIndex], what: &str| {
            (!buses.is_empty()).then(|| format!("{what} {}", some(self.network.ids(buses))))
        };
        let when = |holds: bool, text: &str| holds.then(|| text.to_owned());
        let network = self.network;
        let zero =
            model.zero_injection().iter().filter(|&&node| !network.is_star_point(node)).count();
        let (required, monitored) = (super::required(model), model.monitored().len());
        let ends = if asked.both_ends { "both ends" } else { "one end" };
        let others: Vec<_> = asked.also.iter().map(|other| other.name()).collect();
        let terms = [
            when(
                required < network.bus_count(),
                &format!(
                    "{} of {} buses must be observed",
                    grouped(required),
                    grouped(network.bus_count())
                ),
            ),
            when(
                asked.depth > 0,
                &format!("a group of dark buses may hold {} of the required ones", asked.depth),
            ),
            when(
                asked.monitor.is_some(),
                &format!("{} monitored at {ends}", counted(monitored, "branch is", "branches are")),
            ),
            Some(if zero == 0 {
                "zero injection is not used".into()
            } else {
                counted(zero, "zero-injection bus", "zero-injection buses")
            }),
            when(
                !asked.meters.is_empty(),
                &counted(asked.meters.len(), "existing meter", "existing meters"),
            ),
            asked.max_error.map(|limit| format!("no error is above {limit}%")),
            asked.pmu_error.map(|error| format!("a PMU's error is {error}%")),
            asked.meter_error.map(|error| format!("a meter's error is {error}%")),
            when(model.has_equations(), &format!("the {} rule", asked.rule.name())),
            when(asked.survive.contains(&Contingency::PmuLoss), "survive the loss of any one PMU"),
            when(
                asked.survive.contains(&Contingency::LineOutage),
                "survive the outage of any one branch",
            ),
            when(asked.skip_radial, "outages that split an island are left out"),
            when(
                !asked.outages.is_empty(),
                &format!(
                    "survive {}",
                    counted(asked.outages.len(), "named outage", "named outages")
                ),
            ),
            when(!others.is_empty(), &format!("the same PMUs serve {}", others.join(", "))),
            named(&asked.critical, "no one PMU's loss darkens"),
            named(&asked.required, "a PMU is required at"),
            named(&asked.forbidden, "no PMU is allowed at"),
            when(asked.per_substation, "whole substations are bought"),
            asked.channels.map(|channels| {
                format!("a PMU measures at most {}", counted(channels.get(), "current", "currents"))
            }),
            Some(
                if asked.costs.iter().all(|&(_, cost)| cost == 1.0) {
                    "each PMU costs 1"
                } else {
                    "costs are given by bus"
                }
                .into(),
            ),
            asked.site_cost.map(|cost| format!("opening a substation costs {}", grouped(cost))),
            when(!asked.site_costs.is_empty(), "site costs are given by substation"),
            when(self.complete, "the last stage meets every requirement"),
            when(
                asked.weights.iter().any(|&(_, weight)| weight != 1.0),
                "weights are given by bus",
            ),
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
        .filter(|&(_, count)| count > 0)
        .map(|(label, count)| (label.into(), grouped(count)))
        .collect()
}

/// The first few of a list.
pub(crate) fn some(items: Vec<&str>) -> String {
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
