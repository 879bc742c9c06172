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

/// Which selections of the catalogue's columns a charged cover stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    Every,
    /// Where one device of a substation can do all that each other can, only those that have it.
    /// It then stands for the substation, which makes the cover much narrower.
    OneOptimum,
}

impl<'c> Charged<'c> {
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
        for (column, charge) in
            catalogue.columns().filter_map(|c| Some((c, catalogue.charge_of(c)?)))
        {
            if !columns[column as usize].is_empty() || objective.worth(catalogue, column) <= 0 {
                devices[charge].push(column);
            }
        }

        let is_forced = |&device: &Column| {
            columns[device as usize].iter().any(|&row| cover.rows()[row as usize].len() == 1)
        };
        let mut opener = Vec::from_iter(catalogue.columns());
        for (devices, &charge) in devices.iter().zip(catalogue.charges()) {
            let charge = objective.charge_value(charge)?;
            let none_free = devices.iter().all(|&device| objective.worth(catalogue, device) >= 0);
            // A device that is sure to be there whenever another is can carry the charge itself.
            let sure = devices
                .iter()
                .copied()
                .find(|device| devices.len() == 1 || none_free && is_forced(device));
            if let Some(sure) = sure {
                costs[sure as usize] =
                    charge.saturating_add_signed(objective.worth(catalogue, sure));
                continue;
            }
            let outdoes = |a: Column, b: Column| {
                let (theirs, own) = (&columns[b as usize], &columns[a as usize]);
                costs[a as usize] <= costs[b as usize]
                    && theirs.iter().all(|row| own.binary_search(row).is_ok())
            };
            let mut leads =
                devices.iter().copied().filter(|_| keep == Keep::OneOptimum && none_free);
            let lead = leads.find(|&a| devices.iter().all(|&b| outdoes(a, b)));
            let substation = lead.unwrap_or(costs.len() as Column);
            match lead {
                Some(lead) => costs[lead as usize] += charge,
                None => costs.extend((!devices.is_empty()).then_some(charge)),
            }
            for &device in devices.iter().filter(|&&device| device != substation) {
                let deposit = costs[substation as usize] + 1;
                let forgone = objective.worth(catalogue, device).min(0).unsigned_abs();
                charged.links.push(Link { device, refusal: costs.len() as Column, substation });
                costs[device as usize] += deposit;
                costs.push(deposit + forgone);
                charged.offset = charged.offset.saturating_add(deposit + forgone);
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
