//! The result when no placement meets the requirements.

use pmuplace::{Infeasible, Network};
use pmuplace_output::{Sheet, row};
use serde_json::{Value, json};

use super::{Summary, View};

pub(crate) struct Impossible<'a> {
    pub(crate) network: &'a Network,
    pub(crate) infeasible: &'a Infeasible,
}

impl View for Impossible<'_> {
    fn text(&self) -> String {
        let mut summary = Summary::new(self.network, "no placement meets the requirements");
        summary.line("Reason", self.infeasible);
        summary.0
    }

    fn json(&self) -> Value {
        json!({
            "format_version": pmuplace::topology::PLACEMENT_FORMAT,
            "status": "infeasible",
            "count": null,
            "cost": null,
            "lower_bound": null,
            "pmus": [],
            "bus": self.network.id(self.infeasible.bus),
            "forbidden": self.network.ids(&self.infeasible.forbidden),
            "reason": self.infeasible.to_string(),
        })
    }

    fn sheet(&self) -> Sheet {
        Sheet::new(
            ["status", "bus", "reason"],
            [row!["infeasible", self.network.id(self.infeasible.bus), self.infeasible]],
        )
    }
}
