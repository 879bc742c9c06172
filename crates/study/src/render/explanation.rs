//! Why each bus is observed: part of `check`, and of `solve --explain`.

use pmuplace_observability::parts_of;
use pmuplace_output::{Sheet, blank, counted, per_cent, row};
use pmuplace_topology::{BusIndex, Network};
use serde::Serialize;

use super::json::{FailureJson, Ids};
use super::text::{Summary, yes_no};
use crate::{Equation, Explanation, Meter, Reason};

#[derive(Clone, Copy)]
pub(super) struct Explained<'a> {
    pub(super) network: &'a Network,
    pub(super) explanation: &'a Explanation,
}

#[derive(Serialize)]
pub(super) struct ExplanationJson<'a> {
    islands: Vec<Ids<'a>>,
    critical: Vec<FailureJson<'a>>,
    spare: Ids<'a>,
    critical_measurements: Vec<CriticalMeasurementJson<'a>>,
    critical_meters: Vec<CriticalMeterJson<'a>>,
    spare_meters: Vec<EquationJson<'a>>,
    unanchored: Vec<Ids<'a>>,
    reasons: Vec<ReasonJson<'a>>,
}

/// A meter, or a zero injection.
#[derive(Serialize)]
struct EquationJson<'a> {
    kind: &'static str,
    bus: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<&'a str>,
}

#[derive(Serialize)]
struct CriticalMeterJson<'a> {
    #[serde(flatten)]
    meter: EquationJson<'a>,
    lost: Ids<'a>,
}

#[derive(Serialize)]
struct CriticalMeasurementJson<'a> {
    kind: Option<&'a str>,
    bus: &'a str,
    to: Option<&'a str>,
    lost: Ids<'a>,
}

#[derive(Serialize)]
struct ReasonJson<'a> {
    bus: &'a str,
    how: &'static str,
    reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pmu: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    equation: Option<EquationJson<'a>>,
    error: Option<f64>,
}

impl<'a> EquationJson<'a> {
    fn new(network: &'a Network, equation: Equation) -> Self {
        let (kind, at, to) = parts_of(equation);
        Self { kind, bus: network.id(at), to: to.map(|to| network.id(to)) }
    }

    /// Such as "flow 7-8" or "voltage at 7".
    fn text(&self) -> String {
        match self.to {
            Some(to) => format!("{} {}-{to}", self.kind, self.bus),
            None => format!("{} at {}", self.kind, self.bus),
        }
    }
}

impl<'a> Explained<'a> {
    fn error(&self, node: BusIndex) -> Option<f64> {
        *self.explanation.errors.get(node.get())?
    }

