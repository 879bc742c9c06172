//! The methods of a study that turn a result into a report.

mod summary;

use std::time::Duration;

use pmuplace_observability::{Pmu, Reason, Role, Violation, infeasible_bus, invalid, summarise};
use pmuplace_optimiser::Conflict;
use pmuplace_output::{counted, grouped, percent};
use pmuplace_report::{Report, Tone, lay_out};
use pmuplace_topology::BusIndex;

use crate::render::text::required_buses;
use crate::{Check, Error, Explanation, Infeasible, Placement, Plan, Status, Study};
use summary::{capitalised, frame, shown_bill};

/// The page of a solve spends this long on finding what needs each PMU.
const TIME_FOR_ROLES: Duration = Duration::from_millis(500);

impl<'a> Study<'a> {
    /// A report on a placement that this study gave.
    pub fn report(&self, placement: &Placement) -> Result<Report<'a>, Error> {
        let model = self.model(true)?;
        let pmus = self.pmus_of(&model, &placement.pmus, &placement.devices)?;
        let explanation = model.explain(&pmus);
        let roles = model.roles(
            &pmus,
            &explanation,
            &self.clone().time_limit(TIME_FOR_ROLES).start_clock(),
        );
        let frame = frame(&model, &pmus, explanation, roles);
        let new = if placement.installed.is_empty() { "" } else { "new " };
        let bought = match placement.substations.len() {
            0 => counted(placement.count, &format!("{new}PMU"), &format!("{new}PMUs")),
            count => format!("PMUs in {}", counted(count, "substation", "substations")),
        };
        let verb =
            if placement.count == 1 && placement.substations.is_empty() { "makes" } else { "make" };
        let required = model.required_count();
        let depth = self.spec.target.depth;
        let headline = if depth > 0 {
            let buses = counted(required, "bus", "buses");
            format!("{bought} {verb} {buses} observable to depth {depth}")
        } else if required < self.network.bus_count() {
            let buses = counted(required, "required bus", "required buses");
            format!("{bought} {verb} the {buses} observable")
        } else if required == 1 {
            format!("{bought} {verb} the one bus observable")
        } else {
            format!("{bought} {verb} all {} buses observable", grouped(required))
        };
        let verdict = if placement.status == Status::Optimal {
            (Tone::Good, "Proved optimal: no valid placement costs less".into())
        } else if let Some(gap) = placement.gap()
            && let Some(bound) = placement.lower_bound
        {
            let gap = percent(gap);
            let bound = grouped(bound);
            (
                Tone::Open,
                format!("Valid, with a gap of {gap}: no placement costs less than {bound}"),
            )
        } else {
            (Tone::Open, "Valid, but not proved optimal".into())
        };
        let mut content = self.content(&model, headline, verdict, frame);
        content.figures.insert(0, ("New PMUs".into(), grouped(placement.pmus.len())));
        content.figures.insert(1, ("Cost".into(), grouped(placement.cost)));
        let sites = placement.pmus.chunk_by(|a, b| a == b).count();
        if sites < placement.pmus.len() {
            content.figures.insert(1, ("Buses that get them".into(), grouped(sites)));
        }
        content.bill = shown_bill(&model, &[pmus]);
        content.figures.push(("Redundancy (SORI)".into(), grouped(placement.sori)));
        if !placement.substations.is_empty() {
            content.facts.insert(0, ("Substations".into(), placement.substations.join(", ")));
        }
        let author = if placement.fallback { "A greedy stand-in for the" } else { "The" };
        content.facts.push((
            "Method".into(),
            format!(
                "{author} {} solver; a separate checker confirmed the placement",
                placement.solver
            ),
        ));
        Ok(lay_out(content))
    }

    /// A report on what [`check`](Self::check) finds for PMUs at these buses.
    pub fn report_check(&self, pmus: &[BusIndex]) -> Result<Report<'a>, Error> {
        let model = self.model_to_check()?;
        let pmus = self.pmus_of(&model, pmus, &[])?;
        let explanation = model.explain(&pmus);
        let check = Check::new(&model, &pmus, &explanation.errors);
        let roles = self.roles(&model, &pmus, &check, &explanation);
        self.report_verdict(&pmus, &check, explanation, roles)
    }

    pub(crate) fn report_verdict(
        &self,
        pmus: &[Pmu],
        check: &Check,
        explanation: Explanation,
        roles: Vec<Role>,
    ) -> Result<Report<'a>, Error> {
        let model = self.model_to_check()?;
        let required = model.required_count();
        let dark = check.unobserved.iter().filter(|&&bus| model.is_required(bus)).count();
        let headline = format!(
            "{} {}, {} of {} {} observed",
            if check.holds() || dark > 0 { "With" } else { "The check fails, although with" },
            counted(pmus.len(), "PMU", "PMUs"),
            grouped(required - dark),
            required_buses(self.network, required),
            if required == 1 { "is" } else { "are" }
        );
        let removable = pmus.iter().zip(&roles).filter(|(_, role)| **role == Role::Removable);
        let removable: Vec<_> = removable.map(|(pmu, _)| self.network.id(pmu.bus)).collect();
        let violations = &check.violations;
        let verdict = if check.holds() {
            (Tone::Good, "Every requirement holds".into())
        } else {
            (
                Tone::Bad,
                format!("The check fails: {}", summarise(violations, self.network).join("; ")),
            )
        };
        let mut content =
            self.content(&model, headline, verdict, frame(&model, pmus, explanation, roles));
        content.bill = shown_bill(&model, &[pmus.to_vec()]);
        content.figures.insert(0, ("Cost".into(), grouped(check.cost)));
        content.figures.push(("Redundancy (SORI)".into(), grouped(check.sori)));

        let mut facts = Vec::new();
        for Violation { kind, places, .. } in violations.iter().filter(|it| it.event.is_none()) {
            facts.push((kind.label.into(), places.names(self.network).join(", ")));
        }
        if !removable.is_empty() {
            facts.push((
                "Removable".into(),
                format!("Any one of the PMUs at {}", removable.join(", ")),
            ));
        }
        content.facts.splice(0..0, facts);
        content.violations = violations.clone();
        Ok(lay_out(content))
    }

    /// A report on a plan that this study gave. `curve` is from
    /// [`coverage_curve`](Self::coverage_curve), or empty.
    pub fn report_plan(&self, plan: &Plan, curve: &[Plan]) -> Result<Report<'a>, Error> {
        let model = self.model(true)?;
        let fraction_of_total =
            |weight: f64| if plan.total_weight > 0.0 { weight / plan.total_weight } else { 1.0 };
        let buses = required_buses(self.network, model.required_count());
        let mut frames = Vec::new();
        let stages = self.stages_of(&model, plan)?;
        for (stage, pmus) in plan.stages.iter().zip(&stages) {
            let mut frame = frame(&model, pmus, model.explain(pmus), Vec::new());
            frame.added.clone_from(&stage.added);
            frame.stage = Some([stage.budget, fraction_of_total(stage.weight)]);
            let by_weight = if stage.weight == stage.observed as f64 {
                String::new()
            } else {
                format!(", or {} by weight", percent(fraction_of_total(stage.weight)))
            };
            frame.summary = format!(
                "Adds {}. So far: {} of {} spent, {} of {buses} observed{by_weight}.",
                counted(stage.added.len(), "PMU", "PMUs"),
                grouped(stage.cost),
                grouped(stage.budget),
                grouped(stage.observed),
            );
            let is_seen = |bus: &BusIndex| {
                model.is_required(*bus) && frame.explanation.reasons[bus.get()] != Reason::Dark
            };
            let seen = self.network.buses().filter(is_seen).count();
            if seen > stage.observed {
                let has_limit = self.spec.accuracy.max_error.is_some();
                let or_inaccurate = if has_limit { " or which exceed the error limit" } else { "" };
                frame.summary += &format!(
                    " The drawing shows {} observed in the intact network. That counts {} more, \
                     which a contingency leaves dark{or_inaccurate}.",
                    grouped(seen),
                    grouped(seen - stage.observed)
                );
            }
            frames.push(frame);
        }
        let (Some(last_frame), Some(last_stage)) = (frames.pop(), plan.stages.last()) else {
            return Err(invalid("the plan has no stages").into());
        };
        let headline = format!(
            "{} of {buses} observed, with {} in {}",
            grouped(last_stage.observed),
            counted(last_stage.pmus.len(), "new PMU", "new PMUs"),
            counted(plan.stages.len(), "stage", "stages")
        );
        let verdict = match plan.status {
            Status::Optimal => {
                let rivals = if self.complete {
                    "roll-out that ends complete"
                } else {
                    "roll-out within these budgets"
                };
                let measure = if plan.stages.len() > 1 { ", summed over the stages" } else { "" };
                (Tone::Good, format!("Proved optimal: no {rivals} observes more{measure}"))
            }
            _ => (
                Tone::Open,
                format!(
                    "Within budget, and proved to be within {} of the best roll-out",
                    percent(plan.gap())
                ),
            ),
        };
        let mut content = self.content(&model, headline, verdict, last_frame);
        content.figures.splice(
            0..0,
            [
                ("New PMUs".into(), grouped(last_stage.pmus.len())),
                ("Cost".into(), grouped(last_stage.cost)),
            ],
        );
        let method = format!(
            "All stages were optimised at once. The score, the observed weight summed over the stages, is {}; its upper bound is {}",
            grouped(plan.score),
            grouped(plan.upper_bound)
        );
        content.facts.push(("Method".into(), method));
        if let Some(advice) = plan.missed_completion(model.required_count()) {
            content.facts.insert(0, ("Not complete".into(), capitalised(&advice)));
        }
        content.bill = shown_bill(&model, &stages);
        content.curve_is_proved = curve.iter().all(|point| point.status == Status::Optimal);
        content.earlier = frames;
        content.curve = curve
            .iter()
            .flat_map(|point| &point.stages)
            .map(|point| [point.budget, fraction_of_total(point.weight)])
            .collect();
        Ok(lay_out(content))
    }

    /// A report on why this study is infeasible. It draws what the installed PMUs observe.
    pub fn report_infeasible(&self, infeasible: &Infeasible) -> Result<Report<'a>, Error> {
        self.report_conflicts(infeasible, &self.conflicts()?)
    }

    pub(crate) fn report_conflicts(
        &self,
        infeasible: &Infeasible,
        conflicts: &[Conflict],
    ) -> Result<Report<'a>, Error> {
        let model = self.model(true)?;
        model.validate_buses(&[infeasible.bus])?;
        let headline = "No placement meets the requirements".into();
        let pmus = model.pmus_on_all_branches(&[]);
        let frame = frame(&model, &pmus, model.explain(&pmus), Vec::new());
        let mut content = self.content(
            &model,
            headline,
            (Tone::Bad, capitalised(&infeasible.to_string())),
            frame,
        );
        content.figures.clear();
        if conflicts.len() > 1 {
            let listed = |Conflict { cause, .. }: &Conflict| {
                (infeasible_bus(cause), capitalised(&cause.to_string()))
            };
            content.conflicts = conflicts.iter().map(listed).collect();
        }
        content.focus = infeasible_bus(infeasible);
        Ok(lay_out(content))
    }
}
