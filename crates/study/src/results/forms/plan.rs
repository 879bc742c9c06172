//! The result of `plan`.

use pmuplace_observability::{Model, Pmu};
use pmuplace_output::{Sheet, grouped, row};
use pmuplace_report::Report;
use pmuplace_topology::Network;
use serde_json::{Value, json};

use super::{Forms, Summary, Worst, blank, counted, number};
use crate::{Error, Plan, Stage, Status, Study};

pub(crate) struct Planned<'a> {
    pub(crate) network: &'a Network,
    pub(crate) required: usize,
    pub(crate) plan: Option<Plan>,
    pub(crate) curve: Vec<Plan>,
    /// A curve that only the page shows.
    pub(crate) sketch: Vec<Plan>,
}

fn largest(stage: &Stage) -> Worst {
    Worst { bus: stage.worst_bus, error: stage.worst_error }
}

impl Planned<'_> {
    fn stage_json(&self, stage: &Stage) -> Value {
        let mut json = json!({
            "budget": number(stage.budget),
            "pmus": self.network.ids(&stage.pmus),
            "added": self.network.ids(&stage.added),
            "cost": number(stage.cost),
            "observed": stage.observed,
            "weight": number(stage.weight),
        });
        largest(stage).extend(self.network, &mut json);
        if !stage.substations.is_empty() {
            json["substations"] = stage.substations.clone().into();
        }
        if !stage.devices.is_empty() {
            json["channels"] = super::devices_json(self.network, &stage.devices);
        }
        json
    }

    /// The stages, and then the points of the curve, which have no stage number.
    fn table(&self, stages: bool, curve: bool) -> Sheet {
        let line = |number: String, stage: &Stage, plan: &Plan| {
            row![
                number,
                stage.budget,
                stage.cost,
                stage.pmus.len(),
                stage.observed,
                stage.weight,
                plan.status,
                self.network.ids(&stage.added).join(" "),
                blank(stage.worst_error),
                blank(stage.worst_bus.map(|bus| self.network.id(bus)))
            ]
        };
        let plan = self.plan.iter().filter(|_| stages);
        let stages = plan.flat_map(|plan| {
            plan.stages
                .iter()
                .zip(1..)
                .map(move |(stage, number): (_, u32)| line(number.to_string(), stage, plan))
        });
        let points = self
            .curve
            .iter()
            .filter(|_| curve)
            .map(|point| line(String::new(), &point.stages[0], point));
        Sheet::new(
            [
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
            ],
            stages.chain(points),
        )
    }
}

impl Forms for Planned<'_> {
    fn text(&self) -> String {
        const FIGURES: [&str; 7] =
            ["stage", "budget", "cost", "pmus", "observed", "weight", "status"];
        let network = self.network;
        let curve = || self.table(false, true).only(&FIGURES[1..]).to_text();
        let Some(plan) = &self.plan else {
            return Summary::new(network, "the most that each budget can observe").text + &curve();
        };
        let quality = super::quality(plan.status, Some(plan.gap()));
        let observed = grouped(plan.stages.last().map_or(0, |stage| stage.observed));
        let (buses, stages) = (
            super::required_buses(network, self.required),
            counted(plan.stages.len(), "stage", "stages"),
        );
        let mut summary = Summary::new(
            network,
            &format!("{observed} of {buses} observed after {stages}, {quality}"),
        );
        summary.line("Score", grouped(plan.score)).line("Upper bound", grouped(plan.upper_bound));
        summary.buses("Installed", network, &plan.installed);
        for (stage, number) in plan.stages.iter().zip(1..) {
            summary.buses(&format!("Stage {number} adds"), network, &stage.added);
            largest(stage).summarise(network, &mut summary);
        }
        let text =
            format!("{}\n{}", summary.text, self.table(true, false).only(&FIGURES[..6]).to_text())
                + &super::devices_text(
                    network,
                    plan.stages.last().map_or(&[], |stage| &stage.devices),
                );
        if self.curve.is_empty() {
            text
        } else {
            format!("{text}\nThe most that each budget can observe, spent at once:\n{}", curve())
        }
    }

    fn json(&self) -> Value {
        let proved = self
            .plan
            .as_ref()
            .map_or(self.curve.iter().all(|point| point.status == Status::Optimal), |plan| {
                plan.status == Status::Optimal
            });
        let any = self.plan.as_ref().or(self.curve.first());
        let point = |point: &Plan| {
            let mut json = self.stage_json(&point.stages[0]);
            json.as_object_mut().map(|fields| fields.shift_remove("added"));
            (json["status"], json["upper_bound"]) =
                (point.status.to_string().into(), number(point.upper_bound));
            json
        };
        json!({
            "format_version": pmuplace_topology::PLACEMENT_FORMAT,
            "network": self.network.name(),
            "status": if proved { Status::Optimal } else { Status::Feasible }.to_string(),
            "score": self.plan.as_ref().map(|plan| number(plan.score)),
            "upper_bound": self.plan.as_ref().map(|plan| number(plan.upper_bound)),
            "total_weight": any.map(|plan| number(plan.total_weight)),
            "pmus": self.plan.as_ref().and_then(|plan| plan.stages.last()).map(|stage| self.network.ids(&stage.pmus)),
            "installed": any.map(|plan| self.network.ids(&plan.installed)),
            "topological_only": any.map(|plan| plan.topological_only),
            "solve_seconds": self.plan.iter().chain(self.curve.last()).map(|plan| plan.elapsed.as_secs_f64()).sum::<f64>(),
            "stages": self.plan.iter().flat_map(|plan| &plan.stages).map(|stage| self.stage_json(stage)).collect::<Value>(),
            "channels": super::devices_json(self.network, self.plan.iter().flat_map(|plan| plan.stages.last()).next().map_or(&[], |stage| &stage.devices)),
            "curve": self.curve.iter().map(point).collect::<Value>(),
        })
    }

    fn sheet(&self) -> Sheet {
        self.table(true, true)
    }

    fn report<'a>(&self, study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        let curve = if self.curve.is_empty() { &self.sketch } else { &self.curve };
        Some(study.report_plan(self.plan.as_ref().or(curve.last())?, curve))
    }

    fn pmus(&self, study: &Study, model: &Model) -> Option<Result<Vec<Pmu>, Error>> {
        let last = self.plan.as_ref().or(self.curve.last())?.stages.last()?;
        Some(study.pmus_of(model, &last.pmus, &last.devices))
    }

    fn worst(&self) -> Option<Worst> {
        let stages = self.plan.as_ref()?.stages.iter().map(largest);
        stages.reduce(|worst, next| if next.error > worst.error { next } else { worst })
    }

    fn warnings(&self) -> Vec<String> {
        let topological = self.plan.iter().chain(&self.curve).any(|plan| plan.topological_only);
        super::those([(topological, super::TOPOLOGICAL)])
    }
}
