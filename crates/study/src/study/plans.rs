//! The most that budgets can observe.

use std::time::{Duration, Instant};

use pmuplace_cover::{Control, Cost, SolveError};
use pmuplace_observability::{Consequence, Model, Pmu, Scale, invalid};
use pmuplace_optimiser::Planner;

use super::placements::{new_buses, substations};
use super::{Study, unsupported};
use crate::results::REFUSED;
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
                let worst = budgeting.model.worst_error_with(&pmus);
                stage.worst_error = worst.map(|worst| worst.error);
                stage.worst_bus = worst.map(|worst| worst.bus);
            }
            Ok(plan)
        })
    }

    /// The best single-stage plan for each of up to 101 evenly spaced budgets, from the least to the
    /// first that observes all that can be. The plans need not build on each other, but their scores
    /// never fall. If time is short, some budgets are left out.
    pub fn coverage_curve(&self) -> Result<Vec<Plan>, Error> {
        self.budgeting(|budgeting, control| {
            let least = budgeting.planner.least_budget();
            let money = budgeting.model.sites().scale();
            let span = budgeting.planner.ample_budget(control)? - least;
            budgeting.planner.find_complete_placement(control)?;
            let step = span.div_ceil(CURVE_POINTS).max(1);
            let points = span.div_ceil(step);
            let mut curve: Vec<Plan> = Vec::new();
            let mut point = 0;
            // What the points have taken beyond their time, mostly for the checker.
            let mut overruns = Duration::ZERO;
            loop {
                let began = Instant::now();
                let share = (SHARES / (points - point + 1) as f64).min(1.0);
                let left = control.remaining().unwrap_or(Duration::MAX);
                let own_time =
                    Duration::try_from_secs_f64(left.as_secs_f64() * share).unwrap_or(left);
                let budget = money.amount(least + point * step);
                let plan =
                    budgeting.plan(&[budget], false, &control.clone().with_time_limit(own_time))?;
                let is_full = plan.score == plan.total_weight;
                curve.push(plan);
                if is_full || point == points {
                    break;
                }
                overruns += began.elapsed().saturating_sub(own_time);
                point += stride(points - point, overruns / curve.len() as u32, control);
            }
            // What a larger budget cannot observe, a smaller one cannot either.
            let mut least_bound = f64::INFINITY;
            for point in curve.iter_mut().rev() {
                least_bound = least_bound.min(point.upper_bound);
                point.upper_bound = least_bound;
                point.update_status()?;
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
        }
        self.spec.validate_plan(self.complete)?;
        let began = Instant::now();
        let control = self.start_clock();
        self.search(|catalogue| {
            let model = catalogue.model();
            let (weights, scale) = &model.weights()?;
            let planner = Planner::new(catalogue, weights, self.method(), &control);
            work(
                &mut Budgeting { study: self, model, planner, weights, scale: *scale, began },
                &control,
            )
        })
    }
}

/// How many points to move on by, so that those which are kept can be checked in the time that is left.
fn stride(points_left: Cost, time_for_each: Duration, control: &Control) -> Cost {
    if control.should_stop() {
        return points_left;
    }
    let Some(left) = control.remaining() else { return 1 };
    let needed = points_left as f64 * time_for_each.div_duration_f64(left);
    (needed.ceil() as Cost).clamp(1, points_left)
}

impl Budgeting<'_> {
    fn plan(&mut self, budgets: &[f64], complete: bool, control: &Control) -> Result<Plan, Error> {
        let Self { model, scale, .. } = *self;
        let total: Cost = self.weights.iter().sum();
        let whole = total.checked_mul(budgets.len() as Cost);
        let whole =
            whole.ok_or_else(|| invalid("the weights have too many digits for so many stages"))?;
        let control = self
            .study
            .observed(control.clone(), move |loss| scale.amount(whole.saturating_sub(loss)));
        let schedule = self.planner.solve(budgets, complete, &control)?;

        let mut stages = Vec::new();
        let mut score = 0;
        let mut before: &[Pmu] = &[];
        for (pmus, &budget) in schedule.stages.iter().zip(budgets) {
            let must_hold = complete && stages.len() + 1 == budgets.len();
            let (stage, weight) = self.checked_stage(pmus, before, budget, must_hold)?;
            score += weight;
            before = pmus;
            stages.push(stage);
        }
        let upper_bound = whole - schedule.least_loss;
        if score > upper_bound {
            return Err(REFUSED);
        }
        Ok(Plan {
            status: if score == upper_bound { Status::Optimal } else { Status::Feasible },
            score: scale.amount(score),
            upper_bound: scale.amount(upper_bound),
            stages,
            installed: model.installed(),
            complete_cost: self
                .planner
                .complete_cost()
                .map(|cost| model.sites().scale().amount(cost)),
            total_weight: scale.amount(total),
            topological_only: model.is_topological_only(),
            elapsed: self.began.elapsed(),
        })
    }

    /// The checker's account of a stage, and its weight in units. `before` is the stage before it.
    fn checked_stage(
        &self,
        pmus: &[Pmu],
        before: &[Pmu],
        budget: f64,
        must_hold: bool,
    ) -> Result<(Stage, Cost), Error> {
        let model = self.model;
        let sites = model.sites();
        let mut added = Vec::new();
        for at_one_bus in pmus.chunk_by(|a, b| a.bus == b.bus) {
            let earlier = Pmu::at(before, at_one_bus[0].bus);
            added.extend(new_buses(at_one_bus.strip_prefix(earlier).ok_or(REFUSED)?));
        }
        let verdict = model.check(pmus);
        if let Some(cause) = verdict.untested() {
            return Err(SolveError::Failed(cause.into()).into());
        }
        let cost = sites.price(pmus);
        let drops_a_pmu = before.iter().any(|pmu| Pmu::at(pmus, pmu.bus).is_empty());
        if drops_a_pmu
            || verdict.with(Consequence::NotAllowed).next().is_some()
            || cost > sites.scale().units_within(budget)
            || must_hold && !verdict.holds()
        {
            return Err(REFUSED);
        }

        let mut counts: Vec<bool> =
            model.network().buses().map(|bus| model.is_required(bus)).collect();
        for bus in verdict.failing_buses() {
            counts[bus.get()] = false;
        }
        let counted = self.weights.iter().zip(&counts).filter(|(_, counts)| **counts);
        let weight = counted.map(|(weight, _)| weight).sum();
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
        Ok((stage, weight))
    }
}
