//! Improves a solution by keeping a random part of it, and solving for the rest exactly.
//!
//! The kept columns meet many rows, and what is left of a grid is then narrow.

use pmuplace_cover::{Column, Control, Cover, CoverExt, Presolve, Solution};
use pmuplace_presolve::{Reduced, components};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{dynamic_program, threads};

const KEPT_SHARE: f64 = 0.3;
const TIMES: usize = 2;

/// A solution that is no dearer than `start`.
pub(crate) fn improve(cover: &Cover, start: &[Column], control: &Control) -> Solution {
    // A cover that has grown keeps other columns.
    let mut random = Xoshiro256PlusPlus::seed_from_u64(cover.rows().items().len() as u64);
    let columns =
        (0..TIMES).fold(start.to_vec(), |columns, _| once(cover, &columns, &mut random, control));
    Solution::new(cover, columns)
}

fn once(
    cover: &Cover,
    solution: &[Column],
    random: &mut Xoshiro256PlusPlus,
    control: &Control,
) -> Vec<Column> {
    let mut columns: Vec<Column> =
        solution.iter().copied().filter(|_| random.random_bool(KEPT_SHARE)).collect();
    let kept = cover.mask(&columns);
    let every: Vec<Column> = (0..cover.column_count() as Column).collect();
    let rows = cover.rows().iter().zip(cover.demands()).filter_map(|(row, &demand)| {
        let open = row.iter().copied().filter(|&column| !kept[column as usize]);
        let lacking = usize::from(demand).saturating_sub(row.len() - open.clone().count());
        (lacking > 0).then_some((open, lacking as u8))
    });
    let rest = cover.part(&every, rows);
    let reduced = Reduced::new(&rest, Presolve::Full);
    let (parts, start) = (components(reduced.kernel()), reduced.project(solution));
    let solved = threads::map(&parts, control.threads(), |part| {
        let chosen = dynamic_program::optimum(&part.cover, 1, control)
            .unwrap_or_else(|| part.cover.complete(&part.project(&start)));
        part.restore(&chosen).collect::<Vec<_>>()
    });
    columns.extend(reduced.restore(&solved.concat()));
    let mut best = cover.mask(solution);
    cover.blend_masks(&cover.columns(), &mut best, &cover.mask(&columns), true);
    every.into_iter().filter(|&column| best[column as usize]).collect()
}
