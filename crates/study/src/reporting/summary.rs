//! What every report says of its study: the input, the requirements and what is observed.

use pmuplace_observability::{Explanation, Model, Pmu, Reason, Role, Wire};
use pmuplace_output::{Sheet, grouped, per_cent};
use pmuplace_report::{Content, Frame, ShownDevice, ShownWire, Tone, file_name};

use crate::Study;
use crate::render::text::size_of;
use crate::study::bill;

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
        let has_events = !self.spec.contingencies.survive.is_empty() || !self.others.is_empty();
        let mut figures = bus_counts(model, &last.explanation, has_events);
        let worst = model.worst(&last.explanation.errors);
        if let Some(worst) = worst {
            figures.push(("Worst error".into(), per_cent(worst.error)));
        }
        let mut content = Content::new(network, headline, verdict, last);
        content.figures = figures;
        content.error_limit = self.spec.accuracy.threshold();
        content.installed = model.installed();
        content.forbidden = network.buses().filter(|&bus| model.sites().is_closed(bus)).collect();
        content.coordinates.clone_from(&self.spec.sites.coordinates);
        content.buys_substations = self.spec.sites.per_substation;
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
        let networks =
            [network].into_iter().chain(self.others.iter().copied()).map(|network| network.name());
        for path in networks
            .chain(self.tables.iter().map(String::as_str))
            .filter(|&path| file_name(path) != path)
        {
            for (_, text) in &mut content.facts {
                *text = text.replace(path, file_name(path));
            }
        }
        content
    }
}

/// How many of the required buses are observed in each way, and how many others there are.
fn bus_counts(
    model: &Model,
    explanation: &Explanation,
    says_intact: bool,
) -> Vec<(String, String)> {
    let required = || model.network().buses().filter(|&bus| model.is_required(bus));
    let count = |wanted: fn(Reason) -> bool| {
        required().filter(|bus| wanted(explanation.reasons[bus.get()])).count()
    };
    let others = model.network().bus_count() - required().count();
    let buses = if others > 0 { "Required buses" } else { "Buses" };
    let when = if says_intact { " when intact" } else { "" };
    let counts = [
        (
            format!("{buses} measured{when}"),
            count(|reason| matches!(reason, Reason::OwnPmu | Reason::Neighbour(_))),
        ),
        (
            format!("{buses} inferred{when}"),
            count(|reason| matches!(reason, Reason::Inferred { .. })),
        ),
        (format!("{buses} dark{when}"), count(|reason| reason == Reason::Dark)),
        ("Not required".into(), others),
    ];
    counts
        .into_iter()
        .filter(|&(_, count)| count > 0)
        .map(|(label, count)| (label, grouped(count)))
        .collect()
}

/// A frame of these PMUs. `roles` is empty, or has one for each.
pub(super) fn frame(
    model: &Model,
    pmus: &[Pmu],
    explanation: Explanation,
    roles: Vec<Role>,
) -> Frame {
    let mut roles = roles.into_iter();
    let device = |pmu: &Pmu| {
        let wire = |&wire: &Wire| {
            let far = Some(wire.far).filter(|far| far.get() < model.network().node_count());
            let circuit = wire.circuit.and(
                model.circuits_of(pmu.bus, wire).first().map(|it| format!("ckt {}", it.circuit)),
            );
            let elsewhere = far.is_none().then(|| model.id(wire.far).to_owned());
            ShownWire {
                far,
                text: elsewhere.into_iter().chain(circuit).collect::<Vec<_>>().join(" "),
            }
        };
        let wires = pmu.wires.as_ref().map(|wires| wires.iter().map(wire).collect());
        ShownDevice { bus: pmu.bus, installed: pmu.installed, wires, role: roles.next() }
    };
    let added = pmus.iter().filter(|pmu| !pmu.installed).map(|pmu| pmu.bus).collect();
    Frame::new(explanation, pmus.iter().map(device).collect(), added)
}

/// The bill of materials, as the page shows it. The circuits are listed only if they have to be chosen.
pub(super) fn shown_bill(model: &Model, stages: &[Vec<Pmu>]) -> Option<Sheet> {
    let left_out = [
        ("circuits", !model.spec().sites.is_wired()),
        ("stage", stages.len() == 1),
        ("installed", model.sites().installed().is_empty()),
    ];
    let left_out: Vec<_> = left_out.into_iter().filter(|it| it.1).map(|it| it.0).collect();
    Some(bill(model, stages).without(&left_out))
}

pub(super) fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    match chars.next() {
        Some(first) => first.to_uppercase().chain(chars).collect(),
        None => String::new(),
    }
}
