//! Budgets and channel limits. Both need HiGHS.

use std::time::Instant;

use pmuplace_cover::{Control, Cost, Cover};
use pmuplace_observability::{Model, Rows, Scale};
use pmuplace_planning::Planner;

use super::Study;
use crate::{Device, Error, InvalidRequirement, Placement, Plan, Stage, Status};

/// The most points on a curve, besides the first.
const CURVE_POINTS: Cost = 100;

/// What every budget of one study shares.
struct Budgeting<'a> {
    model: &'a Model<'a>,
    planner: Planner<'a>,
    weights: &'a [Cost],
    scale: Scale,
    /// The cost of the required sites, which the first stage buys.
    required: Cost,
    began: Instant,
}

impl Study<'_> {
    /// Observes the most weight within cumulative budgets, summed over the stages. Each stage keeps
    /// the PMUs of the one before, and the first buys the required ones.
    pub fn plan(&self, budgets: &[f64]) -> Result<Plan, Error> {
        if budgets.is_empty()
            || !budgets.is_sorted()
            || !budgets.iter().all(|budget| (0.0..f64::INFINITY).contains(budget))
        {
            let reason =
                "budgets are cumulative: give one or more numbers, 0 or more, that never fall";
            return Err(InvalidRequirement::new(reason).into());
        }
        self.budgeting(|budgeting, control| budgeting.plan(budgets, control))
    }

    /// The best single-stage plan for each of up to 101 evenly spaced budgets, from the least to the
    /// first that observes all that can be. The plans need not build on each other.
    pub fn coverage_curve(&self) -> Result<Vec<Plan>, Error> {
        self.budgeting(|budgeting, control| {
            let (ample, money) =
                (budgeting.planner.ample_budget(), budgeting.model.sites().scale());
            let step = ample.div_ceil(CURVE_POINTS).max(1);
            let points = ample.div_ceil(step);
            let mut curve: Vec<Plan> = Vec::new();
            for point in 0..=points {
                let share = control
                    .remaining()
                    .map(|left| left.mul_f64((3.0 / (points - point + 1) as f64).min(1.0)));
                let control = share.into_iter().fold(control.clone(), Control::with_time_limit);
                let plan =
                    budgeting.plan(&[money.amount(budgeting.required + point * step)], &control)?;
                let complete = plan.score == plan.total_weight;
                curve.push(plan);
                if complete {
                    break;
                }
            }
            Ok(curve)
        })
    }

    fn budgeting<T>(
        &self,
        work: impl FnOnce(&mut Budgeting, &Control) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.refuse_for_programs("a plan")?;
        self.refuse_channels("a plan")?;
        let (began, control) = (Instant::now(), self.start_clock());
        let model = &self.model(true)?;
        let (weights, scale) = &model.weights()?;
        let (scale, required) = (*scale, model.sites().cost_of(&model.sites().required()));
        let planner = Planner::new(model, weights, &control);
        let control = self.observed(control, move |weight| scale.amount(weight));
        work(&mut Budgeting { model, planner, weights, scale, required, began }, &control)
    }

    /// Refuses what the integer programs of plans and channels do not model.
    fn refuse_for_programs(&self, what: &str) -> Result<(), Error> {
        let solver = self.solver.name();
        let unsupported = [
            (!self.requirements.survive.is_empty(), "--survive"),
            (!self.requirements.critical.is_empty(), "critical buses"),
            (self.maximize_redundancy, "--maximize-redundancy"),
            (!["exact", "bilp"].contains(&solver), &format!("--solver {solver}")),
        ];
        unsupported
            .iter()
            .find(|option| option.0)
            .map_or(Ok(()), |option| Err(super::unsupported(what, option.1)))
    }

    pub(super) fn solve_with_channels(&self, channels: usize) -> Result<Placement, Error> {
        self.refuse_for_programs("--channels")?;
        if self.requirements.per_substation {
            return Err(super::unsupported("--channels", "--per-substation"));
        }
        let (began, control) = (Instant::now(), self.start_clock());
        let model = self.model(true)?;
        let (sites, money) = (model.sites(), model.sites().scale());
        // A bus may hold many devices, so this can be met exactly when unlimited PMUs can.
        Rows::new(&model, Cover::new(sites.costs().to_vec())?, &control)?.repair(&[], &control)?;
        let wiring = pmuplace_planning::wire(
            &model,
            channels,
            &self.observed(control, move |cost| money.amount(cost)),
        )?;

        let (pmus, installed) = (wiring.pmus(), sites.installed());
        let mut devices = Vec::new();
        for bus in self.network.buses() {
            let old = usize::from(installed.binary_search(&bus).is_ok());
            let mut shares = wiring.far_ends[bus.get()].chunks(channels);
            for at in 0..old + wiring.devices[bus.get()] as usize {
                let mut measures = shares.next().unwrap_or_default().to_vec();
                measures.sort_unstable();
                devices.push(Device { bus, installed: at < old, measures });
            }
        }
        if !super::wired(&model, &devices).check(&pmus).is_observable() {
            return Err(Error::Refused("bilp"));
        }
        let cost = pmus.iter().map(|bus| sites.costs()[bus.get()]).sum();
        let sori = devices
            .iter()
            .map(|device| {
                1 + device.measures.iter().filter(|&&far| !self.network.is_star_point(far)).count()
            })
            .sum();
        Ok(Placement {
            status: if wiring.lower_bound >= cost { Status::Optimal } else { Status::Feasible },
            count: pmus.len(),
            cost: money.amount(cost),
            lower_bound: Some(money.amount(wiring.lower_bound)),
            solver: "bilp",
            constraints: wiring.constraints,
            devices,
            ..Placement::new(&model, pmus, sori, began)
        })
    }
}

