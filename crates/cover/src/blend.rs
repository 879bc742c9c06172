//! Combines two selections of columns by taking the cheaper one in each region where they differ.

use crate::{Cover, Lists};

/// Copies each cluster of differences from `other` into `best`, if the result is still a solution
/// and costs less. With `ties`, a cluster of equal cost is copied too.
pub(crate) fn blend(cover: &Cover, columns: &Lists, best: &mut [bool], other: &[bool], ties: bool) {
    let mut reached = vec![false; best.len()];
    let mut row_seen = vec![false; cover.row_count()];
    let mut cluster = Vec::new();
    for first in 0..best.len() {
        if best[first] == other[first] || reached[first] {
            continue;
        }
        reached[first] = true;
        cluster.clear();
        cluster.push(first);
        let mut saving = 0_i64;
        let mut valid = true;
        let mut next = 0;
        while let Some(&column) = cluster.get(next) {
            next += 1;
            let cost = cover.costs()[column] as i64;
            saving += if best[column] { cost } else { -cost };
            for &row in &columns[column] {
                if row_seen[row as usize] {
                    continue;
                }
                row_seen[row as usize] = true;
                let members = cover.rows()[row as usize].iter().map(|&member| member as usize);
                let demand = usize::from(cover.demands()[row as usize]);
                // A row that the common columns already cover does not link the columns that
                // differ.
                let in_both = members.clone().filter(|&member| best[member] && other[member]);
                if in_both.count() >= demand {
                    continue;
                }
                valid &= members.clone().filter(|&member| other[member]).count() >= demand;
                for member in members {
                    if best[member] != other[member] && !reached[member] {
                        reached[member] = true;
                        cluster.push(member);
                    }
                }
            }
        }
        if valid && (saving > 0 || (ties && saving == 0)) {
            for &column in &cluster {
                best[column] = other[column];
            }
        }
    }
}
