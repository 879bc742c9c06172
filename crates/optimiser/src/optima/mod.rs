//! All the cheapest selections. They are counted by dynamic programming where the cover's treewidth
//! is small enough, and otherwise listed as they are found.

mod swaps;

use pmuplace_cover::{Column, Control, Cost, Cover};
use pmuplace_exact::BigUint;
use pmuplace_observability::Scope;

use crate::error::check_bound;
use crate::least_cost::{self, FixedChargeCover, Keep};
use crate::rounds::time_share;
use crate::rows::Rows;
use crate::{Catalogue, Error, Method, Objective};

/// The share of the time for solving and counting. The rest is kept for listing.
const SOLVING_SHARE: f64 = 0.9;
/// Where a requirement cannot list its rows, optima are checked one by one, up to this many buses
/// in all.
const MOST_CHECKED: usize = 2_000_000;

/// The optima of a catalogue without limited channels.
pub struct Optima<'a> {
    catalogue: Catalogue<'a>,
    objective: Objective,
    cover: Cover,
    first: Vec<Column>,
    proved: bool,
    counted: Option<Counted>,
}

struct Counted {
    optima: pmuplace_exact::Optima,
    value: Cost,
    /// For each column: whether it is in all the optima, or in none.
    settled: Vec<Option<bool>>,
}

impl Counted {
    /// Counts the optima of the rows so far, so that each placement is one of them.
    fn of(rows: &Rows, objective: &Objective, control: &Control) -> Result<Option<Self>, Error> {
        let FixedChargeCover { cover, offset, .. } =
            FixedChargeCover::new(rows.catalogue, objective, &rows.cover, Keep::Every)?;
        let mut cover = cover.into_owned();
        for column in
            rows.catalogue.columns().filter(|&c| objective.is_always_taken(rows.catalogue, c))
        {
            cover.add_row(&[column], 1)?;
        }
        Ok(pmuplace_exact::Optima::count(&cover, control).map(|optima| {
            let mut settled = optima.settled();
            settled.truncate(rows.cover.column_count());
            Self { settled, value: optima.cost() - offset, optima }
        }))
    }

    /// Counts the valid optima, which have this value.
    fn valid(
        rows: &mut Rows,
        objective: &Objective,
        value: Cost,
        control: &Control,
    ) -> Result<Option<Self>, Error> {
        let counted = Self::of(rows, objective, control)?;
        if let Some(counted) = &counted {
            // The optimum of the rows so far is a lower bound.
            check_bound(counted.value, value)?;
        }
        if !rows.are_lazy() {
            return Ok(counted);
        }
        // The rows so far prove the cost, but some of their optima may not be valid.
        let counted = match counted {
            Some(counted) if counted.value == value => counted,
            _ => return Ok(None),
        };
        let has_all_rows = rows.add_rows_for_all_optima(&counted.settled, control);
        let most = BigUint::from(MOST_CHECKED / rows.catalogue.model().network().bus_count());
        while let Some(counted) = Self::of(rows, objective, control)? {
            if has_all_rows {
                return Ok(Some(counted));
            }
            // Check the optima one by one, and count again whenever one gives a new row.
            let known = rows.cover.row_count();
            let mut checked_all = counted.optima.total() <= &most;
            for rank in counted.ranks().take_while(|rank| *rank < most) {
                rows.repair(&counted.get(&rank), control)?;
                if rows.cover.row_count() > known || control.should_stop() {
                    checked_all = false;
                    break;
                }
            }
            if rows.cover.row_count() == known {
                return Ok(checked_all.then_some(counted));
            }
        }
        Ok(None)
    }

    fn ranks(&self) -> impl Iterator<Item = BigUint> {
        let all = std::iter::successors(Some(BigUint::ZERO), |rank| Some(rank + 1_u8));
        all.take_while(|rank| rank < self.optima.total())
    }

    fn get(&self, rank: &BigUint) -> Vec<Column> {
        let mut columns = self.optima.get(rank);
        columns.retain(|&column| (column as usize) < self.settled.len());
        columns
    }
}

impl<'a> Optima<'a> {
    /// Finds one optimum, and counts them all if it can. Progress is in the objective's values.
    pub fn find(
        catalogue: Catalogue<'a>,
        objective: Objective,
        method: Method,
        control: &Control,
    ) -> Result<Self, Error> {
        let control = &time_share(control, SOLVING_SHARE);
        let mut rows =
            Rows::new(&catalogue, objective.empty_cover(&catalogue)?, Scope::Whole, control)?;
        let method = Method { keeps_every_column: true, ..method };
        let cheapest = least_cost::solve(&mut rows, objective, method, None, control)?;
        let counted = Counted::valid(&mut rows, &objective, cheapest.value, control)?;
        let first =
            counted.as_ref().map_or(cheapest.columns, |counted| counted.get(&BigUint::ZERO));
        let proved = counted.is_some() || cheapest.proved;
        let cover = std::mem::take(&mut rows.cover);
        drop(rows);
        Ok(Self { catalogue, objective, cover, first, proved, counted })
    }

    /// What the columns are.
    pub fn catalogue(&self) -> &Catalogue<'a> {
        &self.catalogue
    }

    /// Whether their cost is proved to be the least.
    pub fn is_proved(&self) -> bool {
        self.proved
    }

    /// One of them.
    pub fn first(&self) -> &[Column] {
        &self.first
    }

    /// How many there are, if they were counted.
    pub fn total(&self) -> Option<&BigUint> {
        self.counted.as_ref().map(|counted| counted.optima.total())
    }

    /// The columns that pass a test, if the optima were counted. The test is given `Some(true)` for
    /// a column that is in all of them, `Some(false)` for one in none, and `None` for any other.
    pub fn columns_where(&self, test: impl Fn(Option<bool>) -> bool) -> Option<Vec<Column>> {
        let settled = &self.counted.as_ref()?.settled;
        Some(self.catalogue.columns().filter(|&column| test(settled[column as usize])).collect())
    }

    /// Distinct optima. If they were counted, these are all; otherwise those that turn up in time.
    pub fn iter<'s>(
        &'s self,
        method: Method<'s>,
        control: &'s Control,
    ) -> Box<dyn Iterator<Item = Vec<Column>> + 's> {
        match &self.counted {
            Some(counted) => Box::new(counted.ranks().map(|rank| counted.get(&rank))),
            None => Box::new(swaps::SwapSearch::new(self, method, control)),
        }
    }

    /// Distinct optima, drawn uniformly, if they were counted.
    pub fn sample(&self, seed: u64) -> Option<impl Iterator<Item = Vec<Column>>> {
        let counted = self.counted.as_ref()?;
        let mut drawn = std::collections::HashSet::new();
        let ranks =
            counted.optima.random_ranks(seed).filter(move |rank| drawn.insert(rank.clone()));
        let total = counted.optima.total().try_into().unwrap_or(usize::MAX);
        Some(ranks.take(total).map(|rank| counted.get(&rank)))
    }
}
