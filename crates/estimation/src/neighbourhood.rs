//! The neighbourhood of nodes that matter most to one bus's error.
//!
//! An error can be passed along a long, thin chain of equations. So the neighbourhood does not grow
//! by distance, but towards the voltages whose errors have the largest covariance with the bus's.

use std::collections::BinaryHeap;

use pmuplace_cover::Lists;
use pmuplace_network::BusIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::estimate::Factorisation;
use crate::factor::Factor;
use crate::inverse::Covariances;
use crate::sparse::Term;
use crate::{Estimate, EstimationError, Offer};

/// An unobserved node has no covariance. Its priority is this fraction of that of the node through
/// which it was reached.
const UNOBSERVED_DECAY: f64 = 0.5;

pub(crate) struct Neighbourhood<'a> {
    estimate: &'a Estimate<'a>,
    covariances: Covariances<'a>,
    columns: &'a [usize],
    /// The bus, and then the others in the order in which they joined.
    nodes: Vec<usize>,
    /// The rows that involve those nodes, and are measured or could be.
    pub(crate) rows: Vec<usize>,
    /// The other nodes of those rows, by priority. Positive floats order as their bits do.
    frontier: BinaryHeap<(u64, usize)>,
    seen_nodes: FxHashSet<usize>,
    seen_rows: FxHashSet<usize>,
}

impl<'a> Neighbourhood<'a> {
    pub(crate) fn around(estimate: &'a Estimate, bus: BusIndex) -> Result<Self, EstimationError> {
        let Factorisation { factor, columns, .. } = estimate.factorisation()?;
        let mut covariances = Covariances::new(factor, columns[bus.get()]);
        let priority = covariances.with(columns[bus.get()]).norm_sqr()
            * estimate.estimator.sensitivity[bus.get()];
        Ok(Self {
            estimate,
            covariances,
            columns,
            nodes: Vec::new(),
            rows: Vec::new(),
            frontier: [(priority.to_bits(), bus.get())].into(),
            seen_nodes: [bus.get()].into_iter().collect(),
            seen_rows: FxHashSet::default(),
        })
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Whether it cannot grow any further.
    pub(crate) fn is_complete(&self) -> bool {
        self.frontier.is_empty()
    }

    /// Adds the nodes of highest priority until there are `size` of them.
    pub(crate) fn grow(&mut self, size: usize, offer: Offer) {
        let Estimate { estimator, weights, observed, .. } = self.estimate;
        while self.nodes.len() < size
            && let Some((priority, node)) = self.frontier.pop()
        {
            self.nodes.push(node);
            for &row in &estimator.rows_of_node[node] {
                let on_offer = || estimator.channel_of(row).and_then(offer.purchase_of);
                let is_new = self.seen_rows.insert(row);
                if !is_new || (weights[row] == 0.0 && on_offer().is_none()) {
                    continue;
                }
                self.rows.push(row);
                for term in &estimator.rows[row] {
                    let other = term.column as usize;
                    if !self.seen_nodes.insert(other) {
                        continue;
                    }
                    let priority = if observed[other] {
                        self.covariances.with(self.columns[other]).norm_sqr()
                            * estimator.sensitivity[other]
                    } else {
                        UNOBSERVED_DECAY * f64::from_bits(priority)
                    };
                    self.frontier.push((priority.to_bits(), other));
                }
            }
        }
    }

    /// Factors its rows, with all voltages outside taken as known, and returns the rows too. The
    /// bus is the last column, so its error can be read from the last diagonal entry.
    pub(crate) fn factor(
        &self,
        unobserved_prior: f64,
    ) -> Result<(Factor, Lists<Term>), EstimationError> {
        let mut order = self.nodes[1..].to_vec();
        order.sort_unstable_by_key(|&node| self.estimate.estimator.rank[node]);
        order.push(self.nodes[0]);
        let columns: FxHashMap<usize, usize> = order.iter().copied().zip(0..).collect();
        self.estimate.factor(
            &order,
            |node| columns.get(&node).copied(),
            &self.rows,
            unobserved_prior,
        )
    }
}
