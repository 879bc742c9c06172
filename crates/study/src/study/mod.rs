//! A study: a network, its requirements and a solver, with a method for each question.

mod bills;
mod checks;
mod optima;
mod placements;
mod plans;
mod prices;
mod setters;
mod settings;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use pmuplace_cover::{Control, Presolve, Solver};
use pmuplace_network::AsNetwork;
use pmuplace_observability::{Model, Pmu, Specification, invalid};
use pmuplace_optimiser::{Catalogue, Method};
use pmuplace_topology::Network;

pub(crate) use bills::bill;
pub use optima::Optima;
pub use prices::{Price, Prices};
pub use settings::{Progress, with_work_counter};

use crate::{Device, Error};

/// The limits on identical PMUs at one bus, which are tried in turn. Two survive the loss of one, so
/// a higher limit is tried only if a requirement asks for more.
const IDENTICAL_PMU_LIMITS: [usize; 4] =
    [2, 4, 8, pmuplace_observability::Sites::MAX_IDENTICAL_PMUS];

fn unsupported(what: &str, with: &str) -> Error {
    invalid(format!("{what} cannot be combined with {with}")).into()
}

/// A network, what is required of a placement on it, and how to solve for one.
#[derive(Clone)]
pub struct Study<'a> {
    pub(crate) network: &'a Network,
    /// Further topologies that the same PMUs must serve.
    pub(crate) others: Vec<&'a Network>,
    pub(crate) spec: Specification,
    /// The installed devices whose wiring is known.
    wired_already: Vec<Device>,
    pub(crate) numerical: bool,
    pub(crate) maximize_redundancy: bool,
    pub(crate) complete: bool,
    /// The files, other than the network, that it was made from.
    pub(crate) tables: Vec<String>,
    solver: Arc<dyn Solver>,
    presolve: Option<Presolve>,
    time_limit: Duration,
    control: Control,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl fmt::Debug for Study<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let also = Vec::from_iter(self.others.iter().map(|other| other.name()));
        f.debug_struct("Study")
            .field("network", &self.network.name())
            .field("also", &also)
            .field("requirements", &self.spec)
            .field("solver", &self.solver.name())
            .finish_non_exhaustive()
    }
}

impl<'a> Study<'a> {
    /// Asks for every bus to be observed, by the default solver, within 60 seconds.
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            others: Vec::new(),
            spec: Specification::default(),
            wired_already: Vec::new(),
            numerical: false,
            maximize_redundancy: false,
            complete: false,
            tables: Vec::new(),
            solver: Arc::new(crate::solvers::exact()),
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

    pub(crate) fn model(&self, numerical: bool) -> Result<Model<'a>, Error> {
        let others: Vec<_> = self.others.iter().map(|&other| other.as_network()).collect();
        let mut model = Model::new(self.network, &others, &self.spec, numerical)?;
        if self.spec.sites.is_wired() {
            let installed =
                |device: &Device| device.pmu(&model).map(|pmu| Pmu { installed: true, ..pmu });
            let devices = self.wired_already.iter().map(installed).collect::<Result<_, _>>()?;
            model.set_wired_already(devices);
        }
        Ok(model)
    }

    fn catalogue(&self) -> Result<Catalogue<'a>, Error> {
        Catalogue::new(self.model(true)?, IDENTICAL_PMU_LIMITS[0])
    }

    /// Runs a search, and runs it again on a larger catalogue if it reaches the limit on identical PMUs.
    fn search<T>(
        &self,
        mut search: impl FnMut(&Catalogue<'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut catalogue = self.catalogue()?;
        let mut outcome = search(&catalogue);
        for &limit in &IDENTICAL_PMU_LIMITS[1..] {
            if catalogue.reached_identical_pmu_limit() {
                catalogue = Catalogue::new(self.model(true)?, limit)?;
                outcome = search(&catalogue);
            }
        }
        outcome
    }

    fn method(&self) -> Method<'_> {
        Method {
            solver: &*self.solver,
            presolve: self.presolve.unwrap_or(self.solver.presolve()),
            keeps_every_column: false,
            settings: pmuplace_optimiser::Settings::default(),
        }
    }
}
