//! The result of `info`.

use pmuplace_output::{Sheet, blank, counted, grouped, row};
use pmuplace_topology::Network;
use serde::Serialize;

use super::Render;
use super::json::{Ids, printed};
use super::text::{Summary, yes_no};

/// The text lists the zero-injection buses if there are no more than this.
const MOST_LISTED: usize = 30;
const FACTS: [&str; 5] = ["bus", "name", "kv", "area", "injects"];
const SETTINGS: [&str; 8] =
    ["cost", "pmu", "zib", "critical", "weight", "substation", "observe", "site_cost"];

pub(crate) struct InfoResult<'a> {
    pub(crate) network: &'a Network,
}

#[derive(Serialize)]
struct InfoJson<'a> {
    network: &'a str,
    format: Option<&'static str>,
    buses: usize,
    branches: usize,
    connections: usize,
    islands: usize,
    star_points: usize,
    zero_injection: Ids<'a>,
    injections_known: bool,
    impedances_known: bool,
    notes: Vec<NoteJson<'a>>,
}

#[derive(Serialize)]
struct NoteJson<'a> {
    message: &'a str,
    items: &'a [String],
    warning: bool,
}

impl Render for InfoResult<'_> {
    fn text(&self) -> String {
        let network = self.network;
        let zero_injection = match network.zero_injection() {
            None => "unknown: the file does not give injections".to_owned(),
            Some(buses) if (1..=MOST_LISTED).contains(&buses.len()) => {
                format!("{} ({})", buses.len(), network.ids(&buses).join(", "))
            }
            Some(buses) => grouped(buses.len()),
        };
        let mut summary = Summary::new(network, &counted(network.bus_count(), "bus", "buses"));
        summary.line("Format", blank(network.format()));
        summary.line("Branches", grouped(network.branches().len()));
        summary.line("Connections", grouped(network.connection_count()));
        summary.line("Islands", grouped(network.islands().len()));
        summary.line("Zero injection", zero_injection);
        summary.line("Impedances", if network.has_impedances() { "known" } else { "unknown" });
        for note in network.notes() {
            summary.line("Note", note);
        }
        summary.text
    }

    fn json(&self) -> String {
        let network = self.network;
        let zero_injection = network.zero_injection();
        let notes = network.notes().iter().map(|note| NoteJson {
            message: &note.message,
            items: &note.items,
            warning: note.warning,
        });
        printed(&InfoJson {
            network: network.name(),
            format: network.format().map(|format| format.name()),
            buses: network.bus_count(),
            branches: network.branches().len(),
            connections: network.connection_count(),
            islands: network.islands().len(),
            star_points: network.node_count() - network.bus_count(),
            zero_injection: network.ids(zero_injection.as_deref().unwrap_or_default()),
            injections_known: zero_injection.is_some(),
            impedances_known: network.has_impedances(),
            notes: notes.collect(),
        })
    }

    /// The table that `--buses` reads. As written, it changes nothing.
    fn sheet(&self) -> Sheet {
        let network = self.network;
        let injections_known = network.zero_injection().is_some();
        let mut rows = Vec::new();
        for (bus, substation) in network.buses().zip(network.substations(&[])) {
            let bus = network.bus(bus);
            let injects = if injections_known { yes_no(bus.injects) } else { "" };
            let mut row = row![
                bus.id,
                blank(bus.name.as_ref()),
                blank(bus.kv),
                blank(bus.area.as_ref()),
                injects
            ];
            row.extend(row![1, "", "", "no", 1, substation, "", ""]);
            rows.push(row);
        }
        Sheet::new(FACTS.iter().chain(&SETTINGS), rows)
    }
}
