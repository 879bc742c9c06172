//! A quick solution with no promise of quality.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Column, Cover, CoverExt};

impl Cover {
    /// Extends `start` to a solution, always by the column that meets the most demand for its
    /// cost, and then drops the columns that are spare.
    pub fn complete(&self, start: &[Column]) -> Vec<Column> {
        let columns = self.columns();
        let mut chosen = self.mask(start);
        let held = |row: &[Column]| row.iter().filter(|&&column| chosen[column as usize]).count();
        let rows = self.rows().iter().zip(self.demands());
        let mut lacking: Vec<i64> =
            rows.map(|(row, &demand)| i64::from(demand) - held(row) as i64).collect();

        // Positive floats order as their bits do. Worth only falls, so stale entries can wait.
        let worth = |column: usize, lacking: &[i64]| {
            let met = columns[column].iter().filter(|&&row| lacking[row as usize] > 0).count();
            (met > 0).then(|| (met as f64 / self.costs()[column] as f64).to_bits())
        };
        let mut queue: BinaryHeap<_> = (0..chosen.len())
            .filter(|&column| !chosen[column])
            .filter_map(|column| Some((worth(column, &lacking)?, Reverse(column))))
            .collect();
        while let Some((queued, Reverse(column))) = queue.pop() {
            match worth(column, &lacking) {
                Some(now) if now == queued => {
                    chosen[column] = true;
                    columns[column].iter().for_each(|&row| lacking[row as usize] -= 1);
                }
                now => queue.extend(now.map(|now| (now, Reverse(column)))),
            }
        }

        let mut kept: Vec<usize> = (0..chosen.len()).filter(|&column| chosen[column]).collect();
        kept.sort_by_key(|&column| Reverse(self.costs()[column]));
        kept.retain(|&column| {
            let needed = columns[column].iter().any(|&row| lacking[row as usize] == 0);
            if !needed {
                columns[column].iter().for_each(|&row| lacking[row as usize] += 1);
            }
            needed
        });
        kept.sort_unstable();
        kept.into_iter().map(|column| column as Column).collect()
    }
}
