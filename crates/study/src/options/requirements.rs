//! The options that say what a placement must do.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use pmuplace_observability::{Contingency, Rule};
use pmuplace_topology::{BusIndex, Network, Reader, read_outages};

use super::accuracy::AccuracyArgs;
use super::{Inputs, monitor, values};
use crate::reporting::some;
use crate::{BusTable, Fault, Study, read_meters};

/// The heading of the few options that most studies need.
pub(super) const FIRST: &str = "Start here";
const SEEN: &str = "What must be seen";
const THROUGH: &str = "Through what";
const KNOWN: &str = "What is known without a PMU";
const BOUGHT: &str = "What can be bought";

/// The options that say what a placement must do.
#[derive(Args)]
pub struct RequirementArgs {
    /// Zero-injection buses, or auto for all with no load or generation
    #[arg(long, value_name = "auto|LIST", help_heading = FIRST)]
    zib: Option<String>,
    /// Require only these buses to be observed, such as 'kv>=230' [default: all]
    #[arg(long, value_name = "LIST", help_heading = FIRST)]
    observe: Vec<String>,
    /// Stay observable through any one of these events
    #[arg(long, value_name = "EVENTS", help_heading = FIRST, value_delimiter = ',', value_parser = values::named(Contingency::ALL, Contingency::name))]
    survive: Vec<Contingency>,
    /// A table of costs, fixed PMUs and more by bus; `info --format csv` writes one
    #[arg(long, value_name = "FILE", help_heading = FIRST)]
    buses: Option<PathBuf>,

    /// Let a connected group of unobserved buses hold up to D required ones
    #[arg(long, value_name = "D", help_heading = SEEN, default_value_t = 0, allow_negative_numbers = true)]
    depth: usize,
    /// Measure the current of these branches: all, ties, a filter for both ends, or @FILE with from,to
    #[arg(long, value_name = "WHAT", help_heading = SEEN)]
    monitor: Vec<String>,
    /// Measure each monitored branch at both ends
    #[arg(long, help_heading = SEEN)]
    both_ends: bool,

    /// Named outages: a table with name, from, to and perhaps circuit, or a PSS/E .con file
    #[arg(long, value_name = "FILE", help_heading = THROUGH)]
    outages: Vec<PathBuf>,
    /// Leave out of line-outage the outages that split an island
    #[arg(long, help_heading = THROUGH)]
    skip_radial: bool,
    /// Another topology that the same PMUs must serve; repeatable
    #[arg(long, value_name = "NETWORK", help_heading = THROUGH)]
    also: Vec<PathBuf>,

    /// When an equation observes a bus
    #[arg(long, value_name = "NAME", help_heading = KNOWN, default_value = Rule::default().name(), value_parser = values::named(Rule::ALL, Rule::name))]
    rule: Rule,
    /// Existing meters: a table with the columns kind, bus and to
    #[arg(long, value_name = "FILE", help_heading = KNOWN)]
    meters: Option<PathBuf>,

    /// Buses that have a PMU already
    #[arg(long, value_name = "LIST", help_heading = BOUGHT)]
    installed: Vec<String>,
    /// Buses that must get a PMU
    #[arg(long, value_name = "LIST", help_heading = BOUGHT)]
    require: Vec<String>,
    /// Buses that cannot take a PMU
    #[arg(long, value_name = "LIST", help_heading = BOUGHT)]
    forbid: Vec<String>,
    /// What it costs to give a substation its first PMU, on top of the devices
    #[arg(long, value_name = "C", help_heading = BOUGHT, allow_negative_numbers = true, value_parser = values::amount)]
    site_cost: Option<f64>,
    /// Buy whole substations
    #[arg(long, help_heading = BOUGHT)]
    per_substation: bool,
    /// Each PMU measures the currents to at most L neighbours
    #[arg(long, value_name = "L", help_heading = BOUGHT, allow_negative_numbers = true, value_parser = values::count(1_000_000))]
    channels: Option<NonZeroUsize>,

    #[command(flatten)]
    accuracy: AccuracyArgs,
}

impl RequirementArgs {
    /// Reads the networks of `--also`.
    pub fn other_networks(&self, inputs: &mut Inputs) -> Result<Vec<Network>, Fault> {
        self.also.iter().map(|path| inputs.network(path, &Reader::new())).collect()
    }

