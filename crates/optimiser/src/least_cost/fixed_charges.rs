//! Site costs, put as a plain cover so that every solver and the counter of optima can take them.
//!
//! A substation gets a column that costs its charge. Each device there gets a *refusal*, and two
//! rows: take the device or its refusal, and take the refusal or open the substation. Device and
//! refusal both carry a deposit of more than the charge, so no optimum takes both, and the deposits
//! add up to a constant.

use std::borrow::Cow;

use pmuplace_cover::{Column, Cost, Cover, CoverError};

use super::Objective;
use crate::catalogue::Catalogue;

/// A cover whose first columns are the catalogue's, and whose costs are values plus an offset.
pub(crate) struct Charged<'c> {
    pub(crate) cover: Cow<'c, Cover>,
    pub(crate) offset: Cost,
    own_columns: Column,
    links: Vec<Link>,
}

struct Link {
    device: Column,
    refusal: Column,
    substation: Column,
}

impl<'c> Charged<'c> {
    pub(crate) fn new(
        catalogue: &Catalogue,
        objective: &Objective,
        cover: &'c Cover,
    ) -> Result<Self, CoverError> {
        let own_columns = cover.column_count() as Column;
        let mut charged =
            Self { cover: Cow::Borrowed(cover), offset: 0, own_columns, links: Vec::new() };
        if catalogue.charges().is_empty() {
            return Ok(charged);
        }
        let mut in_a_row = vec![false; cover.column_count()];
        cover.rows().items().iter().for_each(|&column| in_a_row[column as usize] = true);
        let mut devices = vec![Vec::new(); catalogue.charges().len()];
        let mut costs = cover.costs().to_vec();
        for (column, charge) in
            catalogue.columns().filter_map(|c| Some((c, catalogue.charge_of(c)?)))
        {
            if in_a_row[column as usize] || objective.worth(catalogue, column) <= 0 {
                devices[charge].push(column);
            }
        }

        let mut opener = Vec::from_iter(catalogue.columns());
        for (devices, &charge) in devices.iter().zip(catalogue.charges()) {
            let charge = charge.checked_mul(objective.factor).filter(|&c| c < Cover::MAX_TOTAL);
            let charge = charge.ok_or(CoverError::CostsTooLarge)?;
            if let [only] = devices[..] {
                costs[only as usize] =
                    charge.saturating_add_signed(objective.worth(catalogue, only));
                continue;
            }
            let substation = costs.len() as Column;
            costs.extend((!devices.is_empty()).then_some(charge));
            for &device in devices {
                let forgone = objective.worth(catalogue, device).min(0).unsigned_abs();
                charged.links.push(Link { device, refusal: costs.len() as Column, substation });
                costs[device as usize] += charge + 1;
                costs.push(charge + 1 + forgone);
                charged.offset = charged.offset.saturating_add(charge + 1 + forgone);
                opener[device as usize] = substation;
            }
        }

        let mut whole = Cover::new(costs)?;
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            whole.add_row(row, demand)?;
            // One of the row's substations is open. That follows already, but not for fractions.
            let mut openers: Vec<_> = row.iter().map(|&column| opener[column as usize]).collect();
            openers.sort_unstable();
            openers.dedup();
            if openers.len() < row.len() {
                whole.add_row(&openers, 1)?;
            }
        }
        for &Link { device, refusal, substation } in &charged.links {
            whole.add_row(&[device, refusal], 1)?;
            whole.add_row(&[refusal, substation], 1)?;
        }
        Ok(Self { cover: Cow::Owned(whole), ..charged })
    }

    /// The catalogue's columns, in order, with the refusals and substations that go with them.
    pub(crate) fn lift(&self, columns: &[Column]) -> Vec<Column> {
        let mut lifted = columns.to_vec();
        lifted.extend(self.links.iter().map(|link| match columns.binary_search(&link.device) {
            Ok(_) => link.substation,
            Err(_) => link.refusal,
        }));
        lifted.sort_unstable();
        lifted.dedup();
        lifted
    }

    /// The catalogue's columns among these.
    pub(crate) fn lower(&self, mut columns: Vec<Column>) -> Vec<Column> {
        columns.retain(|&column| column < self.own_columns);
        columns
    }
}
