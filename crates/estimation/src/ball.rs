//! The nodes that matter most to one bus's error.
//!
//! An error comes down a chain of equations, which may be long and thin. So the ball grows not by
//! distance, but towards the voltages whose errors move most with the bus's.

use std::collections::BinaryHeap;

use pmuplace_topology::BusIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::estimate::Whole;
use crate::factor::Factor;
use crate::inverse::Covariances;
use crate::sparse::{Lists, Term};
use crate::{Estimate, EstimationError, Offer};

/// An unobserved node matters this much less than the one through which it was reached.
const FADE: f64 = 0.5;

pub(crate) struct Ball<'a> {
    estimate: &'a Estimate<'a>,
    covariances: Covariances<'a>,
    columns: &'a [usize],
    /// The bus, and then the others in the order in which they joined.
    nodes: Vec<usize>,
    /// The rows that speak of them, and are measured or could be.
    pub(crate) rows: Vec<usize>,
    /// The other nodes of those rows, by the bits of how much they matter.
    next: BinaryHeap<(u64, usize)>,
    seen_nodes: FxHashSet<usize>,
    seen_rows: FxHashSet<usize>,
}

impl<'a> Ball<'a> {
    pub(crate) fn around(estimate: &'a Estimate, bus: BusIndex) -> Result<Self, EstimationError> {
        let Whole { factor, columns, .. } = estimate.whole()?;
        let mut covariances = Covariances::new(factor, columns[bus.get()]);
        let matters = covariances.with(columns[bus.get()]).norm_sqr()
            * estimate.estimator.stiffness[bus.get()];
        Ok(Self {
            estimate,
            covariances,
            columns,
            nodes: Vec::new(),
            rows: Vec::new(),
            next: [(matters.to_bits(), bus.get())].into(),
            seen_nodes: [bus.get()].into_iter().collect(),
            seen_rows: FxHashSet::default(),
        })
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.next.is_empty()
    }

    pub(crate) fn grow(&mut self, size: usize, offer: Offer) {
        let Estimate { estimator, weights, observed, .. } = self.estimate;
        while self.nodes.len() < size
            && let Some((matters, node)) = self.next.pop()
        {
            self.nodes.push(node);
            for &row in &estimator.rows_of_node[node] {
                let on_offer = || estimator.measurements[row].channel.and_then(offer.purchase_of);
                if !self.seen_rows.insert(row) || weights[row] == 0.0 && on_offer().is_none() {
                    continue;
                }
                self.rows.push(row);
                let others = estimator.rows[row].iter().map(|term| term.column as usize);
                for other in others.filter(|&other| self.seen_nodes.insert(other)) {
                    let matters = if observed[other] {
                        self.covariances.with(self.columns[other]).norm_sqr()
                            * estimator.stiffness[other]
                    } else {
                        FADE * f64::from_bits(matters)
                    };
                    self.next.push((matters.to_bits(), other));
                }
            }
        }
    }

    /// The factor with all voltages outside taken as known, and its rows by column. The bus comes
    /// last, where its error can be read off.
    pub(crate) fn factor(&self, vague: f64) -> Result<(Factor, Lists<Term>), EstimationError> {
        let mut order = self.nodes[1..].to_vec();
        order.sort_unstable_by_key(|&node| self.estimate.estimator.rank[node]);
        order.push(self.nodes[0]);
        let columns: FxHashMap<usize, usize> = order.iter().copied().zip(0..).collect();
        self.estimate.factor(&order, |node| columns.get(&node).copied(), &self.rows, vague)
    }
}
