//! Makes a solution of any position.
//!
//! A column's *price* is its cost for each row that it is in. Each row that is short takes its
//! lowest-priced columns. Then the columns that no row needs are dropped, highest price first.

use pmuplace_cover::{Cost, Cover, Lists};

pub(crate) struct Repair<'a> {
    cover: &'a Cover,
    columns: Lists,
    /// Each row's columns, lowest price first.
    rows: Lists,
    /// Every column, highest price first.
    dearest: Vec<usize>,
    /// For each row, its chosen columns less its demand.
    surplus: Vec<i32>,
}

impl<'a> Repair<'a> {
    pub(crate) fn new(cover: &'a Cover) -> Self {
        let columns = cover.columns();
        let price = |column: usize| cover.costs()[column] as f64 / columns[column].len() as f64;
        let mut dearest: Vec<usize> = (0..columns.len()).collect();
        dearest.sort_by(|&a, &b| price(b).total_cmp(&price(a)));
        let mut rows = Lists::default();
        for mut row in cover.rows().iter().map(<[u32]>::to_vec) {
            row.sort_by(|&a, &b| price(a as usize).total_cmp(&price(b as usize)));
            rows.push(row);
        }
        Self { cover, columns, rows, dearest, surplus: vec![0; cover.row_count()] }
    }

    /// Repairs a position in place, and gives its cost.
    pub(crate) fn apply(&mut self, chosen: &mut [bool]) -> Cost {
        let Self { cover, columns, rows, dearest, surplus } = self;
        for ((surplus, row), &demand) in surplus.iter_mut().zip(rows.iter()).zip(cover.demands()) {
            let held: i32 = row.iter().map(|&column| i32::from(chosen[column as usize])).sum();
            *surplus = held - i32::from(demand);
        }
        for row in 0..rows.len() {
            while surplus[row] < 0 {
                let mut members = rows[row].iter().map(|&column| column as usize);
                let added = members.find(|&column| !chosen[column]).expect("a row can be met");
                chosen[added] = true;
                columns[added].iter().for_each(|&row| surplus[row as usize] += 1);
            }
        }
        for &column in dearest.iter() {
            if chosen[column] && columns[column].iter().all(|&row| surplus[row as usize] > 0) {
                chosen[column] = false;
                columns[column].iter().for_each(|&row| surplus[row as usize] -= 1);
            }
        }
        cover.costs().iter().zip(chosen).map(|(&cost, chosen)| cost * Cost::from(*chosen)).sum()
    }
}
