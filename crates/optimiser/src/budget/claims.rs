//! The rows that a bus must have met to count towards a plan.

use std::convert::Infallible;

use pmuplace_cover::{Column, Control, Cost};
use pmuplace_observability::{Aim, Pmu, Probe, Requirement, Scope};
use pmuplace_topology::BusIndex;
use rustc_hash::FxHashSet;

use crate::catalogue::{Basket, Catalogue};
use crate::row_audit::{HoldsFor, RowAudit};

/// The bus counts only if `demand` of these columns are bought.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Claim {
    pub(super) bus: BusIndex,
    pub(super) columns: Vec<Column>,
    pub(super) demand: u8,
}

/// What is known so far. It holds for every budget.
pub(super) struct Claims<'a> {
    pub(super) catalogue: &'a Catalogue<'a>,
    pub(super) weights: &'a [Cost],
    requirements: Vec<Box<dyn Requirement + 'a>>,
    /// In the order in which they were found.
    rows: Vec<Claim>,
    known: FxHashSet<Claim>,
    audit: RowAudit<'a>,
}

impl<'a> Claims<'a> {
    pub(super) fn new(catalogue: &'a Catalogue<'a>, weights: &'a [Cost]) -> Self {
        let requirements = catalogue.model().requirements();
        Self {
            catalogue,
            weights,
            requirements,
            rows: Vec::new(),
            known: FxHashSet::default(),
            audit: RowAudit::new(catalogue),
        }
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &Claim> {
        self.rows.iter()
    }

    /// Whether the rows that an empty selection violates may leave something out.
    pub(super) fn are_on_demand(&self) -> bool {
        self.requirements.iter().any(|requirement| requirement.is_on_demand())
    }

    /// For each bus, whether it has a weight, and the rows so far say that it counts.
    pub(super) fn claimed(&self, basket: &Basket) -> Vec<bool> {
        let mut claimed: Vec<bool> = self.weights.iter().map(|&weight| weight > 0).collect();
        let unmet = self.rows.iter().filter(|claim| !basket.meets(&claim.columns, claim.demand));
        unmet.for_each(|claim| claimed[claim.bus.get()] = false);
        claimed
    }

    /// For each bus, whether it has a weight, and the checker says that it counts.
    pub(super) fn counted(&self, pmus: &[Pmu]) -> Vec<bool> {
        let mut counted: Vec<bool> = self.weights.iter().map(|&weight| weight > 0).collect();
        self.catalogue
            .model()
            .check(pmus)
            .failing_buses()
            .for_each(|bus| counted[bus.get()] = false);
        counted
    }

    /// The weight that does not count with these PMUs.
    pub(super) fn loss(&self, pmus: &[Pmu]) -> Cost {
        let weights = self.weights.iter().zip(self.counted(pmus));
        weights.filter_map(|(weight, counts)| (!counts).then_some(weight)).sum()
    }

    /// Adds a row for each bus that the rows so far count wrongly for these columns and their PMUs.
    pub(super) fn learn(&mut self, columns: &[Column], pmus: &[Pmu], control: &Control) {
        let (basket, mut row) = (Basket::new(self.catalogue, columns), Vec::new());
        let claimed = self.claimed(&basket);
        self.audit.add_placement(columns);
        for requirement in &mut self.requirements {
            for need in requirement.violated(Probe {
                aim: Aim::Prove,
                pmus,
                scope: Scope::Buses(&claimed),
                pass: 0,
                control,
            }) {
                let Ok(()) =
                    self.catalogue.rows_for(&need, Some(&basket), &mut row, |columns, demand| {
                        // A row that lost a column only because the catalogue is too small ends the search.
                        if cfg!(debug_assertions) && !self.catalogue.ran_out() {
                            self.audit.add_row(
                                columns,
                                demand,
                                HoldsFor::PlacementsCounting(need.bus),
                            );
                        }
                        let claim = Claim { bus: need.bus, columns: columns.into(), demand };
                        self.rows.extend(self.known.insert(claim.clone()).then_some(claim));
                        Ok::<_, Infallible>(())
                    });
            }
        }
    }
}
