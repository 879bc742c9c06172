//! The best of two selections, region by region.

use crate::{Column, Cover, Lists};

impl Cover {
    /// Improves the solution `base` with the parts of `other` that are valid and cheaper.
    ///
    /// Where two selections differ falls into clusters that share no open row, and each can be
    /// taken from either. On a large grid, one is often ahead in some regions and behind in others.
    #[doc(hidden)]
    pub fn blend(&self, base: &[Column], other: &[Column]) -> Vec<Column> {
        let mut best = self.mask(base);
        self.blend_masks(&self.columns(), &mut best, &self.mask(other), false);
        (0..best.len() as Column).filter(|&column| best[column as usize]).collect()
    }

    /// [`blend`](Self::blend) in place, given [`columns`](Self::columns). With `ties`, clusters of
    /// equal cost are taken too.
    #[doc(hidden)]
    pub fn blend_masks(&self, columns: &Lists, best: &mut [bool], other: &[bool], ties: bool) {
        let mut reached = vec![false; best.len()];
        let mut row_seen = vec![false; self.row_count()];
        let mut cluster = Vec::new();
        for first in 0..best.len() {
            if best[first] == other[first] || std::mem::replace(&mut reached[first], true) {
                continue;
            }
            cluster.clear();
            cluster.push(first);
            let (mut next, mut saving, mut valid) = (0, 0_i64, true);
            while let Some(&column) = cluster.get(next) {
                next += 1;
                let cost = self.costs()[column] as i64;
                saving += if best[column] { cost } else { -cost };
                for &row in &columns[column] {
                    if std::mem::replace(&mut row_seen[row as usize], true) {
                        continue;
                    }
                    let members = self.rows()[row as usize].iter().map(|&member| member as usize);
                    let demand = usize::from(self.demands()[row as usize]);
                    // A row that the shared columns meet ties nothing together.
                    if members.clone().filter(|&member| best[member] && other[member]).count()
                        >= demand
                    {
                        continue;
                    }
                    valid &= members.clone().filter(|&member| other[member]).count() >= demand;
                    let differing = members.filter(|&member| best[member] != other[member]);
                    cluster.extend(
                        differing.filter(|&member| !std::mem::replace(&mut reached[member], true)),
                    );
                }
            }
            if valid && saving >= i64::from(!ties) {
                cluster.iter().for_each(|&column| best[column] = other[column]);
            }
        }
    }
}
