//! The error of the estimate, and the limit on it against brute force.
//!
//! The errors themselves are tested against a dense calculation in `pmuplace-estimation`.

use pmuplace::topology::{Bus, Impedance, NetworkBuilder};
use pmuplace::{BusIndex, Contingency, Error, Meter, Network, Rule, Status, Study};
use pmuplace_testkit::seeded;
use proptest::prelude::*;
use serde_json::json;

use crate::{folder_with, ieee, run, run_in};

#[derive(Clone, Debug)]
struct Case {
    network: Network,
    limit: f64,
    /// For each bus, a number that picks its part in each option.
    draws: Vec<u32>,
}

fn cases(size: usize) -> impl Strategy<Value = Case> {
    let branch = (any::<u16>(), -1.5..0.7_f64, any::<bool>());
    let draws = prop::collection::vec(any::<u32>(), size);
    let limits = prop::sample::select(vec![0.07, 0.1, 0.12, 0.2, 0.5]);
    (prop::collection::vec(branch, size + 1), draws, limits).prop_map(
        move |(branches, draws, limit)| {
            let mut builder = NetworkBuilder::new();
            let keys: Vec<_> =
                (0..size).map(|id| builder.bus(Bus::new(id.to_string())).unwrap()).collect();
            for (to, (from, exponent, charged)) in (1..size).cycle().zip(branches) {
                let impedance =
                    Impedance::new(0.01, 10f64.powf(exponent)).charging(0.1 * f64::from(charged));
                builder.line(keys[usize::from(from) % to], keys[to], Some(impedance));
            }
            Case { network: builder.build().unwrap(), limit, draws }
        },
    )
}

impl Case {
    /// About one bus in `prime`.
    fn some(&self, prime: u32) -> Vec<BusIndex> {
        self.network.buses().filter(|bus| self.draws[bus.get()].is_multiple_of(prime)).collect()
    }

    fn meters(&self) -> Vec<Meter> {
        let flow = |bus| Meter::Flow(bus, self.network.neighbours(bus)[0]);
        let voltages = self.some(13).into_iter().map(Meter::Voltage);
        let injections = self.some(17).into_iter().map(Meter::Injection);
        self.some(11).into_iter().map(flow).chain(voltages).chain(injections).collect()
    }

