//! The components that are too wide for dynamic programming.
//!
//! Each first gets an *opening*: a search and bounds whose length does not depend on the clock. The
//! prover then starts from that answer, while threads with no proof to work on go on with both. A
//! proof brings its own solution, so it does not depend on how far they got. It may still differ
//! between runs if the time limit cuts an opening short.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use pmuplace_cover::{Column, Control, Cover, Effort, Solution, Solver, both};
use pmuplace_presolve::Component;

use crate::incumbents::{Incumbents, lock};
use crate::local_search::Search;
use crate::narrow_relaxation::Relaxation;
use crate::{lagrangian, neighbourhood, threads};

/// The steps of a search between looks at the clock and the incumbents.
const BURST: usize = 20_000;
/// The steps of a search beside one pass of the relaxation, for each column and at most. The two
/// then take about as long.
const STEPS_PER_COLUMN: usize = 15;
const MOST_STEPS: usize = 300_000;
/// An opening ends after this many passes in a row that do not raise the bound, or this many in all.
const FOR_BOUND: Patience = Patience { fruitless: 1, passes: 6 };
const FOR_PROOF: Patience = Patience { fruitless: 6, passes: 30 };
/// After the opening, a search takes this many bursts for each pass, and more while passes fail.
const BURSTS_PER_PASS: usize = 10;
/// The neighbourhoods that make a quick answer.
const NEIGHBOURHOODS: u64 = 2;

struct Patience {
    fruitless: usize,
    passes: usize,
}

/// A component, with its answer from an earlier solve, if any.
pub(crate) struct Wide<'a> {
    pub(crate) part: &'a Component,
    pub(crate) known: Option<Solution>,
}

/// What an opening leaves for the work after it.
struct Opened<'a> {
    cover: &'a Cover,
    solution: Solution,
    relaxation: Mutex<Option<Relaxation<'a>>>,
}

/// A solution and a bound for each component. They come largest first.
pub(crate) fn solve(
    wide: &[Wide],
    prover: Option<&dyn Solver>,
    control: &Control,
) -> Vec<Solution> {
    let first = |Wide { part, known }: &Wide| {
        let start = || part.cover.complete(&part.project(control.start().unwrap_or_default()));
        known.clone().unwrap_or_else(|| Solution::new(&part.cover, start()).with_bound(0))
    };
    let incumbents = Arc::new(Incumbents::new(wide.iter().map(first).collect(), control));
    let places: Vec<usize> = (0..wide.len()).collect();
    let opened = threads::map(&places, control.threads(), |&at| {
        let (cover, known) = (&wide[at].part.cover, incumbents.get(at));
        let only = |solution| Opened { cover, solution, relaxation: Mutex::new(None) };
        match control.effort() {
            Effort::Quick => only(quick(cover, known.columns, control)),
            // An earlier solve did this much already.
            Effort::Bound if known.lower_bound > Some(0) => only(known),
            Effort::Bound => open(cover, &FOR_BOUND, at, &incumbents),
            _ => open(cover, &FOR_PROOF, at, &incumbents),
        }
    });
    let unproved: Vec<usize> =
        places.iter().rev().copied().filter(|&at| !opened[at].solution.is_optimal()).collect();
    if control.effort() != Effort::Proof || unproved.is_empty() {
        return opened.into_iter().map(|opened| opened.solution).collect();
    }

    let (proofs, seeds) = (Mutex::new(VecDeque::from(unproved.clone())), AtomicU64::new(1));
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
            prove(prover, opened[at].cover, &opened[at].solution.columns, share, at, &incumbents);
        }
        go_on(&opened, &unproved, seeds.fetch_add(1, Ordering::Relaxed), &incumbents);
    });
    places.iter().map(|&at| incumbents.get(at)).collect()
}

fn quick(cover: &Cover, start: Vec<Column>, control: &Control) -> Solution {
    // A cover that has grown gets other neighbourhoods.
    let first = NEIGHBOURHOODS * cover.rows().items().len() as u64;
    let improve =
        |columns: Vec<Column>, seed| neighbourhood::improve(cover, &columns, seed, control);
    Solution::new(cover, (first..first + NEIGHBOURHOODS).fold(start, improve)).with_bound(0)
}

/// Searches and bounds in lock step, so that the outcome does not depend on timing.
fn open<'a>(
    cover: &'a Cover,
    patience: &Patience,
    at: usize,
    incumbents: &Incumbents,
) -> Opened<'a> {
    let (control, known) = (&incumbents.control, incumbents.get(at));
    let mut relaxation = Relaxation::new(cover, lagrangian::bound(cover, known.cost, control));
    relaxation.bound = relaxation.bound.max(known.lower_bound.unwrap_or(0));
    let mut search = Search::new(cover, &known.columns, 0);
    let steps = (STEPS_PER_COLUMN * cover.column_count()).min(MOST_STEPS);
    let burst = BURST.max(cover.column_count()).min(steps);
    for _ in 0..patience.passes {
        let bound = relaxation.bound;
        if control.should_stop()
            || search.best_cost() <= bound
            || relaxation.fruitless == patience.fruitless
        {
            break;
        }
        let searching = || {
            for _ in (0..steps / burst).take_while(|_| !control.should_stop()) {
                search.run(burst, bound);
                incumbents.offer(at, Solution::new(cover, search.best()).with_bound(bound));
            }
        };
        let parallel = control.threads() > 1 && at == 0;
        if let (Some(columns), ()) = both(parallel, || relaxation.pass(control), searching) {
            search.adopt(&cover.complete(&columns));
        }
    }
    let solution = Solution::new(cover, search.best()).with_bound(relaxation.bound);
    incumbents.post(at, solution.clone());
    Opened { cover, solution, relaxation: Mutex::new(Some(relaxation)) }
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

/// One thread's further work on one component.
struct Pursuit<'a> {
    at: usize,
    search: Option<Search<'a>>,
    /// The bursts of search since the last pass of the relaxation.
    bursts: usize,
}

/// Works on each unproved component in turn, until it is proved or the time is up.
fn go_on(opened: &[Opened], unproved: &[usize], seed: u64, incumbents: &Incumbents) {
    let control = &incumbents.control;
    let mut pursuits =
        Vec::from_iter(unproved.iter().map(|&at| Pursuit { at, search: None, bursts: 0 }));
    while !pursuits.is_empty() {
        pursuits.retain_mut(|Pursuit { at, search, bursts }| {
            let (Opened { cover, relaxation, .. }, known) = (&opened[*at], incumbents.get(*at));
            if known.is_optimal() || control.should_stop() {
                return false;
            }
            let search = search.get_or_insert_with(|| Search::new(cover, &known.columns, seed));
            if known.cost < search.best_cost() {
                search.adopt(&known.columns);
            }
            let mut bound = known.lower_bound.unwrap_or(0);
            search.run(BURST.max(2 * cover.column_count()), bound);
            *bursts += 1;
            if let Ok(mut relaxation) = relaxation.try_lock()
                && let Some(relaxation) = relaxation
                    .as_mut()
                    .filter(|relaxation| *bursts >= BURSTS_PER_PASS + relaxation.fruitless)
            {
                relaxation.pass(control).inspect(|columns| search.adopt(&cover.complete(columns)));
                (bound, *bursts) = (relaxation.bound, 0);
            }
            incumbents.offer(*at, Solution::new(cover, search.best()).with_bound(bound));
            true
        });
    }
}
