//! A first sweep, for the columns that radial buses decide.
//!
//! The rules would find these too. But they meet most rows of a large grid, and a sweep takes far
//! less time for each row than the rules' work lists do.

use pmuplace_cover::{Column, Cover, CoverExt};

/// On a smaller cover, copying what is left takes as long as the sweep saves.
const FEWEST_ROWS: usize = 1000;

/// Columns that are in an optimum, and the cover that they leave.
pub(crate) struct Peeled {
    pub(crate) taken: Vec<Column>,
    pub(crate) rest: Cover,
    /// The original column of each column in `rest`.
    pub(crate) kept: Vec<Column>,
}

/// A column's rows, as far as is needed to name the other one of two.
#[derive(Clone, Copy, Default)]
struct Membership {
    count: u32,
    xor: u32,
}

/// `None` if nothing is decided.
pub(crate) fn peel(cover: &Cover, is_spared: impl Fn(Column) -> bool) -> Option<Peeled> {
    if cover.row_count() < FEWEST_ROWS {
        return None;
    }
    let (taken, chosen) = decide(cover, &is_spared);
    if taken.is_empty() {
        return None;
    }
    let held = |row: &[Column]| row.iter().filter(|&&column| chosen[column as usize]).count();
    let mut open = Vec::new();
    // At first, whether each column is still in a row.
    let mut places = vec![0; cover.column_count()];
    for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
        if let lacking @ 1.. = usize::from(demand).saturating_sub(held(row)) {
            open.push((row, lacking as u8));
            row.iter().for_each(|&column| places[column as usize] = 1);
        }
    }
    let mut kept = vec![0; places.len() + 1];
    let mut count = 0;
    for (place, column) in places.iter_mut().zip(0..) {
        let stays = (*place == 1) & !chosen[column as usize] | is_spared(column);
        (*place, kept[count]) = (count as Column, column);
        count += usize::from(stays);
    }
    kept.truncate(count);
    let rows = open.into_iter().map(|(row, lacking)| {
        let left = row.iter().filter(|&&column| !chosen[column as usize]);
        (left.map(|&column| places[column as usize]), lacking)
    });
    Some(Peeled { rest: cover.part(&kept, rows), taken, kept })
}

/// The columns of the shortest rows that are forced, or that dominate the only other choice.
fn decide(cover: &Cover, is_spared: impl Fn(Column) -> bool) -> (Vec<Column>, Vec<bool>) {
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
    let (mut taken, mut chosen) = (Vec::new(), vec![false; cover.column_count()]);
    for at in short {
        let row = &rows[at as usize];
        let yields = |leaf: Column, stem: Column| {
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
            [a, b] if yields(a, b) => &row[1..],
            [a, b] if yields(b, a) => &row[..1],
            _ => &[],
        };
        let is_new = |&&column: &&Column| !std::mem::replace(&mut chosen[column as usize], true);
        taken.extend(decided.iter().filter(is_new));
    }
    (taken, chosen)
}
