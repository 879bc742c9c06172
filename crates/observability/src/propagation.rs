//! What some measurements observe through the equations of the main network, found by trial.

use pmuplace_network::BusIndex;

use crate::Model;
use crate::equations::{DarkSet, Inference, OutOfService};

/// The nodes that are known so far. Equations are used one at a time, which every rule allows.
pub struct Propagation<'a> {
    inference: Inference<'a>,
    dark_set: DarkSet,
}

impl<'a> Propagation<'a> {
    /// Begins with what the meters observe. It is `None` unless the requirements ask only which nodes
    /// are observed in the intact main network, so that it does not matter which PMU observes them.
    pub fn new(model: &'a Model) -> Option<Self> {
        if !model.requirements().iter().all(|requirement| requirement.asks_only_what_is_observed())
        {
            return None;
        }
        let grid = model.main();
        let inference = grid.inference();
        let mut dark_set = DarkSet::new(&inference);
        dark_set.darken(&inference, &Vec::from_iter(grid.network.nodes()), OutOfService::NONE);
        let mut propagation = Self { inference, dark_set };
        propagation.measure(&grid.metered);
        Some(propagation)
    }

    /// Makes these nodes known, and returns all that are known now and were not before.
    pub fn measure(&mut self, nodes: &[BusIndex]) -> &[BusIndex] {
        self.dark_set.measure(&self.inference, nodes, OutOfService::NONE);
        self.dark_set.observed()
    }

    /// Takes back the last call of [`measure`](Self::measure).
    pub fn undo(&mut self) {
        self.dark_set.undo(&self.inference, OutOfService::NONE);
    }

    /// Whether a node's voltage is known.
    pub fn is_known(&self, node: BusIndex) -> bool {
        !self.dark_set.is_dark(node)
    }
}
