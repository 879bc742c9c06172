//! The options that give equations: zero injection and existing meters.

use std::path::Path;

use clap::Args;
use pmuplace_network::{Bus, BusIndex, Network};
use pmuplace_output::{abridged, counted};
use rustc_hash::FxHashSet;

use crate::options::{Fault, Inputs, List, OptionGroup, START_HERE, items, read_meters, values};
use crate::{InvalidRequirement, Model, Specification, invalid};

const HEADING: &str = "What is known without a PMU";

/// When an equation makes a bus observed. Papers differ, so the rule is named.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// When the bus is the equation's only unobserved one, repeatedly.
    #[default]
    Sequential,
    /// When the equations, solved together, fix it.
    Joint,
    /// As `Sequential`, but a bus's own equation never observes that bus.
    PowerDomination,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::Sequential, Self::Joint, Self::PowerDomination];

    /// Its name on the command line and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sequential => "sequential",
            Self::Joint => "joint",
            Self::PowerDomination => "power-domination",
        }
    }
}

/// A conventional meter that is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Meter {
    /// The injection at a bus: one equation over it and its neighbours.
    Injection(BusIndex),
    /// The flow from the first bus to the second: one equation over the two.
    Flow(BusIndex, BusIndex),
    /// The voltage phasor at a bus, with no currents. Only the loss of a measurement loses it.
    Voltage(BusIndex),
}

/// What is known without a PMU.
#[derive(Args, Clone, Debug, Default)]
pub struct EquationOptions {
    /// Zero-injection buses, or auto for all with no load or generation in service; strict counts idle plants too
    #[arg(long, value_name = "auto|strict|LIST", help_heading = START_HERE, display_order = 0, action = clap::ArgAction::Set)]
    pub zib: Vec<List<BusIndex>>,
    /// When an equation observes a bus
    #[arg(long, value_name = "NAME", help_heading = HEADING, default_value = Rule::default().name(), value_parser = values::named(Rule::ALL, Rule::name))]
    pub rule: Rule,
    /// Existing meters: a table with the columns kind, bus and to
    #[arg(long, value_name = "FILE", help_heading = HEADING, action = clap::ArgAction::Set)]
    pub meters: Vec<List<Meter>>,

    /// Whether each bus with no injection in service has zero injection, as `--zib auto` says.
    #[arg(skip)]
    pub detect_zero_injection: bool,
    /// Whether a generator, storage or converter injects even while it is out of service, as
    /// `--zib strict` says.
    #[arg(skip)]
    pub idle_units_inject: bool,
    /// From the bus table: buses that have, or have not, zero injection whatever else says.
    #[arg(skip)]
    pub(crate) zib_overrides: Vec<(BusIndex, bool)>,
}

impl EquationOptions {
    /// Whether zero injection is used at all. Then star points have equations too.
    pub(crate) fn uses_zero_injection(&self) -> bool {
        !self.zib.is_empty()
            || self.detect_zero_injection
            || self.zib_overrides.iter().any(|&(_, is_zero)| is_zero)
    }

    /// Whether detection gives this bus zero injection.
    pub(crate) fn detects(&self, bus: &Bus) -> bool {
        !(bus.injects || self.idle_units_inject && bus.has_idle_unit)
    }

    /// The existing meters, in the order given.
    pub(crate) fn all_meters(&self) -> impl Iterator<Item = Meter> + Clone {
        items(&self.meters).copied()
    }

    pub(crate) fn has_meters(&self) -> bool {
        self.all_meters().next().is_some()
    }
}

impl OptionGroup for EquationOptions {
    fn describe(&self, model: &Model) -> Vec<String> {
        let is_bus = |node: &&BusIndex| !model.network().is_star_point(**node);
        let mut phrases = vec![match model.zero_injection().iter().filter(is_bus).count() {
            0 => "zero injection is not used".into(),
            count => counted(count, "zero-injection bus", "zero-injection buses"),
        }];
        if self.idle_units_inject {
            phrases.push("plants that are out of service count as injections".into());
        }
        if self.has_meters() {
            phrases.push(counted(self.all_meters().count(), "existing meter", "existing meters"));
        }
        if model.has_equations() {
            phrases.push(format!("the {} rule", self.rule.name()));
        }
        phrases
    }

