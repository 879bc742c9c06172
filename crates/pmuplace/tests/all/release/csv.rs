//! Each CSV column in its place. New columns may follow.

use super::{answer, is_built};

#[test]
fn columns_keep_their_places() {
    let tables = [
        ("solve edges.csv --columns a,b", &["bus,name,kv,installed,measures", "y,,,no,x z"][..]),
        (
            "solve edges.csv --columns a,b --channels 2",
            &["bus,name,kv,installed,measures", "y,,,no,x z"][..],
        ),
        (
            "solve edges.csv --columns a,b --explain",
            &[
                "bus,observed,how,reason,role",
                "x,yes,direct,the PMU at y,",
                "y,yes,pmu,its own PMU,critical",
            ][..],
        ),
        ("solve ieee14 --forbid 7,8", &["status,bus,reason"][..]),
        (
            "check ieee14 --pmus 2,6,7,9",
            &[
                "bus,observed,how,reason,role",
                "1,yes,direct,the PMU at 2,",
                "2,yes,pmu,its own PMU,critical",
            ][..],
        ),
        ("optima edges.csv --columns a,b", &["placement,bus", "1,y"][..]),
        (
            "plan edges.csv --columns a,b --budget 1",
            &["stage,budget,cost,pmus,observed,weight,status,added", "1,1,1,1,3,3,optimal,y"][..],
        ),
        (
            "plan edges.csv --columns a,b --curve",
            &["stage,budget,cost,pmus,observed,weight,status,added", ",0,0,0,0,0,optimal,"][..],
        ),
        (
            "info ieee14",
            &[
                "bus,name,kv,area,injects,cost,pmu,zib,critical,weight,substation",
                "1,,,1,yes,1,,,no,1,1",
            ][..],
        ),
    ];
    for (line, released) in tables.into_iter().filter(|(line, _)| is_built(line)) {
        let printed = answer(&format!("{line} --format csv")).out;
        assert!(printed.lines().count() >= released.len(), "{line}: {printed}");
        for (now, then) in printed.lines().zip(released) {
            assert!(format!("{now},").starts_with(&format!("{then},")), "{line}: {now}");
        }
    }
}
