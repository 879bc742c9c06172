//! Column dominance that holds for the rows that are not yet known, too.
//!
//! A column is dominated if another that costs no more observes all that it measures, with the help of
//! the equations and of the columns that cannot be done without.

use pmuplace_cover::{Column, Control, Cost, Cover, CoverError, CoverExt, marked};
use pmuplace_network::BusIndex;
use pmuplace_observability::Propagation;

use super::Objective;
use crate::catalogue::{Basket, Catalogue};

/// The columns that a search may leave out, and still find an optimum.
pub(super) struct Dominance {
    is_dominated: Vec<bool>,
    /// Each with the column that replaces it, if it needs one, in the order in which they were found.
    replaced: Vec<(Column, Option<Column>)>,
}

impl Dominance {
    pub(super) fn none(catalogue: &Catalogue) -> Self {
        Self { is_dominated: vec![false; catalogue.costs().len()], replaced: Vec::new() }
    }

    /// Applies the rule until it finds no more. `cover` has the rows so far.
    pub(super) fn find(
        catalogue: &Catalogue,
        objective: &Objective,
        cover: &Cover,
        control: &Control,
    ) -> Result<Self, CoverError> {
        let model = catalogue.model();
        let Some(mut propagation) = Propagation::new(model) else {
            return Ok(Self::none(catalogue));
        };
        for pmu in catalogue.pmus(&[]) {
            propagation.measure(&[pmu.bus]);
            propagation.measure(model.network().neighbours(pmu.bus));
        }
        let mut devices_left = vec![0; catalogue.charges().len()];
        for charge in catalogue.columns().filter_map(|column| catalogue.charge_of(column)) {
            devices_left[charge] += 1;
        }
        // A column that is worth buying for the tie alone is never set aside.
        let mut is_kept = cover.mask(&catalogue.compulsory().concat());
        for column in catalogue.columns() {
            is_kept[column as usize] |= objective.column_value(catalogue, column) < 0;
        }
        let charges = catalogue.charges().iter().map(|&charge| objective.charge_value(charge));
        let mut search = DominanceSearch {
            catalogue,
            cover,
            charges: charges.collect::<Result<_, _>>()?,
            propagation,
            forced: Basket::new(catalogue, &[]),
            is_kept,
            devices_left,
            found: Self::none(catalogue),
        };
        search.run(control);
        Ok(search.found)
    }

    pub(super) fn is_dominated(&self, column: Column) -> bool {
        self.is_dominated[column as usize]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.replaced.is_empty()
    }

    /// The same rows, without the dominated columns.
    pub(super) fn restrict(&self, cover: &Cover) -> Result<Cover, CoverError> {
        let mut restricted = Cover::new(cover.costs().to_vec())?;
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            let left = row.iter().copied().filter(|&column| !self.is_dominated(column));
            restricted.add_row(&Vec::from_iter(left), demand)?;
        }
        Ok(restricted)
    }

    /// A selection with no dominated column, which observes as much and costs no more.
    pub(super) fn project(&self, columns: &[Column]) -> Vec<Column> {
        let mut chosen = vec![false; self.is_dominated.len()];
        for &column in columns {
            chosen[column as usize] = true;
        }
        for &(column, substitute) in &self.replaced {
            if let Some(substitute) = substitute {
                chosen[substitute as usize] |= chosen[column as usize];
            }
            chosen[column as usize] = false;
        }
        marked(&chosen)
    }
}

struct DominanceSearch<'a> {
    catalogue: &'a Catalogue<'a>,
    cover: &'a Cover,
    /// By substation, in the cover's units.
    charges: Vec<Cost>,
    /// What the forced columns observe.
    propagation: Propagation<'a>,
    forced: Basket<'a>,
    is_kept: Vec<bool>,
    /// By substation: its columns that are not dominated.
    devices_left: Vec<usize>,
    found: Dominance,
}

impl DominanceSearch<'_> {
    fn run(&mut self, control: &Control) {
        let catalogue = self.catalogue;
        let measured_by =
            catalogue.measured_nodes().transpose(catalogue.model().network().node_count());
        loop {
            let known = self.found.replaced.len();
            self.take_forced_columns();
            for column in catalogue.columns() {
                if control.should_stop() {
                    return;
                } else if self.found.is_dominated(column) || self.forced.has(column) {
                    continue;
                }
                let observed = self.propagation.measure(&self.nodes(column)).to_vec();
                if observed.is_empty() {
                    self.set_aside(column, None);
                }
                for &other in observed.iter().flat_map(|node| &measured_by[node.get()]) {
                    if other != column && self.can_replace(column, other) {
                        self.set_aside(other, Some(column));
                    }
                }
                self.propagation.undo();
            }
            if self.found.replaced.len() == known {
                return;
            }
        }
    }

    fn nodes(&self, column: Column) -> Vec<BusIndex> {
        let nodes = self.catalogue.measured_nodes()[column as usize].iter();
        nodes.map(|&node| BusIndex::new(node as usize)).collect()
    }

    /// Takes each column that is the last one left in a row.
    fn take_forced_columns(&mut self) {
        for row in self.cover.rows().iter() {
            let mut left = row.iter().filter(|&&column| !self.found.is_dominated(column));
            if let (Some(&only), None) = (left.next(), left.next())
                && !self.forced.has(only)
            {
                self.forced.add(only);
                self.propagation.measure(&self.nodes(only));
            }
        }
    }

    /// Whether `column`, whose nodes are being measured, can replace `other` in any selection.
    fn can_replace(&self, column: Column, other: Column) -> bool {
        let unpaid =
            |column| self.catalogue.charge_of(column).filter(|&at| !self.forced.has_opened(at));
        let mut most_added = self.cover.costs()[column as usize];
        let mut least_saved = self.cover.costs()[other as usize];
        if unpaid(column) != unpaid(other) {
            most_added += unpaid(column).map_or(0, |at| self.charges[at]);
            if let Some(at) = unpaid(other)
                && self.devices_left[at] == 1
            {
                least_saved += self.charges[at];
            }
        }
        let nodes = &self.catalogue.measured_nodes()[other as usize];
        most_added <= least_saved
            && nodes.iter().all(|&node| self.propagation.is_known(BusIndex::new(node as usize)))
    }

    fn set_aside(&mut self, column: Column, substitute: Option<Column>) {
        if self.found.is_dominated(column) || self.is_kept[column as usize] {
            return;
        }
        self.found.is_dominated[column as usize] = true;
        self.found.replaced.push((column, substitute));
        if let Some(charge) = self.catalogue.charge_of(column) {
            self.devices_left[charge] -= 1;
        }
    }
}
