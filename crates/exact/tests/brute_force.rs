//! The exact solver and the counter against brute force.

use pmuplace_cover::{Control, Cover, Solver};
use pmuplace_exact::{BigUint, Exact, Optima};
use pmuplace_testkit::{covers, optima, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn proves_the_least_cost(cover in covers()) {
        let solution = Exact::new().solve(&cover, &Control::new()).unwrap();
        let (least, all) = optima(&cover);
        prop_assert!(all.contains(&solution.columns));
        prop_assert_eq!(solution.lower_bound, Some(least));
    }

    #[test]
    fn counts_and_lists_every_optimum(cover in covers()) {
        let counted = Optima::count(&cover, &Control::new()).unwrap();
        let (least, all) = optima(&cover);
        prop_assert_eq!((counted.cost(), counted.total()), (least, &BigUint::from(all.len())));
        let mut listed: Vec<_> = (0..all.len()).map(|rank| counted.get(&rank.into())).collect();
        listed.sort();
        prop_assert_eq!(&listed, &all);
        for (settled, column) in counted.settled().into_iter().zip(0..) {
            let uses = all.iter().filter(|optimum| optimum.contains(&column)).count();
            prop_assert_eq!(settled, (uses == 0 || uses == all.len()).then_some(uses > 0));
        }
    }
}

#[test]
fn random_ranks_are_uniform() {
    let mut cover = Cover::new(vec![1; 5]).unwrap();
    cover.add_row(&[0, 1, 2, 3, 4], 1).unwrap();
    let counted = Optima::count(&cover, &Control::new()).unwrap();
    let mut draws = [0; 5];
    counted.random_ranks(7).take(5000).for_each(|rank| draws[counted.get(&rank)[0] as usize] += 1);
    assert!(draws.iter().all(|count| (900..1100).contains(count)), "{draws:?}");
}
