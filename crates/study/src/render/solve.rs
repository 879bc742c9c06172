//! The result of `solve`.

use pmuplace_observability::{Model, Pmu, WorstError};
use pmuplace_output::{Sheet, blank, counted, grouped, row};
use pmuplace_report::Report;
use pmuplace_topology::{BusIndex, Network, PLACEMENT_FORMAT};
use serde::Serialize;

use super::explanation::{Explained, ExplanationJson};
use super::json::{Amount, DeviceJson, Ids, WorstJson, printed};
use super::prices::{self, PricesJson};
use super::text::{self, Summary, yes_no};
use super::{Origin, Render, TOPOLOGICAL, worst_error};
use crate::{Error, Explanation, Placement, Price, Prices, Study};

pub(crate) struct SolveResult<'a> {
    pub(crate) network: &'a Network,
    pub(crate) origin: Origin,
    /// The number of buses that are required to be observed.
    pub(crate) required: usize,
    pub(crate) placement: Placement,
    pub(crate) explanation: Option<Explanation>,
    pub(crate) prices: Option<Prices>,
}

#[derive(Serialize)]
struct SolveJson<'a> {
    format_version: u32,
    network: &'a str,
    status: String,
    count: usize,
    cost: Amount,
    lower_bound: Option<Amount>,
    pmus: Ids<'a>,
    installed: Ids<'a>,
    sori: usize,
    solver: &'a str,
    constraints: usize,
    solve_seconds: f64,
    topological_only: bool,
    substations: &'a [String],
    channels: Vec<DeviceJson<'a>>,
    buses: usize,
    branches: usize,
    fallback: bool,
    #[serde(flatten)]
    worst: WorstJson<'a>,
    #[serde(flatten)]
    explanation: Option<ExplanationJson<'a>>,
    #[serde(flatten)]
    starts: Option<StartsJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    prices: Option<PricesJson<'a>>,
    #[serde(flatten)]
    origin: &'a Origin,
}

#[derive(Serialize)]
struct StartsJson<'a> {
    starts: usize,
    failed_starts: usize,
    best_starts: usize,
    alternatives: Vec<Ids<'a>>,
}

impl SolveResult<'_> {
    fn worst(&self) -> Option<WorstError> {
        worst_error(self.placement.worst_bus, self.placement.worst_error)
    }

    fn explained(&self) -> Option<Explained<'_>> {
        Some(Explained { network: self.network, explanation: self.explanation.as_ref()? })
    }

    fn headline(&self) -> String {
        let placement = &self.placement;
        let bought = if placement.substations.is_empty() {
            counted(placement.count, "PMU", "PMUs")
        } else {
            counted(placement.count, "substation", "substations")
        };
        let buses = text::required_buses(self.network, self.required);
        format!("{bought} for {buses}, {}", text::quality(placement.status, placement.gap()))
    }

    fn summarise_solver(&self, summary: &mut Summary) {
        let placement = &self.placement;
        let stand_in = if placement.fallback { "a greedy stand-in for " } else { "" };
        let rows = counted(placement.constraints, "constraint", "constraints");
        let (solver, elapsed) = (placement.solver, placement.elapsed);
        summary.line("Solver", format!("{stand_in}{solver}, {elapsed:.1?}, {rows} after presolve"));
        if let Some(starts) = &placement.starts {
            let distinct = counted(starts.alternatives.len(), "placement", "distinct placements");
            let (total, best, failed) = (starts.total, starts.best, starts.failed);
            summary.line(
                "Starts",
                format!("{total}: {best} reached this cost, in {distinct}; {failed} failed"),
            );
        }
    }
}

