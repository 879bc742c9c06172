//! Site costs, put as a plain cover so that every solver and the counter of optima can take them.
//!
//! A substation gets a column that costs its charge. "A device needs its substation" is not a covering
//! row, so each device there gets a *complement* column, which stands for not buying it, and two rows:
//! the device or its complement, and the complement or the substation. Device and complement both carry
//! a penalty above the charge. So no optimum takes both, and the penalties add up to a constant offset.

use std::borrow::Cow;

use pmuplace_cover::{Column, Cost, Cover, CoverError};

use super::Objective;
use crate::catalogue::Catalogue;

/// A cover whose first columns are the catalogue's, and whose costs are values plus an offset.
pub(crate) struct FixedChargeCover<'c> {
    pub(crate) cover: Cow<'c, Cover>,
    pub(crate) offset: Cost,
    own_columns: Column,
    links: Vec<Link>,
}

struct Link {
    device: Column,
    complement: Column,
    substation: Column,
}

/// Which selections of the catalogue's columns the cover stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    Every,
    /// The same, in a form that stays right when rows are added.
    ForMoreRows,
    /// Where one device of a substation can do all that each other can, only those that have it.
    /// It then stands for the substation, which makes the cover much narrower.
    OneOptimum,
}

impl<'c> FixedChargeCover<'c> {
    pub(crate) fn new(
        catalogue: &Catalogue,
        objective: &Objective,
        cover: &'c Cover,
        keep: Keep,
    ) -> Result<Self, CoverError> {
        let own_columns = cover.column_count() as Column;
        let mut charged =
            Self { cover: Cow::Borrowed(cover), offset: 0, own_columns, links: Vec::new() };
        if catalogue.charges().is_empty() {
            return Ok(charged);
        }
        let columns = cover.columns();
        let mut devices = vec![Vec::new(); catalogue.charges().len()];
        let mut costs = cover.costs().to_vec();
        for column in catalogue.columns() {
            let Some(charge) = catalogue.charge_of(column) else { continue };
            if !columns[column as usize].is_empty()
                || keep == Keep::ForMoreRows
                || objective.column_value(catalogue, column) <= 0
            {
                devices[charge].push(column);
            }
        }

        let is_forced = |&device: &Column| {
            columns[device as usize].iter().any(|&row| cover.rows()[row as usize].len() == 1)
        };
        // For each column, the one that opens its substation.
        let mut opener = Vec::from_iter(catalogue.columns());
        for (devices, &charge) in devices.iter().zip(catalogue.charges()) {
            let charge = objective.charge_value(charge)?;
            let none_negative =
                devices.iter().all(|&device| objective.column_value(catalogue, device) >= 0);
            // A device that is sure to be there whenever another is can carry the charge itself.
            let fixed = devices
                .iter()
                .copied()
                .find(|device| devices.len() == 1 || (none_negative && is_forced(device)));
            if let Some(fixed) = fixed {
                costs[fixed as usize] =
                    charge.saturating_add_signed(objective.column_value(catalogue, fixed));
                continue;
            }
            let dominates = |a: Column, b: Column| {
                let own = &columns[a as usize];
                let theirs = &columns[b as usize];
                costs[a as usize] <= costs[b as usize]
                    && theirs.iter().all(|row| own.binary_search(row).is_ok())
            };
            let mut dominant = None;
            if keep == Keep::OneOptimum && none_negative {
                dominant =
                    devices.iter().copied().find(|&a| devices.iter().all(|&b| dominates(a, b)));
            }
            let substation = dominant.unwrap_or(costs.len() as Column);
            if let Some(dominant) = dominant {
                costs[dominant as usize] += charge;
            } else if !devices.is_empty() {
                costs.push(charge);
            }
            for &device in devices.iter().filter(|&&device| device != substation) {
                let penalty = costs[substation as usize] + 1;
                let lost_reward = objective.column_value(catalogue, device).min(0).unsigned_abs();
                charged.links.push(Link { device, complement: costs.len() as Column, substation });
                costs[device as usize] += penalty;
                costs.push(penalty + lost_reward);
                charged.offset = charged.offset.saturating_add(penalty + lost_reward);
                opener[device as usize] = substation;
            }
        }

        let mut whole = Cover::new(costs)?;
        for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
            whole.add_row(row, demand)?;
            // One of the row's substations is open. That is implied for whole numbers, but it
            // tightens the linear relaxation.
            let mut openers: Vec<_> = row.iter().map(|&column| opener[column as usize]).collect();
            openers.sort_unstable();
            openers.dedup();
            if openers.len() < row.len() {
                whole.add_row(&openers, 1)?;
            }
        }
        for &Link { device, complement, substation } in &charged.links {
            whole.add_row(&[device, complement], 1)?;
            whole.add_row(&[complement, substation], 1)?;
        }
        Ok(Self { cover: Cow::Owned(whole), ..charged })
    }

    /// The catalogue's columns, in order, with the complements and substations that go with them.
    pub(crate) fn with_auxiliary(&self, columns: &[Column]) -> Vec<Column> {
        let mut lifted = columns.to_vec();
        lifted.extend(self.links.iter().map(|link| match columns.binary_search(&link.device) {
            Ok(_) => link.substation,
            Err(_) => link.complement,
        }));
        lifted.sort_unstable();
        lifted.dedup();
        lifted
    }

    /// The catalogue's columns among these.
    pub(crate) fn without_auxiliary(&self, mut columns: Vec<Column>) -> Vec<Column> {
        columns.retain(|&column| column < self.own_columns);
        columns
    }
}
