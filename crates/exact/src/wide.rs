//! The components that are too wide for dynamic programming.
//!
//! Each first gets a search and bounds of fixed length. The prover then starts from that answer,
//! while threads with no proof to work on search further. A proof brings its own solution, so a
//! proved answer does not depend on how far they got.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use pmuplace_cover::{Column, Control, Cover, Effort, Solution, Solver};
use pmuplace_presolve::Component;

use crate::incumbents::{Incumbents, lock};
use crate::local_search::Search;
use crate::narrow_relaxation::Relaxation;
use crate::{lagrangian, neighbourhood, threads};

/// The steps of a search between looks at the clock and the incumbents.
const BURST: usize = 20_000;
/// The narrow relaxations that are tried, each beside a stretch of search.
const PASSES: usize = 4;

/// A solution and a bound for each component. They come largest first, each with its answer from
/// an earlier solve, if any.
pub(crate) fn solve(
    wide: &[(&Component, Option<Solution>)],
    prover: Option<&dyn Solver>,
    control: &Control,
) -> Vec<Solution> {
    let covers: Vec<&Cover> = wide.iter().map(|entry| &entry.0.cover).collect();
    let first = |(part, known): &(&Component, Option<Solution>)| {
        let start = || part.cover.complete(&part.project(control.start().unwrap_or_default()));
        known.clone().unwrap_or_else(|| Solution::new(&part.cover, start()).with_bound(0))
    };
    let incumbents = Arc::new(Incumbents::new(wide.iter().map(first).collect(), control));
    let places: Vec<usize> = (0..covers.len()).collect();
    let openings = threads::map(&places, control.threads(), |&at| {
        match (control.effort(), incumbents.get(at)) {
            (Effort::Quick, start) => {
                neighbourhood::improve(covers[at], &start.columns, control).with_bound(0)
            }
            // An earlier solve did this much already.
            (_, known) if known.lower_bound > Some(0) => known,
            (_, start) => open(covers[at], &start.columns, at, &incumbents),
        }
    });
    let open: Vec<usize> =
        places.iter().rev().copied().filter(|&at| !openings[at].is_optimal()).collect();
    if control.effort() != Effort::Proof || open.is_empty() {
        return openings;
    }

    let proofs = Mutex::new(VecDeque::from(open.clone()));

    let seeds = AtomicU64::new(1);
    // Two searches could reach the bound with different answers, so without a prover there is one.
    let threads = if prover.is_some() { control.threads() } else { 1 };
    threads::each(threads, || {
        let next =
            || Some(lock(&proofs)).and_then(|mut proofs| Some((proofs.pop_front()?, proofs.len())));
        while let Some(prover) = prover
            && let Some((at, waiting)) = next()
        {
            // Time is left for the proofs that wait, and on a lone thread for the search too.
            let share = (threads as f64 / (waiting + 2) as f64).min(1.0);
            prove(prover, covers[at], &openings[at].columns, share, at, &incumbents);
        }
        search_on(&covers, &open, seeds.fetch_add(1, Ordering::Relaxed), &incumbents);
    });
    places.iter().map(|&at| incumbents.get(at)).collect()
}

/// Searches and bounds in lock step, so that the outcome does not depend on timing.
fn open(cover: &Cover, start: &[Column], at: usize, incumbents: &Incumbents) -> Solution {
    let control = &incumbents.control;
    let linear = lagrangian::bound(cover, cover.cost_of(start), control);
    let mut bound = linear.bound;
    let mut relaxation = Relaxation::new(cover, linear);
    let mut search = Search::new(cover, start, 0);
    let steps = (25 * cover.column_count()).min(500_000);
    let burst = BURST.max(cover.column_count()).min(steps);
    for _ in 0..PASSES {
        if control.should_stop() || search.best_cost() <= bound {
            break;
        }
        let searching = || {
            for _ in (0..steps / burst).take_while(|_| !control.should_stop()) {
                search.run(burst, bound);
                incumbents.post(at, Solution::new(cover, search.best()).with_bound(bound));
            }
        };
        let parallel = control.threads() > 1 && at == 0;
        if let Some((columns, cost)) =
            threads::both(parallel, || relaxation.solve(control), searching)
        {
            bound = bound.max(cost);
            search.adopt(&cover.complete(&columns));
        }
    }
    let solution = Solution::new(cover, search.best()).with_bound(bound);
    incumbents.post(at, solution.clone());
    solution
}

/// Gives the prover this share of the time that is left.
fn prove(
    prover: &dyn Solver,
    cover: &Cover,
    start: &[Column],
    share: f64,
    at: usize,
    incumbents: &Arc<Incumbents>,
) {
    let watching = Arc::clone(incumbents);
    let mut control = incumbents.control.clone().with_start(start).with_observer(move |progress| {
        // Kept short of a proof until the prover returns with its own solution.
        watching.update(at, |known| {
            let below = progress.bound.map(|bound| bound.min(known.cost.saturating_sub(1)));
            known.lower_bound = known.lower_bound.max(below);
        });
    });
    if let Some(remaining) = control.remaining() {
        control = control.with_time_limit(remaining.mul_f64(share));
    }
    // If the prover fails, the search and the bounds still stand.
    if let Ok(solution) = prover.solve(cover, &control) {
        incumbents.post(at, solution);
    }
}

/// Searches each open component in turn, until it is proved or the time is up.
fn search_on(covers: &[&Cover], open: &[usize], seed: u64, incumbents: &Incumbents) {
    let mut searches: Vec<(usize, Option<Search>)> = open.iter().map(|&at| (at, None)).collect();
    while !searches.is_empty() {
        searches.retain_mut(|(at, search)| {
            let (cover, known) = (covers[*at], incumbents.get(*at));
            if known.is_optimal() || incumbents.control.should_stop() {
                return false;
            }
            let search = search.get_or_insert_with(|| Search::new(cover, &known.columns, seed));
            if known.cost < search.best_cost() {
                search.adopt(&known.columns);
            }
            search.run(BURST.max(2 * cover.column_count()), known.lower_bound.unwrap_or(0));
            incumbents.post(*at, Solution::new(cover, search.best()));
            true
        });
    }
}
