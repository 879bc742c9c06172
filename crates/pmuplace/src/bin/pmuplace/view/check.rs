//! The result of `check`.

use pmuplace::Check;
use pmuplace_output::{Sheet, grouped};
use serde_json::{Value, json};

use super::explanation::{failures_json, failures_text};
use super::{Explained, Summary, View, counted};

pub(crate) struct Checked<'a> {
    pub(crate) check: &'a Check,
    pub(crate) explained: Explained<'a>,
}

impl View for Checked<'_> {
    fn text(&self) -> String {
        let (network, check) = (self.explained.network, self.check);
        let headline = match (check.unobserved.len(), check.failures.len()) {
            _ if check.is_observable() => "observable; every requirement holds".to_owned(),
            (0, 0) => "every bus is observed, but the sites break the requirements".to_owned(),
            (0, failures) => format!(
                "observable when intact, but not through {}",
                counted(failures, "contingency", "contingencies")
            ),
            (dark, _) => format!("not observable; {} dark", counted(dark, "bus is", "buses are")),
        };
        let mut summary = Summary::new(network, &headline);
        summary.buses("Unobserved", network, &check.unobserved);
        match &check.undetermined {
            Some(buses) if buses.is_empty() => {
                summary.line("Rank", "full: the equations determine every bus")
            }
            Some(buses) => summary.buses("Undetermined", network, buses),
            None if check.topological_only => {
                summary.line("Rank", "not tested, so this is topological only")
            }
            None => &mut summary,
        };
        summary.buses("Missing at", network, &check.missing).buses(
            "Forbidden at",
            network,
            &check.misplaced,
        );
        summary.line("SORI", grouped(check.sori));
        self.explained.summarise(&mut summary);
        summary.0 + &failures_text(network, &check.failures) + &self.explained.text()
    }

    fn json(&self) -> Value {
        let (network, check) = (self.explained.network, self.check);
        let mut json = json!({
            "observable": check.is_observable(),
            "unobserved": network.ids(&check.unobserved),
            "sori": check.sori,
            "failures": failures_json(network, &check.failures),
            "undetermined": check.undetermined.as_ref().map(|buses| network.ids(buses)),
            "topological_only": check.topological_only,
            "missing": network.ids(&check.missing),
            "misplaced": network.ids(&check.misplaced),
        });
        self.explained.extend(&mut json);
        json
    }

    fn sheet(&self) -> Sheet {
        self.explained.sheet()
    }
}
