//! The result of `solve`.

use pmuplace::{Network, Placement, Status};
use pmuplace_output::{Sheet, grouped, row};
use serde_json::{Value, json};

use super::explanation::failures_text;
use super::{Explained, Summary, View, blank, counted, number};

pub(crate) struct Solved<'a> {
    pub(crate) network: &'a Network,
    pub(crate) placement: &'a Placement,
    pub(crate) explained: Option<Explained<'a>>,
}

impl View for Solved<'_> {
    fn text(&self) -> String {
        let Self { network, placement, explained } = *self;
        let quality = match (placement.status, placement.gap()) {
            (Status::Optimal, _) => "proved optimal".to_owned(),
            (_, Some(gap)) => format!("not proved optimal (gap {:.2}%)", 100.0 * gap),
            (_, None) => "not proved optimal".to_owned(),
        };
        let bought = counted(placement.count, "PMU", "PMUs");
        let buses = counted(network.bus_count(), "bus", "buses");
        let mut summary = Summary::new(network, &format!("{bought} for {buses}, {quality}"));
        summary.buses("PMUs at", network, &placement.pmus).line("Cost", grouped(placement.cost));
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
        let Some(explained) = explained else { return summary.0 };
        explained.summarise(&mut summary);
        summary.0 + &failures_text(network, &explained.explanation.critical) + &explained.text()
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
        let rows = self.placement.pmus.iter().map(|&pmu| {
            let bus = self.network.bus(pmu);
            row![bus.id, blank(bus.name.as_ref()), blank(bus.kv)]
        });
        Sheet::new(["bus", "name", "kv"], rows)
    }
}
