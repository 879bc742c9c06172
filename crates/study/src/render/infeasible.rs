//! The result when no placement meets the requirements.

use pmuplace_observability::infeasible_bus;
use pmuplace_optimiser::Conflict;
use pmuplace_output::{Sheet, row};
use pmuplace_report::Report;
use pmuplace_topology::{Network, PLACEMENT_FORMAT};
use serde::Serialize;

use super::json::{Ids, printed};
use super::text::Summary;
use super::{Origin, Render};
use crate::{Error, Infeasible, Study};

pub(crate) struct InfeasibleResult<'a> {
    pub(crate) network: &'a Network,
    pub(crate) origin: Origin,
    /// The conflict that the search met first.
    pub(crate) infeasible: Infeasible,
    pub(crate) conflicts: Vec<Conflict>,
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
    conflicts: Vec<ConflictJson<'a>>,
    network: &'a str,
    #[serde(flatten)]
    origin: &'a Origin,
}

#[derive(Serialize)]
struct ConflictJson<'a> {
    bus: Option<&'a str>,
    branch: Option<Ids<'a>>,
    forbidden: Ids<'a>,
    reason: String,
}

impl InfeasibleResult<'_> {
    fn bus(&self, cause: &Infeasible) -> Option<&str> {
        infeasible_bus(cause).map(|bus| self.network.id(bus))
    }
}

impl Render for InfeasibleResult<'_> {
    fn text(&self) -> String {
        let mut summary = Summary::new(self.network, "no placement meets the requirements");
        for conflict in &self.conflicts {
            summary.line("Reason", &conflict.cause);
        }
        summary.text
    }

    fn json(&self) -> String {
        let conflict = |Conflict { branch, cause }: &Conflict| ConflictJson {
            bus: self.bus(cause),
            branch: branch.map(|ends| self.network.ids(&ends)),
            forbidden: self.network.ids(&cause.forbidden),
            reason: cause.to_string(),
        };
        printed(&InfeasibleJson {
            format_version: PLACEMENT_FORMAT,
            status: "infeasible",
            count: None,
            cost: None,
            lower_bound: None,
            pmus: Vec::new(),
            bus: self.bus(&self.infeasible),
            forbidden: self.network.ids(&self.infeasible.forbidden),
            reason: self.infeasible.to_string(),
            conflicts: self.conflicts.iter().map(conflict).collect(),
            network: self.network.name(),
            origin: &self.origin,
        })
    }

    fn sheet(&self) -> Sheet {
        let row = |Conflict { cause, .. }: &Conflict| {
            row!["infeasible", self.bus(cause).unwrap_or_default(), cause]
        };
        Sheet::new(["status", "bus", "reason"], self.conflicts.iter().map(row))
    }

    fn report<'a>(&self, study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        Some(study.report_conflicts(&self.infeasible, &self.conflicts))
    }

    fn holds(&self) -> bool {
        false
    }
}
