//! The result of `plan`.

use pmuplace_observability::{Model, Pmu, WorstError};
use pmuplace_output::{Sheet, blank, brief, counted, grouped, row};
use pmuplace_report::Report;
use pmuplace_topology::{Network, PLACEMENT_FORMAT};
use serde::Serialize;

use super::json::{Amount, DeviceJson, Ids, WorstJson, printed};
use super::text::{self, Summary};
use super::{Origin, Render, TOPOLOGICAL, worst_error};
use crate::{Device, Error, Plan, Stage, Status, Study};

const COLUMNS: [&str; 10] = [
    "stage",
    "budget",
    "cost",
    "pmus",
    "observed",
    "weight",
    "status",
    "added",
    "worst_error",
    "worst_bus",
];

pub(crate) struct PlanResult<'a> {
    pub(crate) network: &'a Network,
    pub(crate) origin: Origin,
    /// The number of buses that are required to be observed.
    pub(crate) required: usize,
    /// The plan for `--budget`.
    pub(crate) plan: Option<Plan>,
    /// The points of `--curve`, each a plan of one stage.
    pub(crate) curve: Vec<Plan>,
    /// A curve that only the page shows.
    pub(crate) page_curve: Vec<Plan>,
}

#[derive(Serialize)]
struct PlanJson<'a> {
    format_version: u32,
    network: &'a str,
    status: String,
    score: Option<Amount>,
    upper_bound: Option<Amount>,
    total_weight: Option<Amount>,
    pmus: Option<Ids<'a>>,
    installed: Option<Ids<'a>>,
    topological_only: Option<bool>,
    solve_seconds: f64,
    stages: Vec<StageJson<'a>>,
    channels: Vec<DeviceJson<'a>>,
    curve: Vec<PointJson<'a>>,
    complete_cost: Option<Amount>,
    #[serde(flatten)]
    origin: &'a Origin,
}

#[derive(Serialize)]
struct StageJson<'a> {
    budget: Amount,
    pmus: Ids<'a>,
    /// A point of the curve has no stage before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    added: Option<Ids<'a>>,
    cost: Amount,
    observed: usize,
    weight: Amount,
    #[serde(flatten)]
    worst: WorstJson<'a>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    substations: &'a [String],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    channels: Vec<DeviceJson<'a>>,
}

#[derive(Serialize)]
struct PointJson<'a> {
    #[serde(flatten)]
    stage: StageJson<'a>,
    status: String,
    upper_bound: Amount,
}

fn worst_of(stage: &Stage) -> Option<WorstError> {
    worst_error(stage.worst_bus, stage.worst_error)
}

impl<'a> StageJson<'a> {
    fn new(network: &'a Network, stage: &'a Stage) -> Self {
        Self {
            budget: Amount(stage.budget),
            pmus: network.ids(&stage.pmus),
            added: Some(network.ids(&stage.added)),
            cost: Amount(stage.cost),
            observed: stage.observed,
            weight: Amount(stage.weight),
            worst: WorstJson::new(network, worst_of(stage)),
            substations: &stage.substations,
            channels: DeviceJson::all(network, &stage.devices),
        }
    }
}

impl PlanResult<'_> {
    fn plan_stages(&self) -> &[Stage] {
        self.plan.as_ref().map_or(&[], |plan| &plan.stages)
    }

    fn final_devices(&self) -> &[Device] {
        self.plan_stages().last().map_or(&[], |stage| &stage.devices)
    }

    fn row(&self, number: Option<usize>, stage: &Stage, status: Status) -> Vec<String> {
        row![
            blank(number),
            brief(stage.budget),
            stage.cost,
            stage.pmus.len(),
            stage.observed,
            stage.weight,
            status,
            self.network.ids(&stage.added).join(" "),
            blank(stage.worst_error),
            blank(stage.worst_bus.map(|bus| self.network.id(bus)))
        ]
    }

    fn stage_rows(&self) -> Vec<Vec<String>> {
        let Some(plan) = &self.plan else { return Vec::new() };
        plan.stages
            .iter()
            .zip(1..)
            .map(|(stage, number)| self.row(Some(number), stage, plan.status))
            .collect()
    }

    fn curve_rows(&self) -> Vec<Vec<String>> {
        self.curve.iter().map(|point| self.row(None, &point.stages[0], point.status)).collect()
    }
}

