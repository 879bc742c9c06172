//! What can be bought, as columns: one file for each kind of offer.
//!
//! With limited channels, a bus may need several identical devices. Each of these *copies* is a
//! column of its own, because a column is bought at most once.

mod basket;
mod two_measurements;
mod whole;
mod wired;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use pmuplace_cover::{Column, Cost, CoverError, Lists, SolveError};
use pmuplace_network::BusIndex;
use pmuplace_observability::{Demand, Model, Need, Pmu, Sites, infeasible_at};

pub(crate) use basket::Basket;
pub(crate) use wired::DevicePool;

use crate::Error;

/// A kind of thing to buy.
trait Offers: Send + Sync {
    /// Each column's cost.
    fn costs(&self, model: &Model) -> Vec<Cost>;

    /// What is due whatever is chosen, site costs apart. It is negative if columns stand for
    /// devices that are there already.
    fn base(&self, model: &Model) -> i128;

    /// A bus at which a column puts a device, if it puts any.
    fn site(&self, model: &Model, column: Column) -> Option<BusIndex>;

    /// What a column buys, in a few words, if it buys anything.
    fn label(&self, model: &Model, column: Column) -> Option<String>;

    /// Adds the main network's nodes that a column measures directly.
    fn measured_nodes(&self, model: &Model, column: Column, nodes: &mut Vec<BusIndex>);

    /// Adds each column once for each of a need's channels that it has. Gives how much of the demand is
    /// met by PMUs that are there whatever is chosen.
    fn suppliers(&self, model: &Model, need: &Need, row: &mut Vec<Column>) -> usize;

    /// The PMUs in place once the first `bought` of these columns are, in the order of their buses.
    fn pmus(&self, model: &Model, columns: &[Column], bought: usize) -> Vec<Pmu>;

    /// Columns, in order, that measure what these devices do. It gives none for unlimited PMUs.
    fn columns_of(&self, _devices: &[Pmu]) -> Vec<Column> {
        Vec::new()
    }

    /// The first copy of this column. Copies have consecutive numbers.
    fn first_copy(&self, column: Column) -> Column {
        column
    }

    /// Sets of columns of which one must be chosen, whatever the requirements.
    fn compulsory(&self) -> &[Vec<Column>] {
        &[]
    }

    /// The pools of the hubs. Their columns are only parts of a device.
    fn pools(&self) -> &[DevicePool] {
        &[]
    }

    /// Whether a row has lost an option only because all the copies of some device are chosen.
    fn runs_out(&self, _row: &[Column], _basket: &Basket) -> bool {
        false
    }
}

/// The columns of a study.
pub struct Catalogue<'a> {
    model: Model<'a>,
    offers: Box<dyn Offers>,
    costs: Vec<Cost>,
    /// By substation, the *charge*: the site cost that its first device incurs. It may be empty.
    charges: Vec<Cost>,
    /// By column, the position of its charge.
    charge_of: Vec<Option<u32>>,
    /// What is due whatever is chosen.
    base: i64,
    seen: OnceLock<Lists>,
    ran_out: AtomicBool,
}

impl<'a> Catalogue<'a> {
    /// With limited channels, `copies` is the most identical devices that a bus is offered, if the
    /// requirements have any use for them.
    ///
    /// It fails unless all its costs together fit in a [`Cost`], so the cost of any selection can be
    /// added up without a check.
    pub fn new(model: Model<'a>, copies: usize) -> Result<Self, Error> {
        let offers: Box<dyn Offers> = match model.spec().sites.most_wires() {
            None => Box::new(whole::Whole),
            Some(channels) => {
                let useful = model
                    .requirements()
                    .iter()
                    .any(|requirement| requirement.uses_identical_pmus());
                Box::new(wired::Wired::new(&model, channels, if useful { copies } else { 1 })?)
            }
        };
        let sites = model.sites();
        let costs = offers.costs(&model);
        let total: u128 = costs.iter().chain(sites.charges()).map(|&cost| u128::from(cost)).sum();
        if total > Cost::MAX.into() {
            return Err(CoverError::CostsTooLarge.into());
        }

        // The site cost of a required PMU is due whatever is chosen, so it moves to the base.
        let mut charges = sites.charges().to_vec();
        let mut base = offers.base(&model);
        for at in sites.required().iter().filter_map(|&bus| sites.charge_of(bus)) {
            base += i128::from(charges[at]);
            charges[at] = 0;
        }
        if base.abs() > i64::MAX.into() {
            return Err(CoverError::CostsTooLarge.into());
        }

        let mut charge_of = Vec::new();
        if !charges.is_empty() {
            let open_charge = |column| {
                let at = sites.charge_of(offers.site(&model, column)?)?;
                (charges[at] > 0).then_some(at as u32)
            };
            charge_of.extend((0..costs.len() as Column).map(open_charge));
        }
        Ok(Self {
            model,
            offers,
            costs,
            charges,
            charge_of,
            base: base as i64,
            seen: OnceLock::new(),
            ran_out: AtomicBool::new(false),
        })
    }

