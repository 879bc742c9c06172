//! Turns any position into a solution.
//!
//! A column's *price* is its cost divided by the number of rows that it is in. Each row that lacks
//! its demand takes its lowest-priced columns. Then redundant columns are dropped, highest price
//! first.

use pmuplace_cover::{Cost, Cover, Lists};

pub(crate) struct Repair<'a> {
    cover: &'a Cover,
    columns: Lists,
    /// Each row's columns, lowest price first.
    rows: Lists,
    /// Every column, highest price first.
    by_price: Vec<usize>,
    /// For each row, its chosen columns less its demand.
    surplus: Vec<i32>,
}

impl<'a> Repair<'a> {
    pub(crate) fn new(cover: &'a Cover) -> Self {
        let columns = cover.columns();
        let price = |column: usize| cover.costs()[column] as f64 / columns[column].len() as f64;
        let mut by_price: Vec<usize> = (0..columns.len()).collect();
        by_price.sort_by(|&a, &b| price(b).total_cmp(&price(a)));
        let mut rows = Lists::default();
        for mut row in cover.rows().iter().map(<[u32]>::to_vec) {
            row.sort_by(|&a, &b| price(a as usize).total_cmp(&price(b as usize)));
            rows.push(row);
        }
        Self { cover, columns, rows, by_price, surplus: vec![0; cover.row_count()] }
    }

    /// Repairs a position in place, and returns its cost.
    pub(crate) fn apply(&mut self, chosen: &mut [bool]) -> Cost {
        let Self { cover, columns, rows, by_price, surplus } = self;
        for ((surplus, row), &demand) in surplus.iter_mut().zip(rows.iter()).zip(cover.demands()) {
            let covered: i32 = row.iter().map(|&column| i32::from(chosen[column as usize])).sum();
            *surplus = covered - i32::from(demand);
        }
        for row in 0..rows.len() {
            while surplus[row] < 0 {
                let mut members = rows[row].iter().map(|&column| column as usize);
                let added = members.find(|&column| !chosen[column]).expect("a row can be met");
                chosen[added] = true;
                for &row in &columns[added] {
                    surplus[row as usize] += 1;
                }
            }
        }
        for &column in by_price.iter() {
            if chosen[column] && columns[column].iter().all(|&row| surplus[row as usize] > 0) {
                chosen[column] = false;
                for &row in &columns[column] {
                    surplus[row as usize] -= 1;
                }
            }
        }
        cover.costs().iter().zip(chosen).map(|(&cost, chosen)| cost * Cost::from(*chosen)).sum()
    }
}