    fn meter(&self, meter: Meter) -> EquationJson<'a> {
        EquationJson::new(self.network, Equation::Meter(meter))
    }

    /// The buses, and the star points that a step of the proof goes through.
    fn nodes(&self) -> impl Iterator<Item = (BusIndex, Reason)> {
        let all = self.network.nodes().zip(self.explanation.reasons.iter().copied());
        all.filter(|(node, reason)| {
            !self.network.is_star_point(*node) || matches!(reason, Reason::Inferred { .. })
        })
    }

    pub(super) fn summarise(&self, summary: &mut Summary) {
        let explanation = self.explanation;
        self.summarise_critical_pmus(summary);
        let critical = explanation.critical_meters.iter().map(|it| self.meter(it.meter).text());
        summary.list("Critical meters", &critical.collect::<Vec<_>>());
        let spare = explanation.spare_meters.iter().map(|&meter| self.meter(meter).text());
        summary.list("Spare meters", &spare.collect::<Vec<_>>());
        summary.line("Bad data", self.bad_data());
        for group in &explanation.unanchored {
            summary.buses("Needs a phasor", group);
        }
        let islands = &explanation.islands;
        summary.line("Observed", format!("in {}", counted(islands.len(), "island", "islands")));
        if islands.len() > 1 {
            for (island, number) in islands.iter().zip(1..) {
                summary.buses(&format!("Island {number}"), island);
            }
        }
    }

    /// Under `--per-substation`, the PMUs of a substation are lost together, so they make one item.
    fn summarise_critical_pmus(&self, summary: &mut Summary) {
        let losses = Vec::from_iter(self.explanation.critical.iter().map(|it| it.event.buses()));
        if losses.is_empty() {
            return;
        }
        let items = Vec::from_iter(losses.iter().map(|buses| self.network.ids(buses).join("+")));
        summary.list("Critical PMUs", &items);
        let has_groups = losses.iter().any(|buses| buses.len() > 1);
        let unit = if has_groups { "substation's PMUs" } else { "of them" };
        summary.line("", format!("(without any one {unit}, some bus goes dark, required or not)"));
    }

    /// The critical measurements, of which a long list is left to the JSON and the page.
    fn bad_data(&self) -> String {
        const MOST_LISTED: usize = 100;
        let critical = &self.explanation.critical_measurements;
        if critical.is_empty() {
            return "no measurement is critical".into();
        }
        let names = critical.iter().take(MOST_LISTED).map(|it| match it.event.name() {
            Some("pmu-current") => self.network.ids(it.event.buses()).join("→"),
            _ => it.event.describe(self.network),
        });
        let more =
            if critical.len() > MOST_LISTED { ", … (--format json lists all)" } else { "" };
        format!(
            "{}, so an error there cannot be detected (see --survive measurement-loss): {}{more}",
            counted(critical.len(), "measurement is critical", "measurements are critical"),
            names.collect::<Vec<_>>().join(", ")
        )
    }

    pub(super) fn table(&self) -> String {
        let rows = self.nodes().map(|(node, reason)| {
            row![
                self.network.id(node),
                blank(self.error(node).map(per_cent)),
                reason.describe(self.network)
            ]
        });
        let mut sheet = Sheet::new(["bus", "error", "observed by"], rows);
        if self.explanation.errors.is_empty() {
            sheet = sheet.without(&["error"]);
        }
        format!("\n{}", sheet.to_text())
    }

    pub(super) fn json(&self) -> ExplanationJson<'a> {
        let Self { network, explanation } = *self;
        let critical_meters =
            explanation.critical_meters.iter().map(|critical| CriticalMeterJson {
                meter: self.meter(critical.meter),
                lost: network.ids(&critical.lost),
            });
        let critical_measurements = explanation.critical_measurements.iter().map(|critical| {
            let ends = network.ids(critical.event.buses());
            CriticalMeasurementJson {
                kind: critical.event.name(),
                bus: ends[0],
                to: ends.get(1).copied(),
                lost: network.ids(&critical.lost),
            }
        });
        ExplanationJson {
            critical_measurements: critical_measurements.collect(),
            islands: explanation.islands.iter().map(|island| network.ids(island)).collect(),
            critical: FailureJson::all(network, &explanation.critical),
            spare: network.ids(&explanation.spare),
            critical_meters: critical_meters.collect(),
            spare_meters: explanation.spare_meters.iter().map(|&meter| self.meter(meter)).collect(),
            unanchored: explanation.unanchored.iter().map(|group| network.ids(group)).collect(),
            reasons: self.nodes().map(|(node, reason)| self.reason_json(node, reason)).collect(),
        }
    }

    fn reason_json(&self, node: BusIndex, reason: Reason) -> ReasonJson<'a> {
        let network = self.network;
        let mut json = ReasonJson {
            bus: network.id(node),
            how: reason.name(),
            reason: reason.describe(network),
            pmu: None,
            step: None,
            equation: None,
            error: self.error(node),
        };
        match reason {
            Reason::Neighbour(pmu) => json.pmu = Some(network.id(pmu)),
            Reason::Inferred { equation, step, .. } => {
                json.step = Some(step);
                json.equation = Some(EquationJson::new(network, equation));
            }
            _ => {}
        }
        json
    }

    pub(super) fn sheet(&self) -> Sheet {
        let network = self.network;
        let rows = network.buses().zip(&self.explanation.reasons).map(|(bus, &reason)| {
            let role = if self.explanation.spare.binary_search(&bus).is_ok() {
                "spare"
            } else if reason == Reason::OwnPmu {
                "critical"
            } else {
                ""
            };
            row![
                network.id(bus),
                yes_no(reason != Reason::Dark),
                reason.name(),
                reason.describe(network),
                role,
                blank(self.error(bus))
            ]
        });
        Sheet::new(["bus", "observed", "how", "reason", "role", "error"], rows)
    }
}
