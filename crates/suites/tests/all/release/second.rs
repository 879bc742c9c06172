//! The suites, options and files that the second release, commit 638a2c5, added.

use std::path::Path;

use super::assert_columns;
use crate::{Lab, column};

const STUDIES_COLUMNS: &str =
    "name,command,status,value,bound,gap_percent,seconds,peak_mb,target,met";

/// Tables that need the large networks or Python, so only the copies in `results/` can be read.
const PUBLISHED: [(&str, &str); 5] = [
    (
        "errors-seen.csv",
        "network,options,pmus,worst_predicted,seen_there,least_ratio,greatest_ratio,agrees",
    ),
    ("python.csv", "network,buses,count,pmuplace_s,milp_s,ratio"),
    ("speed-errors.csv", "network,info_s,check_s,ratio,peak_mb,worst_error"),
    ("speed-rqp.csv", "network,optimum,starts,best,worst,start_s,highs_s,start_over_highs,solver"),
    ("studies.csv", STUDIES_COLUMNS),
];

const COUNTS_COLUMNS: &str = "network,buses,constraints,constraints_presolved,paper_constraints,\
                              paper_count,exact,bilp,rqp,bpso";

#[test]
fn published_tables_keep_their_columns() {
    assert_columns(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../results"), &PUBLISHED);
}

#[test]
fn bpso_keeps_its_column_and_each_suite_its_pages() {
    let lab = Lab::after("paper --systems ieee14 --starts 4");
    assert_columns(&lab.path("out"), &[("counts.csv", COUNTS_COLUMNS)]);
    assert_eq!(column(&lab.table("counts.csv"), "bpso"), ["4"]);
    assert!(column(&lab.table("optima.csv"), "solver").contains(&"bpso"));

    lab.run("speed --only plain --systems ieee14");
    lab.run("studies --only outage-2000 --systems ieee14");
    for name in ["README.md", "convergence.svg", "speed.md", "speed.svg", "studies.md"] {
        assert!(lab.has(name), "{name}");
    }
}

#[test]
fn a_study_runs_alone_on_another_network() {
    let lab = Lab::after("studies --only outage-2000 --systems ieee14");
    assert_columns(&lab.path("out"), &[("studies.csv", STUDIES_COLUMNS)]);
    let row = "outage-2000,solve ieee14 --survive line-outage,optimal,7,7,0,";
    let table = lab.text("studies.csv");
    assert!(table.lines().nth(1).unwrap().starts_with(row), "{table}");
}

/// `--only` refuses the first name that it does not know, so no large network is needed.
#[test]
fn only_knows_the_names_that_it_knew() {
    let names = "plain command errors scaling rqp hard \
                 channels-9241-1 channels-9241-2 channels-9241-4 channels-70k-1 channels-70k-3 \
                 zib-channels-2383 zib-channels-9241 plan-2383-once plan-2383-stages \
                 plan-10k-small plan-10k-large zib-25k-short zib-25k-whole zib-70k-short \
                 zib-70k-whole power-domination-70k joint-70k outage-2000 outage-zib-10k \
                 error-1354 error-2383 error-10k operator-10k";
    let line = format!("speed studies --only {},unknown", names.replace(' ', ","));
    Lab::new().assert_refuses(&line, "'unknown'");
}

#[test]
fn the_paper_suite_takes_every_requirement() {
    let counts = [
        ("--zib auto --rule joint --meters meters.csv --survive pmu-loss", "7"),
        ("--buses buses.csv --installed 2 --require 3 --forbid 9 --site-cost 2", "5"),
        ("--observe generation --depth 1 --monitor 'degree>=4' --both-ends", "5"),
        ("--outages outages.csv --also winter.csv --survive line-outage --skip-radial", "8"),
        ("--max-error 0.12 --pmu-error 0.2 --meter-error 2", "5"),
        ("--per-substation", "2"),
        ("--channels 2", "5"),
    ];
    for (requirements, count) in counts {
        let lab = Lab::new();
        lab.write("buses.csv", "bus,pmu\n1,required\n");
        lab.write("meters.csv", "kind,bus,to\nflow,7,8\n");
        lab.write("outages.csv", "name,from,to\ntower,1,2\ntower,2,3\n");
        lab.write("winter.csv", "from,to\n1,3\n2,3\n3,4\n2,4\n");
        lab.run(&format!("paper --systems ieee14 --solvers exact --starts 1 {requirements}"));
        assert_eq!(column(&lab.table("counts.csv"), "exact"), [count], "{requirements}");
        for name in ["README.md", "placements.csv", "timings.csv"] {
            assert!(lab.has(name), "{requirements}: {name}");
        }
    }
}
