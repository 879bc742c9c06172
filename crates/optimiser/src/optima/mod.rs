//! Every cheapest selection: counted where the cover is narrow enough, and else listed as found.

mod swaps;

use pmuplace_cover::{Column, Control, Cost, Cover};
use pmuplace_exact::BigUint;
use pmuplace_observability::Scope;

use crate::error::check_bound;
use crate::least_cost::{self, Charged, Keep};
use crate::rounds::share_of;
use crate::rows::Rows;
use crate::{Catalogue, Error, Method, Objective};

/// The rest of the time is kept for listing.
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
        let Charged { cover, offset, .. } =
            Charged::new(rows.catalogue, objective, &rows.cover, Keep::Every)?;
        let mut cover = cover.into_owned();
        for column in
            rows.catalogue.columns().filter(|&c| objective.is_no_choice(rows.catalogue, c))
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
        if !rows.are_on_demand() {
            return Ok(counted);
        }
        // The rows so far prove the cost, but some of their optima may not be valid.
        let Some(counted) = counted.filter(|counted| counted.value == value) else {
            return Ok(None);
        };
        let exhausted = rows.exhaust(&counted.settled, control);
        let most = BigUint::from(MOST_CHECKED / rows.catalogue.model().network().bus_count());
        while let Some(counted) = Self::of(rows, objective, control)? {
            if exhausted {
                return Ok(Some(counted));
            }
            let (known, mut finished) = (rows.cover.row_count(), counted.optima.total() <= &most);
            for rank in counted.ranks().take_while(|rank| *rank < most) {
                rows.repair(&counted.get(&rank), control)?;
                finished &= rows.cover.row_count() == known && !control.should_stop();
                if rows.cover.row_count() > known || control.should_stop() {
                    break;
                }
            }
            if rows.cover.row_count() == known {
                return Ok(finished.then_some(counted));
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
        let control = &share_of(control, SOLVING_SHARE);
        let mut rows = Rows::new(&catalogue, objective.blank(&catalogue)?, Scope::Whole, control)?;
        let cheapest = least_cost::solve(&mut rows, objective, method, None, control)?;
        let counted = Counted::valid(&mut rows, &objective, cheapest.value, control)?;
        let first =
            counted.as_ref().map_or(cheapest.columns, |counted| counted.get(&BigUint::ZERO));
        let (proved, cover) =
            (counted.is_some() || cheapest.proved, std::mem::take(&mut rows.cover));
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

    /// The columns whose place passes a test, if the optima were counted. A place is `Some(true)`
    /// for a column in all of them, and `Some(false)` for one in none.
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
            None => Box::new(swaps::Walk::new(self, method, control)),
        }
    }

    /// Distinct optima, drawn uniformly, if they were counted.
    pub fn sample(&self, seed: u64) -> Option<impl Iterator<Item = Vec<Column>>> {
        let (counted, mut drawn) = (self.counted.as_ref()?, std::collections::HashSet::new());
        let ranks =
            counted.optima.random_ranks(seed).filter(move |rank| drawn.insert(rank.clone()));
        let total = counted.optima.total().try_into().unwrap_or(usize::MAX);
        Some(ranks.take(total).map(|rank| counted.get(&rank)))
    }
}
