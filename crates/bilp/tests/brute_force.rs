//! The binary program against brute force.

use pmuplace_bilp::Bilp;
use pmuplace_cover::{Control, Solver};
use pmuplace_testkit::{covers, optima, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn proves_the_least_cost(cover in covers()) {
        let solution = Bilp::new().solve(&cover, &Control::new()).unwrap();
        let (least, all) = optima(&cover);
        prop_assert!(all.contains(&solution.columns));
        prop_assert_eq!(solution.lower_bound, Some(least));
    }
}