    fn resolve(&mut self, network: &Network, inputs: &mut Inputs) -> Result<(), Fault> {
        for list in &mut self.meters {
            list.resolve(|path| Ok(read_meters(inputs.add_table(Path::new(path)), network)?))?;
        }
        let name = network.name();
        let mut is_turned_off = false;
        for list in &mut self.zib {
            list.resolve(|text| match &*text.to_string_lossy() {
                "none" if network.find("none").is_none() => {
                    is_turned_off = true;
                    Ok(Vec::new())
                }
                word @ ("auto" | "strict") if word == "auto" || network.find(word).is_none() => {
                    if network.zero_injection().is_none() {
                        let advice = "list the buses, as in --zib 7,9";
                        return Err(format!(
                            "--zib {word}: {name} says nothing of injections; {advice}"
                        )
                        .into());
                    }
                    self.detect_zero_injection = true;
                    self.idle_units_inject = word == "strict";
                    Ok(Vec::new())
                }
                list => {
                    let buses = inputs.buses(network, "--zib", list)?;
                    inputs.warnings.extend(warning_of_injections(network, &buses));
                    Ok(buses)
                }
            })?;
        }
        if is_turned_off {
            self.zib.clear();
        }
        Ok(())
    }

    fn warnings(&self, network: &Network) -> Vec<String> {
        if !self.detect_zero_injection {
            return Vec::new();
        }
        let stated: FxHashSet<_> = self.zib_overrides.iter().map(|&(bus, _)| bus).collect();
        let is_trusted = |&bus: &BusIndex| {
            network.bus(bus).has_idle_unit
                && self.detects(network.bus(bus))
                && !network.neighbours(bus).is_empty()
                && !stated.contains(&bus)
        };
        let trusted: Vec<_> = network.buses().filter(is_trusted).collect();
        if trusted.is_empty() {
            return Vec::new();
        }
        vec![format!(
            "--zib auto takes zero injection at {} where a generator, storage or converter is only \
             out of service ({}); use --zib strict for a placement that holds when those run",
            counted(trusted.len(), "bus", "buses"),
            abridged(&network.ids(&trusted))
        )]
    }

    fn buses(&self) -> Vec<BusIndex> {
        let mut buses: Vec<_> = items(&self.zib).copied().collect();
        buses.extend(self.zib_overrides.iter().map(|&(bus, _)| bus));
        for meter in self.all_meters() {
            match meter {
                Meter::Injection(at) | Meter::Voltage(at) => buses.push(at),
                Meter::Flow(at, to) => buses.extend([at, to]),
            }
        }
        buses
    }

    fn validate(&self, _: &Specification, network: &Network) -> Result<(), InvalidRequirement> {
        for meter in self.all_meters() {
            if let Meter::Flow(at, to) = meter
                && network.circuits(at, to) == 0
            {
                let (at, to) = (network.id(at), network.id(to));
                return Err(invalid(format!(
                    "a flow meter is on {at}-{to}, but no branch in service joins them"
                )));
            }
        }
        Ok(())
    }
}

/// A warning if the file gives an injection at some of the buses that the user says have none.
fn warning_of_injections(network: &Network, buses: &[BusIndex]) -> Option<String> {
    let injecting: Vec<_> = buses.iter().copied().filter(|&bus| network.bus(bus).injects).collect();
    if injecting.is_empty() {
        return None;
    }
    Some(format!(
        "--zib: {} gives load or generation at {}, so zero injection there may be false",
        network.name(),
        abridged(&network.ids(&injecting))
    ))
}
