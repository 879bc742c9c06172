//! The swarm against brute force.

use pmuplace_bpso::Bpso;
use pmuplace_cover::{Control, Multistart, Randomised, Solver};
use pmuplace_testkit::{covers, optima, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_start_ends_in_a_solution_with_no_spare_column(cover in covers(), seed: u64) {
        let columns = Bpso::default().start(&cover, seed, &Control::new()).unwrap().unwrap();
        prop_assert!(cover.is_covered_by(&columns));
        for at in 0..columns.len() {
            prop_assert!(!cover.is_covered_by(&[&columns[..at], &columns[at + 1..]].concat()));
        }
    }

    #[test]
    fn a_few_starts_find_the_optimum_of_a_small_cover(cover in covers()) {
        let solution = Multistart::new(Bpso::default()).starts(5).solve(&cover, &Control::new()).unwrap();
        prop_assert_eq!((solution.cost, solution.lower_bound), (optima(&cover).0, None));
    }
}
