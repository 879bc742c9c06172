//! Random covers and their brute-force answers, for the tests of this workspace.
//!
//! The covers are small enough to try every selection of columns, so the answers share no logic with any
//! solver. The random choices are seeded, so a failure shows again on the next run.

use pmuplace_cover::{Column, Cost, Cover};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Settings for a property test that runs the same cases every time.
pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2020);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Covers of up to 12 columns, with equal, small, zero or huge costs and both demands.
pub fn covers() -> impl Strategy<Value = Cover> {
    (1_u32..=12, 0_u8..2).prop_flat_map(|(width, extra)| {
        let count = width as usize;
        let costs = prop_oneof![
            vec(Just(1), count),
            vec(0_u64..5, count),
            vec(1_u64..100, count),
            vec(900_000_000_u64..900_000_004, count),
        ];
        let row = (btree_set(0..width, 1..=count.min(5)), 1..=1 + extra);
        (costs, vec(row, 0..18)).prop_map(|(costs, rows)| {
            let mut cover = Cover::new(costs).unwrap();
            for (row, demand) in rows {
                let row = Vec::from_iter(row);
                cover.add_row(&row, demand.min(row.len() as u8)).unwrap();
            }
            cover
        })
    })
}

/// Covers of 14 columns with short rows, whose optimum is often above what disjoint rows prove.
pub fn meshed_covers() -> impl Strategy<Value = Cover> {
    let costs = prop_oneof![vec(Just(1), 14), vec(0_u64..4, 14), vec(1_u64..1000, 14)];
    let long = (0_u32..14).prop_map(|left_out| (0..14).filter(|&at| at != left_out).collect());
    let row = (prop_oneof![8 => btree_set(0_u32..14, 2..=4), 1 => long], 0..6);
    (costs, vec(row, 10..40)).prop_map(|(costs, rows)| {
        let mut cover = Cover::new(costs).unwrap();
        for (row, chance) in rows {
            cover.add_row(&Vec::from_iter(row), if chance == 0 { 2 } else { 1 }).unwrap();
        }
        cover
    })
}

/// Every subset of `0..width`.
pub fn subsets(width: usize) -> impl Iterator<Item = Vec<Column>> {
    (0..1_u32 << width)
        .map(move |bits| (0..width as u32).filter(|at| bits >> at & 1 == 1).collect())
}

/// The least cost and all solutions that have it, in order, found by trying every subset.
pub fn optima(cover: &Cover) -> (Cost, Vec<Vec<Column>>) {
    let mut solutions: Vec<_> =
        subsets(cover.column_count()).filter(|subset| cover.is_covered_by(subset)).collect();
    let least = solutions.iter().map(|solution| cover.cost_of(solution)).min().unwrap();
    solutions.retain(|solution| cover.cost_of(solution) == least);
    solutions.sort();
    (least, solutions)
}