impl Render for SolveResult<'_> {
    fn text(&self) -> String {
        let Self { network, placement, .. } = self;
        let mut summary = Summary::new(network, &self.headline());
        summary.line("Network", text::size_of(network));
        summary.list("Substations", &placement.substations);
        summary.buses("PMUs at", &placement.pmus);
        summary.buses("Installed", &placement.installed);
        summary.line("Cost", grouped(placement.cost));
        if let Some(bound) = placement.lower_bound {
            summary.line("Lower bound", grouped(bound));
        }
        summary.worst_error(self.worst());
        summary.error_assumptions(&self.origin.error_assumptions);
        summary.line("SORI", grouped(placement.sori));
        self.summarise_solver(&mut summary);
        let mut tables = text::devices_table(network, &placement.devices);
        if let Some(prices) = &self.prices {
            tables += &prices::text(network, prices, placement.cost);
        }
        if let Some(explained) = self.explained() {
            explained.summarise(&mut summary);
            tables += &text::failures_table(network, &explained.explanation.critical);
            tables += &explained.table();
        }
        summary.text + &tables
    }

    fn json(&self) -> String {
        let Self { network, placement, .. } = self;
        printed(&SolveJson {
            format_version: PLACEMENT_FORMAT,
            network: network.name(),
            status: placement.status.to_string(),
            count: placement.count,
            cost: Amount(placement.cost),
            lower_bound: placement.lower_bound.map(Amount),
            pmus: network.ids(&placement.pmus),
            installed: network.ids(&placement.installed),
            sori: placement.sori,
            solver: placement.solver,
            constraints: placement.constraints,
            solve_seconds: placement.elapsed.as_secs_f64(),
            topological_only: placement.topological_only,
            substations: &placement.substations,
            channels: DeviceJson::all(network, &placement.devices),
            buses: network.bus_count(),
            branches: network.branches().len(),
            fallback: placement.fallback,
            prices: self.prices.as_ref().map(|prices| PricesJson::new(network, prices)),
            origin: &self.origin,
            worst: WorstJson::new(network, self.worst()),
            explanation: self.explained().map(|explained| explained.json()),
            starts: placement.starts.as_ref().map(|starts| StartsJson {
                starts: starts.total,
                failed_starts: starts.failed,
                best_starts: starts.best,
                alternatives: starts.alternatives.iter().map(|pmus| network.ids(pmus)).collect(),
            }),
        })
    }

    fn sheet(&self) -> Sheet {
        if let Some(explained) = self.explained() {
            return explained.sheet();
        }
        let Self { network, placement, .. } = self;
        let line = |pmu: BusIndex, installed: bool, measures: Vec<&str>| {
            let bus = network.bus(pmu);
            row![
                bus.id,
                blank(bus.name.as_ref()),
                blank(bus.kv),
                yes_no(installed),
                measures.join(" ")
            ]
        };
        let mut rows = Vec::new();
        for device in &placement.devices {
            rows.push(line(device.bus, device.installed, device.far_ids(network)));
        }
        if rows.is_empty() {
            let mut pmus: Vec<_> = placement.pmus.iter().map(|&pmu| (pmu, false)).collect();
            pmus.extend(placement.installed.iter().map(|&pmu| (pmu, true)));
            pmus.sort();
            for (pmu, installed) in pmus {
                rows.push(line(pmu, installed, network.ids(network.neighbours(pmu))));
            }
        }
        let sheet = Sheet::new(["bus", "name", "kv", "installed", "measures"], rows);
        if placement.devices.iter().all(|device| device.circuits.is_empty()) {
            return sheet;
        }
        sheet.with_column(
            "circuits",
            placement.devices.iter().map(|device| device.circuits.join(" ")),
        )
    }

    fn report<'a>(&self, study: &Study<'a>) -> Option<Result<Report<'a>, Error>> {
        Some(study.report(&self.placement))
    }

    fn stages(&self, study: &Study, model: &Model) -> Result<Vec<Vec<Pmu>>, Error> {
        Ok(vec![study.pmus_of(model, &self.placement.pmus, &self.placement.devices)?])
    }

    fn warnings(&self, study: &Study) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.placement.fallback {
            warnings.push("the solver was stopped before it had a valid answer, so this is a greedy placement".into());
        }
        if self.placement.topological_only {
            warnings.push(TOPOLOGICAL.into());
        }
        let can_prove = self.placement.lower_bound.is_some();
        let needs_time =
            |price: Price| price == Price::Unknown || (can_prove && !price.is_proved());
        if let Some(prices) = &self.prices
            && prices.all().any(needs_time)
        {
            warnings
                .push("the time ran out before every price was settled; raise --time-limit".into());
        }
        warnings.extend(study.spec.error_warning(self.network, self.worst()));
        warnings
    }
}
