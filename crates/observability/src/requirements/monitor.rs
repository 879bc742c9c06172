//! The current of certain connections is measured, in the intact main network.

use pmuplace_cover::Control;
use pmuplace_topology::{BusIndex, Network};

use super::{Demand, Need, Probe, Requirement, Scope, Sink};
use crate::{Channel, Check, Infeasible, InvalidRequirement, Model, Pmu, Specification, invalid};

pub(super) fn of<'a>(model: &'a Model) -> Option<Box<dyn Requirement + 'a>> {
    model.asked.monitor.as_ref()?;
    Some(Box::new(Monitor { model, connections: model.monitored() }))
}

pub(super) fn validate(network: &Network, asked: &Specification) -> Result<(), InvalidRequirement> {
    if asked.both_ends && asked.monitor.is_none() {
        return Err(invalid("--both-ends needs --monitor, to say which connections"));
    }
    let mut pairs = asked.monitor.iter().flatten();
    pairs.find(|&&pair| between(network, pair).next().is_none()).map_or(Ok(()), |pair| {
        let pair = network.ids(pair).join("-");
        Err(invalid(format!("{pair} is to be monitored, but no branch in service joins them")))
    })
}

/// The connections from one bus to another: their own, and the two windings through a star point.
pub fn between(network: &Network, [a, b]: [BusIndex; 2]) -> impl Iterator<Item = [BusIndex; 2]> {
    let joins = move |&&star: &&BusIndex| {
        network.is_star_point(star) && a != b && network.circuits(star, b) > 0
    };
    let windings = network.neighbours(a).iter().filter(joins).flat_map(move |&s| [[a, s], [b, s]]);
    (network.circuits(a, b) > 0).then_some([a.min(b), a.max(b)]).into_iter().chain(windings)
}

impl Model<'_> {
    /// The connections whose current must be measured, in order. A star point comes second.
    pub fn monitored(&self) -> Vec<[BusIndex; 2]> {
        let pairs = self.asked.monitor.iter().flatten();
        let mut connections: Vec<_> =
            pairs.flat_map(|&pair| between(self.network(), pair)).collect();
        connections.sort_unstable();
        connections.dedup();
        connections
    }
}

struct Monitor<'a> {
    model: &'a Model<'a>,
    connections: Vec<[BusIndex; 2]>,
}

impl Monitor<'_> {
    fn needs(&self) -> impl Iterator<Item = Need> {
        self.connections.iter().enumerate().flat_map(|(case, &[a, b])| {
            let mut ends = vec![Channel { site: a, node: b }, Channel { site: b, node: a }];
            ends.retain(|end| !self.model.network().is_star_point(end.site));
            let choices = ends.chunks(if self.model.asked.both_ends { 1 } else { 2 });
            let need = |channels: &[Channel]| Need {
                channels: channels.into(),
                demand: Demand::One,
                bus: channels[0].site,
                case,
            };
            choices.map(need).collect::<Vec<_>>()
        })
    }
}

fn is_measured(pmus: &[Pmu], channel: Channel) -> bool {
    Pmu::at(pmus, channel.site).iter().any(|pmu| pmu.has(channel))
}

impl Requirement for Monitor<'_> {
    fn check(&self, pmus: &[Pmu], check: &mut Check) {
        check.unmonitored.extend(self.connections.iter().filter(|&&[a, b]| {
            let [at_a, at_b] =
                [(a, b), (b, a)].map(|(site, node)| is_measured(pmus, Channel { site, node }));
            let both = self.model.asked.both_ends && !self.model.network().is_star_point(b);
            if both { !(at_a && at_b) } else { !(at_a || at_b) }
        }));
    }

    fn violated(&mut self, probe: Probe) -> Vec<Need> {
        let is_met = |need: &Need| need.channels.iter().any(|&end| is_measured(probe.pmus, end));
        match probe.scope {
            Scope::Whole => self.needs().filter(|need| !is_met(need)).collect(),
            Scope::Buses(_) => Vec::new(),
        }
    }

    fn obstacle(&self, need: &Need) -> String {
        let ends = self.model.network().ids(&self.connections[need.case]).join("-");
        let how = if self.model.asked.both_ends { " at both ends" } else { "" };
        format!("branch {ends} cannot be monitored{how}")
    }

    fn first_needs(&self, _: &Control, sink: Sink) -> Result<(), Infeasible> {
        self.needs().try_for_each(|need| sink(&need))
    }

    fn is_on_demand(&self) -> bool {
        false
    }
}
