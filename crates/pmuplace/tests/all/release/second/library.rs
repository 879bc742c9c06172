//! The top level of `pmuplace`.

use std::ops::Range;
use std::path::PathBuf;

use pmuplace::topology::ReadError;
use pmuplace::{
    BusIndex, Check, Contingency, CriticalMeter, Device, Error, Event, Explanation, Meter, Network,
    Outage, Placement, SolverOptions, Stage, Study, read_outages,
};

use super::fixture;
use crate::release::Data;

type Buses = Vec<BusIndex>;

#[allow(clippy::type_complexity)]
const _: fn() = || {
    implements!(Check => Default);
    implements!(CriticalMeter => Data + Eq);
    implements!(Outage => Data + PartialEq);

    fields!(Check {
        unobserved_required: Buses, unmonitored: Vec<[BusIndex; 2]>, inaccurate: Buses,
        worst_error: Option<f64>, worst_bus: Option<BusIndex>,
    });
    fields!(Explanation {
        critical_meters: Vec<CriticalMeter>, spare_meters: Vec<Meter>, unanchored: Vec<Buses>,
        errors: Vec<Option<f64>>,
    });
    fields!(CriticalMeter { meter: Meter, lost: Buses });
    fields!(Device { elsewhere: Vec<String> });
    fields!(Outage { name: String, branches: Vec<usize> });
    fields!(Placement { worst_error: Option<f64>, worst_bus: Option<BusIndex> });
    fields!(Stage { worst_error: Option<f64>, worst_bus: Option<BusIndex>, devices: Vec<Device> });
    fields!(SolverOptions { starts: Option<usize>, seed: Option<u64> });

    items! {
        [Contingency::Outage, Contingency::Network] => [Contingency; 2];
        Meter::Voltage => fn(BusIndex) -> Meter;
        |event| match event {
            Event::Outage { name, ends, .. } => Some((name, ends)),
            _ => None,
        } => fn(Event) -> Option<(String, Buses)>;
        |event| match event {
            Event::Network { name, without, at, .. } => Some((name, without, at)),
            _ => None,
        } => fn(Event) -> Option<(String, Option<String>, Buses)>;

        Device::new => fn(BusIndex, Buses) -> Device;
        Outage::new => fn(&'static str, Range<usize>) -> Outage;
        Outage::new => fn(String, Vec<usize>) -> Outage;
        read_outages => fn(PathBuf, &Network) -> Result<Vec<Outage>, ReadError>;
        read_outages => fn(&'static str, &Network) -> Result<Vec<Outage>, ReadError>;
    }
    borrowing(&crate::ieee(14));
};

/// The methods of a study, which borrows its networks.
#[allow(clippy::type_complexity)]
fn borrowing<'a>(network: &'a Network) {
    items! {
        network => &'a Network;
        Study::observe => fn(Study<'a>, Option<BusIndex>) -> Study<'a>;
        Study::depth => fn(Study<'a>, usize) -> Study<'a>;
        Study::monitor => fn(Study<'a>, Option<[BusIndex; 2]>) -> Study<'a>;
        Study::both_ends => fn(Study<'a>) -> Study<'a>;
        Study::max_error => fn(Study<'a>, f64) -> Study<'a>;
        Study::pmu_error => fn(Study<'a>, f64) -> Study<'a>;
        Study::meter_error => fn(Study<'a>, f64) -> Study<'a>;
        Study::skip_radial => fn(Study<'a>) -> Study<'a>;
        Study::outages => fn(Study<'a>, Option<Outage>) -> Study<'a>;
        Study::also => fn(Study<'a>, &'a Network) -> Study<'a>;
        Study::site_cost => fn(Study<'a>, f64) -> Study<'a>;
        Study::complete => fn(Study<'a>) -> Study<'a>;
        Study::check_devices => fn(&Study<'a>, &[Device]) -> Result<Check, Error>;
    }
}

#[test]
fn contingencies_keep_their_names() {
    assert_eq!(Contingency::Outage.name(), "outage");
    assert_eq!(Contingency::Network.name(), "network");
    assert!(Contingency::ALL.starts_with(&[Contingency::PmuLoss, Contingency::LineOutage]));
}

#[test]
fn each_requirement_fails_a_check_in_its_own_field() -> Result<(), Error> {
    let network = crate::ieee(14);
    let study = Study::new(&network);
    let pmus = network.select([2, 6, 7, 9])?;
    assert!(study.check(&pmus)?.is_observable());

    let line = [network.lookup("1")?, network.lookup("5")?];
    let check = study.clone().monitor([line]).check(&pmus)?;
    assert!(!check.is_observable());
    assert_eq!(check.unmonitored, [line]);

    let check = study.clone().max_error(0.06).check(&pmus)?;
    assert!(!check.is_observable());
    assert_eq!(network.ids(&check.inaccurate), ["11", "12", "14"]);

    let outages = read_outages(fixture("inputs/outages.csv"), &network)?;
    assert_eq!(outages, [Outage::new("tower", [0, 2])]);
    let check = study.clone().outages(outages).check(&pmus)?;
    assert!(!check.is_observable());
    assert_eq!(check.failures[0].event.kind(), Contingency::Outage);
    assert_eq!(network.ids(&check.failures[0].lost), ["1", "3"]);

    let check = study.observe(network.select([1, 8])?).check(&network.select([2])?)?;
    assert!(!check.is_observable());
    assert_eq!(network.ids(&check.unobserved_required), ["8"]);
    Ok(())
}

/// A program may build or edit a `Check`, so the verdict must follow from the public fields.
#[test]
fn the_verdict_follows_the_fields() {
    let bus = BusIndex::new(0);
    let mut checks: [Check; 4] = Default::default();
    checks[0].unobserved.push(bus);
    checks[1].unobserved_required.push(bus);
    checks[2].unmonitored.push([bus, BusIndex::new(1)]);
    checks[3].inaccurate.push(bus);
    assert!(Check::default().is_observable());
    assert_eq!(checks.map(|check| check.is_observable()), [true, false, false, false]);
}
