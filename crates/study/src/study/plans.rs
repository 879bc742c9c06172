//! The most that budgets can observe.

use std::time::Instant;

use pmuplace_cover::{Control, Cost};
use pmuplace_observability::{Model, Pmu, Scale, failing, invalid};
use pmuplace_optimiser::Planner;

use super::placements::{new_buses, substations};
use super::{Study, unsupported};
use crate::{Device, Error, HAS_HIGHS, Plan, Stage, Status};

/// The most points on a curve, besides the first.
const CURVE_POINTS: Cost = 100;
/// A point of a curve may take this many even shares of the time left, since most take far less.
const SHARES: f64 = 3.0;

/// What every budget of one study shares.
struct Budgeting<'a> {
    study: &'a Study<'a>,
    model: &'a Model<'a>,
    planner: Planner<'a>,
    weights: &'a [Cost],
    scale: Scale,
    began: Instant,
}

impl Study<'_> {
    /// Observes the most weight within cumulative budgets, summed over the stages. Each stage keeps
    /// the PMUs of the one before, and the first buys the required ones. Only required buses count,
    /// and only if they stay observed through every event.
    pub fn plan(&self, budgets: &[f64]) -> Result<Plan, Error> {
        if budgets.is_empty()
            || !budgets.is_sorted()
            || !budgets.iter().all(|budget| (0.0..f64::INFINITY).contains(budget))
        {
            let reason =
                "budgets are cumulative: give one or more numbers, 0 or more, that never fall";
            return Err(invalid(reason).into());
        }
        self.budgeting(|budgeting, control| {
            let mut plan = budgeting.plan(budgets, self.complete, control)?;
            for stage in &mut plan.stages {
                let pmus = self.pmus_of(budgeting.model, &stage.pmus, &stage.devices)?;
                (stage.worst_bus, stage.worst_error) = budgeting.model.worst_with(&pmus);
            }
            Ok(plan)
        })
    }

    /// The best single-stage plan for each of up to 101 evenly spaced budgets, from the least to the
    /// first that observes all that can be. The plans need not build on each other, but their scores
    /// never fall.
    pub fn coverage_curve(&self) -> Result<Vec<Plan>, Error> {
        self.budgeting(|budgeting, control| {
            let (least, money) =
                (budgeting.planner.least_budget(), budgeting.model.sites().scale());
            let span = budgeting.planner.ample_budget(control)? - least;
            let step = span.div_ceil(CURVE_POINTS).max(1);
            let points = span.div_ceil(step);
            let mut curve: Vec<Plan> = Vec::new();
            for point in 0..=points {
                let share = (SHARES / (points - point + 1) as f64).min(1.0);
                let share = control.remaining().map(|left| left.mul_f64(share));
                let control = share.into_iter().fold(control.clone(), Control::with_time_limit);
                let plan =
                    budgeting.plan(&[money.amount(least + point * step)], false, &control)?;
                let is_full = plan.score == plan.total_weight;
                curve.push(plan);
                if is_full {
                    break;
                }
            }
            Ok(curve)
        })
    }

    fn budgeting<T>(
        &self,
        work: impl Fn(&mut Budgeting, &Control) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if !HAS_HIGHS {
            let reason =
                "a plan needs HiGHS, and this build was made without it (the `highs` feature)";
            return Err(invalid(reason).into());
        } else if self.maximize_redundancy {
            return Err(unsupported("a plan", "--maximize-redundancy"));
        } else if self.asked.depth > 0 {
            return Err(unsupported("a plan", "--depth"));
        } else if self.asked.monitor.is_some() && !self.complete {
            return Err(invalid(
                "--monitor needs --complete in a plan, whose score counts only buses",
            )
            .into());
        }
        let (began, control) = (Instant::now(), self.start_clock());
        self.search(|catalogue| {
            let (model, (weights, scale)) = (catalogue.model(), &catalogue.model().weights()?);
            let planner = Planner::new(catalogue, weights, self.method(), &control);
            work(
                &mut Budgeting { study: self, model, planner, weights, scale: *scale, began },
                &control,
            )
        })
    }
}

impl Budgeting<'_> {
    fn plan(&mut self, budgets: &[f64], complete: bool, control: &Control) -> Result<Plan, Error> {
        let (model, scale, total) = (self.model, self.scale, self.weights.iter().sum::<Cost>());
        let whole = total.checked_mul(budgets.len() as Cost);
        let whole =
            whole.ok_or_else(|| invalid("the weights have too many digits for so many stages"))?;
        let control = self
            .study
            .observed(control.clone(), move |loss| scale.amount(whole.saturating_sub(loss)));
        let schedule = self.planner.solve(budgets, complete, &control)?;

        let (mut stages, mut score, mut before) = (Vec::new(), 0, &[][..]);
        for (pmus, &budget) in schedule.stages.iter().zip(budgets) {
            let must_hold = complete && stages.len() + 1 == budgets.len();
            let (stage, weight) =
                self.stage(pmus, before, budget, must_hold).ok_or(Error::Refused("bilp"))?;
            (score, before) = (score + weight, pmus);
            stages.push(stage);
        }
        let upper_bound = whole - schedule.least_loss;
        if score > upper_bound {
            return Err(Error::Refused("bilp"));
        }
        Ok(Plan {
            status: if score == upper_bound { Status::Optimal } else { Status::Feasible },
            score: scale.amount(score),
            upper_bound: scale.amount(upper_bound),
            stages,
            installed: model.sites().installed().to_vec(),
            total_weight: scale.amount(total),
            topological_only: model.is_topological_only(),
            elapsed: self.began.elapsed(),
        })
    }

    /// The checker's account of a stage, and its weight in units, unless it breaks a rule.
    fn stage(
        &self,
        pmus: &[Pmu],
        before: &[Pmu],
        budget: f64,
        must_hold: bool,
    ) -> Option<(Stage, Cost)> {
        let (model, sites) = (self.model, self.model.sites());
        let mut added = Vec::new();
        for now in pmus.chunk_by(|a, b| a.bus == b.bus) {
            added.extend(new_buses(now.strip_prefix(Pmu::at(before, now[0].bus))?));
        }
        let (check, cost) = (model.check(pmus), sites.price(pmus));
        let keeps_all = before.iter().all(|pmu| !Pmu::at(pmus, pmu.bus).is_empty());
        let obeys_sites = check.missing.is_empty() && check.misplaced.is_empty();
        (keeps_all && obeys_sites && cost <= sites.scale().units_within(budget)).then_some(())?;
        (!must_hold || check.is_observable()).then_some(())?;

        let mut counts: Vec<bool> =
            model.network().buses().map(|bus| model.is_required(bus)).collect();
        failing(&check).for_each(|bus| counts[bus.get()] = false);
        let weight = self
            .weights
            .iter()
            .zip(&counts)
            .filter_map(|(weight, counts)| counts.then_some(weight))
            .sum();
        let stage = Stage {
            budget,
            pmus: new_buses(pmus),
            added,
            substations: substations(model, pmus),
            cost: sites.scale().amount(cost),
            observed: counts.iter().filter(|&&counts| counts).count(),
            weight: self.scale.amount(weight),
            worst_error: None,
            worst_bus: None,
            devices: Device::all(model, pmus),
        };
        Some((stage, weight))
    }
}
