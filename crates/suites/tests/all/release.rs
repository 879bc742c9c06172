//! The flags of release 0.1.0, and each of its CSV columns in its place. New columns may follow.

mod second;

use std::path::Path;
use std::process::Command;

fn bench(line: &str, folder: &Path) {
    let mut bench = Command::new(env!("CARGO_BIN_EXE_suites"));
    let output = bench.args(line.split(' ')).arg(folder).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
}

/// Tables that any network gives.
const WRITTEN: [(&str, &str); 11] = [
    ("audit.csv", "table,network,solver,count,valid,unobserved,sori,repeated,positions"),
    (
        "convergence.csv",
        "iteration,evaluations,objective,feasibility,step_length,step_norm,first_order_optimality",
    ),
    (
        "counts.csv",
        "network,buses,constraints,constraints_presolved,paper_constraints,paper_count,exact,bilp,rqp",
    ),
    (
        "optima.csv",
        "network,solver,starts,hit_rate,failed,distinct_optima,paper_optima,all_optima,percent_found,paper_percent",
    ),
    ("placements.csv", "network,solver,count,sori,pmus,positions"),
    (
        "planning-costs.csv",
        "network,costs,cost,status,exact_s,highs_cost,highs_status,highs_s,ratio",
    ),
    ("planning-stages.csv", "network,budgets,score,upper_bound,gap_percent,status,seconds"),
    (
        "rules-speed.csv",
        "network,requirement,count,lower_bound,status,seconds,highs_count,highs_bound,highs_s,ratio",
    ),
    ("rules.csv", "zero_injection,survive,ieee14"),
    ("speed.csv", "network,buses,count,status,exact_s,highs_status,highs_s,ratio"),
    (
        "timings.csv",
        "network,solver,hessian,gradients,presolve,machine,repeats,median_s,lower_quartile_s,upper_quartile_s,hit_rate,expected_s",
    ),
];

/// Tables that need the large networks, so only the copies in `results/` can be read.
const PUBLISHED: [(&str, &str); 4] = [
    ("speed-command.csv", "network,command_s,highs_solve_s,share,peak_mb"),
    ("speed-hard.csv", "network,buses,count,lower_bound,gap_percent,seconds"),
    ("speed-rqp.csv", "network,optimum,starts,best,worst,start_s,highs_s,start_over_highs"),
    ("speed-scaling.csv", "shape,50k_s,500k_s,time_ratio,50k_mb,500k_mb,memory_ratio"),
];

fn assert_columns(folder: &Path, tables: &[(&str, &str)]) {
    for (name, columns) in tables {
        let text = std::fs::read_to_string(folder.join(name)).unwrap();
        let header = text.lines().next().unwrap();
        assert!(format!("{header},").starts_with(&format!("{columns},")), "{name}: {header}");
    }
}

#[test]
fn flags_and_columns_stay() {
    let folder = tempfile::tempdir().unwrap();
    bench("speed rules planning --files ieee14 --solvers exact --out", folder.path());
    bench("paper --systems ieee14 --starts 4 --seed 3 --output", folder.path());
    assert_columns(folder.path(), &WRITTEN);
    assert_columns(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../results"), &PUBLISHED);
}
