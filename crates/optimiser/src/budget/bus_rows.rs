//! The rows that a bus must have met to count towards a plan.

use std::convert::Infallible;

use pmuplace_cover::{Column, Control, Cost};
use pmuplace_network::BusIndex;
use pmuplace_observability::{NeedRequest, Pmu, Purpose, Requirement, Scope};
use rustc_hash::FxHashSet;

use crate::catalogue::{Basket, Catalogue};
use crate::row_audit::{HoldsFor, RowAudit};

/// Rows are no longer added once they have this many columns in all, which keeps them within a gigabyte.
const MOST_ENTRIES: usize = 40_000_000;

/// The bus counts only if `demand` of these columns are bought.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct BusRow {
    pub(super) bus: BusIndex,
    pub(super) columns: Vec<Column>,
    pub(super) demand: u8,
}

/// The rows that are known so far. They hold for every budget.
pub(super) struct BusRows<'a> {
    pub(super) catalogue: &'a Catalogue<'a>,
    pub(super) weights: &'a [Cost],
    requirements: Vec<Box<dyn Requirement + 'a>>,
    /// In the order in which they were found.
    rows: Vec<BusRow>,
    known: FxHashSet<BusRow>,
    entries: usize,
    audit: RowAudit<'a>,
}

impl<'a> BusRows<'a> {
    pub(super) fn new(catalogue: &'a Catalogue<'a>, weights: &'a [Cost]) -> Self {
        let requirements = catalogue.model().requirements();
        Self {
            catalogue,
            weights,
            requirements,
            rows: Vec::new(),
            known: FxHashSet::default(),
            entries: 0,
            audit: RowAudit::new(catalogue),
        }
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &BusRow> {
        self.rows.iter()
    }

    /// The columns of all the rows together.
    pub(super) fn entries(&self) -> usize {
        self.entries
    }

    /// Whether more rows may be needed than those that an empty selection violates.
    pub(super) fn are_lazy(&self) -> bool {
        self.requirements.iter().any(|requirement| requirement.is_lazy())
    }

    /// For each bus, whether it has a weight, and the rows so far say that it counts.
    pub(super) fn predicted(&self, basket: &Basket) -> Vec<bool> {
        let mut predicted: Vec<bool> = self.weights.iter().map(|&weight| weight > 0).collect();
        for row in &self.rows {
            if !basket.meets(&row.columns, row.demand) {
                predicted[row.bus.get()] = false;
            }
        }
        predicted
    }

    /// For each bus, whether it has a weight, and the checker says that it counts.
    pub(super) fn counted(&self, pmus: &[Pmu]) -> Vec<bool> {
        let mut counted: Vec<bool> = self.weights.iter().map(|&weight| weight > 0).collect();
        for bus in self.catalogue.model().check(pmus).failing_buses() {
            counted[bus.get()] = false;
        }
        counted
    }

    /// The weight that does not count with these PMUs.
    pub(super) fn loss(&self, pmus: &[Pmu]) -> Cost {
        let weights = self.weights.iter().zip(self.counted(pmus));
        weights.filter(|&(_, counts)| !counts).map(|(weight, _)| weight).sum()
    }

    /// Adds a row for each bus that the rows so far count wrongly for these columns and their PMUs.
    pub(super) fn add_violated_rows(
        &mut self,
        columns: &[Column],
        pmus: &[Pmu],
        control: &Control,
    ) {
        let basket = Basket::new(self.catalogue, columns);
        let mut scratch = Vec::new();
        let predicted = self.predicted(&basket);
        self.audit.add_placement(columns);
        let request = NeedRequest {
            purpose: Purpose::LowerBound,
            pmus,
            scope: Scope::Buses(&predicted),
            pass: 0,
            control,
        };
        for requirement in &mut self.requirements {
            for need in requirement.violated_needs(request) {
                let add = |columns: &[Column], demand| {
                    // A row that lost a column only because the catalogue is too small ends the search.
                    if cfg!(debug_assertions) && !self.catalogue.reached_identical_pmu_limit() {
                        self.audit.add_row(columns, demand, HoldsFor::PlacementsCounting(need.bus));
                    }
                    let row = BusRow { bus: need.bus, columns: columns.into(), demand };
                    if self.entries < MOST_ENTRIES && self.known.insert(row.clone()) {
                        self.entries += columns.len();
                        self.rows.push(row);
                    }
                    Ok::<_, Infallible>(())
                };
                let Ok(()) = self.catalogue.rows_for(&need, Some(&basket), &mut scratch, add);
            }
        }
    }
}
