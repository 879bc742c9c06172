//! A fast first sweep that fixes the columns next to radial buses.
//!
//! The general rules would fix these columns too. But they cover most rows of a large grid, and one
//! sweep takes far less time for each row than the rules' work lists do.

use pmuplace_cover::{Column, Cover, CoverExt};

/// On a smaller cover, copying what is left takes as long as the sweep saves.
const FEWEST_ROWS: usize = 1000;

/// Columns that are in an optimum, and the cover that remains once they are chosen.
pub(crate) struct Peeled {
    pub(crate) taken: Vec<Column>,
    pub(crate) rest: Cover,
    /// The original column of each column in `rest`.
    pub(crate) kept: Vec<Column>,
}

/// The number of rows that a column is in, and the XOR of their indices. If there are two, either
/// row's index then gives the other's.
#[derive(Clone, Copy, Default)]
struct Membership {
    count: u32,
    xor: u32,
}

/// Fixes the columns that rows of one or two columns decide. `None` if there are none.
pub(crate) fn peel(cover: &Cover, is_spared: impl Fn(Column) -> bool) -> Option<Peeled> {
    if cover.row_count() < FEWEST_ROWS {
        return None;
    }
    let (taken, chosen) = fixed_columns(cover, &is_spared);
    if taken.is_empty() {
        return None;
    }
    let mut uncovered = Vec::new();
    let mut is_in_uncovered_row = vec![false; cover.column_count()];
    for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
        let covered = row.iter().filter(|&&column| chosen[column as usize]).count();
        if covered < usize::from(demand) {
            uncovered.push((row, demand - covered as u8));
            for &column in row {
                is_in_uncovered_row[column as usize] = true;
            }
        }
    }
    // Every column is written, and overwritten if it does not stay. That avoids a branch which the
    // processor could not predict.
    let mut renumbered = vec![0; cover.column_count()];
    let mut kept = vec![0; cover.column_count() + 1];
    let mut count = 0;
    for column in 0..cover.column_count() {
        let stays = (is_in_uncovered_row[column] & !chosen[column]) | is_spared(column as Column);
        renumbered[column] = count as Column;
        kept[count] = column as Column;
        count += usize::from(stays);
    }
    kept.truncate(count);
    let rows = uncovered.into_iter().map(|(row, demand)| {
        let remaining = row.iter().filter(|&&column| !chosen[column as usize]);
        (remaining.map(|&column| renumbered[column as usize]), demand)
    });
    Some(Peeled { rest: cover.part(&kept, rows), taken, kept })
}

/// The columns of the shortest rows that are forced, or that dominate the only other choice. They
/// are returned both as a list and as a mask.
fn fixed_columns(cover: &Cover, is_spared: impl Fn(Column) -> bool) -> (Vec<Column>, Vec<bool>) {
    let (rows, demands, costs) = (cover.rows(), cover.demands(), cover.costs());
    let mut members = vec![Membership::default(); cover.column_count()];
    let mut short = Vec::new();
    for (row, at) in rows.iter().zip(0..) {
        for &column in row {
            members[column as usize].count += 1;
            members[column as usize].xor ^= at;
        }
        if row.len() <= 2 {
            short.push(at);
        }
    }
    let mut taken = Vec::new();
    let mut chosen = vec![false; cover.column_count()];
    for at in short {
        let row = &rows[at as usize];
        // Whether `stem` covers every row that `leaf` does, at no more cost.
        let is_dominated = |leaf: Column, stem: Column| {
            let Membership { count, xor } = members[leaf as usize];
            let other = (xor ^ at) as usize;
            (count == 1
                || count == 2 && demands[other] == 1 && rows[other].binary_search(&stem).is_ok())
                && costs[stem as usize] <= costs[leaf as usize]
        };
        let decided = match *row {
            _ if row.iter().any(|&column| is_spared(column)) => &[],
            _ if row.len() == demands[at as usize].into() => row,
            [a, b] if chosen[a as usize] || chosen[b as usize] => &[],
            [a, b] if is_dominated(a, b) => &row[1..],
            [a, b] if is_dominated(b, a) => &row[..1],
            _ => &[],
        };
        for &column in decided {
            if !chosen[column as usize] {
                chosen[column as usize] = true;
                taken.push(column);
            }
        }
    }
    (taken, chosen)
}
