//! The methods of a study that put an answer into a report.

mod summary;

use pmuplace_observability::{Model, Pmu, blamed, invalid};
use pmuplace_output::{counted, grouped, percent};
use pmuplace_report::{Frame, Report, Tone, lay_out};
use pmuplace_topology::BusIndex;

use crate::results::forms::required_buses;
use crate::{Check, Error, Explanation, Infeasible, Placement, Plan, Status, Study};
use summary::capitalised;
pub(crate) use summary::some;

impl<'a> Study<'a> {
    /// A report on a placement that this study gave.
    pub fn report(&self, placement: &Placement) -> Result<Report<'a>, Error> {
        let mut pmus = placement.pmus.clone();
        pmus.dedup();
        let model = self.model(true)?;
        let frame = Frame::new(
            model.explain(&self.pmus_of(&model, &placement.pmus, &placement.devices)?),
            pmus,
        );
        let new = if placement.installed.is_empty() { "" } else { "new " };
        let bought = match placement.substations.len() {
            0 => counted(placement.count, &format!("{new}PMU"), &format!("{new}PMUs")),
            count => format!("PMUs in {}", counted(count, "substation", "substations")),
        };
        let verb =
            if placement.count == 1 && placement.substations.is_empty() { "makes" } else { "make" };
        let headline = match (required(&model), self.asked.depth) {
            (buses, 1..) => format!(
                "{bought} {verb} {} observable to depth {}",
                counted(buses, "bus", "buses"),
                self.asked.depth
            ),
            (buses, _) if buses < self.network.bus_count() => {
                format!(
                    "{bought} {verb} the {} observable",
                    counted(buses, "required bus", "required buses")
                )
            }
            (1, _) => format!("{bought} {verb} the one bus observable"),
            (buses, _) => format!("{bought} {verb} all {} buses observable", grouped(buses)),
        };
        let verdict = match (placement.status, placement.gap().zip(placement.lower_bound)) {
            (Status::Optimal, _) => {
                (Tone::Good, "Proved optimal: no valid placement costs less".into())
            }
            (_, Some((gap, bound))) => (
                Tone::Open,
                format!(
                    "Valid, with a gap of {}: no placement costs less than {}",
                    percent(gap),
                    grouped(bound)
                ),
            ),
            (_, None) => (Tone::Open, "Valid, but not proved optimal".into()),
        };
        let mut content = self.content(&model, headline, verdict, frame);
        content.figures.insert(0, ("New PMUs".into(), grouped(placement.pmus.len())));
        content.figures.insert(1, ("Cost".into(), grouped(placement.cost)));
        content.figures.push(("Redundancy (SORI)".into(), grouped(placement.sori)));
        if !placement.substations.is_empty() {
            content.facts.insert(
                0,
                (
                    "Substations".into(),
                    some(placement.substations.iter().map(String::as_str).collect()),
                ),
            );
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
        self.report_verdict(&pmus, &model.check(&pmus), model.explain(&pmus))
    }

