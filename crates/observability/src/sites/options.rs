//! The options that say what can be bought, and where.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use pmuplace_network::{BusIndex, Network};
use pmuplace_output::{abridged, counted, grouped};

use crate::options::{
    Fault, Inputs, List, OptionGroup, Relaxation, START_HERE, items, resolve_buses, values,
};
use crate::{InvalidRequirement, Model, Specification, invalid};

const HEADING: &str = "What can be bought";

/// What can be bought, and where.
#[derive(Args, Clone, Debug, Default)]
pub struct SiteOptions {
    /// A table of costs, fixed PMUs and more by bus; `info --format csv` writes one
    #[arg(long, value_name = "FILE", help_heading = START_HERE)]
    pub(crate) buses: Option<PathBuf>,
    /// Buses that have a PMU already; with --channels or --inputs, @RESULT keeps each device's wiring
    #[arg(long, value_name = "LIST", help_heading = HEADING)]
    pub installed: Vec<List<BusIndex>>,
    /// Buses that must get a PMU
    #[arg(long, value_name = "LIST", help_heading = HEADING)]
    pub require: Vec<List<BusIndex>>,
    /// Buses that cannot take a PMU
    #[arg(long, value_name = "LIST", help_heading = HEADING)]
    pub forbid: Vec<List<BusIndex>>,
    /// What it costs to give a substation its first PMU, on top of the devices
    #[arg(long, value_name = "C", help_heading = HEADING, allow_negative_numbers = true, value_parser = values::amount)]
    pub site_cost: Option<f64>,
    /// Buy whole substations
    #[arg(long, help_heading = HEADING)]
    pub per_substation: bool,
    /// Each PMU measures the currents to at most L neighbours, in however many circuits
    #[arg(long, value_name = "L", help_heading = HEADING, allow_negative_numbers = true, value_parser = values::count(1_000_000))]
    pub channels: Option<NonZeroUsize>,
    /// Each PMU has N current inputs, and each input measures one circuit
    #[arg(long, value_name = "N", help_heading = HEADING, conflicts_with = "channels", allow_negative_numbers = true, value_parser = values::count(1_000_000))]
    pub inputs: Option<NonZeroUsize>,

    /// From the bus table: the costs that are not 1.
    #[arg(skip)]
    pub costs: Vec<(BusIndex, f64)>,
    /// From the bus table: the site costs of the substations of these buses.
    #[arg(skip)]
    pub(crate) site_costs: Vec<(BusIndex, f64)>,
    /// From the bus table: the longitude and latitude of buses, for the drawing.
    #[arg(skip)]
    pub coordinates: Vec<(BusIndex, [f64; 2])>,
    /// From the bus table: substation names that override the network's.
    #[arg(skip)]
    pub substations: Vec<(BusIndex, String)>,
}

impl SiteOptions {
    /// Whether a device measures only some of the currents at its bus.
    pub fn is_wired(&self) -> bool {
        self.most_wires().is_some()
    }

    /// The most wires that a device has, if that is limited.
    pub fn most_wires(&self) -> Option<usize> {
        self.channels.or(self.inputs).map(NonZeroUsize::get)
    }

    /// The option that limits them, for messages.
    pub fn wire_option(&self) -> &'static str {
        if self.inputs.is_some() { "--inputs" } else { "--channels" }
    }

    /// Whether opening a substation may cost anything.
    pub(crate) fn has_site_costs(&self) -> bool {
        self.site_cost.is_some() || !self.site_costs.is_empty()
    }
}

impl OptionGroup for SiteOptions {
    fn describe(&self, model: &Model) -> Vec<String> {
        let mut phrases = Vec::new();
        for (lists, phrase) in
            [(&self.require, "a PMU is required at"), (&self.forbid, "no PMU is allowed at")]
        {
            let ids: Vec<_> = items(lists).map(|&bus| model.id(bus)).collect();
            let typed: Vec<_> = lists.iter().filter_map(|list| list.typed()).collect();
            let has_filter = typed.iter().any(|text| text.contains(['=', '<', '>', '!']));
            if has_filter && typed.len() == lists.len() {
                phrases.push(format!("{phrase} the buses that match {}", typed.join(",")));
            } else if !ids.is_empty() {
                phrases.push(format!("{phrase} {}", abridged(&ids)));
            }
        }
        if self.per_substation {
            phrases.push("whole substations are bought".into());
        }
        if let Some(channels) = self.channels {
            let neighbours = counted(channels.get(), "neighbour", "neighbours");
            phrases.push(format!("a PMU measures the currents to at most {neighbours}"));
        }
        if let Some(inputs) = self.inputs {
            let inputs = counted(inputs.get(), "current input", "current inputs");
            phrases.push(format!("a PMU has {inputs}, each for one circuit"));
        }
        if self.costs.iter().all(|&(_, cost)| cost == 1.0) {
            phrases.push("each PMU costs 1".into());
        } else {
            phrases.push("costs are given by bus".into());
        }
        if let Some(cost) = self.site_cost {
            phrases.push(format!("opening a substation costs {}", grouped(cost)));
        }
        if !self.site_costs.is_empty() {
            phrases.push("site costs are given by substation".into());
        }
        phrases
    }

    fn resolve(&mut self, network: &Network, inputs: &mut Inputs) -> Result<(), Fault> {
        resolve_buses("--installed", &mut self.installed, network, inputs)?;
        resolve_buses("--require", &mut self.require, network, inputs)?;
        resolve_buses("--forbid", &mut self.forbid, network, inputs)
    }

    fn relaxations(&self, spec: &Specification) -> Vec<Relaxation> {
        let mut all = Vec::new();
        if items(&self.require).next().is_some() {
            all.push(Relaxation::new("require", spec, |spec| spec.sites.require.clear()));
        }
        if items(&self.forbid).next().is_some() {
            all.push(Relaxation::new("forbid", spec, |spec| spec.sites.forbid.clear()));
        }
        all
    }

    fn buses(&self) -> Vec<BusIndex> {
        let mut buses = Vec::new();
        for lists in [&self.installed, &self.require, &self.forbid] {
            buses.extend(items(lists));
        }
        buses.extend(self.costs.iter().chain(&self.site_costs).map(|&(bus, _)| bus));
        buses.extend(self.coordinates.iter().map(|&(bus, _)| bus));
        buses.extend(self.substations.iter().map(|&(bus, _)| bus));
        buses
    }

    fn validate(&self, _: &Specification, _: &Network) -> Result<(), InvalidRequirement> {
        if self.channels.is_some() && self.inputs.is_some() {
            return Err(invalid("--channels cannot be combined with --inputs"));
        } else if self.is_wired() && self.per_substation {
            return Err(invalid(format!(
                "{} cannot be combined with --per-substation",
                self.wire_option()
            )));
        }
        Ok(())
    }
}
