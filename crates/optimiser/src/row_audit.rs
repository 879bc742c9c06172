//! Under debug assertions, tests each generated row on placements that the checker has judged.
//!
//! A row that cuts off a valid placement gives a false lower bound, which the checker cannot notice.
//! HiGHS guards its cuts with a known "debug solution" in the same way. Without debug assertions,
//! every function here returns at once.

use pmuplace_cover::Column;
use pmuplace_network::BusIndex;
use pmuplace_observability::{Need, Scope};

use crate::catalogue::{Basket, Catalogue};

/// Reference placements take one call of the checker for each column, so larger studies get none.
const MOST_REFERENCE_COLUMNS: usize = 130;
/// Placements beyond this many are tested on the rows so far, but not kept for later rows.
const MOST_PLACEMENTS: usize = 200;

/// The placements that have to meet a row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum HoldsFor {
    /// Those that meet every requirement.
    ValidPlacements,
    /// Those in which no requirement fails for this bus.
    PlacementsCounting(BusIndex),
}

impl HoldsFor {
    /// For the rows of a need that was found in this scope.
    pub(crate) fn of(need: &Need, scope: Scope) -> Self {
        match scope {
            Scope::Whole => Self::ValidPlacements,
            Scope::Buses(_) => Self::PlacementsCounting(need.bus),
        }
    }
}

/// The rows and placements of one search. Each row is tested on each placement.
pub(crate) struct RowAudit<'a> {
    catalogue: &'a Catalogue<'a>,
    rows: Vec<AuditedRow>,
    placements: Vec<CheckedPlacement<'a>>,
}

#[derive(Debug)]
struct AuditedRow {
    columns: Vec<Column>,
    demand: u8,
    holds_for: HoldsFor,
}

struct CheckedPlacement<'a> {
    columns: Vec<Column>,
    basket: Basket<'a>,
    is_valid: bool,
    failing_buses: Vec<BusIndex>,
}

impl<'a> RowAudit<'a> {
    pub(crate) fn new(catalogue: &'a Catalogue<'a>) -> Self {
        let mut audit = Self { catalogue, rows: Vec::new(), placements: Vec::new() };
        if cfg!(debug_assertions) {
            audit.add_reference_placements();
        }
        audit
    }

    /// Panics if the row cuts off a placement that has to meet it.
    #[inline]
    pub(crate) fn add_row(&mut self, columns: &[Column], demand: u8, holds_for: HoldsFor) {
        if cfg!(debug_assertions) {
            self.test_row(columns, demand, holds_for);
            self.rows.push(AuditedRow { columns: columns.to_vec(), demand, holds_for });
        }
    }

    /// The same, without keeping the row for later placements. Several threads may call it.
    #[inline]
    pub(crate) fn test_row(&self, columns: &[Column], demand: u8, holds_for: HoldsFor) {
        if cfg!(debug_assertions) {
            let row = AuditedRow { columns: columns.to_vec(), demand, holds_for };
            for placement in &self.placements {
                placement.assert_meets(&row);
            }
        }
    }

    /// Panics if an earlier row wrongly cuts off these columns.
    #[inline]
    pub(crate) fn add_placement(&mut self, columns: &[Column]) {
        if cfg!(debug_assertions) {
            let placement = CheckedPlacement::new(self.catalogue, columns);
            for row in &self.rows {
                placement.assert_meets(row);
            }
            if self.placements.len() < MOST_PLACEMENTS {
                self.placements.push(placement);
            }
        }
    }

    /// A solver's candidates meet the rows that it was given, right or wrong. These placements do not
    /// depend on any row: they start from every column, and drop each that the checker can spare.
    fn add_reference_placements(&mut self) {
        let catalogue = self.catalogue;
        let all: Vec<_> = catalogue.columns().filter(|&c| catalogue.is_standalone(c)).collect();
        if all.len() > MOST_REFERENCE_COLUMNS {
            return;
        }
        let mut kept = all.clone();
        for dropped in all {
            let others: Vec<_> = kept.iter().copied().filter(|&c| c != dropped).collect();
            let placement = CheckedPlacement::new(catalogue, &others);
            if placement.is_valid {
                kept = others;
            }
            self.placements.push(placement);
        }
    }
}

impl<'a> CheckedPlacement<'a> {
    fn new(catalogue: &'a Catalogue<'a>, columns: &[Column]) -> Self {
        // Rows are written for one form of each placement: identical devices are bought in order,
        // and every wire that is measured has its column.
        let columns = match catalogue.model().spec().sites.most_wires() {
            Some(_) => catalogue.columns_of(&catalogue.pmus(columns)),
            None => columns.to_vec(),
        };
        let check = catalogue.model().check(&catalogue.pmus(&columns));
        let mut failing_buses: Vec<_> = check.failing_buses().collect();
        failing_buses.sort_unstable();
        let basket = Basket::new(catalogue, &columns);
        Self { columns, basket, is_valid: check.holds(), failing_buses }
    }

    fn assert_meets(&self, row: &AuditedRow) {
        let applies = match row.holds_for {
            HoldsFor::ValidPlacements => self.is_valid,
            HoldsFor::PlacementsCounting(bus) => self.failing_buses.binary_search(&bus).is_err(),
        };
        assert!(
            !applies || self.basket.meets(&row.columns, row.demand),
            "a row cuts off a placement that the checker accepts: {row:?} on columns {:?}",
            self.columns
        );
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use pmuplace_observability::{Model, Specification};

    use super::*;

    /// In IEEE 14, only a PMU at bus 7 or 8 observes bus 8. These are their columns.
    const BUS_7: Column = 6;
    const BUS_8: Column = 7;

    fn on_ieee14(test: impl FnOnce(&mut RowAudit)) {
        let network = pmuplace_topology::Network::built_in("ieee14").unwrap();
        let specification = Specification::default();
        let model = Model::new(&network, &[], &specification, false).unwrap();
        test(&mut RowAudit::new(&Catalogue::new(model, 1).unwrap()));
    }

    #[test]
    #[should_panic(expected = "cuts off a placement")]
    fn a_row_that_lacks_a_column_is_caught_before_any_solve() {
        on_ieee14(|audit| audit.add_row(&[BUS_7], 1, HoldsFor::ValidPlacements));
    }

    #[test]
    #[should_panic(expected = "[6, 7], demand: 2")]
    fn a_row_of_a_plan_that_demands_too_much_is_caught() {
        let holds_for = HoldsFor::PlacementsCounting(BusIndex::new(BUS_8 as usize));
        on_ieee14(|audit| {
            audit.add_row(&[BUS_7, BUS_8], 1, holds_for);
            audit.add_row(&[BUS_7, BUS_8], 2, holds_for);
        });
    }

    #[test]
    #[should_panic(expected = "on columns [1, 5, 6, 8]")]
    fn a_wrong_row_is_caught_by_a_later_placement() {
        on_ieee14(|audit| {
            audit.placements.clear();
            audit.add_row(&[BUS_8], 1, HoldsFor::ValidPlacements);
            audit.add_placement(&[1, 5, BUS_7, 8]);
        });
    }
}
