//! Presolve for a cover with site costs. It keeps at least one optimum.
//!
//! The general presolve cannot see through the complements of `fixed_charges`, so its rules are run
//! here first, in terms of what dropping a column surely saves and what adding another may cost.

use pmuplace_cover::{Column, Cost, Cover, CoverError, Lists, Presolve};
use pmuplace_presolve::Reduced;

use super::Objective;
use crate::catalogue::Catalogue;

struct SitePresolve<'a> {
    catalogue: &'a Catalogue<'a>,
    costs: &'a [Cost],
    /// What is still to pay for each substation, in the cover's units.
    charges: Vec<Cost>,
    taken: Vec<bool>,
    dropped: Vec<bool>,
}

/// The same columns, with fewer of them in fewer rows.
pub(super) fn reduce(
    catalogue: &Catalogue,
    objective: &Objective,
    cover: &Cover,
) -> Result<Cover, CoverError> {
    let charges = catalogue.charges().iter().map(|&charge| objective.charge_value(charge));
    let charges = charges.collect::<Result<_, _>>()?;
    let flags = || vec![false; cover.column_count()];
    let mut sites =
        SitePresolve { catalogue, costs: cover.costs(), charges, taken: flags(), dropped: flags() };
    let mut rest = cover.clone();
    loop {
        let entries = rest.rows().items().len();
        rest = Reduced::new(&rest, Presolve::Rows).kernel().clone();
        if !sites.take_forced(&rest) {
            sites.drop_dominated(&rest);
        }
        rest = sites.rest(&rest)?;
        if rest.rows().items().len() == entries {
            break;
        }
    }
    for column in catalogue.columns().filter(|&column| sites.taken[column as usize]) {
        rest.add_row(&[column], 1)?;
    }
    Ok(rest)
}

impl SitePresolve<'_> {
    /// Takes the columns of each row that needs all of them, and says whether there were any.
    fn take_forced(&mut self, cover: &Cover) -> bool {
        let mut took_any = false;
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            if row.len() != usize::from(demand) {
                continue;
            }
            took_any = true;
            for &column in row {
                self.taken[column as usize] = true;
                if let Some(at) = self.catalogue.charge_of(column) {
                    self.charges[at] = 0;
                }
            }
        }
        took_any
    }

    /// The cover without the columns that are taken or dropped, and the rows that are met.
    fn rest(&self, cover: &Cover) -> Result<Cover, CoverError> {
        let mut rest = Cover::new(self.costs.to_vec())?;
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            let met = row.iter().filter(|&&column| self.taken[column as usize]).count();
            let open =
                row.iter().filter(|&&c| !self.taken[c as usize] && !self.dropped[c as usize]);
            if met < demand.into() {
                rest.add_row(&Vec::from_iter(open.copied()), demand - met as u8)?;
            }
        }
        Ok(rest)
    }

    fn charge(&self, column: Column) -> Cost {
        self.catalogue.charge_of(column).map_or(0, |at| self.charges[at])
    }

    fn drop_dominated(&mut self, cover: &Cover) {
        let columns = cover.columns();
        let mut of_site = vec![Vec::new(); self.charges.len()];
        for column in
            self.catalogue.columns().filter(|&column| !columns[column as usize].is_empty())
        {
            let site = self.catalogue.charge_of(column);
            if let Some(site) = site {
                of_site[site].push(column);
            }
            // Its substation may stay open, so a replacement from another brings its own charge.
            let price = |other: Column| {
                let charge =
                    if self.catalogue.charge_of(other) == site { 0 } else { self.charge(other) };
                self.costs[other as usize] + charge
            };
            let rows = &columns[column as usize];
            let is_cheap =
                |&other: &Column| other != column && price(other) <= self.costs[column as usize];
            let enough = most_demand(cover, rows);
            let last_needed = self.covering(cover, &columns, rows).filter(is_cheap).nth(enough - 1);
            self.dropped[column as usize] = last_needed.is_some();
        }
        for mut own in of_site {
            own.retain(|&column| !self.dropped[column as usize]);
            if self.is_replaceable(cover, &columns, &own) {
                for column in own {
                    self.dropped[column as usize] = true;
                }
            }
        }
    }

    /// Whether columns elsewhere can do all that a substation's can, for no more than it costs.
    fn is_replaceable(&self, cover: &Cover, columns: &Lists, own: &[Column]) -> bool {
        let mut costs: Vec<Cost> = own.iter().map(|&column| self.costs[column as usize]).collect();
        costs.sort_unstable();
        let Some(&first) = own.first() else { return false };
        let cost_of_one = self.charge(first) + costs[0];
        let mut rows: Vec<u32> =
            own.iter().flat_map(|&column| &columns[column as usize]).copied().collect();
        rows.sort_unstable();
        let meets_twice = rows
            .windows(2)
            .any(|pair| pair[0] == pair[1] && cover.demands()[pair[0] as usize] == 2);
        rows.dedup();

        let price = |other: Column| self.costs[other as usize] + self.charge(other);
        let others = self.covering(cover, columns, &rows).filter(|other| !own.contains(other));
        let others: Vec<Column> = others.filter(|&other| price(other) <= cost_of_one).collect();
        let pair_is_cheap = |(at, &a): (usize, &Column)| {
            let shared = |b| {
                if self.catalogue.charge_of(a) == self.catalogue.charge_of(b) {
                    self.charge(b)
                } else {
                    0
                }
            };
            others[..at].iter().any(|&b| price(a) + price(b) - shared(b) <= cost_of_one + costs[1])
        };
        others.len() >= most_demand(cover, &rows)
            && (!meets_twice || others.iter().enumerate().any(pair_is_cheap))
    }

    /// The columns that are left, and are in all of these rows.
    fn covering(
        &self,
        cover: &Cover,
        columns: &Lists,
        rows: &[u32],
    ) -> impl Iterator<Item = Column> {
        let members = rows.iter().map(|&row| &cover.rows()[row as usize]);
        members.min_by_key(|row| row.len()).unwrap_or_default().iter().copied().filter(
            move |&other| {
                let theirs = &columns[other as usize];
                !self.dropped[other as usize]
                    && rows.iter().all(|row| theirs.binary_search(row).is_ok())
            },
        )
    }
}

fn most_demand(cover: &Cover, rows: &[u32]) -> usize {
    rows.iter().map(|&row| cover.demands()[row as usize].into()).max().unwrap_or(1)
}
