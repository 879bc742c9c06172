//! The cheapest placement.

use std::time::Instant;

use pmuplace_bilp::Dialect;
use pmuplace_cover::{Column, Cover};
use pmuplace_observability::{Check, Model, Pmu};
use pmuplace_optimiser::{Catalogue, Objective, Ties, export, first_cover, least_cost};
use pmuplace_topology::BusIndex;

use super::{Study, unsupported};
use crate::{Device, Error, Placement, Starts, Status};

/// The bus of each of these PMUs that is not installed already.
pub(super) fn new_buses(pmus: &[Pmu]) -> Vec<BusIndex> {
    pmus.iter().filter(|pmu| !pmu.installed).map(|pmu| pmu.bus).collect()
}

/// The substations that these PMUs equip, if whole substations are bought.
pub(super) fn substations(model: &Model, pmus: &[Pmu]) -> Vec<String> {
    let bought = model.asked().per_substation.then(|| model.sites().purchases(pmus));
    bought
        .iter()
        .flatten()
        .filter_map(|&bus| model.sites().substation(bus))
        .map(String::from)
        .collect()
}

impl Study<'_> {
    /// Finds the cheapest placement that meets the requirements. Where impedances are known, the
    /// equations that it relies on are tested for rank too.
    pub fn solve(&self) -> Result<Placement, Error> {
        self.solve_and_export(None).map(|(placement, _)| placement)
    }

    /// Also gives the rows that it took, as a file for other solvers.
    pub(crate) fn solve_and_export(
        &self,
        dialect: Option<Dialect>,
    ) -> Result<(Placement, Option<String>), Error> {
        if self.maximize_redundancy && self.asked.channels.is_some() {
            return Err(unsupported("--channels", "--maximize-redundancy"));
        }
        self.warm_up()?;
        let (began, control) = (Instant::now(), self.start_clock());
        let ties = if self.maximize_redundancy { Ties::Redundant } else { Ties::Frugal };
        self.search(|catalogue| {
            let (model, objective) = (catalogue.model(), Objective::new(catalogue, ties));
            let control = self.observed(control.clone(), move |value| objective.cost(value));
            let (found, rows) = least_cost(catalogue, objective, self.method(), &control)?;

            let (pmus, check) = self.verified(catalogue, &found.columns)?;
            let cost = model.sites().price(&pmus);
            if cost != objective.units(found.value) {
                return Err(Error::Refused(self.solver.name()));
            }
            let starts = found.starts.map(|starts| self.verified_starts(catalogue, &starts));
            let elapsed = began.elapsed();
            let (worst_bus, worst_error) = model.worst_with(&pmus);
            let placement = Placement {
                status: if found.proved { Status::Optimal } else { Status::Feasible },
                pmus: new_buses(&pmus),
                installed: model.sites().installed().to_vec(),
                count: model.sites().purchases(&pmus).len(),
                cost: model.sites().scale().amount(cost),
                lower_bound: found.bound.map(|bound| objective.cost(bound)),
                sori: check.sori,
                solver: self.solver.name(),
                constraints: found.constraints,
                starts: starts.transpose()?,
                fallback: found.fallback,
                topological_only: check.topological_only,
                substations: substations(model, &pmus),
                devices: Device::all(model, &pmus),
                worst_error,
                worst_bus,
                elapsed,
            };
            Ok((placement, dialect.map(|dialect| export(catalogue, &rows, found.proved, dialect))))
        })
    }

    /// The covering problem that the solver is first given, before presolve.
    pub fn cover(&self) -> Result<Cover, Error> {
        first_cover(&self.catalogue()?)
    }

    /// The PMUs that these columns stand for, if the checker accepts them.
    pub(super) fn verified(
        &self,
        catalogue: &Catalogue,
        columns: &[Column],
    ) -> Result<(Vec<Pmu>, Check), Error> {
        let pmus = catalogue.pmus(columns);
        let check = catalogue.model().check(&pmus);
        check.is_observable().then_some((pmus, check)).ok_or(Error::Refused(self.solver.name()))
    }

    fn verified_starts(
        &self,
        catalogue: &Catalogue,
        starts: &pmuplace_cover::Starts,
    ) -> Result<Starts, Error> {
        let alternatives = starts.best.iter().map(|(columns, _)| {
            self.verified(catalogue, columns).map(|(pmus, _)| new_buses(&pmus))
        });
        Ok(Starts {
            total: starts.total,
            failed: starts.failed,
            best: starts.best.iter().map(|(_, hits)| hits).sum(),
            alternatives: alternatives.collect::<Result<_, _>>()?,
        })
    }
}
