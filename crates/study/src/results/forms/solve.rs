//! The result of `solve`.

use pmuplace_observability::{Model, Pmu};
use pmuplace_output::{Sheet, grouped, row};
use pmuplace_report::Report;
use pmuplace_topology::{BusIndex, Network};
use serde_json::{Value, json};

use super::explanation::failures_text;
use super::{Explained, Forms, Summary, Worst, blank, counted, number, yes_no};
use crate::{Error, Explanation, Placement, Study};

pub(crate) struct Solved<'a> {
    pub(crate) network: &'a Network,
    pub(crate) required: usize,
    pub(crate) placement: Placement,
    pub(crate) explanation: Option<Explanation>,
}

impl Solved<'_> {
    fn largest(&self) -> Worst {
        Worst { bus: self.placement.worst_bus, error: self.placement.worst_error }
    }

    fn explained(&self) -> Option<Explained<'_>> {
        self.explanation
            .as_ref()
            .map(|explanation| Explained { network: self.network, explanation })
    }
}

impl Forms for Solved<'_> {
    fn text(&self) -> String {
        let (network, placement, explained) = (self.network, &self.placement, self.explained());
        let quality = super::quality(placement.status, placement.gap());
        let (one, many) = if placement.substations.is_empty() {
            ("PMU", "PMUs")
        } else {
            ("substation", "substations")
        };
        let bought = counted(placement.count, one, many);
        let buses = super::required_buses(network, self.required);
        let mut summary = Summary::new(network, &format!("{bought} for {buses}, {quality}"));
        summary.network(network);
        if !placement.substations.is_empty() {
            summary.line("Substations", placement.substations.join(", "));
        }
        summary
            .buses("PMUs at", network, &placement.pmus)
            .buses("Installed", network, &placement.installed)
            .line("Cost", grouped(placement.cost));
        if let Some(bound) = placement.lower_bound {
            summary.line("Lower bound", grouped(bound));
        }
        self.largest().summarise(network, &mut summary);
        summary.line("SORI", grouped(placement.sori));
        let rows = counted(placement.constraints, "constraint", "constraints");
        let solver = if placement.fallback {
            format!("a greedy stand-in for {}", placement.solver)
        } else {
            placement.solver.to_owned()
        };
        summary
            .line("Solver", format!("{solver}, {:.1?}, {rows} after presolve", placement.elapsed));
        if let Some(starts) = &placement.starts {
            let distinct = counted(starts.alternatives.len(), "placement", "distinct placements");
            let fate = format!(
                "{} reached this cost, in {distinct}; {} failed",
                starts.best, starts.failed
            );
            summary.line("Starts", format!("{}: {fate}", starts.total));
        }
        explained.inspect(|explained| explained.summarise(&mut summary));
        let proof = explained.map(|explained| {
            failures_text(network, &explained.explanation.critical) + &explained.text()
        });
        summary.text + &super::devices_text(network, &placement.devices) + &blank(proof)
    }

    fn json(&self) -> Value {
        let (network, placement, explained) = (self.network, &self.placement, self.explained());
        let mut json = json!({
            "format_version": pmuplace_topology::PLACEMENT_FORMAT,
            "network": network.name(),
            "status": placement.status.to_string(),
            "count": placement.count,
            "cost": number(placement.cost),
            "lower_bound": placement.lower_bound.map(number),
            "pmus": network.ids(&placement.pmus),
            "installed": network.ids(&placement.installed),
            "sori": placement.sori,
            "solver": placement.solver,
            "constraints": placement.constraints,
            "solve_seconds": placement.elapsed.as_secs_f64(),
            "topological_only": placement.topological_only,
            "substations": placement.substations,
            "channels": super::devices_json(network, &placement.devices),
            "buses": network.bus_count(),
            "branches": network.branches().len(),
            "fallback": placement.fallback,
        });
        self.largest().extend(network, &mut json);
        explained.inspect(|explained| explained.extend(&mut json));
        if let Some(starts) = &placement.starts {
            json["starts"] = starts.total.into();
            json["failed_starts"] = starts.failed.into();
            json["best_starts"] = starts.best.into();
            json["alternatives"] =
                starts.alternatives.iter().map(|pmus| network.ids(pmus)).collect();
        }
        json
    }

    fn sheet(&self) -> Sheet {
        if let Some(explained) = self.explained() {
            return explained.sheet();
        }
        let (network, placement) = (self.network, &self.placement);
        let line = |pmu: BusIndex, installed: bool, measures: Vec<&str>| {
            let bus = network.bus(pmu);
            (
                pmu,
                row![
                    bus.id,
                    blank(bus.name.as_ref()),
                    blank(bus.kv),
                    yes_no(installed),
                    measures.join(" ")
                ],
            )
        };
        let mut rows: Vec<_> = placement
            .devices
            .iter()
            .map(|device| line(device.bus, device.installed, device.far_ids(network)))
            .collect();
        if rows.is_empty() {
            let all = placement
                .pmus
                .iter()
                .map(|&pmu| (pmu, false))
                .chain(placement.installed.iter().map(|&pmu| (pmu, true)));
            rows.extend(all.map(|(pmu, installed)| {
                line(pmu, installed, network.ids(network.neighbours(pmu)))
            }));
            rows.sort_by_key(|&(pmu, _)| pmu);
        }
        Sheet::new(
            ["bus", "name", "kv", "installed", "measures"],
            rows.into_iter().map(|(_, row)| row),
        )
    }

    fn report<'a>(&self, study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        Some(study.report(&self.placement))
    }

    fn pmus(&self, study: &Study, model: &Model) -> Option<Result<Vec<Pmu>, Error>> {
        Some(study.pmus_of(model, &self.placement.pmus, &self.placement.devices))
    }

    fn worst(&self) -> Option<Worst> {
        Some(self.largest())
    }

    fn warnings(&self) -> Vec<String> {
        let greedy =
            "the solver was stopped before it had a valid answer, so this is a greedy placement";
        super::those([
            (self.placement.fallback, greedy),
            (self.placement.topological_only, super::TOPOLOGICAL),
        ])
    }
}
