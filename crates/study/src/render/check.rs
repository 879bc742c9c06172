//! The result of `check`.

use pmuplace_observability::{
    Model, Places, Pmu, Role, UNOBSERVED, Violation, WorstError, summarise,
};
use pmuplace_output::{Sheet, blank, grouped, row};
use pmuplace_report::Report;
use pmuplace_topology::{BusIndex, Network};
use serde::Serialize;

use super::explanation::{Explained, ExplanationJson};
use super::json::{Amount, FailureJson, Ids, WorstJson, printed};
use super::text::{Summary, failures_table, table_unless_empty, yes_no};
use super::{Origin, Render, worst_error};
use crate::{Check, Error, Explanation, Placement, Status, Study};

pub(crate) struct CheckResult<'a> {
    pub(crate) network: &'a Network,
    pub(crate) origin: Origin,
    pub(crate) pmus: Vec<Pmu>,
    pub(crate) check: Check,
    pub(crate) explanation: Explanation,
    /// One for each PMU, if every requirement holds.
    pub(crate) roles: Vec<Role>,
    pub(crate) least_cost: Option<LeastCost>,
}

/// What `--optimum` found.
pub(crate) enum LeastCost {
    Found(Box<Placement>),
    Infeasible,
}

#[derive(Serialize)]
struct CheckJson<'a> {
    observable: bool,
    unobserved: Ids<'a>,
    sori: usize,
    failures: Vec<FailureJson<'a>>,
    undetermined: Option<Ids<'a>>,
    topological_only: bool,
    // These five are released views of `violations`. A new requirement adds none.
    missing: Ids<'a>,
    misplaced: Ids<'a>,
    unobserved_required: Ids<'a>,
    unmonitored: Vec<Ids<'a>>,
    inaccurate: Ids<'a>,
    violations: Vec<ViolationJson<'a>>,
    count: usize,
    cost: Amount,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimum: Option<Option<Amount>>,
    #[serde(flatten)]
    worst: WorstJson<'a>,
    #[serde(flatten)]
    explanation: ExplanationJson<'a>,
    removable: Option<Ids<'a>>,
    needed: Vec<NeededJson<'a>>,
    network: &'a str,
    #[serde(flatten)]
    origin: &'a Origin,
}

#[derive(Serialize)]
struct NeededJson<'a> {
    bus: &'a str,
    reason: &'a str,
}

#[derive(Serialize)]
struct ViolationJson<'a> {
    kind: &'static str,
    message: String,
    buses: Ids<'a>,
    branches: Vec<Ids<'a>>,
    without: Option<String>,
}

impl<'a> ViolationJson<'a> {
    fn new(network: &'a Network, violation: &Violation) -> Self {
        let (buses, branches) = match &violation.places {
            Places::Buses(buses) => (network.ids(buses), Vec::new()),
            Places::Branches(all) => {
                (Vec::new(), all.iter().map(|ends| network.ids(ends)).collect())
            }
        };
        let without = violation.event.as_ref().map(|event| event.describe(network));
        Self {
            kind: violation.kind.name,
            message: violation.describe(network),
            buses,
            branches,
            without,
        }
    }
}

impl LeastCost {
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
        } else if !check.holds() {
            cost
        } else if check.cost < best.cost {
            format!(
                "{cost}; this placement costs less only because its rank was not tested, which --numerical does"
            )
        } else if check.cost == best.cost {
            format!("{cost}, so this placement is optimal")
        } else {
            format!("{cost}, so this placement is not optimal")
        }
    }
}

impl CheckResult<'_> {
    fn worst(&self) -> Option<WorstError> {
        worst_error(self.check.worst_bus, self.check.worst_error)
    }

    fn explained(&self) -> Explained<'_> {
        Explained { network: self.network, explanation: &self.explanation }
    }

    fn buses_with(&self, wanted: &Role) -> Vec<BusIndex> {
        let pmus = self.pmus.iter().zip(&self.roles).filter(|(_, role)| *role == wanted);
        pmus.map(|(pmu, _)| pmu.bus).collect()
    }

    /// The bus of each PMU that must stay, and why.
    fn needed(&self) -> impl Iterator<Item = (&str, &str)> {
        self.pmus.iter().zip(&self.roles).filter_map(|(pmu, role)| match role {
            Role::Needed(reason) => Some((self.network.id(pmu.bus), reason.as_str())),
            _ => None,
        })
    }

    fn headline(&self) -> String {
        let violations = &self.check.violations;
        let faults = summarise(violations, self.network).join("; ");
        match violations.iter().find(|violation| *violation.kind == UNOBSERVED) {
            _ if violations.is_empty() => "observable; every requirement holds".into(),
            Some(first) if first.event.is_none() => format!("not observable; {faults}"),
            Some(_) => format!("observable when intact, but {faults}"),
            None => format!("observable, but {faults}"),
        }
    }
}

