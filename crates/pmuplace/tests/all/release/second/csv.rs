//! Each CSV column in its place. New columns may follow.

use super::{Scratch, stored};
use crate::release::is_built;

/// Whether the line begins with the released cells. Numbers may differ by rounding.
fn begins_with(line: &str, released: &str) -> bool {
    let mut cells = line.split(',');
    released.split(',').all(|then| {
        cells.next().is_some_and(|now| match (now.parse::<f64>(), then.parse::<f64>()) {
            (Ok(now), Ok(then)) => (now - then).abs() < 1e-9,
            _ => now == then,
        })
    })
}

#[track_caller]
fn assert_lines(printed: &str, released: &str) {
    assert!(printed.lines().count() >= released.lines().count(), "{printed}");
    for (now, then) in printed.lines().zip(released.lines()) {
        assert!(begins_with(now, then), "'{now}' was '{then}'");
    }
}

#[test]
fn columns_keep_their_places() {
    let buses = "bus,observed,how,reason,role,error\n\
                 1,yes,direct,the PMU at 2,,0.05973056514214298";
    let stages = "stage,budget,cost,pmus,observed,weight,status,added,worst_error,worst_bus";
    let tables = [
        ("check ieee14 --pmus 2,6,9 --zib auto", buses),
        ("solve ieee14 --zib auto --explain", buses),
        (
            "plan ieee14 --budget 2 --zib auto --require 4,6",
            &format!("{stages}\n1,2,2,2,11,11,optimal,4 6,0.1314706004599392,8"),
        ),
        ("plan summer.csv --curve", &format!("{stages}\n,0,0,0,0,0,optimal,,,")),
        ("plan ieee14 --budget 2 --complete", "status,bus,reason\ninfeasible,"),
        (
            "info ieee14",
            "bus,name,kv,area,injects,cost,pmu,zib,critical,weight,substation,observe,site_cost\n\
             1,,,1,yes,1,,,no,1,1,,",
        ),
    ];
    let scratch = Scratch::new();
    for (line, released) in tables {
        if is_built(line) {
            assert_lines(&scratch.answer(&format!("{line} --format csv")).out, released);
        }
    }
}

#[test]
fn the_measurement_set_keeps_its_rows() {
    let scratch = Scratch::new();
    scratch.answer("check ieee14 --pmus 2 --meters phasors.csv --zib auto --measurements new.csv");
    let written = scratch.read("new.csv");
    let released = stored("measurements.csv");
    assert_eq!(written.lines().count(), released.lines().count(), "{written}");
    assert_lines(&written, &released);
}