impl Budgeting<'_> {
    fn plan(&mut self, budgets: &[f64], control: &Control) -> Result<Plan, Error> {
        let (model, sites, money) = (self.model, self.model.sites(), self.model.sites().scale());
        let free = budgets.iter().map(|&budget| {
            money.units_within(budget).min(Cover::MAX_TOTAL).checked_sub(self.required)
        });
        let free: Vec<Cost> = free
            .collect::<Option<_>>()
            .ok_or_else(|| model.over_budget(money.amount(self.required), budgets[0]))?;
        let rollout = self.planner.solve(&free, control)?;

        let (mut stages, mut score): (Vec<Stage>, Cost) = (Vec::new(), 0);
        let total: Cost = self.weights.iter().sum();
        for (columns, &budget) in rollout.stages.iter().zip(budgets) {
            let pmus = sites.pmus(columns);
            let (check, cost) = (model.check(&pmus), sites.cost_of(&pmus));
            let before = stages.last().map_or(&[][..], |stage| &stage.pmus);
            let added: Vec<_> =
                pmus.iter().copied().filter(|bus| before.binary_search(bus).is_err()).collect();
            if cost > money.units_within(budget) || before.len() + added.len() != pmus.len() {
                return Err(Error::Refused("bilp"));
            }
            let weight =
                total - check.unobserved.iter().map(|bus| self.weights[bus.get()]).sum::<Cost>();
            score += weight;
            stages.push(Stage {
                budget,
                added,
                substations: sites.substations(&pmus),
                pmus,
                cost: money.amount(cost),
                observed: model.network().bus_count() - check.unobserved.len(),
                weight: self.scale.amount(weight),
            });
        }
        Ok(Plan {
            status: if score >= rollout.upper_bound { Status::Optimal } else { Status::Feasible },
            score: self.scale.amount(score),
            upper_bound: self.scale.amount(rollout.upper_bound),
            stages,
            installed: sites.installed(),
            total_weight: self.scale.amount(total),
            topological_only: model.is_topological_only(),
            elapsed: self.began.elapsed(),
        })
    }
}
