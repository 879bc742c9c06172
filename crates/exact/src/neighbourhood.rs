//! Improves a solution by keeping a random part of it, and solving for the rest exactly.
//!
//! The kept columns meet many rows, and what is left of a grid is then narrow. Where it is still
//! too wide, more is kept.

use pmuplace_cover::{Column, Control, Cover, CoverExt, Presolve, marked};
use pmuplace_presolve::{Reduced, components};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::dynamic_program::{self, Reach};
use crate::threads;

/// The share of a solution that is kept, and again of what is left wherever that is too wide.
const KEPT_SHARE: f64 = 0.25;
/// After this many tries, a part that is still too wide stays as it is.
const DEEPEST: usize = 8;

/// A solution that is no dearer than `solution`.
pub(crate) fn improve(
    cover: &Cover,
    solution: &[Column],
    seed: u64,
    control: &Control,
) -> Vec<Column> {
    let found = resolve(cover, solution, seed, 0, control);
    let mut best = cover.mask(solution);
    cover.blend_masks(&cover.columns(), &mut best, &cover.mask(&found), true);
    marked(&best)
}

fn resolve(
    cover: &Cover,
    solution: &[Column],
    seed: u64,
    depth: usize,
    control: &Control,
) -> Vec<Column> {
    if depth == DEEPEST || control.should_stop() {
        return cover.complete(solution);
    }
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut columns: Vec<Column> =
        solution.iter().copied().filter(|_| random.random_bool(KEPT_SHARE)).collect();
    let rest = without(cover, &columns);
    let reduced = Reduced::new(&rest, Presolve::Full);
    let (mut parts, start) = (components(reduced.kernel()), reduced.project(solution));
    parts.sort_by_key(|part| std::cmp::Reverse(part.cover.row_count()));
    let (seed, threads) =
        (random.random(), if depth == 0 { threads::worth_starting(&parts, control) } else { 1 });
    let solved = threads::map(&parts, threads, |part| {
        let chosen =
            dynamic_program::optimum(&part.cover, Reach::QUICK, control).unwrap_or_else(|| {
                resolve(&part.cover, &part.project(&start), seed, depth + 1, control)
            });
        part.restore(&chosen).collect::<Vec<_>>()
    });
    columns.extend(reduced.restore(&solved.concat()));
    columns
}

/// The demand that these columns leave.
fn without(cover: &Cover, columns: &[Column]) -> Cover {
    let kept = cover.mask(columns);
    let rows = cover.rows().iter().zip(cover.demands()).filter_map(|(row, &demand)| {
        let open = row.iter().copied().filter(|&column| !kept[column as usize]);
        let lacking = usize::from(demand).saturating_sub(row.len() - open.clone().count());
        (lacking > 0).then_some((open, lacking as u8))
    });
    cover.part(&Vec::from_iter(0..cover.column_count() as Column), rows)
}

#[cfg(test)]
mod tests {
    use pmuplace_testkit::{covers, seeded};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn what_is_resolved_is_a_solution_and_no_dearer(cover in covers(), seed: u64, depth in 0..=DEEPEST) {
            let start = cover.complete(&[]);
            let found = resolve(&cover, &start, seed, depth, &Control::new());
            prop_assert!(cover.is_covered_by(&found));
            prop_assert!(cover.cost_of(&found) <= cover.cost_of(&start));
        }
    }
}
