//! The result of `check`.

use pmuplace_observability::{Model, Pmu};
use pmuplace_output::{Sheet, grouped};
use pmuplace_report::Report;
use pmuplace_topology::Network;
use serde_json::{Value, json};

use super::explanation::{failures_json, failures_text};
use super::{Explained, Forms, Summary, Worst, counted, number};
use crate::{Check, Error, Explanation, Placement, Status, Study};

pub(crate) struct Checked<'a> {
    pub(crate) network: &'a Network,
    pub(crate) pmus: Vec<Pmu>,
    pub(crate) check: Check,
    pub(crate) explanation: Explanation,
    pub(crate) least: Option<Least>,
}

/// What `--optimum` found.
pub(crate) enum Least {
    Found(Box<Placement>),
    Infeasible,
}

impl Least {
    fn optimum(&self) -> Option<f64> {
        match self {
            Self::Found(best) if best.status == Status::Optimal => Some(best.cost),
            _ => None,
        }
    }

    /// How the checked placement compares.
    fn describe(&self, check: &Check) -> String {
        let Self::Found(best) = self else {
            return "none: no placement meets the requirements".into();
        };
        let cost = grouped(best.cost);
        if best.status != Status::Optimal {
            let bound = grouped(best.lower_bound.unwrap_or(0.0));
            format!("not proved; it is from {bound} to {cost}")
        } else if !check.is_observable() {
            cost
        } else if check.cost <= best.cost {
            format!("{cost}, so this placement is optimal")
        } else {
            format!("{cost}, so this placement is not optimal")
        }
    }
}

impl Checked<'_> {
    fn largest(&self) -> Worst {
        Worst { bus: self.check.worst_bus, error: self.check.worst_error }
    }

    fn explained(&self) -> Explained<'_> {
        Explained { network: self.network, explanation: &self.explanation }
    }
}

impl Forms for Checked<'_> {
    fn text(&self) -> String {
        let (network, check) = (self.network, &self.check);
        let headline = match (check.unobserved_required.len(), check.failures.len()) {
            _ if check.is_observable() => "observable; every requirement holds".to_owned(),
            (0, 0) if !check.inaccurate.is_empty() => format!(
                "observable, but {} over the limit on the error",
                counted(check.inaccurate.len(), "bus is", "buses are")
            ),
            (0, 0) if !check.unmonitored.is_empty() => format!(
                "observable, but {} not monitored",
                counted(check.unmonitored.len(), "branch is", "branches are")
            ),
            (0, 0) => "observable, but the sites break the requirements".to_owned(),
            (0, failures) => format!(
                "observable when intact, but not through {}",
                counted(failures, "contingency", "contingencies")
            ),
            (dark, _) => format!("not observable; {} dark", counted(dark, "bus is", "buses are")),
        };
        let mut summary = Summary::new(network, &headline);
        summary.buses("Unobserved", network, &check.unobserved_required);
        let mut allowed = check.unobserved.clone();
        allowed.retain(|bus| check.unobserved_required.binary_search(bus).is_err());
        summary.buses("May stay dark", network, &allowed);
        let unmonitored: Vec<_> =
            check.unmonitored.iter().map(|ends| network.ids(ends).join("-")).collect();
        if !unmonitored.is_empty() {
            summary.line("Unmonitored", unmonitored.join(", "));
        }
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
        self.largest().summarise(network, summary.buses("Inaccurate", network, &check.inaccurate));
        summary.line("Count", grouped(check.count)).line("Cost", grouped(check.cost));
        if let Some(least) = &self.least {
            summary.line("Optimum", least.describe(check));
        }
        summary.line("SORI", grouped(check.sori));
        self.explained().summarise(&mut summary);
        summary.text + &failures_text(network, &check.failures) + &self.explained().text()
    }

    fn json(&self) -> Value {
        let (network, check) = (self.network, &self.check);
        let mut json = json!({
            "observable": check.is_observable(),
            "unobserved": network.ids(&check.unobserved),
            "sori": check.sori,
            "failures": failures_json(network, &check.failures),
            "undetermined": check.undetermined.as_ref().map(|buses| network.ids(buses)),
            "topological_only": check.topological_only,
            "missing": network.ids(&check.missing),
            "misplaced": network.ids(&check.misplaced),
            "unobserved_required": network.ids(&check.unobserved_required),
            "unmonitored": check.unmonitored.iter().map(|ends| network.ids(ends)).collect::<Value>(),
            "inaccurate": network.ids(&check.inaccurate),
            "count": check.count,
            "cost": number(check.cost),
        });
        if let Some(least) = &self.least {
            json["optimum"] = least.optimum().map(number).into();
        }
        self.largest().extend(network, &mut json);
        self.explained().extend(&mut json);
        json
    }

    fn sheet(&self) -> Sheet {
        self.explained().sheet()
    }

    fn report<'a>(&self, study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        Some(study.report_verdict(&self.pmus, &self.check, self.explanation.clone()))
    }

    fn pmus(&self, _: &Study, _: &Model) -> Option<Result<Vec<Pmu>, Error>> {
        Some(Ok(self.pmus.clone()))
    }

    fn worst(&self) -> Option<Worst> {
        Some(self.largest())
    }

    fn holds(&self) -> bool {
        self.check.is_observable()
    }
}
