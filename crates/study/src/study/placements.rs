//! The cheapest placement.

use std::time::Instant;

use pmuplace_bilp::Dialect;
use pmuplace_cover::{Column, Cover, SolveError};
use pmuplace_observability::{Model, Pmu, Verdict};
use pmuplace_optimiser::{
    Catalogue, Conflict, Method, Objective, Ties, conflicts, export, first_cover, least_cost,
};
use pmuplace_topology::BusIndex;

use super::{Study, unsupported};
use crate::{Device, Error, Placement, Starts, Status};

/// The bus of each of these PMUs that is not installed already.
pub(super) fn new_buses(pmus: &[Pmu]) -> Vec<BusIndex> {
    pmus.iter().filter(|pmu| !pmu.installed).map(|pmu| pmu.bus).collect()
}

/// The substations that these PMUs equip, if whole substations are bought.
pub(super) fn substations(model: &Model, pmus: &[Pmu]) -> Vec<String> {
    if !model.spec().sites.per_substation {
        return Vec::new();
    }
    let sites = model.sites();
    sites
        .purchases(pmus)
        .into_iter()
        .filter_map(|bus| sites.substation(bus))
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
        if self.maximize_redundancy && self.spec.sites.is_wired() {
            return Err(unsupported(self.spec.sites.wire_option(), "--maximize-redundancy"));
        }
        self.warm_up()?;
        let began = Instant::now();
        let control = self.start_clock();
        let ties = if self.maximize_redundancy { Ties::Redundant } else { Ties::Frugal };
        // A search that is repeated with more identical PMUs may end with less than the one before.
        let mut best: Option<(Placement, Option<String>)> = None;
        let outcome = self.search(|catalogue| {
            if best.is_some() && control.should_stop() {
                return Ok(());
            }
            let model = catalogue.model();
            let objective = Objective::new(catalogue, ties);
            let control = self.observed(control.clone(), move |value| objective.cost(value));
            let method = Method { keeps_every_column: dialect.is_some(), ..self.method() };
            let (found, rows) = least_cost(catalogue, objective, method, &control)?;

            let (pmus, verdict) = self.verified(catalogue, &found.columns)?;
            let cost = model.sites().price(&pmus);
            if cost != objective.units(found.value) {
                return Err(Error::Refused(self.solver.name()));
            }
            let starts = found.starts.map(|starts| self.verified_starts(catalogue, &starts));
            let elapsed = began.elapsed();
            let worst = model.worst_error_with(&pmus);
            let placement = Placement {
                status: if found.proved { Status::Optimal } else { Status::Feasible },
                pmus: new_buses(&pmus),
                installed: model.installed(),
                count: model.sites().purchases(&pmus).len(),
                cost: model.sites().scale().amount(cost),
                lower_bound: found.bound.map(|bound| objective.cost(bound)),
                sori: verdict.sori,
                solver: self.solver.name(),
                constraints: found.constraints,
                starts: starts.transpose()?,
                fallback: found.fallback,
                topological_only: model.is_topological_only(),
                substations: substations(model, &pmus),
                devices: Device::all(model, &pmus),
                worst_error: worst.map(|worst| worst.error),
                worst_bus: worst.map(|worst| worst.bus),
                elapsed,
            };
            if best.as_ref().is_none_or(|(old, _)| found.proved || placement.cost <= old.cost) {
                let exported = dialect.map(|form| export(catalogue, &rows, found.proved, form));
                best = Some((placement, exported));
            }
            Ok(())
        });
        match (outcome, best) {
            (Err(error @ Error::Refused(_)), _) | (Err(error), None) => Err(error),
            (_, best) => best.ok_or(SolveError::Stopped.into()),
        }
    }

    /// Every bus and branch that no placement can serve.
    pub(crate) fn conflicts(&self) -> Result<Vec<Conflict>, Error> {
        Ok(conflicts(&self.catalogue()?, &self.start_clock()))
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
    ) -> Result<(Vec<Pmu>, Verdict), Error> {
        let pmus = catalogue.pmus(columns);
        let verdict = catalogue.model().check(&pmus);
        if let Some(cause) = verdict.untested() {
            return Err(SolveError::Failed(cause.into()).into());
        } else if !verdict.holds() {
            return Err(Error::Refused(self.solver.name()));
        }
        Ok((pmus, verdict))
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
