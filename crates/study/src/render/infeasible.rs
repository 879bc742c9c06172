//! The result when no placement meets the requirements.

use pmuplace_observability::infeasible_bus;
use pmuplace_output::{Sheet, row};
use pmuplace_report::Report;
use pmuplace_topology::{Network, PLACEMENT_FORMAT};
use serde::Serialize;

use super::Render;
use super::json::{Ids, printed};
use super::text::Summary;
use crate::{Error, Infeasible, Study};

pub(crate) struct InfeasibleResult<'a> {
    pub(crate) network: &'a Network,
    pub(crate) infeasible: Infeasible,
}

/// It has the first fields of a placement too, so that a program can read both alike.
#[derive(Serialize)]
struct InfeasibleJson<'a> {
    format_version: u32,
    status: &'static str,
    count: Option<usize>,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    pmus: Ids<'a>,
    bus: Option<&'a str>,
    forbidden: Ids<'a>,
    reason: String,
}

impl InfeasibleResult<'_> {
    fn bus(&self) -> Option<&str> {
        infeasible_bus(&self.infeasible).map(|bus| self.network.id(bus))
    }
}

impl Render for InfeasibleResult<'_> {
    fn text(&self) -> String {
        let mut summary = Summary::new(self.network, "no placement meets the requirements");
        summary.line("Reason", &self.infeasible);
        summary.text
    }

    fn json(&self) -> String {
        printed(&InfeasibleJson {
            format_version: PLACEMENT_FORMAT,
            status: "infeasible",
            count: None,
            cost: None,
            lower_bound: None,
            pmus: Vec::new(),
            bus: self.bus(),
            forbidden: self.network.ids(&self.infeasible.forbidden),
            reason: self.infeasible.to_string(),
        })
    }

    fn sheet(&self) -> Sheet {
        Sheet::new(
            ["status", "bus", "reason"],
            [row!["infeasible", self.bus().unwrap_or_default(), self.infeasible]],
        )
    }

    fn report<'a>(&self, study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        Some(study.report_infeasible(&self.infeasible))
    }

    fn holds(&self) -> bool {
        false
    }
}