    pub(crate) fn report_verdict(
        &self,
        pmus: &[Pmu],
        check: &Check,
        explanation: Explanation,
    ) -> Result<Report<'a>, Error> {
        let model = self.model_to_check()?;
        let mut new: Vec<_> = pmus.iter().filter(|pmu| !pmu.installed).map(|pmu| pmu.bus).collect();
        new.dedup();
        let (buses, dark) = (self.network.bus_count(), check.unobserved.len());
        let headline = format!(
            "With {}, {} of {} observed",
            counted(pmus.len(), "PMU", "PMUs"),
            grouped(buses - dark),
            counted(buses, "bus is", "buses are")
        );
        let faults = [
            (check.unobserved_required.len(), "bus is dark", "buses are dark"),
            (check.unmonitored.len(), "branch is not monitored", "branches are not monitored"),
            (
                check.inaccurate.len(),
                "bus is over the limit on the error",
                "buses are over the limit on the error",
            ),
            (check.failures.len(), "contingency loses a bus", "contingencies lose a bus"),
            (check.missing.len(), "required PMU is missing", "required PMUs are missing"),
            (check.misplaced.len(), "PMU is on a forbidden bus", "PMUs are on forbidden buses"),
        ];
        let faults: Vec<_> = faults
            .into_iter()
            .filter(|&(count, ..)| count > 0)
            .map(|(count, one, many)| counted(count, one, many))
            .collect();
        let verdict = if faults.is_empty() {
            (Tone::Good, "Every requirement holds".into())
        } else {
            (Tone::Bad, format!("The check fails: {}", faults.join("; ")))
        };
        let cost = model.sites().scale().amount(model.sites().price(pmus));
        let mut content = self.content(&model, headline, verdict, Frame::new(explanation, new));
        content.figures.insert(0, ("Cost".into(), grouped(cost)));
        content.figures.push(("Redundancy (SORI)".into(), grouped(check.sori)));
        let lists = [
            ("Dark buses", &check.unobserved_required),
            ("Inaccurate", &check.inaccurate),
            ("Missing at", &check.missing),
            ("Forbidden at", &check.misplaced),
        ];
        let lists = lists.into_iter().filter(|(_, buses)| !buses.is_empty());
        content.facts.splice(
            0..0,
            lists.map(|(label, buses)| (label.into(), some(self.network.ids(buses)))),
        );
        let events: Vec<_> =
            check.failures.iter().map(|failure| failure.event.describe(self.network)).collect();
        if !events.is_empty() {
            content.facts.insert(
                0,
                ("Fails without".into(), some(events.iter().map(String::as_str).collect())),
            );
        }
        if !check.unmonitored.is_empty() {
            let branches: Vec<_> =
                check.unmonitored.iter().map(|ends| self.network.ids(ends).join("-")).collect();
            content.facts.insert(
                0,
                ("Not monitored".into(), some(branches.iter().map(String::as_str).collect())),
            );
        }
        content.unmonitored = check.unmonitored.clone();
        content.failures = check.failures.clone();
        Ok(lay_out(content))
    }

    /// A report on a plan that this study gave. `curve` is from
    /// [`coverage_curve`](Self::coverage_curve), or empty.
    pub fn report_plan(&self, plan: &Plan, curve: &[Plan]) -> Result<Report<'a>, Error> {
        let model = self.model(true)?;
        let share =
            |weight: f64| if plan.total_weight > 0.0 { weight / plan.total_weight } else { 1.0 };
        let buses = required_buses(self.network, required(&model));
        let mut frames = Vec::new();
        for stage in &plan.stages {
            let pmus = self.pmus_of(&model, &stage.pmus, &stage.devices)?;
            let mut frame = Frame::new(model.explain(&pmus), stage.added.clone());
            frame.stage = Some([stage.budget, share(stage.weight)]);
            frame.summary = format!(
                "Adds {}. So far: {} of {} spent, {} of {buses} observed{}.",
                counted(stage.added.len(), "PMU", "PMUs"),
                grouped(stage.cost),
                grouped(stage.budget),
                grouped(stage.observed),
                if stage.weight == stage.observed as f64 {
                    String::new()
                } else {
                    format!(", or {} by weight", percent(share(stage.weight)))
                },
            );
            frames.push(frame);
        }
        let Some((last, end)) = frames.pop().zip(plan.stages.last()) else {
            return Err(invalid("the plan has no stages").into());
        };
        let headline = format!(
            "{} of {buses} observed, with {} in {}",
            grouped(end.observed),
            counted(end.pmus.len(), "new PMU", "new PMUs"),
            counted(plan.stages.len(), "stage", "stages")
        );
        let verdict = match plan.status {
            Status::Optimal => (
                Tone::Good,
                "Proved optimal: no roll-out within these budgets observes more".into(),
            ),
            _ => (
                Tone::Open,
                format!(
                    "Within budget, and proved to be within {} of the best roll-out",
                    percent(plan.gap())
                ),
            ),
        };
        let mut content = self.content(&model, headline, verdict, last);
        content.figures.splice(
            0..0,
            [("New PMUs".into(), grouped(end.pmus.len())), ("Cost".into(), grouped(end.cost))],
        );
        let method = format!(
            "All stages were optimised at once. The score, the observed weight summed over the stages, is {}; its upper bound is {}",
            grouped(plan.score),
            grouped(plan.upper_bound)
        );
        content.facts.push(("Method".into(), method));
        content.earlier = frames;
        content.curve = curve
            .iter()
            .flat_map(|point| &point.stages)
            .map(|point| [point.budget, share(point.weight)])
            .collect();
        Ok(lay_out(content))
    }

    /// A report on why this study has no answer. It draws what the installed PMUs observe.
    pub fn report_infeasible(&self, infeasible: &Infeasible) -> Result<Report<'a>, Error> {
        let model = self.model(true)?;
        model.vet(&[infeasible.bus])?;
        let (headline, frame) = (
            "No placement meets the requirements".into(),
            Frame::new(model.explain(&model.unwired(&[])), Vec::new()),
        );
        let mut content = self.content(
            &model,
            headline,
            (Tone::Bad, capitalised(&infeasible.to_string())),
            frame,
        );
        content.figures.clear();
        content.focus = blamed(infeasible);
        Ok(lay_out(content))
    }
}

/// The number of buses that are required to be observed.
pub(crate) fn required(model: &Model) -> usize {
    model.network().buses().filter(|&bus| model.is_required(bus)).count()
}
