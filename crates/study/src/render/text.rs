//! What the text of several results has in common.

use pmuplace_observability::WorstError;
use pmuplace_output::{Sheet, counted, per_cent, percent, printable, row};
use pmuplace_topology::{BusIndex, Network};

use crate::{Device, Failure, Status};

/// A headline, then labelled lines that wrap.
pub(super) struct Summary<'a> {
    network: &'a Network,
    pub(super) text: String,
    shows_error: bool,
}

impl<'a> Summary<'a> {
    const LABEL: usize = 16;
    const WIDTH: usize = 100;

    pub(super) fn new(network: &'a Network, headline: &str) -> Self {
        Self {
            network,
            text: format!("{}: {}\n\n", printable(network.name()), printable(headline)),
            shows_error: false,
        }
    }

    pub(super) fn line(&mut self, label: &str, value: impl ToString) {
        let mut column = Self::LABEL;
        self.text += &format!("{:1$}", printable(label), Self::LABEL - 1);
        for word in printable(&value.to_string()).split(' ') {
            if column + word.len() >= Self::WIDTH && column > Self::LABEL {
                self.text += &format!("\n{:1$}", "", Self::LABEL - 1);
                column = Self::LABEL;
            }
            self.text.extend([" ", word]);
            column += word.len() + 1;
        }
        self.text.push('\n');
    }

    /// A line of names, unless there are none.
    pub(super) fn list(&mut self, label: &str, names: &[impl std::borrow::Borrow<str>]) {
        if !names.is_empty() {
            self.line(label, names.join(", "));
        }
    }

    /// A line of buses, unless there are none.
    pub(super) fn buses(&mut self, label: &str, buses: &[BusIndex]) {
        self.list(label, &self.network.ids(buses));
    }

    pub(super) fn worst_error(&mut self, worst: Option<WorstError>) {
        if let Some(WorstError { bus, error }) = worst {
            self.line(
                "Worst error",
                format!("{} at bus {}", per_cent(error), self.network.id(bus)),
            );
            self.shows_error = true;
        }
    }

    /// Says what the errors rest on, if any was shown.
    pub(super) fn error_assumptions(&mut self, assumptions: &str) {
        if self.shows_error {
            self.line("Errors assume", assumptions);
        }
    }
}

/// Such as "118 buses, 186 branches", so that a misread file is seen at once.
pub(crate) fn size_of(network: &Network) -> String {
    let buses = counted(network.bus_count(), "bus", "buses");
    format!("{buses}, {}", counted(network.branches().len(), "branch", "branches"))
}

/// "118 buses", or "11 required buses" if only some are required.
pub(crate) fn required_buses(network: &Network, required: usize) -> String {
    if required == network.bus_count() {
        counted(required, "bus", "buses")
    } else {
        counted(required, "required bus", "required buses")
    }
}

/// Whether an answer is proved, for a headline.
pub(super) fn quality(status: Status, gap: Option<f64>) -> String {
    match (status, gap) {
        (Status::Optimal, _) => "proved optimal".into(),
        (_, Some(gap)) => format!("not proved optimal (gap {})", percent(gap)),
        (_, None) => "not proved optimal".into(),
    }
}

pub(crate) fn yes_no(value: bool) -> &'static str {
    if value { "yes" } else { "no" }
}

pub(super) fn devices_table(network: &Network, devices: &[Device]) -> String {
    let row = |device: &Device| {
        let far_ends = device.far_ids(network).into_iter().enumerate();
        let wires = far_ends.map(|(at, far)| match device.circuits.get(at) {
            Some(circuit) => format!("{far} (ckt {circuit})"),
            None => far.into(),
        });
        row![network.id(device.bus), wires.collect::<Vec<_>>().join(", ")]
    };
    let rows = devices.iter().map(row);
    table_unless_empty(&Sheet::new(["PMU at", "measures the branches to"], rows))
}

pub(super) fn failures_table(network: &Network, failures: &[Failure]) -> String {
    let rows = failures.iter().map(|failure| {
        row![failure.event.describe(network), network.ids(&failure.lost).join(", ")]
    });
    table_unless_empty(&Sheet::new(["without", "these go dark"], rows))
}

pub(super) fn table_unless_empty(sheet: &Sheet) -> String {
    if sheet.is_empty() { String::new() } else { format!("\n{}", sheet.to_text()) }
}
