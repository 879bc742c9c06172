//! Bad data, lost sites, idle plants, and errors that depend on the operating point.

use pmuplace::{Contingency, Network, Status, Study};

use crate::{folder_with, run, run_in};

const CHAIN: &str = "function mpc = chain
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230; 2 1 0 0 0 0 1 1 -3 230; 3 1 9 2 0 0 1 1 -6 230; 4 1 9 2 0 0 1 1 -9 230];
mpc.gen = [1 0 0 0 0 1 100 1; 2 0 0 0 0 1 100 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1; 2 3 0 0.1 0 0 0 0 0 0 1; 3 4 0 0.1 0 0 0 0 0 0 1];
";

#[test]
fn the_ieee_systems_need_these_counts() {
    for (name, counts) in
        [("ieee14", [7, 7, 8]), ("ieee57", [28, 20, 23]), ("ieee118", [59, 51, 60])]
    {
        let network = Network::built_in(name).unwrap();
        let plain = Study::new(&network);
        let zero = plain.clone().detect_zero_injection();
        let studies = [
            plain.survive(Contingency::MeasurementLoss),
            zero.clone().survive(Contingency::MeasurementLoss),
            zero.survive(Contingency::SiteLoss),
        ];
        let found = studies.map(|study| study.solve().map(|it| (it.status, it.count)).unwrap());
        assert_eq!(found, counts.map(|count| (Status::Optimal, count)), "{name}");
    }
}

#[test]
fn check_names_each_critical_measurement() {
    let json =
        run("check ieee14 --zib auto --pmus 2,6,9 --survive measurement-loss --format json").json();
    let critical = json["critical_measurements"].as_array().unwrap();
    assert_eq!(critical.len(), 8);
    let first = serde_json::json!({"kind": "pmu-current", "bus": "2", "to": "1", "lost": ["1"]});
    assert_eq!(critical[0], first);
    assert_eq!(json["failures"].as_array().unwrap().len(), 8);
    assert_eq!(json["failures"][0]["kind"], "measurement-loss");
}

#[test]
fn an_idle_plant_injects_under_strict_and_is_warned_of_under_auto() {
    let folder = folder_with(&[("chain.m", CHAIN)]);
    let auto = run_in(folder.path(), "solve chain.m --zib auto --format json");
    assert_eq!(auto.json()["count"], 1);
    assert!(auto.errors.contains("at 1 bus") && auto.errors.contains("--zib strict"));
    let strict = run_in(folder.path(), "solve chain.m --zib strict --format json");
    assert_eq!((strict.json()["count"].as_u64(), &*strict.errors), (Some(2), ""));
}

#[test]
fn errors_follow_the_stored_voltages_or_the_bus_table() {
    let folder = folder_with(&[("chain.m", CHAIN), ("buses.csv", "bus,vm,va\n2,1,-5\n")]);
    let worst = |more: &str| {
        let options = "--pmus 1 --observe 2 --relative-errors --impedance-error 2 --format json";
        let ran = run_in(folder.path(), &format!("check chain.m {options} {more}"));
        ran.json()["worst_error"].as_f64().unwrap()
    };
    // Bus 2 is bus 1 less the drop across the branch, so the three errors add in squares.
    let expected = |degrees: f64| {
        let drop = 2.0 * (degrees / 2.0).to_radians().sin();
        (0.1_f64.powi(2) + (0.1 * drop).powi(2) + (2.0 * drop).powi(2)).sqrt()
    };
    assert!((worst("") - expected(3.0)).abs() < 1e-9);
    assert!((worst("--buses buses.csv") - expected(5.0)).abs() < 1e-9);
}

#[test]
fn a_flat_start_is_no_operating_point() {
    let flat = CHAIN.replace("-3", "0").replace("-6", "0").replace("-9", "0");
    let folder = folder_with(&[
        ("flat.m", &flat),
        ("one.csv", "bus,vm,va\n2,1,-5\n"),
        ("kv.csv", "bus,vm,va\n2,230,-5\n"),
    ]);
    let solve = |options: &str| run_in(folder.path(), &format!("solve flat.m {options}"));
    solve("--impedance-error 2").assert_refused(&["no operating point", "vm and va"]);
    solve("--relative-errors --buses kv.csv").assert_refused(&["line 2", "per unit"]);
    assert_eq!(solve("--buses kv.csv").code, 0);
    solve("--relative-errors --buses one.csv").assert_refused(&["no voltage is stored for bus 1"]);
}

#[test]
fn a_double_circuit_does_not_give_back_a_lost_voltage() {
    let folder = folder_with(&[("double.csv", "from,to\n1,2\n1,2\n2,3\n2,3\n")]);
    let solved = run_in(folder.path(), "solve double.csv --survive measurement-loss --format json");
    assert_eq!(solved.json()["count"], 2);
    let optima =
        run_in(folder.path(), "optima double.csv --survive measurement-loss --format json");
    assert_eq!(optima.json()["total"], "3");
}
