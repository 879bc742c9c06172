//! The core-guided search and the Lagrangian bound against brute force.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use pmuplace_cover::{Cancel, Column, Control, Cost, Cover};
use pmuplace_exact::{Aim, CoreSearch, Row, Separator, Settings, Violated, lagrangian_bound};
use pmuplace_testkit::{covers, meshed_covers, optima, seeded};
use proptest::prelude::*;

/// Windows of a few columns, so that most of even a small cover is outside each. With little patience,
/// some give up too.
fn settings() -> impl Strategy<Value = Settings> {
    (1_usize..6, prop_oneof![Just(1), Just(1_000_000)], 0_u64..2000).prop_map(
        |(window, patience, opening)| Settings {
            first_window: window,
            first_patience: patience,
            opening_work: opening,
            ..Settings::default()
        },
    )
}

/// Searches from the dearest solution, and gives the optimum and each bound on the way to it.
fn search(
    cover: &Cover,
    separator: Option<Separator>,
    settings: Settings,
    threads: usize,
) -> (Vec<Column>, Vec<Cost>) {
    let bounds = Arc::new(Mutex::new(Vec::new()));
    let reported = Arc::clone(&bounds);
    let control = Control::new()
        .with_threads(threads.try_into().unwrap())
        .with_observer(move |progress| reported.lock().unwrap().extend(progress.bound));
    let every = Vec::from_iter(0..cover.column_count() as Column);
    let mut search = CoreSearch::new(cover, &every, 0, separator, settings);
    search.open(&control);
    search.finish(&control);
    let mut bounds = bounds.lock().unwrap().clone();
    bounds.push(search.bound());
    (search.incumbent(), bounds)
}

/// The first row of a cover that these columns violate. For a solution, it gives only some of the row's
/// columns, as a heuristic cut.
fn first_violated(cover: &Cover, chosen: &[Column], aim: Aim) -> Violated {
    let mut violated = Violated { work: 1, ..Violated::default() };
    for (row, &demand) in cover.rows().iter().zip(cover.demands()) {
        let unchosen =
            Vec::from_iter(row.iter().copied().filter(|column| !chosen.contains(column)));
        if row.len() - unchosen.len() >= demand.into() {
            continue;
        } else if aim == Aim::Solution && row[0] % 2 == 0 {
            violated.cuts.push(Row { columns: unchosen[..1].to_vec(), demand: 1 });
        } else {
            violated.rows.push(Row { columns: row.to_vec(), demand });
        }
        break;
    }
    violated
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn it_proves_one_optimum_on_any_number_of_threads(cover in prop_oneof![covers(), meshed_covers()], settings in settings()) {
        let (least, all) = optima(&cover);
        let (columns, bounds) = search(&cover, None, settings, 1);
        prop_assert!(all.contains(&columns));
        prop_assert!(bounds.is_sorted() && bounds.last() == Some(&least));
        prop_assert_eq!(search(&cover, None, settings, 3), (columns, bounds));
    }

    #[test]
    fn it_does_so_when_rows_come_one_at_a_time(cover in meshed_covers(), settings in settings(), known in 0_usize..10) {
        let mut first = Cover::new(cover.costs().to_vec()).unwrap();
        for (row, &demand) in cover.rows().iter().zip(cover.demands()).take(known) {
            first.add_row(row, demand).unwrap();
        }
        let separator = |chosen: &[Column], aim| Some(first_violated(&cover, chosen, aim));
        let (least, all) = optima(&cover);
        let (columns, bounds) = search(&first, Some(&separator), settings, 1);
        prop_assert!(all.contains(&columns));
        prop_assert!(bounds.is_sorted() && bounds.last() == Some(&least));
        prop_assert_eq!(search(&first, Some(&separator), settings, 3), (columns, bounds));
    }

    #[test]
    fn the_lagrangian_bound_is_never_above_the_optimum(cover in prop_oneof![covers(), meshed_covers()]) {
        prop_assert!(lagrangian_bound(&cover, Cost::MAX, &Control::new()) <= optima(&cover).0);
    }
}

#[test]
fn a_separator_that_fails_ends_the_search_with_the_incumbent_unchanged() {
    let cover = Cover::new(vec![1, 1]).unwrap();
    let (columns, bounds) = search(&cover, Some(&|_, _| None), Settings::default(), 1);
    assert_eq!((columns, bounds.last()), (vec![0, 1], Some(&0)));
}

#[test]
fn the_opening_ends_when_the_known_rows_have_no_more_cores() {
    // Both columns are needed, but a search for solutions is told so only by heuristic cuts.
    let mut cover = Cover::new(vec![1, 1]).unwrap();
    cover.add_row(&[0], 1).unwrap();
    let separator = |chosen: &[Column], aim| {
        let missing =
            Vec::from_iter((!chosen.contains(&1)).then(|| Row { columns: vec![1], demand: 1 }));
        Some(match aim {
            Aim::Bound => Violated { rows: missing, ..Violated::default() },
            Aim::Solution => Violated { cuts: missing, ..Violated::default() },
        })
    };
    let cancel = Cancel::new();
    let batches = AtomicUsize::new(0);
    let control = Control::new().with_cancel(cancel.clone()).with_observer(move |_| {
        if batches.fetch_add(1, Ordering::Relaxed) == 1000 {
            cancel.cancel();
        }
    });
    let settings = Settings { opening_work: 1 << 40, ..Settings::default() };
    let mut search = CoreSearch::new(&cover, &[0, 1], 0, Some(&separator), settings);
    search.open(&control);
    assert_eq!(search.bound(), 1);
    search.finish(&control);
    assert_eq!((search.cost(), search.bound()), (2, 2));
}
