//! Every optimal placement of a study.

use pmuplace_cover::{Column, Control};
use pmuplace_exact::BigUint;
use pmuplace_observability::{Pmu, Sites, invalid};
use pmuplace_optimiser::{Objective, Ties};
use pmuplace_topology::BusIndex;

use super::placements::new_buses;
use super::unsupported;
use crate::{Error, Status, Study};

/// The optimal placements of a study. They are worked out as they are asked for.
pub struct Optima<'a> {
    study: Study<'a>,
    control: Control,
    found: pmuplace_optimiser::Optima<'a>,
}

impl<'a> Study<'a> {
    /// Finds all the cheapest placements, and counts them if the network's treewidth is small enough.
    /// With [`maximize_redundancy`](Self::maximize_redundancy), only those with the highest SORI.
    pub fn optima(&self) -> Result<Optima<'a>, Error> {
        if self.spec.sites.is_wired() {
            return Err(unsupported("optima", self.spec.sites.wire_option()));
        }
        self.warm_up()?;
        let control = self.start_clock();
        let catalogue = self.catalogue()?;
        let ties = if self.maximize_redundancy { Ties::Redundant } else { Ties::Any };
        let objective = Objective::new(&catalogue, ties);
        let watched = self.observed(control.clone(), move |value| objective.cost(value));
        let found =
            pmuplace_optimiser::Optima::find(catalogue, objective, self.method(), &watched)?;
        Ok(Optima { study: self.clone(), control, found })
    }
}

impl Optima<'_> {
    /// Counting gives up before it needs more memory than this.
    pub const MEMORY_LIMIT_MIB: usize = pmuplace_exact::MEMORY_LIMIT_MIB;

    /// Whether the cost is proved to be the least.
    pub fn status(&self) -> Status {
        if self.found.is_proved() { Status::Optimal } else { Status::Feasible }
    }

    /// Whether the time is up, or the search was cancelled.
    pub(crate) fn should_stop(&self) -> bool {
        self.control.should_stop()
    }

    fn sites(&self) -> &Sites {
        self.found.catalogue().model().sites()
    }

    fn first(&self) -> Vec<Pmu> {
        self.found.catalogue().pmus(self.found.first())
    }

    /// The number of new PMUs, or substations, in the first placement. If costs differ between
    /// buses, other optima may have another number.
    pub fn count(&self) -> usize {
        self.sites().purchases(&self.first()).len()
    }

    /// What each placement costs.
    pub fn cost(&self) -> f64 {
        self.sites().scale().amount(self.sites().price(&self.first()))
    }

    /// How many there are, or `None` if they could not be counted.
    pub fn total(&self) -> Option<&BigUint> {
        self.found.total()
    }

    /// The buses that get a new PMU in all of them, if they were counted.
    pub fn always(&self) -> Option<Vec<BusIndex>> {
        let columns = self.found.columns_where(|chosen| chosen == Some(true))?;
        Some(new_buses(&self.found.catalogue().pmus(&columns)))
    }

    /// The buses that have a PMU in none of them, if they were counted.
    pub fn never(&self) -> Option<Vec<BusIndex>> {
        let columns = self.found.columns_where(|chosen| chosen != Some(false))?;
        let used = self.found.catalogue().pmus(&columns);
        Some(self.study.network.buses().filter(|&bus| Pmu::at(&used, bus).is_empty()).collect())
    }

    /// The buses that get a new PMU, in file order, if the checker accepts them.
    fn checked(&self, columns: &[Column]) -> Result<Vec<BusIndex>, Error> {
        self.study.verified(self.found.catalogue(), columns).map(|(pmus, _)| new_buses(&pmus))
    }

    /// Distinct placements, one at a time. If they were counted, these are all of them. Otherwise
    /// they are those that are found within the time limit.
    pub fn iter(&self) -> impl Iterator<Item = Result<Vec<BusIndex>, Error>> {
        self.found.iter(self.study.method(), &self.control).map(|columns| self.checked(&columns))
    }

    /// Distinct placements, drawn uniformly from all of them. That needs them to be counted.
    pub fn sample(
        &self,
        seed: u64,
    ) -> Result<impl Iterator<Item = Result<Vec<BusIndex>, Error>>, Error> {
        let uncounted =
            "the optima of this study cannot be counted, so they cannot be sampled uniformly";
        let drawn = self.found.sample(seed).ok_or_else(|| invalid(uncounted))?;
        Ok(drawn.map(|columns| self.checked(&columns)))
    }
}
