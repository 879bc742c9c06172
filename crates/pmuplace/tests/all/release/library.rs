//! The top level of `pmuplace`.

use std::fmt::{Debug, Display};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use pmuplace::cover::{Cover, CoverError, SolveError};
use pmuplace::topology::{ReadError, UnknownBus};
use pmuplace::{
    BigUint, BusIndex, BusTable, Cancel, Check, Contingency, Device, Equation, Error, Event,
    Explanation, Failure, Infeasible, InvalidRequirement, Meter, Network, Optima, Placement, Plan,
    Presolve, Progress, Reason, Report, Rule, Solver, SolverOptions, Stage, Starts, Status, Study,
    read_meters, solvers,
};

use super::Data;

type Buses = Vec<BusIndex>;
type Answer<T> = Result<T, Error>;

const _: fn() = || {
    implements!(Study<'_> => Clone + Debug);
    implements!(Optima<'_> => Sized);
    implements!(Report<'_>, BusTable => Data);
    implements!(SolverOptions => Data + Default);
    implements!(Placement, Plan, Stage, Check, Explanation => Data + PartialEq);
    implements!(Device, Starts, Failure, Event => Data + Eq);
    implements!(Contingency, Equation, Reason => Data + Copy + Eq);
    implements!(Rule => Data + Copy + Eq + Default);
    implements!(Meter => Data + Copy + Ord);
    implements!(Status => Data + Copy + Eq + Display);
    implements!(Progress => Data + Copy + Default + PartialEq);
    implements!(BigUint => Data + Ord + Display + From<u64>);
    implements!(Infeasible, InvalidRequirement => Data + Eq + std::error::Error);
    implements!(Error => std::error::Error + std::panic::UnwindSafe + std::panic::RefUnwindSafe);
    implements!(Error => From<ReadError> + From<UnknownBus> + From<InvalidRequirement>);
    implements!(Error => From<Infeasible> + From<CoverError> + From<SolveError>);

    fields!(Placement {
        status: Status, pmus: Buses, installed: Buses, count: usize, cost: f64,
        lower_bound: Option<f64>, sori: usize, solver: &'static str, constraints: usize,
        elapsed: Duration, starts: Option<Starts>, fallback: bool, topological_only: bool,
        substations: Vec<String>, devices: Vec<Device>,
    });
    fields!(Device { bus: BusIndex, installed: bool, measures: Buses });
    fields!(Starts { total: usize, failed: usize, best: usize, alternatives: Vec<Buses> });
    fields!(Plan {
        status: Status, score: f64, upper_bound: f64, stages: Vec<Stage>, installed: Buses,
        total_weight: f64, topological_only: bool, elapsed: Duration,
    });
    fields!(Stage {
        budget: f64, pmus: Buses, added: Buses, substations: Vec<String>, cost: f64,
        observed: usize, weight: f64,
    });
    fields!(Check {
        unobserved: Buses, undetermined: Option<Buses>, failures: Vec<Failure>, missing: Buses,
        misplaced: Buses, sori: usize, topological_only: bool,
    });
    fields!(Explanation {
        reasons: Vec<Reason>, islands: Vec<Buses>, critical: Vec<Failure>, spare: Buses,
    });
    fields!(Failure { event: Event, lost: Buses });
    fields!(Infeasible { bus: BusIndex, forbidden: Buses });
    fields!(Progress { best: Option<f64>, bound: Option<f64> });
    fields!(SolverOptions { rqp: pmuplace::rqp::Rqp });

    items! {
        |same| same => fn(pmuplace::topology::Network) -> Network;
        |same| same => fn(pmuplace::topology::BusIndex) -> BusIndex;
        |same| same => fn(pmuplace::cover::Cancel) -> Cancel;
        |same| same => fn(pmuplace::cover::Presolve) -> Presolve;
        |same| same => fn(Box<dyn pmuplace::cover::Solver>) -> Box<dyn Solver>;

        [Status::Optimal, Status::Feasible] => [Status; 2];
        [Rule::Sequential, Rule::Joint, Rule::PowerDomination] => [Rule; 3];
        Rule::ALL => &'static [Rule];
        Rule::name => fn(Rule) -> &'static str;
        [Contingency::PmuLoss, Contingency::LineOutage] => [Contingency; 2];
        Contingency::ALL => &'static [Contingency];
        Contingency::name => fn(Contingency) -> &'static str;
        Meter::Injection => fn(BusIndex) -> Meter;
        Meter::Flow => fn(BusIndex, BusIndex) -> Meter;
        Equation::ZeroInjection => fn(BusIndex) -> Equation;
        Equation::Meter => fn(Meter) -> Equation;
        Equation::describe => fn(Equation, &Network) -> String;
        Event::PmuLoss => fn(Buses) -> Event;
        Event::LineOutage => fn([BusIndex; 2]) -> Event;
        Event::kind => fn(&Event) -> Contingency;
        Event::buses => fn(&Event) -> &[BusIndex];
        Event::describe => fn(&Event, &Network) -> String;
        [Reason::OwnPmu, Reason::Dark] => [Reason; 2];
        Reason::Neighbour => fn(BusIndex) -> Reason;
        |reason| match reason {
            Reason::Inferred { equation, step, jointly, .. } => Some((equation, step, jointly)),
            _ => None,
        } => fn(Reason) -> Option<(Equation, usize, bool)>;
        Reason::name => fn(Reason) -> &'static str;
        Reason::describe => fn(Reason, &Network) -> String;
        Error::Read => fn(ReadError) -> Error;
        Error::UnknownBus => fn(UnknownBus) -> Error;
        Error::Invalid => fn(InvalidRequirement) -> Error;
        Error::Infeasible => fn(Infeasible) -> Error;
        Error::Costs => fn(CoverError) -> Error;
        Error::Solver => fn(SolveError) -> Error;
        Error::Refused => fn(&'static str) -> Error;

        solvers => fn(&SolverOptions) -> Vec<Box<dyn Solver>>;
        read_meters => fn(PathBuf, &Network) -> Result<Vec<Meter>, ReadError>;
        BusTable::read => fn(PathBuf, &Network) -> Result<BusTable, ReadError>;
        BusTable::ignored_columns => fn(&BusTable) -> &[String];
        Check::is_observable => fn(&Check) -> bool;
        Placement::gap => fn(&Placement) -> Option<f64>;
        Plan::gap => fn(&Plan) -> f64;
    }
    borrowing(&crate::ieee(14));
};

/// The types that borrow a network. What a study gives may outlive the study.
#[allow(clippy::type_complexity)]
fn borrowing<'a>(network: &'a Network) {
    items! {
        network => &'a Network;
        |longer| longer => fn(Study<'static>) -> Study<'a>;
        |longer| longer => fn(Optima<'static>) -> Optima<'a>;
        |longer| longer => fn(Report<'static>) -> Report<'a>;

        Study::new => fn(&'a Network) -> Study<'a>;
        Study::network => fn(&Study<'a>) -> &'a Network;
        Study::zero_injection => fn(Study<'a>, Buses) -> Study<'a>;
        Study::detect_zero_injection => fn(Study<'a>) -> Study<'a>;
        Study::rule => fn(Study<'a>, Rule) -> Study<'a>;
        Study::meters => fn(Study<'a>, [Meter; 1]) -> Study<'a>;
        Study::numerical => fn(Study<'a>) -> Study<'a>;
        Study::survive => fn(Study<'a>, Contingency) -> Study<'a>;
        Study::critical => fn(Study<'a>, Option<BusIndex>) -> Study<'a>;
        Study::installed => fn(Study<'a>, Option<BusIndex>) -> Study<'a>;
        Study::require => fn(Study<'a>, Option<BusIndex>) -> Study<'a>;
        Study::forbid => fn(Study<'a>, Option<BusIndex>) -> Study<'a>;
        Study::costs => fn(Study<'a>, [(BusIndex, f64); 1]) -> Study<'a>;
        Study::weights => fn(Study<'a>, [(BusIndex, f64); 1]) -> Study<'a>;
        Study::substations => fn(Study<'a>, [(BusIndex, String); 1]) -> Study<'a>;
        Study::per_substation => fn(Study<'a>) -> Study<'a>;
        Study::channels => fn(Study<'a>, NonZeroUsize) -> Study<'a>;
        Study::bus_table => fn(Study<'a>, &BusTable) -> Study<'a>;
        Study::maximize_redundancy => fn(Study<'a>) -> Study<'a>;
        Study::solver => fn(Study<'a>, Box<dyn Solver>) -> Study<'a>;
        Study::presolve => fn(Study<'a>, Presolve) -> Study<'a>;
        Study::time_limit => fn(Study<'a>, Duration) -> Study<'a>;
        Study::threads => fn(Study<'a>, NonZeroUsize) -> Study<'a>;
        Study::cancel_on => fn(Study<'a>, Cancel) -> Study<'a>;
        Study::on_progress => fn(Study<'a>, fn(Progress)) -> Study<'a>;

        Study::solve => fn(&Study<'a>) -> Answer<Placement>;
        Study::check => fn(&Study<'a>, &[BusIndex]) -> Answer<Check>;
        Study::explain => fn(&Study<'a>, &[BusIndex]) -> Answer<Explanation>;
        Study::explain_placement => fn(&Study<'a>, &Placement) -> Answer<Explanation>;
        Study::cover => fn(&Study<'a>) -> Answer<Cover>;
        Study::optima => fn(&Study<'a>) -> Answer<Optima<'a>>;
        Study::plan => fn(&Study<'a>, &[f64]) -> Answer<Plan>;
        Study::coverage_curve => fn(&Study<'a>) -> Answer<Vec<Plan>>;
        Study::report => fn(&Study<'a>, &Placement) -> Answer<Report<'a>>;
        Study::report_check => fn(&Study<'a>, &[BusIndex]) -> Answer<Report<'a>>;
        Study::report_plan => fn(&Study<'a>, &Plan, &[Plan]) -> Answer<Report<'a>>;
        Study::report_infeasible => fn(&Study<'a>, &Infeasible) -> Answer<Report<'a>>;
        Report::html => fn(&Report<'a>) -> String;
        Report::svg => fn(&Report<'a>) -> String;

        Optima::MEMORY_LIMIT_MIB => usize;
        Optima::status => fn(&Optima<'a>) -> Status;
        Optima::count => fn(&Optima<'a>) -> usize;
        Optima::cost => fn(&Optima<'a>) -> f64;
        Optima::total => for<'b> fn(&'b Optima<'a>) -> Option<&'b BigUint>;
        Optima::always => fn(&Optima<'a>) -> Option<Buses>;
        Optima::never => fn(&Optima<'a>) -> Option<Buses>;
        |optima| optima.iter().next() => fn(&Optima<'a>) -> Option<Answer<Buses>>;
        |optima, seed| optima.sample(seed).map(|mut sample| sample.next())
            => fn(&Optima<'a>, u64) -> Answer<Option<Answer<Buses>>>;
    }
}

#[test]
fn a_program_gets_the_answers_that_it_got() -> Answer<()> {
    let network = Network::built_in("ieee14").unwrap();
    let study = Study::new(&network);
    let placement = study.solve()?;
    assert_eq!(
        (placement.status, placement.count, placement.solver),
        (Status::Optimal, 4, "exact")
    );
    assert_eq!(study.optima()?.total(), Some(&BigUint::from(5_u8)));
    assert_eq!(study.check(&network.select([2, 6, 7, 9])?)?.sori, 19);
    assert!(study.report(&placement)?.svg().contains("<svg"));

    let robust = study.clone().detect_zero_injection().survive(Contingency::PmuLoss);
    assert_eq!(
        std::thread::scope(|scope| scope.spawn(|| robust.solve()).join().unwrap())?.count,
        7
    );

    let Err(Error::Infeasible(why)) = study.forbid(network.select([7, 8])?).solve() else {
        panic!("bus 8 cannot be observed");
    };
    assert_eq!((network.id(why.bus), network.ids(&why.forbidden)), ("8", vec!["7", "8"]));
    Ok(())
}
