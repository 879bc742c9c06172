//! Each result in its three forms: text, JSON and CSV.

mod accuracy;
mod check;
mod explanation;
mod infeasible;
mod info;
mod optima;
mod plan;
mod solve;

use pmuplace_observability::{Model, Pmu};
use pmuplace_output::{Sheet, blank, counted, percent, printable};
use pmuplace_report::Report;
use pmuplace_topology::{BusIndex, Network};
use serde_json::Value;

pub(crate) use accuracy::{Worst, measurements};
pub(crate) use check::{Checked, Least};
use explanation::Explained;
pub(crate) use infeasible::Impossible;
pub(crate) use info::Described;
pub(crate) use optima::Listed;
pub(crate) use plan::Planned;
pub(crate) use solve::Solved;

use crate::{Device, Error, Status, Study};

/// A result, which writes itself.
pub(crate) trait Forms: Send + Sync {
    fn text(&self) -> String;
    fn json(&self) -> Value;
    fn sheet(&self) -> Sheet;

    /// Its page and drawing, if it has any.
    fn report<'a>(&self, _study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        None
    }

    /// The PMUs that it ends with, if it is about one placement.
    fn pmus(&self, _study: &Study, _model: &Model) -> Option<Result<Vec<Pmu>, Error>> {
        None
    }

    /// Its largest error, if it is of a kind that has one.
    fn worst(&self) -> Option<Worst> {
        None
    }

    /// What the user should hear of beside it.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether the requirements are met.
    fn holds(&self) -> bool {
        true
    }
}

const TOPOLOGICAL: &str =
    "the network's impedances are not all known, so this result is topological only";

/// The messages whose condition holds.
fn those<const N: usize>(messages: [(bool, &str); N]) -> Vec<String> {
    messages.into_iter().filter(|&(holds, _)| holds).map(|(_, message)| message.into()).collect()
}

/// JSON as it is printed. It lets some control codes stand bare in a string, and a terminal would
/// obey them, so those are escaped too.
pub(crate) fn printed(json: &Value) -> String {
    let (json, bare) = (format!("{json:#}\n"), |c: char| c.is_control() && c > '~');
    if !json.contains(bare) {
        return json;
    }
    json.chars().map(|c| if bare(c) { format!("\\u{:04x}", c as u32) } else { c.into() }).collect()
}

/// "118 buses", or "11 required buses" if only some are required.
pub(crate) fn required_buses(network: &Network, required: usize) -> String {
    match required == network.bus_count() {
        true => counted(required, "bus", "buses"),
        false => counted(required, "required bus", "required buses"),
    }
}

fn devices_json(network: &Network, devices: &[Device]) -> Value {
    let one = |device: &Device| {
        let (bus, to) = (network.id(device.bus), device.far_ids(network));
        serde_json::json!({ "bus": bus, "to": to, "installed": device.installed })
    };
    devices.iter().map(one).collect()
}

fn devices_text(network: &Network, devices: &[Device]) -> String {
    let row =
        |device: &Device| vec![network.id(device.bus).into(), device.far_ids(network).join(", ")];
    let sheet = Sheet::new(["PMU at", "measures the branches to"], devices.iter().map(row));
    if devices.is_empty() { String::new() } else { format!("\n{}", sheet.to_text()) }
}

/// A headline, then labelled lines that wrap.
struct Summary {
    text: String,
}

impl Summary {
    const LABEL: usize = 16;
    const WIDTH: usize = 100;

    fn new(network: &Network, headline: &str) -> Self {
        Self { text: format!("{}: {}\n\n", printable(network.name()), printable(headline)) }
    }

    fn line(&mut self, label: &str, value: impl ToString) -> &mut Self {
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
        self
    }

    /// What was read, so that a misread is seen at once.
    fn network(&mut self, network: &Network) -> &mut Self {
        let buses = counted(network.bus_count(), "bus", "buses");
        self.line(
            "Network",
            format!("{buses}, {}", counted(network.branches().len(), "branch", "branches")),
        )
    }

    /// A line of buses, unless there are none.
    fn buses(&mut self, label: &str, network: &Network, buses: &[BusIndex]) -> &mut Self {
        if buses.is_empty() { self } else { self.line(label, list(network, buses)) }
    }
}

fn list(network: &Network, buses: &[BusIndex]) -> String {
    network.ids(buses).join(", ")
}

/// Whether an answer is proved, for a headline.
fn quality(status: Status, gap: Option<f64>) -> String {
    match (status, gap) {
        (Status::Optimal, _) => "proved optimal".into(),
        (_, Some(gap)) => format!("not proved optimal (gap {})", percent(gap)),
        (_, None) => "not proved optimal".into(),
    }
}

/// A whole number is written without a decimal point.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { (value as i64).into() } else { value.into() }
}

fn yes_no(value: bool) -> &'static str {
    if value { "yes" } else { "no" }
}
