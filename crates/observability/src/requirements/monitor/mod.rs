//! `--monitor`: the currents of certain branches are measured, in the intact main network.

mod selection;

use clap::Args;
use pmuplace_cover::Control;
use pmuplace_network::{BusIndex, Network};
use pmuplace_output::counted;

use super::{Demand, Need, NeedRequest, NeedSink, Requirement, Scope};
use crate::equations::OutOfService;
use crate::grid::Grid;
use crate::options::{
    Fault, Highlight, Inputs, List, OptionGroup, Relaxation, WHAT_IS_SEEN, as_typed, items,
};
use crate::{
    Channel, CheckedPmus, Consequence, Infeasible, InvalidRequirement, Model, Places, Pmu,
    Specification, Violation, ViolationKind, invalid,
};

use selection::{between, pairs_named};

const UNMONITORED: ViolationKind = ViolationKind {
    name: "unmonitored",
    label: "Not monitored",
    one: "branch is not monitored",
    many: "branches are not monitored",
    consequence: Consequence::Incomplete,
};

type Pair = [BusIndex; 2];

/// The branches whose currents must be measured.
#[derive(Args, Clone, Debug, Default)]
pub struct MonitorOptions {
    /// Measure the current of these branches: all, ties, lines, transformers, a filter for both ends, or @FILE with from,to
    #[arg(long, value_name = "WHAT", help_heading = WHAT_IS_SEEN)]
    pub monitor: Vec<List<Pair>>,
    /// Measure each monitored branch at both ends
    #[arg(long, help_heading = WHAT_IS_SEEN)]
    pub both_ends: bool,
}

impl MonitorOptions {
    /// The connections to measure, in order. A star point comes second.
    fn connections(&self, network: &Network) -> Vec<Pair> {
        let mut all: Vec<_> =
            items(&self.monitor).flat_map(|&pair| between(network, pair)).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}

impl OptionGroup for MonitorOptions {
    fn describe(&self, model: &Model) -> Vec<String> {
        if self.monitor.is_empty() {
            return Vec::new();
        }
        let branches =
            counted(self.connections(model.network()).len(), "branch is", "branches are");
        let ends = if self.both_ends { "both ends" } else { "one end" };
        vec![format!("{branches} monitored at {ends}{}", as_typed(&self.monitor))]
    }

    fn resolve(&mut self, network: &Network, inputs: &mut Inputs) -> Result<(), Fault> {
        for list in &mut self.monitor {
            list.resolve(|what| pairs_named(&what.to_string_lossy(), network, inputs))?;
        }
        Ok(())
    }

    fn buses(&self) -> Vec<BusIndex> {
        items(&self.monitor).flatten().copied().collect()
    }

    fn validate(&self, _: &Specification, network: &Network) -> Result<(), InvalidRequirement> {
        if self.both_ends && self.monitor.is_empty() {
            return Err(invalid("--both-ends needs --monitor, to say which connections"));
        }
        for pair in items(&self.monitor) {
            if between(network, *pair).is_empty() {
                let pair = network.ids(pair).join("-");
                return Err(invalid(format!(
                    "{pair} is to be monitored, but no branch in service joins them"
                )));
            }
        }
        Ok(())
    }

    fn validate_plan(&self, complete: bool) -> Result<(), InvalidRequirement> {
        if !self.monitor.is_empty() && !complete {
            return Err(invalid(
                "--monitor needs --complete in a plan, whose score counts only buses",
            ));
        }
        Ok(())
    }

    fn requirements<'a>(&'a self, model: &'a Model) -> Vec<Box<dyn Requirement + 'a>> {
        if self.monitor.is_empty() {
            return Vec::new();
        }
        let network = model.network();
        vec![Box::new(Monitor {
            grid: model.main(),
            network,
            connections: self.connections(network),
            both_ends: self.both_ends,
        })]
    }

    fn relaxations(&self, spec: &Specification) -> Vec<Relaxation> {
        let mut all = Vec::new();
        if !self.monitor.is_empty() {
            all.push(Relaxation::new("monitor", spec, |spec| spec.monitor = Self::default()));
        }
        if self.both_ends {
            all.push(Relaxation::new("both-ends", spec, |spec| spec.monitor.both_ends = false));
        }
        all
    }

    fn highlight(&self, model: &Model) -> Option<Highlight> {
        Some(Highlight { label: "Branch to monitor", branches: self.connections(model.network()) })
    }
}

struct Monitor<'a> {
    grid: &'a Grid<'a>,
    network: &'a Network,
    connections: Vec<Pair>,
    both_ends: bool,
}

impl Monitor<'_> {
    /// For each connection, one need that either end meets, or with `both_ends` one for each end.
    fn needs(&self) -> Vec<Need> {
        let mut needs = Vec::new();
        for (case, &[a, b]) in self.connections.iter().enumerate() {
            for circuit in self.grid.circuits(a, b, OutOfService::NONE) {
                let mut ends = vec![
                    Channel { site: a, node: b, circuit },
                    Channel { site: b, node: a, circuit },
                ];
                ends.retain(|end| !self.network.is_star_point(end.site));
                for channels in ends.chunks(if self.both_ends { 1 } else { 2 }) {
                    needs.push(Need {
                        channels: channels.into(),
                        demand: Demand::One,
                        bus: channels[0].site,
                        case,
                    });
                }
            }
        }
        needs
    }
}

fn is_measured(pmus: &[Pmu], channel: Channel) -> bool {
    Pmu::at(pmus, channel.site).iter().any(|pmu| pmu.has(channel))
}

impl Requirement for Monitor<'_> {
    fn violations(&self, CheckedPmus { pmus, .. }: CheckedPmus) -> Vec<Violation> {
        let is_monitored = |[a, b]: Pair, circuit| {
            let at_a = is_measured(pmus, Channel { site: a, node: b, circuit });
            let at_b = is_measured(pmus, Channel { site: b, node: a, circuit });
            // No PMU can stand at a star point.
            if self.both_ends && !self.network.is_star_point(b) {
                at_a && at_b
            } else {
                at_a || at_b
            }
        };
        let unmonitored = self.connections.iter().copied().filter(|&[a, b]| {
            !self
                .grid
                .circuits(a, b, OutOfService::NONE)
                .into_iter()
                .all(|circuit| is_monitored([a, b], circuit))
        });
        Vec::from_iter(UNMONITORED.at(Places::Branches(unmonitored.collect())))
    }

    fn violated_needs(&mut self, request: NeedRequest) -> Vec<Need> {
        if matches!(request.scope, Scope::Buses(_)) {
            return Vec::new();
        }
        let mut needs = self.needs();
        needs.retain(|need| !need.channels.iter().any(|&end| is_measured(request.pmus, end)));
        needs
    }

    fn describe_unmet(&self, need: &Need) -> String {
        let ends = self.network.ids(&self.connections[need.case]).join("-");
        let how = if self.both_ends { " at both ends" } else { "" };
        format!("branch {ends} cannot be monitored{how}")
    }

    fn branch_of(&self, need: &Need) -> Option<Pair> {
        Some(self.connections[need.case])
    }

    fn initial_needs(&self, _: &Control, sink: NeedSink) -> Result<(), Infeasible> {
        self.needs().iter().try_for_each(sink)
    }

    fn is_lazy(&self) -> bool {
        false
    }
}
