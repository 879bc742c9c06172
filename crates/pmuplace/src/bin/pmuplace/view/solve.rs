//! The result of `solve`.

use pmuplace::{BusIndex, Network, Placement};
use pmuplace_output::{Sheet, grouped, row};
use serde_json::{Value, json};

use super::explanation::failures_text;
use super::{Explained, Summary, View, blank, counted, list, number, yes_no};

pub(crate) struct Solved<'a> {
    pub(crate) network: &'a Network,
    pub(crate) placement: &'a Placement,
    pub(crate) explained: Option<Explained<'a>>,
}

impl View for Solved<'_> {
    fn text(&self) -> String {
        let Self { network, placement, explained } = *self;
        let quality = super::quality(placement.status, placement.gap());
        let (one, many) = if placement.substations.is_empty() {
            ("PMU", "PMUs")
        } else {
            ("substation", "substations")
        };
        let bought = counted(placement.count, one, many);
        let buses = counted(network.bus_count(), "bus", "buses");
        let mut summary = Summary::new(network, &format!("{bought} for {buses}, {quality}"));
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
        summary.line("SORI", grouped(placement.sori));
        let rows = counted(placement.constraints, "constraint", "constraints");
        summary.line(
            "Solver",
            format!("{}, {:.1?}, {rows} after presolve", placement.solver, placement.elapsed),
        );
        if let Some(starts) = &placement.starts {
            let distinct = counted(starts.alternatives.len(), "placement", "distinct placements");
            let fate = format!(
                "{} reached this cost, in {distinct}; {} failed",
                starts.best, starts.failed
            );
            summary.line("Starts", format!("{}: {fate}", starts.total));
        }
        explained.inspect(|explained| explained.summarise(&mut summary));
        let wiring = placement
            .devices
            .iter()
            .map(|device| row![network.id(device.bus), list(network, &device.measures)]);
        let wiring = (!placement.devices.is_empty())
            .then(|| Sheet::new(["PMU at", "measures the branches to"], wiring));
        let proof = explained.map(|explained| {
            failures_text(network, &explained.explanation.critical) + &explained.text()
        });
        summary.0 + &blank(wiring.map(|wiring| format!("\n{}", wiring.to_text()))) + &blank(proof)
    }

    fn json(&self) -> Value {
        let Self { network, placement, explained } = *self;
        let mut json = json!({
            "format_version": pmuplace::topology::PLACEMENT_FORMAT,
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
            "channels": placement.devices.iter().map(|device| {
                json!({ "bus": network.id(device.bus), "to": network.ids(&device.measures), "installed": device.installed })
            }).collect::<Value>(),
        });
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
        if let Some(explained) = self.explained {
            return explained.sheet();
        }
        let Self { network, placement, .. } = *self;
        let line = |pmu: BusIndex, installed: bool, measures: &[BusIndex]| {
            let bus = network.bus(pmu);
            (
                pmu,
                row![
                    bus.id,
                    blank(bus.name.as_ref()),
                    blank(bus.kv),
                    yes_no(installed),
                    network.ids(measures).join(" ")
                ],
            )
        };
        let mut rows: Vec<_> = placement
            .devices
            .iter()
            .map(|device| line(device.bus, device.installed, &device.measures))
            .collect();
        if rows.is_empty() {
            let all = placement
                .pmus
                .iter()
                .map(|&pmu| (pmu, false))
                .chain(placement.installed.iter().map(|&pmu| (pmu, true)));
            rows.extend(all.map(|(pmu, installed)| line(pmu, installed, network.neighbours(pmu))));
            rows.sort_by_key(|row| row.0);
        }
        Sheet::new(
            ["bus", "name", "kv", "installed", "measures"],
            rows.into_iter().map(|row| row.1),
        )
    }
}
