//! Why each bus is observed: part of `check`, and of `solve --explain`.

use pmuplace_output::{Sheet, blank, per_cent, row};
use pmuplace_topology::{BusIndex, Network};
use serde_json::{Value, json};

use super::{Summary, counted, list, yes_no};
use crate::{Equation, Event, Explanation, Failure, Meter, Reason};

#[derive(Clone, Copy)]
pub(crate) struct Explained<'a> {
    pub(crate) network: &'a Network,
    pub(crate) explanation: &'a Explanation,
}

pub(super) fn failures_json(network: &Network, failures: &[Failure]) -> Value {
    let one = |Failure { event, lost, .. }: &Failure| {
        let mut json = json!({ "kind": event.kind().name(), "at": network.ids(event.buses()), "lost": network.ids(lost) });
        if let Event::Outage { name, .. } | Event::Network { name, .. } = event {
            json["name"] = name.as_str().into();
        }
        if let Event::Network { without, .. } = event {
            json["without"] = without.as_deref().into();
        }
        json
    };
    failures.iter().map(one).collect()
}

pub(super) fn failures_text(network: &Network, failures: &[Failure]) -> String {
    let rows = failures
        .iter()
        .map(|failure| row![failure.event.describe(network), list(network, &failure.lost)]);
    if failures.is_empty() {
        String::new()
    } else {
        format!("\n{}", Sheet::new(["without", "these go dark"], rows).to_text())
    }
}

fn meter_json(network: &Network, meter: Meter) -> Value {
    match meter {
        Meter::Injection(at) => json!({ "kind": "injection", "bus": network.id(at) }),
        Meter::Flow(at, to) => {
            json!({ "kind": "flow", "bus": network.id(at), "to": network.id(to) })
        }
        Meter::Voltage(at) => json!({ "kind": "voltage", "bus": network.id(at) }),
        _ => Value::Null,
    }
}

fn meter_text(network: &Network, meter: Meter) -> String {
    match meter {
        Meter::Injection(at) => format!("injection at {}", network.id(at)),
        Meter::Flow(at, to) => format!("flow {}-{}", network.id(at), network.id(to)),
        Meter::Voltage(at) => format!("voltage at {}", network.id(at)),
        _ => String::new(),
    }
}

impl Explained<'_> {
    fn error(&self, node: BusIndex) -> Option<f64> {
        *self.explanation.errors.get(node.get())?
    }

    /// The buses, and the star points that a step of the proof goes through.
    fn nodes(&self) -> impl Iterator<Item = (BusIndex, Reason)> {
        let all = self.network.nodes().zip(self.explanation.reasons.iter().copied());
        all.filter(|(node, reason)| {
            !self.network.is_star_point(*node) || matches!(reason, Reason::Inferred { .. })
        })
    }

    fn critical(&self) -> Vec<BusIndex> {
        self.explanation
            .critical
            .iter()
            .flat_map(|failure| failure.event.buses())
            .copied()
            .collect()
    }

    pub(super) fn summarise(&self, summary: &mut Summary) {
        let Self { network, explanation } = *self;
        summary.buses("Critical PMUs", network, &self.critical()).buses(
            "Spare PMUs",
            network,
            &explanation.spare,
        );
        let critical: Vec<_> = explanation.critical_meters.iter().map(|it| it.meter).collect();
        for (label, meters) in
            [("Critical meters", &critical), ("Spare meters", &explanation.spare_meters)]
        {
            let names: Vec<_> = meters.iter().map(|&meter| meter_text(network, meter)).collect();
            if !names.is_empty() {
                summary.line(label, names.join(", "));
            }
        }
        for group in &explanation.unanchored {
            summary.buses("Needs a phasor", network, group);
        }
        summary.line(
            "Observed",
            format!("in {}", counted(explanation.islands.len(), "island", "islands")),
        );
        for (island, number) in
            explanation.islands.iter().zip(1..).filter(|_| explanation.islands.len() > 1)
        {
            summary.buses(&format!("Island {number}"), network, island);
        }
    }

    pub(super) fn text(&self) -> String {
        let rows = self.nodes().map(|(node, reason)| {
            row![
                self.network.id(node),
                blank(self.error(node).map(per_cent)),
                reason.describe(self.network)
            ]
        });
        let sheet = Sheet::new(["bus", "error", "observed by"], rows);
        let sheet = if self.explanation.errors.is_empty() {
            sheet.only(&["bus", "observed by"])
        } else {
            sheet
        };
        format!("\n{}", sheet.to_text())
    }

    pub(super) fn extend(&self, json: &mut Value) {
        let Self { network, explanation } = *self;
        let reason = |(node, reason): (BusIndex, Reason)| {
            let mut json = json!({ "bus": network.id(node), "how": reason.name(), "reason": reason.describe(network) });
            match reason {
                Reason::Neighbour(pmu) => json["pmu"] = network.id(pmu).into(),
                Reason::Inferred { equation, step, .. } => {
                    json["step"] = step.into();
                    json["equation"] = match equation {
                        Equation::ZeroInjection(at) => {
                            json!({ "kind": "zero-injection", "bus": network.id(at) })
                        }
                        Equation::Meter(meter) => meter_json(network, meter),
                        _ => Value::Null,
                    };
                }
                _ => {}
            }
            json["error"] = self.error(node).into();
            json
        };
        json["islands"] = explanation.islands.iter().map(|island| network.ids(island)).collect();
        json["critical"] = failures_json(network, &explanation.critical);
        json["spare"] = network.ids(&explanation.spare).into();
        let critical = explanation.critical_meters.iter().map(|critical| {
            let mut json = meter_json(network, critical.meter);
            json["lost"] = network.ids(&critical.lost).into();
            json
        });
        json["critical_meters"] = critical.collect();
        json["spare_meters"] =
            explanation.spare_meters.iter().map(|&meter| meter_json(network, meter)).collect();
        json["unanchored"] =
            explanation.unanchored.iter().map(|group| network.ids(group)).collect();
        json["reasons"] = self.nodes().map(reason).collect();
    }

    pub(super) fn sheet(&self) -> Sheet {
        let network = self.network;
        let rows = network.buses().zip(&self.explanation.reasons).map(|(bus, &reason)| {
            let spare = self.explanation.spare.binary_search(&bus).is_ok();
            let role = if spare {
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
