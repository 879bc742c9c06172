//! The prices of `solve --prices`.

use pmuplace_output::{Sheet, blank, brief, row};
use pmuplace_topology::Network;
use serde::Serialize;

use super::json::Amount;
use crate::{Price, Prices};

#[derive(Serialize)]
pub(super) struct PricesJson<'a> {
    requirements: Vec<PriceJson<'a>>,
    sites: Vec<PriceJson<'a>>,
}

#[derive(Serialize)]
struct PriceJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    without: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bus: Option<&'a str>,
    cost: Option<Amount>,
    status: &'static str,
}

fn cost_and_status(price: Price) -> (Option<f64>, &'static str) {
    match price {
        Price::Optimal(cost) => (Some(cost), "optimal"),
        Price::Feasible(cost) => (Some(cost), "feasible"),
        Price::Infeasible => (None, "infeasible"),
        Price::Unknown => (None, "unknown"),
    }
}

impl<'a> PricesJson<'a> {
    pub(super) fn new(network: &'a Network, prices: &Prices) -> Self {
        let entry = |without, bus, price| {
            let (cost, status) = cost_and_status(price);
            PriceJson { without, bus, cost: cost.map(Amount), status }
        };
        Self {
            requirements: prices
                .requirements
                .iter()
                .map(|&(name, price)| entry(Some(name), None, price))
                .collect(),
            sites: prices
                .sites
                .iter()
                .map(|&(bus, price)| entry(None, Some(network.id(bus)), price))
                .collect(),
        }
    }
}

/// A table of the requirements, and one of the sites. `cost` is that of the study itself.
pub(super) fn text(network: &Network, prices: &Prices, cost: f64) -> String {
    let line = |name: String, price: Price, sign: f64| {
        let (other, status) = cost_and_status(price);
        // Costs have 13 digits, and a difference must not show rounding beyond them.
        let rounded =
            |other: f64| format!("{:.12e}", sign * (other - cost) + 0.0).parse().unwrap_or(0.0);
        let status = match price {
            Price::Feasible(_) if sign < 0.0 => "feasible, so it may save more",
            Price::Feasible(_) => "feasible, so it may add less",
            _ => status,
        };
        row![name, blank(other.map(brief)), blank(other.map(rounded).map(brief)), status]
    };
    let mut text = String::new();
    if !prices.requirements.is_empty() {
        let rows =
            prices.requirements.iter().map(|&(name, price)| line(format!("--{name}"), price, -1.0));
        text +=
            &format!("\n{}", Sheet::new(["without", "cost", "saves", "status"], rows).to_text());
    }
    if !prices.sites.is_empty() {
        let rows =
            prices.sites.iter().map(|&(bus, price)| line(network.id(bus).into(), price, 1.0));
        text += &format!(
            "\n{}",
            Sheet::new(["with no PMU at", "cost", "adds", "status"], rows).to_text()
        );
    }
    text
}
