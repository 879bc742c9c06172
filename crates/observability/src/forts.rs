//! Finds small forts within a set of dark nodes.

use pmuplace_cover::Column;
use pmuplace_topology::BusIndex;

use crate::equations::Outage;
use crate::resolver::Resolver;
use crate::{Model, Rule};

/// Which nodes make a fort worth having.
pub(crate) type Wanted<'a> = &'a dyn Fn(BusIndex) -> bool;

impl Model<'_> {
    /// The open columns that see a fort, with repeats, in the order of its nodes.
    pub(crate) fn columns_around(
        &self,
        fort: &[BusIndex],
        outage: Outage,
    ) -> impl Iterator<Item = Column> {
        let sites = fort
            .iter()
            .flat_map(move |&node| [node].into_iter().chain(outage.neighbours(self.network, node)));
        sites.filter(|&site| self.sites.is_open(site)).map(|site| self.sites.column(site))
    }
}

pub(crate) struct Forts<'a> {
    model: &'a Model<'a>,
    resolver: Resolver<'a>,
    /// The dark nodes that forts are taken from.
    pool: Vec<bool>,
    marked: Vec<bool>,
}

impl<'a> Forts<'a> {
    pub(crate) fn new(model: &'a Model<'a>) -> Self {
        let nodes = model.network.node_count();
        Self {
            model,
            resolver: model.resolver(),
            pool: vec![false; nodes],
            marked: vec![false; nodes],
        }
    }

    /// Adds nodes to the pool, or takes them out.
    pub(crate) fn set_pool(&mut self, nodes: &[BusIndex], dark: bool) {
        nodes.iter().for_each(|node| self.pool[node.get()] = dark);
    }

    pub(crate) fn in_pool(&self, node: BusIndex) -> bool {
        self.pool[node.get()]
    }

    /// Up to `most` nodes of the pool that are tied to `seed`, nearest first.
    pub(crate) fn ball(&mut self, seed: BusIndex, most: usize, outage: Outage) -> Vec<BusIndex> {
        let (model, mut next) = (self.model, 0);
        let mut ball = vec![seed];
        self.marked[seed.get()] = true;
        while let Some(&node) = ball.get(next).filter(|_| ball.len() < most) {
            next += 1;
            let tied =
                model.equations.of(node, outage).flat_map(|at| model.equations.members(at, outage));
            // Under the joint rule, an island with no PMU is a fort only as a whole.
            let joint = model.rule == Rule::Joint && model.has_equations();
            let near = outage.neighbours(model.network, node).filter(|_| joint);
            let fresh = |other: &BusIndex| {
                self.pool[other.get()] && !std::mem::replace(&mut self.marked[other.get()], true)
            };
            ball.extend(tied.chain(near).filter(fresh));
        }
        ball.iter().for_each(|node| self.marked[node.get()] = false);
        ball
    }

    /// The largest fort in the smallest ball around `seed` that has a wanted one, nearest first.
    pub(crate) fn near(
        &mut self,
        seed: BusIndex,
        most: usize,
        outage: Outage,
        wanted: Wanted,
    ) -> Option<Vec<BusIndex>> {
        let mut size = 1;
        loop {
            let mut ball = self.ball(seed, size, outage);
            let (found, whole) = (ball.len(), ball.len() < size);
            self.resolver.resolve(&mut ball, outage);
            if ball.iter().any(|&node| wanted(node)) {
                return Some(ball);
            } else if whole || found >= most {
                return None;
            }
            size = 2 * found;
        }
    }

    /// A fort of the pool that holds `seed`, and no node that it could do without.
    pub(crate) fn least_around(&mut self, seed: BusIndex) -> Option<Vec<BusIndex>> {
        let mut fort = self.near(seed, usize::MAX, Outage::NONE, &|node| node == seed)?;
        for node in fort.split_first()?.1.to_vec().into_iter().rev() {
            if let Some(at) = fort.iter().rposition(|&held| held == node) {
                let mut rest = [&fort[..at], &fort[at + 1..]].concat();
                self.resolver.resolve(&mut rest, Outage::NONE);
                if rest.first() == Some(&seed) {
                    fort = rest;
                }
            }
        }
        fort.sort_unstable();
        Some(fort)
    }

    /// What is left of a fort when a column is chosen.
    pub(crate) fn without(
        &mut self,
        fort: &[BusIndex],
        column: Column,
        outage: Outage,
    ) -> Vec<BusIndex> {
        let model = self.model;
        let seen = || {
            model
                .sites
                .open_buses(column)
                .flat_map(|bus| outage.neighbours(model.network, bus).chain([bus]))
        };
        seen().for_each(|node| self.marked[node.get()] = true);
        let mut rest: Vec<_> =
            fort.iter().copied().filter(|node| !self.marked[node.get()]).collect();
        seen().for_each(|node| self.marked[node.get()] = false);
        if rest.len() < fort.len() {
            self.resolver.resolve(&mut rest, outage);
        }
        rest
    }

    /// Shrinks a fort, from its far end, until no column can be struck from its row.
    pub(crate) fn tighten(
        &mut self,
        fort: Vec<BusIndex>,
        outage: Outage,
        wanted: Wanted,
    ) -> Vec<BusIndex> {
        if fort.len() == 1 {
            return fort;
        }
        // Most forts are so by their structure, and then the dear tests of rank can be left out.
        let numerical = std::mem::take(&mut self.resolver.numerical);
        let mut structural = fort.clone();
        self.resolver.resolve(&mut structural, outage);
        let suffices = structural.iter().any(|&node| wanted(node));
        self.resolver.numerical = numerical && !suffices;
        let tight = self.strike_columns(if suffices { structural } else { fort }, outage, wanted);
        self.resolver.numerical = numerical;
        tight
    }

    fn strike_columns(
        &mut self,
        mut fort: Vec<BusIndex>,
        outage: Outage,
        wanted: Wanted,
    ) -> Vec<BusIndex> {
        // Whole quarters first, which spares most of the single trials on a large fort.
        while fort.len() > 16 {
            let mut nearer = fort[..fort.len() * 3 / 4].to_vec();
            self.resolver.resolve(&mut nearer, outage);
            if !nearer.iter().any(|&node| wanted(node)) {
                break;
            }
            fort = nearer;
        }
        let mut columns: Vec<Column> = self.model.columns_around(&fort, outage).collect();
        let mut tried = rustc_hash::FxHashSet::default();
        columns.retain(|&column| tried.insert(column));
        for &column in columns.iter().rev() {
            let rest = self.without(&fort, column, outage);
            if rest.iter().any(|&node| wanted(node)) {
                fort = rest;
            }
        }
        fort
    }
}
