//! The result of `check`.

use pmuplace::{Check, Network};
use pmuplace_output::{Sheet, grouped, row};
use serde_json::{Value, json};

use super::{Summary, View, yes_no};

pub(crate) struct Checked<'a> {
    pub(crate) network: &'a Network,
    pub(crate) check: &'a Check,
}

impl View for Checked<'_> {
    fn text(&self) -> String {
        let Self { network, check } = *self;
        let mut summary = Summary::new(
            network,
            if check.is_observable() { "observable" } else { "not observable" },
        );
        summary.buses("Unobserved", network, &check.unobserved).line("SORI", grouped(check.sori));
        summary.0
    }

    fn json(&self) -> Value {
        json!({
            "observable": self.check.is_observable(),
            "unobserved": self.network.ids(&self.check.unobserved),
            "sori": self.check.sori,
            "failures": [],
        })
    }

    fn sheet(&self) -> Sheet {
        let observed = |bus| yes_no(self.check.unobserved.binary_search(&bus).is_err());
        Sheet::new(
            ["bus", "observed"],
            self.network.buses().map(|bus| row![self.network.id(bus), observed(bus)]),
        )
    }
}
