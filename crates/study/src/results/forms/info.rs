//! The result of `info`.

use pmuplace_output::{Sheet, grouped, row};
use pmuplace_topology::Network;
use serde_json::{Value, json};

use super::{Forms, Summary, blank, counted, list, yes_no};

pub(crate) struct Described<'a> {
    pub(crate) network: &'a Network,
}

impl Forms for Described<'_> {
    fn text(&self) -> String {
        const SHOWN: usize = 30;
        let network = self.network;
        let mut summary = Summary::new(network, &counted(network.bus_count(), "bus", "buses"));
        let zero_injection = match network.zero_injection() {
            None => "unknown: the file does not give injections".to_owned(),
            Some(buses) if (1..=SHOWN).contains(&buses.len()) => {
                format!("{} ({})", buses.len(), list(network, &buses))
            }
            Some(buses) => grouped(buses.len()),
        };
        summary
            .line("Format", blank(network.format()))
            .line("Branches", grouped(network.branches().len()))
            .line("Connections", grouped(network.connection_count()))
            .line("Islands", grouped(network.islands().len()))
            .line("Zero injection", zero_injection)
            .line("Impedances", if network.has_impedances() { "known" } else { "unknown" });
        for note in network.notes() {
            summary.line("Note", note);
        }
        summary.text
    }

    fn json(&self) -> Value {
        let network = self.network;
        let zero_injection = network.zero_injection();
        let notes = network.notes().iter().map(
            |note| json!({ "message": note.message, "items": note.items, "warning": note.warning }),
        );
        json!({
            "network": network.name(),
            "format": network.format().map(|format| format.name()),
            "buses": network.bus_count(),
            "branches": network.branches().len(),
            "connections": network.connection_count(),
            "islands": network.islands().len(),
            "star_points": network.node_count() - network.bus_count(),
            "zero_injection": network.ids(zero_injection.as_deref().unwrap_or_default()),
            "injections_known": zero_injection.is_some(),
            "impedances_known": network.has_impedances(),
            "notes": notes.collect::<Value>(),
        })
    }

    /// The table that `--buses` reads. As written, it changes nothing.
    fn sheet(&self) -> Sheet {
        let known = self.network.zero_injection().is_some();
        let rows =
            self.network.buses().zip(self.network.substations(&[])).map(|(bus, substation)| {
                let bus = self.network.bus(bus);
                let injects = blank(known.then(|| yes_no(bus.injects)));
                row![
                    bus.id,
                    blank(bus.name.as_ref()),
                    blank(bus.kv),
                    blank(bus.area.as_ref()),
                    injects,
                    1,
                    "",
                    "",
                    "no",
                    1,
                    substation,
                    "",
                    ""
                ]
            });
        Sheet::new(
            [
                "bus",
                "name",
                "kv",
                "area",
                "injects",
                "cost",
                "pmu",
                "zib",
                "critical",
                "weight",
                "substation",
                "observe",
                "site_cost",
            ],
            rows,
        )
    }
}