    /// What the columns are for.
    pub fn model(&self) -> &Model<'a> {
        &self.model
    }

    /// The PMUs that these columns make, with those that are there anyway.
    pub fn pmus(&self, columns: &[Column]) -> Vec<Pmu> {
        self.pmus_after(columns, columns.len())
    }

    /// Whether a search failed for want of more identical devices.
    pub fn reached_identical_pmu_limit(&self) -> bool {
        self.ran_out.load(Ordering::Relaxed)
    }

    /// Clears the record that the limit of identical PMUs was reached, after an optional search has failed.
    pub(crate) fn forget_shortage(&self) {
        self.ran_out.store(false, Ordering::Relaxed);
    }

    pub(crate) fn shortage(&self) -> Error {
        let reason = format!(
            "the requirements may need over {} identical devices at one bus; relax them, raise {}, or lower --pmu-error",
            Sites::MAX_IDENTICAL_PMUS,
            self.model.spec().sites.wire_option()
        );
        SolveError::Failed(reason).into()
    }

    /// Fails if the cheapest columns that were found have a second device where only one may be. Such a
    /// device is priced above the ceiling, so a bound above the ceiling proves that one is needed.
    pub(crate) fn check_closed_buses(
        &self,
        columns: &[Column],
        cost: Cost,
        bound: Option<Cost>,
    ) -> Result<(), Error> {
        let sites = self.model.sites();
        if cost <= sites.max_valid_cost() {
            return Ok(());
        }
        let pmus = self.pmus(columns);
        let Some(pmu) = pmus.iter().find(|pmu| !pmu.installed && sites.is_closed(pmu.bus)) else {
            return Ok(());
        };
        let reason = format!(
            "the device installed at bus {} has too few channels or inputs, and another is forbidden there",
            self.model.id(pmu.bus)
        );
        if bound > Some(sites.max_valid_cost()) {
            return Err(infeasible_at(pmu.bus, vec![pmu.bus], reason).into());
        }
        let reason = format!("no placement was found, though one may exist: {reason}");
        Err(SolveError::Failed(reason).into())
    }

    /// The PMUs that the first `bought` columns make, wired as they will be in the end.
    pub(crate) fn pmus_after(&self, columns: &[Column], bought: usize) -> Vec<Pmu> {
        self.offers.pmus(&self.model, columns, bought)
    }

    pub(crate) fn columns_of(&self, devices: &[Pmu]) -> Vec<Column> {
        self.offers.columns_of(devices)
    }

    pub(crate) fn costs(&self) -> &[Cost] {
        &self.costs
    }

    pub(crate) fn columns(&self) -> std::ops::Range<Column> {
        0..self.costs.len() as Column
    }

    pub(crate) fn charges(&self) -> &[Cost] {
        &self.charges
    }

    #[inline]
    pub(crate) fn charge_of(&self, column: Column) -> Option<usize> {
        self.charge_of.get(column as usize).copied().flatten().map(|at| at as usize)
    }

    pub(crate) fn base(&self) -> i64 {
        self.base
    }

    pub(crate) fn site(&self, column: Column) -> Option<BusIndex> {
        self.offers.site(&self.model, column)
    }

    pub(crate) fn label(&self, column: Column) -> Option<String> {
        self.offers.label(&self.model, column)
    }

    pub(crate) fn compulsory(&self) -> &[Vec<Column>] {
        self.offers.compulsory()
    }

    pub(crate) fn pools(&self) -> &[DevicePool] {
        self.offers.pools()
    }

    /// The position of the pool that a column is part of. Pools have the last columns.
    #[inline]
    pub(crate) fn pool_of(&self, column: Column) -> Option<usize> {
        self.pools().partition_point(|pool| pool.devices.start <= column).checked_sub(1)
    }

    /// Whether a column buys something, and can be chosen on its own.
    pub(crate) fn is_standalone(&self, column: Column) -> bool {
        self.pool_of(column).is_none() && self.site(column).is_some()
    }

    /// The main network's nodes that each column measures directly.
    pub(crate) fn measured_nodes(&self) -> &Lists {
        self.seen.get_or_init(|| {
            let mut lists = Lists::default();
            let mut nodes = Vec::new();
            for column in self.columns() {
                self.offers.measured_nodes(&self.model, column, &mut nodes);
                lists.push(nodes.drain(..).map(|node| node.get() as u32));
            }
            lists
        })
    }

    /// Breaks symmetry: copies are bought in order. So a row needs only the first copy of each device,
    /// and a solver cannot evade it by swapping one copy for another.
    #[inline]
    fn first_copies<'r>(&self, row: &'r mut Vec<Column>) -> &'r [Column] {
        if self.model.spec().sites.is_wired() {
            row.dedup_by_key(|column| self.offers.first_copy(*column));
        }
        row
    }

    /// These columns, which are in order, with every other copy of the same devices.
    pub(crate) fn with_all_copies(&self, columns: &[Column]) -> Vec<Column> {
        let mut all = Vec::new();
        for &column in columns {
            let first = self.offers.first_copy(column);
            if all.last().is_none_or(|&last| last < first) {
                let later = first..self.costs.len() as Column;
                all.extend(later.take_while(|&other| self.offers.first_copy(other) == first));
            }
        }
        all
    }

    /// Replaces these columns, which are in order, by the first copies of the same devices.
    pub(crate) fn order_copies(&self, columns: &mut [Column]) {
        let first = |&column: &Column| self.offers.first_copy(column);
        for copies in columns.chunk_by_mut(|a, b| first(a) == first(b)) {
            for (next, column) in (first(&copies[0])..).zip(copies) {
                *column = next;
            }
        }
    }

    /// Gives the rows that together say a need is met. `probed` holds the columns that it was found
    /// for, if any. A row may have fewer columns than its demand.
    #[inline]
    pub(crate) fn rows_for<E>(
        &self,
        need: &Need,
        probed: Option<&Basket>,
        row: &mut Vec<Column>,
        mut add: impl FnMut(&[Column], u8) -> Result<(), E>,
    ) -> Result<(), E> {
        row.clear();
        let fixed = self.offers.suppliers(&self.model, need, row);
        row.sort_unstable();
        if need.demand == Demand::TwoMeasurements {
            return two_measurements::rows(row, fixed, probed, add);
        }
        row.dedup();
        match (need.demand, fixed) {
            (Demand::OneMore | Demand::Heuristic, _) => {
                if let Some(basket) = probed {
                    self.ran_out.fetch_or(self.offers.runs_out(row, basket), Ordering::Relaxed);
                    row.retain(|&column| !basket.has(column));
                }
                add(self.first_copies(row), 1)
            }
            (Demand::One, 0) | (Demand::Two, 1) => add(self.first_copies(row), 1),
            (Demand::Two, 0) => {
                add(row, 2)?;
                // The columns of one pool are lost together, so others must do without them.
                let in_pool = &row[row.partition_point(|&column| self.pool_of(column).is_none())..];
                let together = in_pool.chunk_by(|&a, &b| self.pool_of(a) == self.pool_of(b));
                for lost in together.filter(|lost| lost.len() > 1) {
                    let others: Vec<_> =
                        row.iter().copied().filter(|c| !lost.contains(c)).collect();
                    add(&others, 1)?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
