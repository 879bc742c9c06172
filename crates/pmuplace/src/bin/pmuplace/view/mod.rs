//! Each result in its three forms: text, JSON and CSV.

mod check;
mod explanation;
mod infeasible;
mod info;
mod optima;
mod plan;
mod solve;

use pmuplace::{BusIndex, Network, Status};
use pmuplace_output::{Sheet, blank, counted, percent, printable};
use serde_json::Value;

pub(crate) use check::Checked;
pub(crate) use explanation::Explained;
pub(crate) use infeasible::Impossible;
pub(crate) use info::Described;
pub(crate) use optima::Listed;
pub(crate) use plan::Planned;
pub(crate) use solve::Solved;

pub(crate) trait View {
    fn text(&self) -> String;
    fn json(&self) -> Value;
    fn sheet(&self) -> Sheet;
}

/// A headline, then labelled lines that wrap.
struct Summary(String);

impl Summary {
    const LABEL: usize = 16;
    const WIDTH: usize = 100;

    fn new(network: &Network, headline: &str) -> Self {
        Self(format!("{}: {}\n\n", printable(network.name()), printable(headline)))
    }

    fn line(&mut self, label: &str, value: impl ToString) -> &mut Self {
        let mut column = Self::LABEL;
        self.0 += &format!("{:1$}", printable(label), Self::LABEL - 1);
        for word in printable(&value.to_string()).split(' ') {
            if column + word.len() >= Self::WIDTH && column > Self::LABEL {
                self.0 += &format!("\n{:1$}", "", Self::LABEL - 1);
                column = Self::LABEL;
            }
            self.0.extend([" ", word]);
            column += word.len() + 1;
        }
        self.0.push('\n');
        self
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