    /// Everything but the limit.
    fn study(&self) -> Study<'_> {
        let study = Study::new(&self.network).numerical().meter_error(0.3);
        study
            .zero_injection(self.some(2))
            .meters(self.meters())
            .rule(Rule::ALL[self.draws[0] as usize % 3])
    }

    fn subsets(&self) -> impl Iterator<Item = Vec<BusIndex>> {
        let subset =
            |bits: u32| self.network.buses().filter(|bus| bits >> bus.get() & 1 == 1).collect();
        (0..1 << self.draws.len()).map(subset)
    }

    fn is_within(&self, error: Option<f64>) -> bool {
        error.is_some_and(|error| error <= self.limit * (1.0 + 1e-7))
    }

    /// The placements that meet a study which has no limit, and the limit too.
    fn valid(&self, study: &Study) -> Vec<Vec<BusIndex>> {
        let holds = |pmus: &Vec<BusIndex>| {
            let check = study.check(pmus).unwrap();
            let holds = check.is_observable() && self.is_within(check.worst_error.or(Some(0.0)));
            assert_eq!(
                study.clone().max_error(self.limit).check(pmus).unwrap().is_observable(),
                holds
            );
            holds
        };
        self.subsets().filter(holds).collect()
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn solve_and_optima_match_brute_force(case in cases(7), variant in 0..4) {
        let study = case.study().forbid(case.some(19));
        let study = match variant {
            0 => study.survive(Contingency::PmuLoss),
            1 => study.observe(case.some(3)),
            2 => study.installed(case.some(5).into_iter().filter(|bus| !case.some(19).contains(bus))),
            _ => study,
        };
        let mut valid = case.valid(&study);
        let least = valid.iter().map(Vec::len).min();
        valid.retain(|pmus| Some(pmus.len()) == least);
        let study = study.max_error(case.limit);
        match study.solve() {
            Err(Error::Infeasible(_)) => prop_assert_eq!(least, None),
            placement => {
                let placement = placement.unwrap();
                prop_assert_eq!(placement.status, Status::Optimal);
                prop_assert!(valid.contains(&placement.pmus));
                let mut optima: Vec<_> = study.optima().unwrap().iter().map(Result::unwrap).collect();
                optima.sort();
                valid.sort();
                prop_assert_eq!(optima, valid);
            }
        }
    }

    #[test]
    fn whole_substations_match_brute_force(case in cases(8)) {
        let names = case.network.buses().map(|bus| (bus, (bus.get() / 2).to_string()));
        let study = case.study().substations(names).per_substation();
        let whole = case.subsets().filter(|pmus| {
            pmus.iter().all(|bus| pmus.contains(&BusIndex::new(bus.get() ^ 1)))
        });
        let valid = whole.filter(|pmus| {
            let check = study.check(pmus).unwrap();
            check.is_observable() && case.is_within(check.worst_error)
        });
        let least = valid.map(|pmus| pmus.len() / 2).min();
        prop_assert_eq!(study.max_error(case.limit).solve().ok().map(|found| found.count), least);
    }

    #[test]
    fn no_fewer_devices_with_one_channel_would_do(case in cases(4)) {
        let study = case.study().channels(1.try_into().unwrap()).max_error(case.limit);
        let placement = study.solve().unwrap();
        prop_assert_eq!(placement.status, Status::Optimal);
        prop_assert!(case.is_within(placement.worst_error));
        let wirings = |bus| case.network.neighbours(bus).iter().map(move |&to| pmuplace::Device::new(bus, vec![to]));
        let kinds: Vec<_> = case.network.buses().flat_map(wirings).collect();
        let mut choices = vec![Vec::new()];
        for _ in 1..placement.count.min(6) {
            let extended = |chosen: &Vec<usize>| {
                let next = chosen.last().copied().unwrap_or(0)..kinds.len();
                next.map(|kind| [chosen, &[kind][..]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(extended).collect();
        }
        for chosen in choices.iter().filter(|_| placement.count > 0) {
            let devices: Vec<_> = chosen.iter().map(|&kind| kinds[kind].clone()).collect();
            prop_assert!(!study.check_devices(&devices).unwrap().is_observable());
        }
    }

    #[cfg(feature = "highs")]
    #[test]
    fn a_plan_counts_only_the_buses_within_the_limit(case in cases(7), budget in 1..4_usize) {
        let study = case.study();
        let within = |pmus: Vec<BusIndex>| {
            study.explain(&pmus).unwrap().errors.into_iter().filter(|&error| case.is_within(error)).count()
        };
        let most = case.subsets().filter(|pmus| pmus.len() == budget).map(within).max();
        let plan = study.clone().max_error(case.limit).plan(&[budget as f64]).unwrap();
        prop_assert_eq!((plan.status, Some(plan.stages[0].observed)), (Status::Optimal, most));
    }

    #[test]
    fn a_meter_is_critical_if_a_bus_goes_dark_without_it(case in cases(9)) {
        let flow = |bus| Meter::Flow(bus, *case.network.neighbours(bus).last().unwrap());
        let more = case.some(3).into_iter().map(Meter::Injection).chain(case.some(5).into_iter().map(flow));
        let meters: Vec<_> = case.meters().into_iter().chain(more).collect();
        let bare = Study::new(&case.network).zero_injection(case.some(7)).rule(Rule::ALL[case.draws[0] as usize % 3]);
        let pmus = [BusIndex::new(8)];
        let dark = |meters: &[Meter]| bare.clone().meters(meters.to_vec()).check(&pmus).unwrap().unobserved;
        let (before, mut critical, mut spare) = (dark(&meters), Vec::new(), Vec::new());
        for (at, &meter) in meters.iter().enumerate() {
            let mut lost = dark(&[&meters[..at], &meters[at + 1..]].concat());
            lost.retain(|bus| !before.contains(bus));
            if lost.is_empty() { spare.push(meter) } else { critical.push((meter, lost)) }
        }
        let found = bare.clone().meters(meters).explain(&pmus).unwrap();
        prop_assert_eq!(Vec::from_iter(found.critical_meters.into_iter().map(|it| (it.meter, it.lost))), critical);
        prop_assert_eq!(found.spare_meters, spare);
    }
}

#[test]
fn accuracy_is_free_on_ieee57_at_one_per_cent_and_costs_one_pmu_at_a_third_of_that() {
    let network = ieee(57);
    for (limit, count) in [(1.0, 11), (0.3, 12)] {
        let placement =
            Study::new(&network).detect_zero_injection().max_error(limit).solve().unwrap();
        assert_eq!((placement.status, placement.count), (Status::Optimal, count));
        assert!(placement.worst_error.unwrap() <= limit);
    }
}

#[test]
fn a_large_error_is_never_passed_in_silence() {
    let line = "check ieee14 --pmus 2,6,9 --zib auto --format json";
    let quiet = run(line);
    assert!((quiet.json()["worst_error"].as_f64().unwrap() - 0.1036).abs() < 1e-4);
    assert_eq!((&quiet.json()["worst_bus"], quiet.errors.as_str()), (&json!("8"), ""));
    assert_eq!(quiet.json()["reasons"][7]["error"], quiet.json()["worst_error"]);
    let noisy = run(&format!("{line} --pmu-error 2"));
    assert_eq!(noisy.code, 0);
    assert!(noisy.errors.contains("at bus 8 is 2.07%; add --max-error"), "{}", noisy.errors);
    let limited = run(&format!("{line} --max-error 0.1"));
    assert_eq!((limited.code, &limited.json()["inaccurate"]), (1, &json!(["8"])));
    assert_eq!(run("solve ieee14 --format json").json()["worst_error"], json!(null));
}

#[test]
fn a_limit_that_cannot_be_met_names_the_bus_and_its_least_error() {
    let ran = run("solve ieee14 --max-error 0.01 --format json");
    let best = run("check ieee14 --pmus all --pmu-error 0.1 --format json").json();
    assert_eq!((ran.code, &ran.json()["bus"]), (1, &best["worst_bus"]));
    let least =
        format!("the least that it can have is {:.4}%", best["worst_error"].as_f64().unwrap());
    assert!(ran.errors.contains(&least), "{least}: {}", ran.errors);
}

#[test]
fn bad_limits_and_missing_impedances_are_refused() {
    for option in
        ["--max-error 0", "--max-error -1", "--max-error nan", "--pmu-error inf", "--meter-error x"]
    {
        run(&format!("solve ieee14 {option}")).assert_refused(&[option.split(' ').next().unwrap()]);
    }
    run("solve ieee14 --max-error 1 --depth 1").assert_refused(&["--depth", "--max-error"]);
    let folder = folder_with(&[("bare.csv", "from,to\na,b\nb,c\n")]);
    run_in(folder.path(), "solve bare.csv --max-error 1")
        .assert_refused(&["impedances", "a-b, b-c"]);
    assert!(matches!(Study::new(&ieee(14)).max_error(f64::NAN).solve(), Err(Error::Invalid(_))));
}

#[test]
fn dependent_equations_give_an_unbounded_error_and_no_figure() {
    let mut builder = NetworkBuilder::new();
    let keys = ["p", "a", "b", "x", "y"].map(|id| builder.bus(Bus::new(id)).unwrap());
    for (from, to) in [(0, 1), (0, 2), (1, 3), (1, 4), (2, 3), (2, 4)] {
        builder.line(keys[from], keys[to], Some(Impedance::new(0.01, 0.1)));
    }
    let (network, [p, a, b, x, y]) = (builder.build().unwrap(), [0, 1, 2, 3, 4].map(BusIndex::new));
    let study = Study::new(&network).zero_injection([a, b]).rule(Rule::Joint);
    assert_eq!(study.check(&[p]).unwrap().worst_error, Some(f64::INFINITY));
    assert_eq!(study.max_error(1e9).check(&[p]).unwrap().inaccurate, [x, y]);
}

#[test]
fn meters_are_explained_and_the_measurement_set_is_written() {
    let meters = "kind,bus,to\nvoltage,6,\nflow,12,6\nflow,9,10\nflow,10,11\ninjection,1,\n";
    let folder = folder_with(&[("meters.csv", meters)]);
    let line =
        "check ieee14 --pmus 2 --zib 7 --meters meters.csv --measurements set.csv --format json";
    let answer = run_in(folder.path(), line).json();
    assert_eq!(
        answer["critical_meters"][0],
        json!({ "kind": "voltage", "bus": "6", "lost": ["6", "12"] })
    );
    assert_eq!(answer["spare_meters"].as_array().unwrap().len(), 3);
    assert_eq!(answer["unanchored"], json!([["9", "10", "11"]]));
    let set = std::fs::read_to_string(folder.path().join("set.csv")).unwrap();
    let lines: Vec<_> = set.lines().collect();
    assert_eq!(
        lines[..3],
        [
            "kind,bus,branch,end,standard_deviation,to,circuit,element",
            "pmu-current,2,1,to,0.1,1,1,branch 1",
            "pmu-voltage,2,,,0.1,,,"
        ]
    );
    assert_eq!((lines[7], &lines[11..]), ("flow,12,,,1,6,,", &["zero-injection,7,,,0,,,"][..]));
}
