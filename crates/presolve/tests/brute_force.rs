//! Presolve against brute force.

use pmuplace_cover::Presolve;
use pmuplace_presolve::{Reduced, components};
use pmuplace_testkit::{covers, optima, seeded, subsets};
use proptest::prelude::*;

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
    fn presolve_for_counting_keeps_every_optimum(cover in covers()) {
        let reduced = Reduced::keeping_optima(&cover);
        let mut restored: Vec<_> = optima(reduced.kernel()).1.iter().map(|s| reduced.restore(s)).collect();
        restored.sort();
        prop_assert_eq!(restored, optima(&cover).1);
    }

    #[test]
    fn components_add_up_to_the_whole(cover in covers()) {
        let total: u64 = components(&cover).iter().map(|part| optima(&part.cover).0).sum();
        prop_assert_eq!(total, optima(&cover).0);
    }
}
