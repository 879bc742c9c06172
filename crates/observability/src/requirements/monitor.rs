//! `--monitor`: the currents of certain branches are measured, in the intact main network.

use std::path::Path;

use clap::Args;
use pmuplace_cover::Control;
use pmuplace_input::{ReadError, Table};
use pmuplace_network::{BusIndex, Network, bus_in};
use pmuplace_output::counted;

use super::{Demand, Need, NeedRequest, NeedSink, Requirement, Scope};
use crate::options::{Fault, Highlight, Inputs, List, OptionGroup, WHAT_IS_SEEN, items};
use crate::{
    Channel, CheckedPmus, Consequence, Infeasible, InvalidRequirement, Model, Places, Pmu,
    Specification, Violation, ViolationKind, invalid,
};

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
    /// Measure the current of these branches: all, ties, a filter for both ends, or @FILE with from,to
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
        vec![format!("{branches} monitored at {ends}")]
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
            network,
            connections: self.connections(network),
            both_ends: self.both_ends,
        })]
    }

    fn highlight(&self, model: &Model) -> Option<Highlight> {
        Some(Highlight { label: "Branch to monitor", branches: self.connections(model.network()) })
    }
}

struct Monitor<'a> {
    network: &'a Network,
    connections: Vec<Pair>,
    both_ends: bool,
}

impl Monitor<'_> {
    /// For each connection, one need that either end meets, or with `both_ends` one for each end.
    fn needs(&self) -> Vec<Need> {
        let mut needs = Vec::new();
        for (case, &[a, b]) in self.connections.iter().enumerate() {
            let mut ends = vec![Channel { site: a, node: b }, Channel { site: b, node: a }];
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
        needs
    }
}

fn is_measured(pmus: &[Pmu], channel: Channel) -> bool {
    Pmu::at(pmus, channel.site).iter().any(|pmu| pmu.has(channel))
}

impl Requirement for Monitor<'_> {
    fn violations(&self, CheckedPmus { pmus, .. }: CheckedPmus) -> Vec<Violation> {
        let is_monitored = |&[a, b]: &Pair| {
            let at_a = is_measured(pmus, Channel { site: a, node: b });
            let at_b = is_measured(pmus, Channel { site: b, node: a });
            // No PMU can stand at a star point.
            if self.both_ends && !self.network.is_star_point(b) {
                at_a && at_b
            } else {
                at_a || at_b
            }
        };
        let unmonitored = self.connections.iter().copied().filter(|pair| !is_monitored(pair));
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

    fn initial_needs(&self, _: &Control, sink: NeedSink) -> Result<(), Infeasible> {
        self.needs().iter().try_for_each(sink)
    }

    fn is_lazy(&self) -> bool {
        false
    }
}

/// The connections from one bus to another: their own, and the two windings through a star point.
fn between(network: &Network, [a, b]: Pair) -> Vec<Pair> {
    let mut connections = Vec::new();
    if network.circuits(a, b) > 0 {
        connections.push([a.min(b), a.max(b)]);
    }
    for &star in network.neighbours(a) {
        if network.is_star_point(star) && a != b && network.circuits(star, b) > 0 {
            connections.extend([[a, star], [b, star]]);
        }
    }
    connections
}

/// The pairs of buses that `all`, `ties`, a filter or `@FILE` stands for.
fn pairs_named(what: &str, network: &Network, inputs: &mut Inputs) -> Result<Vec<Pair>, Fault> {
    if let Some(path) = what.strip_prefix('@') {
        let pairs = read_pairs(inputs.add_table(path.as_ref()), network)?;
        if pairs.is_empty() {
            inputs.warnings.push(format!("{path} lists no branch, so --monitor asks for nothing"));
        }
        return Ok(pairs);
    }
    let name = network.name();
    let mut pairs = joined_pairs(network);
    if what.trim().eq_ignore_ascii_case("ties") {
        let area = |bus| network.bus(bus).area.as_ref();
        if let Some(bus) = network.buses().find(|&bus| area(bus).is_none()) {
            let id = network.id(bus);
            return Err(format!("--monitor ties: {name} gives no area for bus {id}").into());
        }
        pairs.retain(|&[a, b]| area(a) != area(b));
    } else {
        let mut matches = vec![false; network.bus_count()];
        for bus in inputs.buses(network, "--monitor", what)? {
            matches[bus.get()] = true;
        }
        pairs.retain(|ends| ends.iter().all(|end| matches[end.get()]));
    }
    if pairs.is_empty() {
        inputs
            .warnings
            .push(format!("--monitor {what}: no branch of {name} matches, so it asks for nothing"));
    }
    Ok(pairs)
}

/// The pairs that a branch or a three-winding transformer joins.
fn joined_pairs(network: &Network) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for bus in network.buses() {
        for near in network.neighbours(bus) {
            let far = if network.is_star_point(*near) {
                network.neighbours(*near)
            } else {
                std::slice::from_ref(near)
            };
            pairs.extend(far.iter().filter(|&&far| bus < far).map(|&far| [bus, far]));
        }
    }
    pairs
}

/// Reads a table with the columns `from` and `to`.
fn read_pairs(path: &Path, network: &Network) -> Result<Vec<Pair>, ReadError> {
    let table = Table::read(path, &["from", "to"])?;
    let columns = table.columns(&["from", "to"])?;
    if !columns.has("to") {
        return Err(columns.error("there is no 'to' column"));
    }
    let mut pairs = Vec::new();
    for record in columns.records() {
        let pair = [bus_in(&record, "from", network)?, bus_in(&record, "to", network)?];
        if between(network, pair).is_empty() {
            let ends = network.ids(&pair).join(" and ");
            return Err(record.error(format!("no branch in service joins {ends}")));
        }
        pairs.push(pair);
    }
    Ok(pairs)
}
