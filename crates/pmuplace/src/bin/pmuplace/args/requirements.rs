//! The options that say what a placement must do.

use std::path::PathBuf;

use clap::Args;
use pmuplace::{BusTable, Contingency, Network, Rule, Study, read_meters};

use super::values;
use crate::Failure;
use crate::input::Inputs;

#[derive(Args)]
#[command(next_help_heading = "Requirements")]
pub(crate) struct RequirementArgs {
    /// Zero-injection buses, or auto for all with no load or generation
    #[arg(long, value_name = "auto|LIST")]
    zib: Option<String>,
    /// When an equation observes a bus
    #[arg(long, value_name = "NAME", default_value = Rule::default().name(), value_parser = values::named(Rule::ALL, Rule::name))]
    rule: Rule,
    /// Existing meters: a table with the columns kind, bus and to
    #[arg(long, value_name = "FILE")]
    meters: Option<PathBuf>,
    /// Stay observable through any one of these events
    #[arg(long, value_name = "EVENTS", value_delimiter = ',', value_parser = values::named(Contingency::ALL, Contingency::name))]
    survive: Vec<Contingency>,
    /// Buses that have a PMU already: 2,6,7 or @FILE
    #[arg(long, value_name = "LIST")]
    installed: Vec<String>,
    /// Buses that must get a PMU
    #[arg(long, value_name = "LIST")]
    require: Vec<String>,
    /// Buses that cannot take a PMU
    #[arg(long, value_name = "LIST")]
    forbid: Vec<String>,
    /// A table of cost, pmu, zib, critical, weight and substation by bus; `info --format csv` writes one
    #[arg(long, value_name = "FILE")]
    buses: Option<PathBuf>,
    /// Buy whole substations
    #[arg(long)]
    per_substation: bool,
    /// solve: each PMU measures the currents to at most L neighbours
    #[arg(long, value_name = "L", allow_negative_numbers = true, value_parser = values::count(1_000_000))]
    channels: Option<std::num::NonZeroUsize>,
}

impl RequirementArgs {
    pub(crate) fn study<'a>(
        &self,
        network: &'a Network,
        inputs: &mut Inputs,
    ) -> Result<Study<'a>, Failure> {
        let mut study =
            self.survive.iter().copied().fold(Study::new(network).rule(self.rule), Study::survive);
        study = match self.zib.as_deref() {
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
            Some(list) => study.zero_injection(inputs.buses(network, "--zib", list)?),
        };
        if let Some(path) = &self.meters {
            study = study.meters(read_meters(inputs.note(path), network)?);
        }
        let mut list = |option: &str, lists: &[String]| {
            lists
                .iter()
                .map(|list| inputs.buses(network, option, list))
                .collect::<Result<Vec<_>, _>>()
                .map(|lists| lists.concat())
        };
        let installed = list("--installed", &self.installed)?;
        let repeats =
            installed.iter().collect::<std::collections::HashSet<_>>().len() < installed.len();
        let (required, forbidden) =
            (list("--require", &self.require)?, list("--forbid", &self.forbid)?);
        if repeats && self.channels.is_some() {
            inputs.warnings.push(
                "--installed names a bus more than once, but each counts as one device".into(),
            );
        }
        if let Some(path) = &self.buses {
            let table = BusTable::read(inputs.note(path), network)?;
            table.agree_with(network, &required, &forbidden)?;
            let ignored = table.ignored_columns().iter();
            inputs.warnings.extend(ignored.map(|name| {
                format!("{}: the column '{name}' is not known, and is ignored", path.display())
            }));
            study = study.bus_table(&table);
        }
        study = study.installed(installed).require(required).forbid(forbidden);
        if self.per_substation {
            study = study.per_substation();
        }
        Ok(self.channels.into_iter().fold(study, Study::channels))
    }
}
