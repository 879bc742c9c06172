//! The components that are too wide for dynamic programming.
//!
//! The core-guided search opens from a greedy solution, with a local search beside it. If its cores then
//! bound the cost better than the linear relaxation does, it goes on to the proof. Otherwise a prover,
//! such as HiGHS, takes over.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};

use pmuplace_cover::{
    Cancel, Column, Control, ControlExt, Cost, Cover, CoverExt, Effort, Solution, Solver, both,
};
use pmuplace_presolve::components;

use crate::local_search::LocalSearch;
use crate::{CoreSearch, Settings, lagrangian};

/// A solution and a bound, with the effort that `control` asks for.
pub(crate) fn solve(
    cover: &Cover,
    prover: Option<&dyn Solver>,
    settings: Settings,
    control: &Control,
) -> Solution {
    let start = cover.complete(control.start().unwrap_or_default());
    let mut local_search = LocalSearch::new(cover, &start);
    if control.effort() == Effort::Quick {
        let steps = settings.quick_local_search_steps * cover.column_count();
        return Solution::new(cover, local_search.run(steps, 0, control)).with_bound(0);
    }
    let bound = lagrangian::bound(cover, cover.cost_of(&start), control);
    let mut search =
        CoreSearch::new(cover, &start, bound, None, settings).with_local_search(local_search);
    search.open(control);
    if control.effort() == Effort::Proof {
        match prover {
            Some(prover) if search.suits_branch_and_bound() => {
                return prove(cover, prover, &mut search, control)
                    .unwrap_or_else(|| solve(cover, None, settings, control));
            }
            _ => search.finish(control),
        }
    }
    Solution::new(cover, search.incumbent()).with_bound(search.bound())
}

/// What the prover and the core-guided search have reached, while they run side by side.
struct Race {
    prover_cost: Cost,
    search_cost: Cost,
    bound: Cost,
}

/// Runs the prover, while any further threads go on with the search. It is `None` if the prover fails.
///
/// The two may reach different optima. So that a proof does not depend on which is sooner, the answer is
/// the prover's first optimum. The search only lends it a bound, unless the time runs out.
fn prove(
    cover: &Cover,
    prover: &dyn Solver,
    search: &mut CoreSearch,
    control: &Control,
) -> Option<Solution> {
    let start = search.incumbent();
    let race =
        Race { prover_cost: search.cost(), search_cost: search.cost(), bound: search.bound() };
    let race = Arc::new(Mutex::new(race));
    let ended = Cancel::new();
    let watching = |is_prover: bool| {
        let (race, ended, outer) = (Arc::clone(&race), ended.clone(), control.clone());
        control.clone().with_further_cancel(ended.clone()).with_observer(move |progress| {
            let mut race = race.lock().unwrap_or_else(PoisonError::into_inner);
            let cost = if is_prover { &mut race.prover_cost } else { &mut race.search_cost };
            *cost = progress.best.map_or(*cost, |best| best.min(*cost));
            race.bound = race.bound.max(progress.bound.unwrap_or(0));
            if race.prover_cost <= race.bound {
                ended.cancel();
            }
            outer.report(Some(race.prover_cost.min(race.search_cost)), Some(race.bound));
        })
    };
    let proving = watching(true);
    let spare_threads = NonZeroUsize::new(control.threads() - 1);
    let (proved, ()) = both(
        spare_threads.is_some(),
        || {
            let proved = prove_each_component(cover, &start, prover, &proving);
            ended.cancel();
            proved
        },
        || {
            if let Some(threads) = spare_threads {
                search.finish_beside_prover(&watching(false).with_threads(threads));
            }
        },
    );
    let (columns, prover_bound) = proved?;
    let solution = Solution::new(cover, cover.blend(&columns, &search.incumbent()));
    // A bound above a solution is false, so the prover has failed.
    (prover_bound <= solution.cost).then(|| solution.with_bound(prover_bound.max(search.bound())))
}

/// A solution and a bound. Branching on independent components together would multiply their trees.
fn prove_each_component(
    cover: &Cover,
    start: &[Column],
    prover: &dyn Solver,
    control: &Control,
) -> Option<(Vec<Column>, Cost)> {
    let mut parts = components(cover);
    parts.sort_by_key(|part| part.cover.row_count());
    let mut columns = Vec::new();
    let mut bound = 0;
    let mut cost = cover.cost_of(start);
    for part in parts {
        let start = part.project(start);
        let cost_of_others = cost - part.cover.cost_of(&start);
        let outer = control.clone();
        let inner = control.clone().with_start(&start).with_observer(move |progress| {
            let best = progress.best.map(|own| own + cost_of_others);
            outer.report(best, progress.bound.map(|own| own + bound));
        });
        let solution = prover.solve(&part.cover, &inner).ok()?;
        columns.extend(part.restore(&solution.columns));
        bound += solution.lower_bound.unwrap_or(0);
        cost = cost_of_others + solution.cost;
    }
    Some((columns, bound))
}

#[cfg(test)]
mod tests {
    use pmuplace_cover::SolveError;
    use pmuplace_testkit::{meshed_covers, optima, seeded};
    use proptest::prelude::*;

    use super::*;

    /// A prover by brute force, which adds `error` to its bound.
    struct BruteForce {
        error: Cost,
    }

    impl Solver for BruteForce {
        fn name(&self) -> &'static str {
            "brute force"
        }

        fn solve(&self, cover: &Cover, _: &Control) -> Result<Solution, SolveError> {
            let (least, mut all) = optima(cover);
            Ok(Solution::new(cover, all.swap_remove(0)).with_bound(least + self.error))
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_proof_is_true_and_the_same_on_any_threads_even_if_the_prover_is_wrong(cover in meshed_covers(), error in 0_u64..2) {
            let settings = Settings { opening_work: 0, ..Settings::default() };
            let [one, two] = [1, 2].map(|threads| {
                let control = Control::new().with_threads(threads.try_into().unwrap());
                solve(&cover, Some(&BruteForce { error }), settings, &control)
            });
            prop_assert!(cover.is_covered_by(&one.columns) && one.is_optimal());
            prop_assert_eq!(one.cost, optima(&cover).0);
            prop_assert_eq!(one, two);
        }
    }

    #[test]
    fn where_the_cores_lag_the_local_search_alone_improves_the_incumbent() {
        // Each row is a pair of columns, and any solution has all the columns but one.
        let mut cover = Cover::new(vec![1; 12]).unwrap();
        for first in 0..12 {
            for second in 0..first {
                cover.add_row(&[second, first], 1).unwrap();
            }
        }
        let all = Vec::from_iter(0..12);
        let mut search = CoreSearch::new(&cover, &all, 11, None, Settings::default())
            .with_local_search(LocalSearch::new(&cover, &all));
        search.finish_beside_prover(&Control::new());
        assert!(cover.is_covered_by(&search.incumbent()));
        assert_eq!((search.cost(), search.bound()), (11, 11));
    }
}
