//! A question about a network.

mod asking;
#[cfg(feature = "highs")]
mod planning;
mod reporting;
mod running;
mod summary;
#[cfg(not(feature = "highs"))]
mod without_highs;

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pmuplace_cover::{Column, Control, Cover, Presolve, Solver};
use pmuplace_observability::{Check, Explanation, InvalidRequirement, Model, Requirements, Rows};
use pmuplace_topology::{BusIndex, Network};

pub use running::Progress;

use crate::objective::{Objective, Ties};
use crate::rounds::Rounds;
use crate::{Device, Error, Placement, SolverOptions, Starts, Status, solvers};

fn unsupported(what: &str, with: &str) -> Error {
    InvalidRequirement::new(format!("{what} cannot be combined with {with}")).into()
}

/// The model in which PMUs measure only what these devices do.
fn wired<'a>(model: &Model<'a>, devices: &[Device]) -> Model<'a> {
    let mut wiring = vec![Vec::new(); model.network().bus_count()];
    devices.iter().for_each(|device| wiring[device.bus.get()].extend(&device.measures));
    model.with_wiring(wiring)
}

/// A network, what is required of a placement on it, and how to solve for one.
#[derive(Clone)]
pub struct Study<'a> {
    pub(crate) network: &'a Network,
    pub(crate) requirements: Requirements,
    detect_zero_injection: bool,
    numerical: bool,
    /// Buses that have, or have not, zero injection whatever else says.
    zero_injection_overrides: Vec<(BusIndex, bool)>,
    pub(crate) maximize_redundancy: bool,
    channels: Option<NonZeroUsize>,
    solver: Arc<dyn Solver>,
    presolve: Option<Presolve>,
    time_limit: Duration,
    control: Control,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl fmt::Debug for Study<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study")
            .field("network", &self.network.name())
            .field("requirements", &self.requirements)
            .field("solver", &self.solver.name())
            .finish_non_exhaustive()
    }
}

