//! The best of two selections, region by region.

use crate::{Cover, Lists};

/// Takes each cluster of differences from `other` if that is valid and cheaper, or a tie.
pub(crate) fn blend(cover: &Cover, columns: &Lists, best: &mut [bool], other: &[bool], ties: bool) {
    let mut reached = vec![false; best.len()];
    let mut row_seen = vec![false; cover.row_count()];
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
            let cost = cover.costs()[column] as i64;
            saving += if best[column] { cost } else { -cost };
            for &row in &columns[column] {
                if std::mem::replace(&mut row_seen[row as usize], true) {
                    continue;
                }
                let members = cover.rows()[row as usize].iter().map(|&member| member as usize);
                let demand = usize::from(cover.demands()[row as usize]);
                // A row that the shared columns meet ties nothing together.
                if members.clone().filter(|&member| best[member] && other[member]).count() >= demand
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