    /// The study that they ask for. `others` is from [`other_networks`](Self::other_networks).
    pub fn study<'a>(
        &self,
        network: &'a Network,
        others: &'a [Network],
        inputs: &mut Inputs,
    ) -> Result<Study<'a>, Fault> {
        let mut study = self.equations(Study::new(network), inputs)?;
        let mut list = |option: &str, lists: &[String]| {
            let each = lists.iter().map(|list| inputs.buses(network, option, list));
            each.collect::<Result<Vec<_>, _>>().map(|lists| lists.concat())
        };
        let asked = &mut study.asked;
        self.accuracy.apply(asked);
        asked.observe =
            Some(list("--observe", &self.observe)?).filter(|_| !self.observe.is_empty());
        asked.installed = list("--installed", &self.installed)?;
        asked.required = list("--require", &self.require)?;
        asked.forbidden = list("--forbid", &self.forbid)?;
        for what in &self.monitor {
            asked.monitor.get_or_insert_default().extend(monitor::pairs(network, what, inputs)?);
        }
        for path in &self.outages {
            asked.outages.extend(read_outages(inputs.note(path), network)?);
        }
        (asked.survive, asked.also) = (self.survive.clone(), others.iter().collect());
        (asked.depth, asked.both_ends, asked.skip_radial) =
            (self.depth, self.both_ends, self.skip_radial);
        (asked.site_cost, asked.per_substation, asked.channels) =
            (self.site_cost, self.per_substation, self.channels);

        if self.channels.is_some()
            && HashSet::<&BusIndex>::from_iter(&asked.installed).len() < asked.installed.len()
        {
            inputs.warnings.push(
                "--installed names a bus more than once, but each counts as one device".into(),
            );
        }
        inputs.warnings.extend(others.iter().filter_map(|other| strangers(network, other)));
        inputs.warnings.extend(others.iter().filter_map(|other| splits(network, other)));
        if asked.observe.as_ref().is_some_and(Vec::is_empty) && self.buses.is_none() {
            inputs.warnings.push("--observe names no bus, so none is required".into());
        }
        if let Some(path) = &self.buses {
            let table = BusTable::read(inputs.note(path), network)?;
            table.agree_with(network, &asked.required, &asked.forbidden)?;
            inputs.warnings.extend(table.ignored_columns().iter().map(|name| {
                format!("{}: the column '{name}' is not known, and is ignored", path.display())
            }));
            table.apply(asked);
        }
        Ok(study)
    }

    fn equations<'a>(&self, study: Study<'a>, inputs: &mut Inputs) -> Result<Study<'a>, Fault> {
        let (network, mut study) = (study.network(), study.rule(self.rule));
        if let Some(path) = &self.meters {
            study = study.meters(read_meters(inputs.note(path), network)?);
        }
        Ok(match self.zib.as_deref() {
            None => study,
            Some("none") if network.find("none").is_none() => study,
            Some("auto") if network.zero_injection().is_none() => {
                let name = network.name();
                return Err(format!(
                    "--zib auto: {name} says nothing of injections; list the buses, as in --zib 7,9"
                )
                .into());
            }
            Some("auto") => study.detect_zero_injection(),
            Some(list) => {
                let buses = inputs.buses(network, "--zib", list)?;
                let injecting = buses.iter().filter(|&&bus| network.bus(bus).injects);
                if let ids @ [_, ..] = &Vec::from_iter(injecting.map(|&bus| network.id(bus)))[..] {
                    inputs.warnings.push(format!(
                        "--zib: {} gives load or generation at {}, so zero injection there may be false",
                        network.name(),
                        some(ids.to_vec())
                    ));
                }
                study.zero_injection(buses)
            }
        })
    }
}

/// A warning if another network has buses that the main one lacks.
fn strangers(main: &Network, other: &Network) -> Option<String> {
    let shared = HashSet::<_>::from_iter(main.buses().filter_map(|bus| other.find(main.id(bus))));
    let own = other.buses().filter(|bus| !shared.contains(bus)).map(|bus| other.id(bus));
    let own: Vec<_> = own.filter(|id| main.find(id).is_none()).collect();
    (!own.is_empty() && !shared.is_empty()).then(|| {
        format!(
            "{} has buses that {} lacks, which take no PMU and are not required: {}",
            other.name(),
            main.name(),
            some(own)
        )
    })
}

/// A warning if another network parts buses that the main one merges, which are one site.
fn splits(main: &Network, other: &Network) -> Option<String> {
    let parted = other.buses().filter_map(|bus| {
        let site = main.id(main.find(other.id(bus))?);
        (other.find(site) != Some(bus))
            .then(|| format!("{} counts as one at {site}", other.id(bus)))
    });
    let parted = Vec::from_iter(parted);
    (!parted.is_empty()).then(|| format!(
        "{0} parts buses that {1} merges, so a PMU at {2}; to tell them apart, make {0} the main network",
        other.name(), main.name(), some(parted.iter().map(String::as_str).collect())
    ))
}