impl Render for PlanResult<'_> {
    fn text(&self) -> String {
        let network = self.network;
        let curve = Sheet::new(COLUMNS, self.curve_rows()).only(&COLUMNS[1..7]).to_text();
        let curve_title = match self.curve.iter().all(|point| point.status == Status::Optimal) {
            true => "the most that each budget can observe",
            false => "the best found for each budget, not all proved",
        };
        let Some(plan) = &self.plan else {
            return Summary::new(network, curve_title).text + &curve;
        };
        let headline = format!(
            "{} of {} observed after {}, {}",
            grouped(plan.stages.last().map_or(0, |stage| stage.observed)),
            text::required_buses(network, self.required),
            counted(plan.stages.len(), "stage", "stages"),
            match plan.status {
                Status::Optimal if plan.stages.len() > 1 =>
                    "proved optimal for the sum over the stages".into(),
                status => text::quality(status, Some(plan.gap())),
            }
        );
        let mut summary = Summary::new(network, &headline);
        summary.line("Score", grouped(plan.score));
        summary.line("Upper bound", grouped(plan.upper_bound));
        if let Some(advice) = plan.missed_completion(self.required) {
            summary.line("Note", advice);
        }
        summary.buses("Installed", &plan.installed);
        for (stage, number) in plan.stages.iter().zip(1..) {
            summary.buses(&format!("Stage {number} adds"), &stage.added);
            summary.worst_error(worst_of(stage));
        }
        summary.error_assumptions(&self.origin.error_assumptions);
        let mut text = summary.text + "\n";
        text += &Sheet::new(COLUMNS, self.stage_rows()).only(&COLUMNS[..6]).to_text();
        text += &text::devices_table(network, self.final_devices());
        if !self.curve.is_empty() {
            text += &format!("\nSpent at once, {curve_title}:\n{curve}");
        }
        text
    }

    fn json(&self) -> String {
        let network = self.network;
        let plan = self.plan.as_ref();
        let status = match plan {
            Some(plan) => plan.status,
            None if self.curve.iter().all(|point| point.status == Status::Optimal) => {
                Status::Optimal
            }
            None => Status::Feasible,
        };
        // Every plan of one study has the same weights and installed PMUs.
        let any = plan.or(self.curve.first());
        let curve = self.curve.iter().map(|point| PointJson {
            stage: StageJson { added: None, ..StageJson::new(network, &point.stages[0]) },
            status: point.status.to_string(),
            upper_bound: Amount(point.upper_bound),
        });
        // The time of a point includes that of the points before it.
        let timed = plan.into_iter().chain(self.curve.last());
        printed(&PlanJson {
            format_version: PLACEMENT_FORMAT,
            network: network.name(),
            status: status.to_string(),
            score: plan.map(|plan| Amount(plan.score)),
            upper_bound: plan.map(|plan| Amount(plan.upper_bound)),
            total_weight: any.map(|plan| Amount(plan.total_weight)),
            pmus: self.plan_stages().last().map(|stage| network.ids(&stage.pmus)),
            installed: any.map(|plan| network.ids(&plan.installed)),
            topological_only: any.map(|plan| plan.topological_only),
            solve_seconds: timed.map(|plan| plan.elapsed.as_secs_f64()).sum(),
            stages: self.plan_stages().iter().map(|stage| StageJson::new(network, stage)).collect(),
            channels: DeviceJson::all(network, self.final_devices()),
            curve: curve.collect(),
            complete_cost: any.and_then(|plan| plan.complete_cost).map(Amount),
            origin: &self.origin,
        })
    }

    fn sheet(&self) -> Sheet {
        Sheet::new(COLUMNS, [self.stage_rows(), self.curve_rows()].concat())
    }

    fn report<'a>(&self, study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        let curve = if self.curve.is_empty() { &self.page_curve } else { &self.curve };
        Some(study.report_plan(self.plan.as_ref().or(curve.last())?, curve))
    }

    fn stages(&self, study: &Study, model: &Model) -> Result<Vec<Vec<Pmu>>, Error> {
        self.plan
            .as_ref()
            .or(self.curve.last())
            .map_or(Ok(Vec::new()), |plan| study.stages_of(model, plan))
    }

    fn warnings(&self, study: &Study) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.plan.iter().chain(&self.curve).any(|plan| plan.topological_only) {
            warnings.push(TOPOLOGICAL.into());
        }
        if self.plan.is_some() {
            let stages = self.plan_stages().iter().zip(1..);
            let each = stages.filter_map(|(stage, number)| Some((worst_of(stage)?, number)));
            let worst = each.min_by(|a, b| b.0.error.total_cmp(&a.0.error));
            let when = worst.map(|(_, number)| format!("in stage {number}, ")).unwrap_or_default();
            let warning = study.spec.error_warning(self.network, worst.map(|(error, _)| error));
            warnings.extend(warning.map(|warning| format!("{when}{warning}")));
        }
        warnings
    }
}
