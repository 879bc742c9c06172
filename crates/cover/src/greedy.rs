//! Greedy construction: the lazy priority queue, and a quick solution of a cover that uses it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Column, Cover, CoverExt};

/// Takes the column of the highest merit, the first on a tie, until no column has a merit.
///
/// This is the lazy greedy algorithm. A merit is positive, and seldom rises as columns are taken, so
/// it is worked out again only when its column reaches the head of the queue. `take` updates the
/// `state` that `merit` reads. No column is taken twice.
#[inline]
pub fn lazy_greedy<S>(
    column_count: usize,
    state: &mut S,
    merit: impl Fn(Column, &S) -> Option<f64>,
    mut take: impl FnMut(Column, &mut S),
) {
    // Positive floats order as their bits do.
    let entry = |column, state: &S| Some((merit(column, state)?.to_bits(), Reverse(column)));
    let mut queue: BinaryHeap<_> =
        (0..column_count as Column).filter_map(|column| entry(column, state)).collect();
    while let Some(queued) = queue.pop() {
        let (_, Reverse(column)) = queued;
        match entry(column, state) {
            Some(current) if current == queued => take(column, state),
            Some(current) => queue.push(current),
            None => {}
        }
    }
}

impl Cover {
    /// Extends `start` to a solution, always by the column that meets the most demand for its
    /// cost, and then drops the columns that are spare.
    pub fn complete(&self, start: &[Column]) -> Vec<Column> {
        let columns = self.columns();
        let in_start = self.mask(start);
        let held = |row: &[Column]| row.iter().filter(|&&column| in_start[column as usize]).count();
        let rows = self.rows().iter().zip(self.demands());
        let mut lacking: Vec<i64> =
            rows.map(|(row, &demand)| i64::from(demand) - held(row) as i64).collect();

        let merit = |column: Column, lacking: &Vec<i64>| {
            let column = column as usize;
            if in_start[column] {
                return None;
            }
            let met = columns[column].iter().filter(|&&row| lacking[row as usize] > 0).count();
            (met > 0).then(|| met as f64 / self.costs()[column] as f64)
        };
        let mut chosen = in_start.clone();
        lazy_greedy(self.column_count(), &mut lacking, merit, |column, lacking| {
            chosen[column as usize] = true;
            for &row in &columns[column as usize] {
                lacking[row as usize] -= 1;
            }
        });

        let mut kept: Vec<usize> = (0..chosen.len()).filter(|&column| chosen[column]).collect();
        kept.sort_by_key(|&column| Reverse(self.costs()[column]));
        kept.retain(|&column| {
            let needed = columns[column].iter().any(|&row| lacking[row as usize] == 0);
            if !needed {
                for &row in &columns[column] {
                    lacking[row as usize] += 1;
                }
            }
            needed
        });
        kept.sort_unstable();
        kept.into_iter().map(|column| column as Column).collect()
    }
}
