//! Presolve against brute force.

use std::collections::BTreeMap;

use pmuplace_cover::{Cover, Presolve};
use pmuplace_presolve::{Reduced, components};
use pmuplace_testkit::{covers, optima, seeded, subsets};
use proptest::prelude::*;

/// The cover with one more column, which is free and in so many rows that presolve runs its sweep.
fn enlarged(cover: &Cover) -> Cover {
    let mut large = Cover::new([cover.costs(), &[0]].concat()).unwrap();
    for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
        large.add_row(row, demand).unwrap();
    }
    for _ in 0..1000 {
        large.add_row(&[cover.column_count() as u32], 1).unwrap();
    }
    large
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn deleting_rows_keeps_the_feasible_set(cover in covers()) {
        let reduced = Reduced::new(&cover, Presolve::Rows);
        for subset in subsets(cover.column_count()) {
            prop_assert_eq!(cover.is_covered_by(&subset), reduced.kernel().is_covered_by(&subset));
        }
    }

    #[test]
    fn deleting_rows_leaves_none_that_another_implies(cover in covers()) {
        let reduced = Reduced::new(&cover, Presolve::Rows);
        let (rows, demands) = (reduced.kernel().rows(), reduced.kernel().demands());
        for a in 0..rows.len() {
            for b in (0..rows.len()).filter(|&b| b != a && demands[b] <= demands[a]) {
                prop_assert!(!rows[a].iter().all(|column| rows[b].contains(column)));
            }
        }
    }

    #[test]
    fn full_presolve_keeps_an_optimum(cover in covers()) {
        let reduced = Reduced::new(&cover, Presolve::Full);
        let all = optima(&cover).1;
        for solution in optima(reduced.kernel()).1 {
            prop_assert!(all.contains(&reduced.restore(&solution)));
        }
    }

    #[test]
    fn the_sweep_keeps_an_optimum_and_a_start_stays_a_solution(cover in covers()) {
        let (large, all) = (enlarged(&cover), optima(&cover).1);
        let reduced = Reduced::new(&large, Presolve::Full);
        for solution in optima(reduced.kernel()).1 {
            let mut restored = reduced.restore(&solution);
            prop_assert_eq!(restored.pop(), Some(cover.column_count() as u32));
            prop_assert!(all.contains(&restored));
        }
        if cover.demands().iter().all(|&demand| demand == 1) {
            prop_assert!(reduced.kernel().is_covered_by(&reduced.project(&all[0])));
        }
    }

    #[test]
    fn presolve_for_counting_keeps_every_optimum(cover in covers()) {
        let reduced = Reduced::keeping_optima(&cover);
        let mut restored: Vec<_> = optima(reduced.kernel()).1.iter().map(|s| reduced.restore(s)).collect();
        restored.sort();
        prop_assert_eq!(restored, optima(&cover).1);
    }

    #[test]
    fn sparing_keeps_the_least_cost_of_each_choice_of_the_spared(
        cover in covers(),
        spared in proptest::collection::vec(proptest::bool::weighted(0.3), 12),
        sweep: bool,
    ) {
        let (large, spared) = (enlarged(&cover), &spared[..cover.column_count()]);
        let reduced = Reduced::sparing(if sweep { &large } else { &cover }, spared);
        let least = |solutions: Vec<Vec<u32>>| {
            let mut least = BTreeMap::new();
            for mut solution in solutions {
                solution.retain(|&column| (column as usize) < cover.column_count());
                assert!(cover.is_covered_by(&solution));
                let choice: Vec<_> = solution.iter().copied().filter(|&c| spared[c as usize]).collect();
                let known = least.entry(choice).or_insert(u64::MAX);
                *known = cover.cost_of(&solution).min(*known);
            }
            least
        };
        let solutions = |cover: &Cover| -> Vec<_> {
            subsets(cover.column_count()).filter(|subset| cover.is_covered_by(subset)).collect()
        };
        let restored = solutions(reduced.kernel()).iter().map(|s| reduced.restore(s)).collect();
        prop_assert_eq!(least(restored), least(solutions(&cover)));
        for column in (0..cover.column_count() as u32).filter(|&c| spared[c as usize]) {
            prop_assert!(reduced.kept().contains(&column) && !reduced.taken().contains(&column));
        }
    }

    #[test]
    fn components_add_up_to_the_whole(cover in covers()) {
        let total: u64 = components(&cover).iter().map(|part| optima(&part.cover).0).sum();
        prop_assert_eq!(total, optima(&cover).0);
    }
}