impl<'a> Study<'a> {
    /// Asks for every bus to be observed, by the default solver, within 60 seconds.
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            requirements: Requirements::default(),
            detect_zero_injection: false,
            numerical: false,
            zero_injection_overrides: Vec::new(),
            maximize_redundancy: false,
            channels: None,
            solver: solvers(&SolverOptions::default()).swap_remove(0).into(),
            presolve: None,
            time_limit: Duration::from_secs(60),
            control: Control::new(),
            observer: None,
        }
    }

    /// The network that it asks about.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// Finds the cheapest placement that meets the requirements. Where impedances are known, the
    /// equations that it relies on are tested for rank too.
    pub fn solve(&self) -> Result<Placement, Error> {
        if let Some(channels) = self.channels {
            return self.solve_with_channels(channels.get());
        }
        let (began, control) = (Instant::now(), self.start_clock());
        let model = self.model(true)?;
        let ties = if self.maximize_redundancy { Ties::Redundant } else { Ties::Frugal };
        let (objective, cover) = Objective::new(&model, ties)?;
        let control = self.observed(control, move |value| objective.cost(value));
        let mut rows = Rows::new(&model, cover, &control)?;
        let outcome = self.rounds(&control).run(&mut rows)?;

        let solution = &outcome.solution;
        let verified =
            |columns: &[Column]| self.verified(&model, &objective.finish(rows.cover(), columns));
        let (pmus, check) = verified(&solution.columns)?;
        let starts = match &solution.starts {
            Some(starts) => Some(Starts {
                total: starts.total,
                failed: starts.failed,
                best: starts.best.iter().map(|best| best.1).sum(),
                alternatives: starts
                    .best
                    .iter()
                    .map(|best| Ok(verified(&best.0)?.0))
                    .collect::<Result<_, Error>>()?,
            }),
            None => None,
        };
        let value = rows.cover().cost_of(&solution.columns);
        if solution.lower_bound > Some(value) {
            return Err(Error::Refused(self.solver.name()));
        }
        let proved = solution.lower_bound.is_some_and(|bound| objective.is_proved(value, bound));
        Ok(Placement {
            status: if proved { Status::Optimal } else { Status::Feasible },
            lower_bound: solution.lower_bound.map(|bound| objective.cost(bound)),
            solver: self.solver.name(),
            constraints: outcome.constraints,
            starts,
            fallback: outcome.fallback,
            ..Placement::new(&model, pmus, check.sori, began)
        })
    }

    /// Finds out whether PMUs at these buses, with the installed ones, meet the requirements.
    pub fn check(&self, pmus: &[BusIndex]) -> Result<Check, Error> {
        Ok(self.model_for(pmus)?.check(pmus))
    }

    /// Says why each bus is observed, and which PMUs are critical, as [`check`](Self::check) sees it.
    pub fn explain(&self, pmus: &[BusIndex]) -> Result<Explanation, Error> {
        Ok(self.model_for(pmus)?.explain(pmus))
    }

    /// Explains a placement that this study gave, with its wiring if channels are limited.
    pub fn explain_placement(&self, placement: &Placement) -> Result<Explanation, Error> {
        Ok(self.model_of(placement)?.explain(&placement.pmus))
    }

    /// The model that a placement was solved under, with its wiring.
    fn model_of(&self, placement: &Placement) -> Result<Model<'a>, Error> {
        let model = self.model(true)?;
        model.vet(&[&placement.pmus[..], &placement.installed].concat())?;
        Ok(if placement.devices.is_empty() { model } else { wired(&model, &placement.devices) })
    }

    pub(crate) fn refuse_channels(&self, what: &str) -> Result<(), Error> {
        self.channels.map_or(Ok(()), |_| Err(unsupported(what, "--channels")))
    }

    fn model_for(&self, pmus: &[BusIndex]) -> Result<Model<'a>, Error> {
        self.refuse_channels("a check")?;
        if self.numerical && !self.network.has_impedances() && !self.network.branches().is_empty() {
            let reason = format!(
                "--numerical: {} does not give every impedance, so there is no rank to test",
                self.network.name()
            );
            return Err(InvalidRequirement::new(reason).into());
        }
        let model = self.model(self.numerical)?;
        model.vet(pmus)?;
        Ok(model)
    }

    /// The covering problem that the solver is first given, before presolve.
    pub fn cover(&self) -> Result<Cover, Error> {
        let model = self.model(true)?;
        let cover = Objective::new(&model, Ties::Any)?.1;
        Ok(Rows::new(&model, cover, &Control::new())?.cover().clone())
    }

    pub(crate) fn model(&self, numerical: bool) -> Result<Model<'a>, Error> {
        let mut asked = std::borrow::Cow::Borrowed(&self.requirements);
        if self.detect_zero_injection {
            let name = self.network.name();
            let unknown = || {
                format!("{name} says nothing of injections, so zero-injection buses must be listed")
            };
            let detected =
                self.network.zero_injection().ok_or_else(|| InvalidRequirement::new(unknown()))?;
            asked.to_mut().zero_injection.get_or_insert_default().extend(detected);
        }
        let (added, removed): (Vec<_>, Vec<_>) =
            self.zero_injection_overrides.iter().partition(|entry| entry.1);
        if !added.is_empty() || asked.zero_injection.is_some() && !removed.is_empty() {
            let removed: std::collections::HashSet<_> =
                removed.iter().map(|entry: &(BusIndex, bool)| entry.0).collect();
            let buses = asked.to_mut().zero_injection.get_or_insert_default();
            buses.retain(|bus| !removed.contains(bus));
            buses.extend(added.iter().map(|entry| entry.0));
        }
        Ok(Model::new(self.network, &asked, numerical)?)
    }

    pub(crate) fn rounds<'b>(&'b self, control: &'b Control) -> Rounds<'b> {
        Rounds {
            solver: &*self.solver,
            presolve: self.presolve.unwrap_or(self.solver.presolve()),
            control,
        }
    }

    /// The PMUs that these columns stand for, if the checker accepts them.
    pub(crate) fn verified(
        &self,
        model: &Model,
        columns: &[Column],
    ) -> Result<(Vec<BusIndex>, Check), Error> {
        let pmus = model.sites().pmus(columns);
        let check = model.check(&pmus);
        check.is_observable().then_some((pmus, check)).ok_or(Error::Refused(self.solver.name()))
    }
}
