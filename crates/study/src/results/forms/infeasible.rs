//! The result when no placement meets the requirements.

use pmuplace_observability::blamed;
use pmuplace_output::{Sheet, row};
use pmuplace_report::Report;
use pmuplace_topology::Network;
use serde_json::{Value, json};

use super::{Forms, Summary};
use crate::{Error, Infeasible, Study};

pub(crate) struct Impossible<'a> {
    pub(crate) network: &'a Network,
    pub(crate) infeasible: Infeasible,
}

impl Impossible<'_> {
    fn bus(&self) -> Option<&str> {
        blamed(&self.infeasible).map(|bus| self.network.id(bus))
    }
}

impl Forms for Impossible<'_> {
    fn text(&self) -> String {
        let mut summary = Summary::new(self.network, "no placement meets the requirements");
        summary.line("Reason", &self.infeasible);
        summary.text
    }

    fn json(&self) -> Value {
        json!({
            "format_version": pmuplace_topology::PLACEMENT_FORMAT,
            "status": "infeasible",
            "count": null,
            "cost": null,
            "lower_bound": null,
            "pmus": [],
            "bus": self.bus(),
            "forbidden": self.network.ids(&self.infeasible.forbidden),
            "reason": self.infeasible.to_string(),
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
