//! Columns in the order of their purchase.

use pmuplace_cover::Column;
use pmuplace_observability::Pmu;
use rustc_hash::FxHashSet;

use crate::Catalogue;

/// Each stage has the columns up to its end.
#[derive(Clone, Default)]
pub(super) struct Rollout {
    pub(super) order: Vec<Column>,
    pub(super) ends: Vec<usize>,
}

impl Rollout {
    /// From each stage's columns. A stage keeps those of the one before.
    pub(super) fn of(stages: impl Iterator<Item = Vec<Column>>) -> Self {
        let mut rollout = Self::default();
        let mut bought = FxHashSet::default();
        for stage in stages {
            rollout.order.extend(stage.into_iter().filter(|&column| bought.insert(column)));
            rollout.ends.push(rollout.order.len());
        }
        rollout
    }

    pub(super) fn stages(&self) -> impl Iterator<Item = &[Column]> {
        self.ends.iter().map(|&end| &self.order[..end])
    }

    /// The columns of the last stage.
    pub(super) fn last_stage(&self) -> &[Column] {
        self.stages().last().unwrap_or_default()
    }

    /// Each purchase, as the first stage that has it and its column.
    pub(super) fn timings(&self) -> impl Iterator<Item = (usize, Column)> {
        let stage = |at: usize| self.ends.partition_point(|&end| end <= at);
        self.order.iter().enumerate().map(move |(at, &column)| (stage(at), column))
    }

    pub(super) fn pmus(&self, catalogue: &Catalogue, stage: usize) -> Vec<Pmu> {
        catalogue.pmus_after(&self.order, self.ends[stage])
    }
}
