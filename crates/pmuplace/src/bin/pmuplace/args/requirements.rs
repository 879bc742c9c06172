//! The options that say what a placement must do.

use std::path::PathBuf;

use clap::Args;
use pmuplace::{Contingency, Network, Rule, Study, read_meters};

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
        Ok(study)
    }
}