impl Render for CheckResult<'_> {
    fn text(&self) -> String {
        let Self { network, check, .. } = self;
        let mut summary = Summary::new(network, &self.headline());
        for violation in check.violations.iter().filter(|violation| violation.event.is_none()) {
            summary.list(violation.kind.label, &violation.places.names(network));
        }
        match &check.undetermined {
            Some(buses) if buses.is_empty() => {
                summary.line("Rank", "full: the equations determine every bus")
            }
            Some(buses) => summary.buses("Undetermined", buses),
            None if check.topological_only => {
                summary.line("Rank", "not tested, so this is topological only")
            }
            None => {}
        }
        summary.worst_error(self.worst());
        summary.error_assumptions(&self.origin.error_assumptions);
        summary.line("Count", grouped(check.count));
        summary.line("Cost", grouped(check.cost));
        if let Some(least_cost) = &self.least_cost {
            summary.line("Optimum", least_cost.describe(check));
        }
        summary.line("SORI", grouped(check.sori));
        let undecided = self.buses_with(&Role::Undecided);
        match &self.buses_with(&Role::Removable)[..] {
            [] if check.holds() && undecided.is_empty() => summary.line("Removable", "none"),
            [] => {}
            [bus] => summary.line("Removable", network.id(*bus)),
            buses => {
                summary.line("Removable", format!("any one of {}", network.ids(buses).join(", ")))
            }
        }
        summary.buses("Not examined", &undecided);
        self.explained().summarise(&mut summary);
        let mut allowed = check.unobserved.clone();
        allowed.retain(|bus| check.unobserved_required.binary_search(bus).is_err());
        summary.buses("May stay dark", &allowed);
        let needed = Sheet::new(
            ["PMU at", "without it"],
            self.needed().map(|(bus, reason)| row![bus, reason]),
        );
        summary.text
            + &table_unless_empty(&needed)
            + &failures_table(network, &check.failures)
            + &self.explained().table()
    }

    fn json(&self) -> String {
        let Self { network, check, .. } = self;
        printed(&CheckJson {
            observable: check.holds(),
            unobserved: network.ids(&check.unobserved),
            sori: check.sori,
            failures: FailureJson::all(network, &check.failures),
            undetermined: check.undetermined.as_ref().map(|buses| network.ids(buses)),
            topological_only: check.topological_only,
            missing: network.ids(&check.missing),
            misplaced: network.ids(&check.misplaced),
            unobserved_required: network.ids(&check.unobserved_required),
            unmonitored: check.unmonitored.iter().map(|ends| network.ids(ends)).collect(),
            inaccurate: network.ids(&check.inaccurate),
            violations: check.violations.iter().map(|it| ViolationJson::new(network, it)).collect(),
            count: check.count,
            cost: Amount(check.cost),
            optimum: self.least_cost.as_ref().map(|least| least.optimum().map(Amount)),
            worst: WorstJson::new(network, self.worst()),
            explanation: self.explained().json(),
            removable: (!self.roles.contains(&Role::Undecided))
                .then(|| network.ids(&self.buses_with(&Role::Removable))),
            needed: self.needed().map(|(bus, reason)| NeededJson { bus, reason }).collect(),
            network: network.name(),
            origin: &self.origin,
        })
    }

    /// The explanation's table, with the kinds of violation at each bus.
    fn sheet(&self) -> Sheet {
        let mut kinds: Vec<Vec<&str>> = vec![Vec::new(); self.network.node_count()];
        for violation in &self.check.violations {
            let kind =
                violation.event.as_ref().map_or(violation.kind.name, |event| event.kind().name());
            for bus in violation.buses() {
                if !kinds[bus.get()].contains(&kind) {
                    kinds[bus.get()].push(kind);
                }
            }
        }
        let cell = |bus: BusIndex| kinds[bus.get()].join(" ");
        let mut removable = vec![None; self.network.bus_count()];
        for (pmu, role) in self.pmus.iter().zip(&self.roles) {
            match role {
                Role::Removable => removable[pmu.bus.get()] = Some(true),
                Role::Needed(_) => _ = removable[pmu.bus.get()].get_or_insert(false),
                Role::Installed | Role::Undecided => {}
            }
        }
        let sheet =
            self.explained().sheet().with_column("violations", self.network.buses().map(cell));
        sheet.with_column("removable", removable.into_iter().map(|it| blank(it.map(yes_no))))
    }

    fn report<'a>(&self, study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        Some(study.report_verdict(
            &self.pmus,
            &self.check,
            self.explanation.clone(),
            self.roles.clone(),
        ))
    }

    fn stages(&self, _: &Study, _: &Model) -> Result<Vec<Vec<Pmu>>, Error> {
        Ok(vec![self.pmus.clone()])
    }

    fn warnings(&self, study: &Study) -> Vec<String> {
        let mut warnings = Vec::from_iter(study.spec.error_warning(self.network, self.worst()));
        if self.roles.contains(&Role::Undecided) {
            warnings.push(
                "the time ran out before it was known which PMUs are removable; raise --time-limit"
                    .into(),
            );
        }
        warnings
    }

    fn holds(&self) -> bool {
        self.check.holds()
    }
}
